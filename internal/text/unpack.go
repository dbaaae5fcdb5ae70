package text

import (
	"bytes"
	"compress/bzip2"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
)

// packing is a format of compressed files.
type packing struct {
	name, extension string
	// marks are the ways in which such a file may begin.
	marks []string
	// open is nil for a format that is only recognised, so that the error can name it.
	open func(io.Reader) (io.Reader, error)
}

var packings = []packing{
	{
		name: "gzip", extension: ".gz", marks: []string{"\x1f\x8b"},
		open: func(r io.Reader) (io.Reader, error) { return gzip.NewReader(r) },
	},
	{
		name: "bzip2", extension: ".bz2", marks: bzip2Marks(),
		open: func(r io.Reader) (io.Reader, error) { return bzip2.NewReader(r), nil },
	},
	{name: "xz", marks: []string{"\xfd7zXZ"}},
	{name: "zstd", marks: []string{"\x28\xb5\x2f\xfd"}},
	{name: "zip", marks: []string{"PK\x03\x04"}},
}

// bzip2Marks returns the header for each block size, followed by the start of a block or by the end of the stream.
func bzip2Marks() []string {
	var marks []string
	for _, size := range "123456789" {
		marks = append(marks, "BZh"+string(size)+"1AY", "BZh"+string(size)+"\x17rE")
	}
	return marks
}

// CutPacking returns a file's name without the extension of a format that Read unpacks, and that extension.
func CutPacking(name string) (unpacked, extension string) {
	for _, p := range packings {
		if at := len(name) - len(p.extension); p.open != nil && at >= 0 && strings.EqualFold(name[at:], p.extension) {
			return name[:at], name[at:]
		}
	}
	return name, ""
}

// onTrust is how many unpacked bytes are held before their total is known. Longer contents are measured first and
// unpacked again, so that a small file with huge contents is refused without taking memory.
const onTrust = 64 << 20

// unpack returns the contents of raw if it is compressed, and otherwise raw itself.
func unpack(raw []byte, limit int64) ([]byte, error) {
	i := slices.IndexFunc(packings, func(p packing) bool {
		return slices.ContainsFunc(p.marks, func(mark string) bool { return bytes.HasPrefix(raw, []byte(mark)) })
	})
	if i < 0 {
		return raw, nil
	}
	p := packings[i]
	if p.open == nil {
		return nil, fmt.Errorf("is packed with %s; unpack it, or pack it with gzip or bzip2", p.name)
	}
	content, err := p.unpack(raw, limit)
	if err != nil && !errors.Is(err, errTooLarge) {
		return nil, fmt.Errorf("the %s data is cut short or damaged (%w); fetch or pack the file again", p.name, err)
	}
	return content, err
}

func (p packing) unpack(packed []byte, limit int64) ([]byte, error) {
	r, err := p.open(bytes.NewReader(packed))
	if err != nil {
		return nil, err
	}
	r = io.LimitReader(r, limit+1)
	head, err := io.ReadAll(io.LimitReader(r, onTrust))
	if err != nil {
		return nil, err
	}
	rest, err := io.Copy(io.Discard, r)
	size := int64(len(head)) + rest
	switch {
	case err != nil:
		return nil, err
	case size > limit:
		return nil, errTooLarge
	case rest == 0:
		return head, nil
	}
	if r, err = p.open(bytes.NewReader(packed)); err != nil {
		return nil, err
	}
	content := make([]byte, size)
	_, err = io.ReadFull(r, content)
	return content, err
}
