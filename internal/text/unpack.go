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

// compression is a format of compressed files.
type compression struct {
	name, extension string
	// signatures are the ways in which such a file may begin.
	signatures []string
	// open is nil for a format that is only recognised, so that the error can name it.
	open func(*bytes.Reader) (io.Reader, error)
}

var compressions = []compression{
	{
		name: "gzip", extension: ".gz", signatures: []string{"\x1f\x8b"},
		open: openGzip,
	},
	{
		name: "bzip2", extension: ".bz2", signatures: bzip2Signatures(),
		open: func(r *bytes.Reader) (io.Reader, error) { return bzip2.NewReader(r), nil },
	},
	{name: "xz", signatures: []string{"\xfd7zXZ"}},
	{name: "zstd", signatures: []string{"\x28\xb5\x2f\xfd"}},
	{name: "zip", signatures: []string{"PK\x03\x04"}},
}

// gzipMembers reads the members of a gzip file. Like gzip, it accepts zeros after the last, which tapes and dd add.
type gzipMembers struct {
	packed *bytes.Reader
	member gzip.Reader
}

func openGzip(packed *bytes.Reader) (io.Reader, error) {
	g := &gzipMembers{packed: packed}
	return g, g.member.Reset(packed)
}

func (g *gzipMembers) Read(p []byte) (int, error) {
	g.member.Multistream(false)
	n, err := g.member.Read(p)
	if !errors.Is(err, io.EOF) {
		return n, err
	}
	for ahead := *g.packed; ahead.Len() > 0; {
		if b, _ := ahead.ReadByte(); b != 0 { // a byte is left
			return n, g.member.Reset(g.packed)
		}
	}
	return n, io.EOF
}

// bzip2Signatures returns the header for each block size, followed by the start of a block or by the end of the stream.
func bzip2Signatures() []string {
	var signatures []string
	for _, size := range "123456789" {
		signatures = append(signatures, "BZh"+string(size)+"1AY", "BZh"+string(size)+"\x17rE")
	}
	return signatures
}

// CutCompression returns a file's name without the extension of a format that Read unpacks, and that extension.
func CutCompression(name string) (unpacked, extension string) {
	for _, p := range compressions {
		if at := len(name) - len(p.extension); p.open != nil && at >= 0 && strings.EqualFold(name[at:], p.extension) {
			return name[:at], name[at:]
		}
	}
	return name, ""
}

// maxUnmeasuredBytes is how many unpacked bytes are kept in memory before their total is known. Longer contents are
// measured first and unpacked again, so that a small file with huge contents is refused without taking memory.
const maxUnmeasuredBytes = 64 << 20

// unpack returns the contents of raw if it is compressed, and otherwise raw itself.
func unpack(raw []byte, limit int64) ([]byte, error) {
	i := slices.IndexFunc(compressions, func(p compression) bool {
		return slices.ContainsFunc(p.signatures, func(s string) bool { return bytes.HasPrefix(raw, []byte(s)) })
	})
	if i < 0 {
		return raw, nil
	}
	p := compressions[i]
	if p.open == nil {
		return nil, fmt.Errorf("is packed with %s; unpack it, or pack it with gzip or bzip2", p.name)
	}
	content, err := p.unpack(raw, limit)
	if err != nil && !errors.Is(err, errTooLarge) {
		return nil, fmt.Errorf("the %s data is cut short or damaged (%w); fetch or pack the file again", p.name, err)
	}
	return content, err
}

func (p compression) unpack(packed []byte, limit int64) ([]byte, error) {
	r, err := p.open(bytes.NewReader(packed))
	if err != nil {
		return nil, err
	}
	r = io.LimitReader(r, limit+1)
	head, err := io.ReadAll(io.LimitReader(r, maxUnmeasuredBytes))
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
