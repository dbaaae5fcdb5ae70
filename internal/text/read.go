// Package text reads text files as people save them, and formats messages about their contents.
package text

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"os"
	"strings"
	"unicode/utf8"
	"unsafe"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"lpscale/internal/fault"
	"lpscale/internal/host"
	"lpscale/internal/lazy"
)

// legacyBase maps a byte of an unknown code page into Unicode's private use area. Such a byte
// is harmless in a comment and keeps names distinct, and HasLegacy finds it where it matters.
const legacyBase = 0xF700

// These factors bound the memory that parsing takes, as a multiple of the text.
const (
	parseFactor      = 32
	largeParseFactor = 8
)

// colours matches the codes that come along when text is copied from a terminal's log.
var colours = lazy.Compile("\x1b\\[[0-9;]*m")

// Read returns the file unpacked and decoded. It refuses one that holds more than limit bytes, or
// more than there is memory to parse.
func Read(path string, limit int64) (string, error) {
	return read(path, min(limit, int64(host.Memory()/parseFactor)), "")
}

// ReadLarge is Read for a parser that is sparing with memory. Only the memory at hand limits the file.
func ReadLarge(path string) (string, error) {
	return read(path, int64(host.Memory()/largeParseFactor), ", which is an eighth of the memory at hand")
}

// errTooLarge reports that a file, or its unpacked contents, exceeds the limit.
var errTooLarge = errors.New("too large")

func read(path string, limit int64, limitNote string) (string, error) {
	raw, err := readAtMost(path, limit)
	if err == nil {
		raw, err = unpack(raw, limit)
	}
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return "", fault.At(path, 0, "no such file; check the path")
	case errors.Is(err, errTooLarge):
		return "", fault.At(path, 0, "holds more than the limit of %s%s; "+
			"check that this is the right file, or use a smaller one", Bytes(float64(limit)), limitNote)
	case err != nil:
		return "", fault.At(path, 0, "%w", err)
	}
	return decode(path, raw)
}

func readAtMost(path string, limit int64) ([]byte, error) {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return nil, err
	case info.IsDir():
		return nil, errors.New("is a folder; name a file")
	case info.Size() > limit:
		return nil, errTooLarge
	}
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	buf := bytes.NewBuffer(make([]byte, 0, info.Size()+bytes.MinRead))
	n, err := buf.ReadFrom(io.LimitReader(f, limit+1))
	if err != nil {
		return nil, err
	}
	if n > limit {
		return nil, errTooLarge
	}
	return buf.Bytes(), nil
}

// decode returns raw as UTF-8 with "\n" line ends and no byte-order mark.
func decode(name string, raw []byte) (string, error) {
	if enc := wideEncoding(raw); enc != nil {
		var err error
		if raw, err = enc.NewDecoder().Bytes(raw); err != nil {
			return "", fault.At(name, 0, "cannot be decoded (%w); save it as UTF-8", err)
		}
	}
	if bytes.IndexByte(raw, 0) >= 0 {
		return "", fault.At(name, 0, "is not a text file; save it as plain UTF-8 text")
	}
	s := strings.TrimRight(strings.ReplaceAll(markLegacy(raw), "\ufeff", ""), "\x1a")
	if strings.Contains(s, "\x1b") {
		s = colours().ReplaceAllString(s, "")
	}
	for _, end := range []string{"\r\r\n", "\r\n", "\r"} {
		s = strings.ReplaceAll(s, end, "\n")
	}
	return s, nil
}

// wideEncoding recognises UTF-16 and UTF-32 by their mark, or by the zero bytes of ASCII text.
func wideEncoding(b []byte) encoding.Encoding {
	if len(b) < 4 {
		return nil
	}
	switch head := string(b[:4]); {
	case head == "\xff\xfe\x00\x00":
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case head == "\x00\x00\xfe\xff":
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case head[:2] == "\xff\xfe", b[0] != 0 && b[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case head[:2] == "\xfe\xff", b[0] == 0 && b[1] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}

// markLegacy returns raw as valid UTF-8. The caller must not use raw afterwards.
func markLegacy(raw []byte) string {
	if utf8.Valid(raw) {
		return unsafe.String(unsafe.SliceData(raw), len(raw)) // a copy would double the memory of a large file
	}
	var s strings.Builder
	for len(raw) > 0 {
		r, size := utf8.DecodeRune(raw)
		if r == utf8.RuneError && size == 1 {
			r = legacyBase + rune(raw[0])
		}
		s.WriteRune(r)
		raw = raw[size:]
	}
	return s.String()
}

// HasLegacy reports whether decoded text holds bytes of an unknown code page.
func HasLegacy(s string) bool {
	return strings.ContainsFunc(s, func(r rune) bool { return r >= legacyBase+0x80 && r <= legacyBase+0xff })
}
