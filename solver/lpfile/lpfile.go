package lpfile

import (
	"bufio"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"strconv"
	"strings"

	"lpscale/internal/atomicfile"
	"lpscale/internal/fault"
	"lpscale/internal/host"
	"lpscale/internal/text"
	"lpscale/solver/lp"
)

// maxDimension limits the rows and the columns that a Matrix Market file may declare.
const maxDimension = 5_000_000

// bytesPerName bounds the memory that a named row or column takes while its file is read.
const bytesPerName = 320

// checkNames returns an error if a file has named more rows or columns than there is memory for.
func checkNames(count int) error {
	if limit := int(min(host.Memory()/bytesPerName, math.MaxInt32)); count > limit {
		return fmt.Errorf("the problem is above the limit of %d rows or columns, which the memory at hand sets; "+
			"use a smaller problem or a larger machine", limit)
	}
	return nil
}

// Options changes how a file is read.
type Options struct {
	// Relax drops integrality, so that a mixed-integer program is read as its linear relaxation.
	// Without it, a file with integer variables is refused.
	Relax bool
}

// Read reads the problem at path, in the format given by its extension. The warnings are about
// interpretations that the format allows but the author may not have meant.
func Read(path string) (p *lp.Problem, warnings []string, err error) {
	return Options{}.Read(path)
}

// Read is the function [Read] with these options.
func (o Options) Read(path string) (p *lp.Problem, warnings []string, err error) {
	var parse func(name, content string) (*lp.Problem, []string, error)
	switch format(path) {
	case ".mtx":
		return readMTX(path)
	case ".mps":
		parse = o.parseMPS
	case ".lp":
		parse = o.parseLP
	default:
		return nil, nil, fault.At(path, 0, "the format of a problem file is determined by its extension; "+
			"use .mps, .lp or .mtx, which .gz or .bz2 may follow")
	}
	content, err := text.ReadLarge(path)
	if err != nil {
		return nil, nil, err
	}
	return parse(path, content)
}

// relaxAdvice ends the refusal of a file with integer variables.
const relaxAdvice = "and this is an LP tool; to solve the relaxation, pass --relax, " +
	"or write \"relax: true\" in the file's entry of problems"

// Write writes p in the format given by the extension of path, and returns the files that it created.
func Write(path string, p *lp.Problem) ([]string, error) {
	_, packing := text.CutCompression(path)
	switch isWritable := !strings.EqualFold(packing, ".bz2"); {
	case isWritable && format(path) == ".mtx":
		return writeMTX(path, p)
	case isWritable && format(path) == ".mps":
		return []string{path}, writeMPS(path, p)
	default:
		return nil, fault.At(path, 0,
			"the format of a problem file is determined by its extension; use .mps, .mps.gz or .mtx")
	}
}

func format(path string) string {
	unpacked, _ := text.CutCompression(path)
	return strings.ToLower(filepath.Ext(unpacked))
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
