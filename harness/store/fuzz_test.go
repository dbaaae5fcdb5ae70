package store

import (
	"bytes"
	"testing"
)

func FuzzRecord(f *testing.F) {
	valid, err := encode(&Record{
		Format:  Format,
		Key:     "k",
		Workers: 2,
		Repeat:  1,
		Status:  OK,
		Seconds: 1.25,
		Compute: []float64{1, 2},
	})
	if err != nil {
		f.Fatal(err)
	}
	f.Add(valid)
	f.Add(bytes.Replace(valid, []byte("1.25"), []byte("1.26"), 1))
	f.Fuzz(func(t *testing.T, data []byte) {
		// No change that keeps the valid record's checksum may pass for another record.
		if r, err := decode("r.json", data); err == nil && bytes.Contains(data, valid[len(valid)-13:len(valid)-3]) {
			if again, _ := encode(r); !bytes.Equal(again, valid) {
				t.Fatalf("%s", data)
			}
		}
	})
}
