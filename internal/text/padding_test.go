package text

import (
	"bytes"
	"compress/gzip"
	"errors"
	"testing"
)

func TestOnlyZerosMayFollowGzipData(t *testing.T) {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, err := w.Write([]byte("ab"))
	if err := errors.Join(err, w.Close()); err != nil {
		t.Fatal(err)
	}
	member := packed.String()
	for tail, want := range map[string]string{
		"\x00":                 "ab",
		member + "\x00\x00":    "abab",
		"\x00\x00" + member:    "",
		member[:len(member)-9]: "",
	} {
		got, err := unpack([]byte(member+tail), 100)
		if string(got) != want || (err != nil) != (want == "") {
			t.Errorf("with %q after it, the data is %q, %v", tail, got, err)
		}
	}
}
