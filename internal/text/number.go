package text

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
)

var normalizeNumber = strings.NewReplacer("D", "e", "d", "e", "\u2212", "-")

// Number parses a decimal number. It takes Fortran's D exponent, "inf" and a decimal comma,
// but refuses NaN and a comma that could as well group thousands.
func Number(s string) (float64, error) {
	if v, ok := shortDecimal(s); ok {
		return v, nil
	}
	v, err := strconv.ParseFloat(s, 64)
	if err != nil {
		if CouldGroup(s, ',') {
			return 0, fmt.Errorf("%s is ambiguous, as its comma may mark decimals or thousands; "+
				"write it with a decimal point and no grouping", Quote(s))
		}
		v, err = strconv.ParseFloat(strings.Replace(normalizeNumber.Replace(s), ",", ".", 1), 64)
	}
	if err != nil && !errors.Is(err, strconv.ErrRange) || math.IsNaN(v) || strings.ContainsAny(s, "xX_") {
		return 0, fmt.Errorf("%s is not a number; write one like 1.5 or 2e-3", Quote(s))
	}
	return v, nil
}

// shortDecimal parses the commonest numbers of large files quickly: a minus, up to 15 digits and a point. The digits
// and the power of ten are then both exact, so their quotient is correctly rounded.
func shortDecimal(s string) (float64, bool) {
	s, isNegative := strings.CutPrefix(s, "-")
	if len(s) > 15 || s == "" || s == "." {
		return 0, false
	}
	digits, point := 0, -1
	for i := range len(s) {
		switch c := s[i]; {
		case '0' <= c && c <= '9':
			digits = 10*digits + int(c-'0')
		case c == '.' && point < 0:
			point = i
		default:
			return 0, false
		}
	}
	v := float64(digits)
	if point >= 0 {
		v /= math.Pow10(len(s) - 1 - point)
	}
	if isNegative {
		v = -v
	}
	return v, true
}

// CouldGroup reports whether the one mark in s may separate thousands, as in "1,234".
func CouldGroup(s string, mark byte) bool {
	head, tail, _ := strings.Cut(strings.TrimLeft(s, "+-\u2212"), string(mark))
	allDigits := strings.Trim(head+tail, "0123456789") == ""
	return allDigits && len(tail) == 3 && len(head) >= 1 && len(head) <= 3 && head[0] != '0'
}

// Size reads a whole number from 1, such as 1000, 1e6, 250k or 1.5M. It returns 0 for anything else, also for 1.000,
// which some write for a thousand.
func Size(s string) int {
	for suffix, exponent := range map[string]string{"k": "e3", "K": "e3", "M": "e6", "G": "e9"} {
		if digits, ok := strings.CutSuffix(s, suffix); ok {
			s = strings.TrimSuffix(digits, " ") + exponent
		}
	}
	n, err := strconv.ParseFloat(s, 64)
	isPlain := !strings.Contains(s, ".") || strings.ContainsAny(s, "eE")
	if err != nil || !isPlain || !(n >= 1 && n <= 1e18) || n != math.Trunc(n) {
		return 0
	}
	return int(n)
}
