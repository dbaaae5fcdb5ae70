package store

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"

	"lpscale/internal/fault"
	"lpscale/internal/lazy"
)

// A record's last field is a checksum of the compacted text before it. It catches damage that
// leaves valid JSON, such as a changed digit, and does not depend on which fields a reader knows.
var checksumField = lazy.Compile(`,"checksum":"([0-9a-f]{8})"}$`)

func checksum(compact []byte) string { return fmt.Sprintf("%08x", crc32.ChecksumIEEE(compact)) }

func encode(r *Record) ([]byte, error) {
	compact, err := json.Marshal(r)
	if err != nil {
		return nil, err
	}
	body := compact[:len(compact)-1]
	var out bytes.Buffer
	err = json.Indent(&out, fmt.Appendf(body, `,"checksum":%q}`, checksum(body)), "", " ")
	return append(out.Bytes(), '\n'), err
}

// decode returns a request error for a valid record of a later format, and another for damage.
func decode(path string, data []byte) (*Record, error) {
	var compact bytes.Buffer
	if json.Compact(&compact, data) != nil {
		return nil, errors.New("it is cut short or is not JSON")
	}
	r := new(Record)
	err := json.Unmarshal(compact.Bytes(), r)
	if r.Format > Format {
		return nil, LaterFormat(path, r.Format)
	}
	tail := max(0, compact.Len()-len(`,"checksum":"12345678"}`))
	m := checksumField().FindSubmatch(compact.Bytes()[tail:])
	switch {
	case err != nil, r.Format < 1, r.Workers < 1, r.Status == "":
		return nil, errors.New("it is not a run record")
	case m == nil, string(m[1]) != checksum(compact.Bytes()[:tail]):
		return nil, errors.New("its contents do not match its checksum")
	case r.Status == OK && !(r.Seconds > 0):
		return nil, errors.New("it holds no time")
	}
	return r, nil
}

// LaterFormat is the error for a file that a later release wrote.
func LaterFormat(path string, format int) error {
	return fault.At(path, 0, "has format %d, and this release reads up to %d; use a newer lpscale", format, Format)
}
