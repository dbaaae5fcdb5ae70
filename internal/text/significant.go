package text

import (
	"math"
	"strconv"
)

// Significant writes a number that is not negative with three significant digits, and more before the decimal point.
func Significant(v float64) string {
	if v == 0 {
		return "0"
	}
	if v < 1e-4 {
		return strconv.FormatFloat(v, 'e', 2, 64)
	}
	return strconv.FormatFloat(v, 'f', max(0, 2-int(math.Floor(math.Log10(v)))), 64)
}
