package printed

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"regexp"
	"regexp/syntax"
	"slices"

	"lpscale/harness/config"
	"lpscale/internal/lazy"
	"lpscale/internal/text"
)

// windows says how output is searched. Output of up to whole bytes is one window. Longer output is read in windows
// of size bytes, each of which repeats the last overlap bytes of the one before.
var windows = struct{ whole, size, overlap int }{whole: 64 << 20, size: 8 << 20, overlap: 1 << 20}

// match is one match of a pattern, within the text around it.
type match struct {
	text []byte
	// start and end bound the first group, and are -1 if there is none. The whole match stops at matchEnd.
	start, end, matchEnd int
}

// search is one pattern that is looked for in a program's output.
type search struct {
	pattern config.Pattern
	// take is given each match. An error ends this search, and so does a first match if take is nil.
	take    func(match) error
	isFound bool
	err     error

	compiled *regexp.Regexp
	// from is the place in the present window at which the last match ended.
	from int
}

// searchFile looks for each pattern in all of a file, which it reads as a terminal would show it.
func searchFile(path string, searches []*search) error {
	hasColor, err := searchOnce(path, searches, true)
	// A pattern may spell out the colour codes.
	searches = slices.DeleteFunc(slices.Clone(searches), func(s *search) bool { return s.isFound })
	if err == nil && hasColor && len(searches) > 0 {
		_, err = searchOnce(path, searches, false)
	}
	return err
}

func searchOnce(path string, searches []*search, dropsColor bool) (hasColor bool, err error) {
	f, err := os.Open(path)
	if err != nil {
		return false, err
	}
	defer f.Close()
	info, err := f.Stat()
	if err != nil {
		return false, err
	}
	size := int(info.Size()) + 1
	if size > windows.whole {
		size = windows.size
	}
	for _, s := range searches {
		s.compiled = s.pattern.Regexp()
		s.from = 0
		if info.Size() >= int64(size) && spansLines(s.pattern) {
			s.err = fmt.Errorf("the output is over %s, and %s could match all of it; "+
				"write a pattern that stays within a few lines",
				text.Bytes(float64(windows.whole)), text.Quote(string(s.pattern)))
		}
	}
	reader := bufio.NewReader(f)
	var window []byte
	for isLast := false; !isLast; {
		chunk, err := readChunk(reader, size)
		isLast = errors.Is(err, io.EOF)
		if err != nil && !isLast {
			return hasColor, err
		}
		hasColor = hasColor || bytes.IndexByte(chunk, escape) >= 0
		window = append(window, asShown(chunk, dropsColor)...)
		limit := len(window) + 1
		if !isLast {
			limit = lineStart(window, len(window)-windows.overlap)
		}
		for _, s := range searches {
			s.scan(window, limit)
		}
		window = slices.Delete(window, 0, min(limit, len(window)))
	}
	return hasColor, nil
}

// readChunk reads size bytes, and then the rest of the line unless that is very long.
func readChunk(r *bufio.Reader, size int) ([]byte, error) {
	chunk := make([]byte, size, size+r.Size())
	n, err := io.ReadFull(r, chunk)
	if errors.Is(err, io.ErrUnexpectedEOF) {
		err = io.EOF
	}
	if err != nil {
		return chunk[:n], err
	}
	rest, err := r.ReadSlice('\n')
	if errors.Is(err, bufio.ErrBufferFull) {
		err = nil
	}
	return append(chunk, rest...), err
}

// lineStart returns the start of the line that holds a place. In a very long line, it is that of the word.
func lineStart(text []byte, at int) int {
	at = max(at, 0)
	from := max(at-windows.overlap, 0)
	for _, separator := range []byte("\n ") {
		if i := bytes.LastIndexByte(text[from:at], separator); i >= 0 {
			return from + i + 1
		}
	}
	return at
}

// scan takes the matches that start before limit. The next window begins there.
func (s *search) scan(window []byte, limit int) {
	if s.err != nil || s.isFound && s.take == nil {
		return
	}
	most := -1
	if s.take == nil {
		most = 1
	}
	for _, at := range s.compiled.FindAllSubmatchIndex(window, most) {
		if at[0] < s.from || at[0] >= limit {
			continue
		}
		s.isFound, s.from = true, at[1]
		if s.take == nil {
			return
		}
		s.err = s.take(match{text: window, start: at[2], end: at[3], matchEnd: at[1]})
		if s.err != nil {
			return
		}
	}
	s.from -= limit
}

// spansLines reports whether a pattern has a dot that also matches line ends, and repeats it.
func spansLines(p config.Pattern) bool {
	var has func(*syntax.Regexp) bool
	has = func(r *syntax.Regexp) bool {
		isRepeated := r.Op == syntax.OpStar || r.Op == syntax.OpPlus
		return isRepeated && r.Sub[0].Op == syntax.OpAnyChar || slices.ContainsFunc(r.Sub, has)
	}
	parsed, err := syntax.Parse(string(p), syntax.Perl)
	return err == nil && has(parsed)
}

const escape = 0x1b

var (
	// colorCode matches the codes that change nothing but the look of the text, or erase the rest of its line.
	colorCode = lazy.Compile(`\x1b(\[[0-9;:]*[mK]|\[\?\d+[hl]|\(B|\][^\x07\x1b\n]*(\x07|\x1b\\))`)
	// cursorMove matches the other codes, after which text appears somewhere else.
	cursorMove = lazy.Compile(`\x1b\[[0-9;]*[A-Za-z]`)
)

// asShown returns output with a line end wherever the cursor goes back, so that no two numbers are joined.
func asShown(output []byte, dropsColor bool) []byte {
	if dropsColor && bytes.IndexByte(output, escape) >= 0 {
		output = cursorMove().ReplaceAll(colorCode().ReplaceAll(output, nil), []byte("\n"))
	}
	if !bytes.ContainsAny(output, "\r\b") {
		return output
	}
	shown := output[:0]
	for i, c := range output {
		switch {
		case c != '\r' && c != '\b':
			shown = append(shown, c)
		case i+1 == len(output) || output[i+1] != '\n' && output[i+1] != c:
			shown = append(shown, '\n')
		}
	}
	return shown
}
