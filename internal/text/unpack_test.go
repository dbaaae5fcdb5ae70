package text

import (
	"bytes"
	"compress/gzip"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"lpscale/internal/fault"
	"lpscale/internal/testenv"
)

// packedHello is "hello\n" as bzip2 packs it.
const packedHello = "\x42\x5a\x68\x39\x31\x41\x59\x26\x53\x59\xc1\xc0\x80\xe2\x00\x00\x01\x41\x00\x00\x10\x02" +
	"\x44\xa0\x00\x30\xcd\x00\xc3\x46\x29\x97\x17\x72\x45\x38\x50\x90\xc1\xc0\x80\xe2"

func TestReadUnpacksEveryStreamOfABzip2File(t *testing.T) {
	got, err := Read(testenv.WriteFile(t, t.TempDir(), "f", packedHello+packedHello), 100)
	if got != "hello\nhello\n" {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestReadNamesWhatIsWrongWithAPackedFile(t *testing.T) {
	for content, want := range map[string]string{
		packedHello[:len(packedHello)-6]: "the bzip2 data is cut short",
		"\xfd7zXZ\x00\x00":               "packed with xz",
		"PK\x03\x04\x14\x00":             "packed with zip",
	} {
		_, err := Read(testenv.WriteFile(t, t.TempDir(), "f", content), 100)
		if !fault.IsRequest(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestContentsBeyondWhatIsTakenOnTrustAreReadWholeOrRefused(t *testing.T) {
	var member bytes.Buffer
	z := gzip.NewWriter(&member)
	_, _ = z.Write(bytes.Repeat([]byte("1234567\n"), 1<<17))
	testenv.Must(t, z.Close())
	const size = maxUnmeasuredBytes + 1<<20
	path := testenv.WriteFile(t, t.TempDir(), "f", strings.Repeat(member.String(), size>>20))
	if got, err := read(path, size, ""); strings.Count(got, "1234567\n") != size/8 {
		t.Errorf("got %d bytes, %v", len(got), err)
	}
	if _, err := read(path, size-1, ""); err == nil || !strings.Contains(err.Error(), "more than the limit") {
		t.Errorf("got %v", err)
	}
}

func TestShortDecimalsAreRoundedCorrectly(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 100_000 {
		digits := strconv.Itoa(r.IntN(1e14))
		digits = digits[:1+r.IntN(len(digits))]
		point := r.IntN(len(digits) + 1)
		s := "-"[:r.IntN(2)] + digits[:point] + "." + digits[point:]
		want, _ := strconv.ParseFloat(s, 64)
		if got, ok := shortDecimal(s); !ok || got != want {
			t.Fatalf("%s: got %v, %v", s, got, ok)
		}
	}
}
