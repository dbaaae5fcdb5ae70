package lpfile

import (
	"bufio"
	"compress/gzip"
	"errors"
	"io"
	"math"
	"path/filepath"
	"strconv"
	"strings"

	"lpscale/internal/atomicfile"
	"lpscale/internal/fault"
	"lpscale/solver/lp"
)

const (
	// maxBytes limits the size of a file after decompression.
	maxBytes = 256 << 20
	// maxDimension limits the rows and the columns that a file may declare.
	maxDimension = 5_000_000
)

// Read reads the problem at path, in the format given by its extension. The warnings are about
// interpretations that the format allows but the author may not have meant.
func Read(path string) (p *lp.Problem, warnings []string, err error) {
	switch format(path) {
	case ".mtx":
		return readMTX(path)
	case ".mps":
		return readMPS(path)
	default:
		return nil, nil, unknownFormat(path)
	}
}

// Write writes p in the format given by the extension of path, and returns the files that it created.
func Write(path string, p *lp.Problem) ([]string, error) {
	switch format(path) {
	case ".mtx":
		return writeMTX(path, p)
	case ".mps":
		return []string{path}, writeMPS(path, p)
	default:
		return nil, unknownFormat(path)
	}
}

func format(path string) string {
	return filepath.Ext(strings.TrimSuffix(strings.ToLower(path), ".gz"))
}

func unknownFormat(path string) error {
	return fault.At(path, 0, "the format of a problem file is determined by its extension; use .mps, .mps.gz or .mtx")
}

// writeText writes the output of body to path. The writer keeps its first error, so body need not check any.
func writeText(path string, body func(w *bufio.Writer)) error {
	return atomicfile.Stream(path, 0o666, func(w io.Writer) error {
		finish := func() error { return nil }
		if strings.EqualFold(filepath.Ext(path), ".gz") {
			zw := gzip.NewWriter(w)
			w, finish = zw, zw.Close
		}
		buffered := bufio.NewWriter(w)
		body(buffered)
		return errors.Join(buffered.Flush(), finish())
	})
}

// formatFloat formats v so that it reads back to the same bits.
func formatFloat(v float64) string {
	if v == 0 {
		return "0"
	}
	return strconv.FormatFloat(v, 'g', -1, 64)
}

// roundToInf turns a bound of at least the given size into an infinite one.
func roundToInf(v, infinity float64) float64 {
	if math.Abs(v) >= infinity {
		return math.Copysign(math.Inf(1), v)
	}
	return v
}
