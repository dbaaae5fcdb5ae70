package text

import (
	"bytes"
	"compress/gzip"
	"math"
	"os/exec"
	"strconv"
	"strings"
	"testing"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"

	"lpscale/internal/fault"
	"lpscale/internal/testenv"
)

func TestReadDecodesEveryEncoding(t *testing.T) {
	const want = "a é\nb\n"
	utf16 := func(order unicode.Endianness, mark unicode.BOMPolicy) string {
		s, _ := unicode.UTF16(order, mark).NewEncoder().String("a é\r\nb\r\n")
		return s
	}
	var packed bytes.Buffer
	z := gzip.NewWriter(&packed)
	_, _ = z.Write([]byte(want))
	testenv.Must(t, z.Close())
	for _, saved := range []string{
		"\ufeffa é\r\nb\r\n\x1a", "a é\rb\r", "a é\r\r\nb\n", packed.String(),
		utf16(unicode.LittleEndian, unicode.UseBOM),
		utf16(unicode.BigEndian, unicode.UseBOM),
		utf16(unicode.LittleEndian, unicode.IgnoreBOM),
	} {
		if got, err := Read(testenv.WriteFile(t, t.TempDir(), "f", saved), 100); got != want {
			t.Errorf("%q: %q, %v", saved, got, err)
		}
	}
	for _, broken := range []string{packed.String()[:packed.Len()-3], "PK\x03\x04\x00\x00", strings.Repeat("x", 101)} {
		if _, err := Read(testenv.WriteFile(t, t.TempDir(), "f", broken), 100); !fault.IsRequest(err) {
			t.Errorf("%q: %v", broken, err)
		}
	}
}

func TestAShellReadsQuotedWordsBack(t *testing.T) {
	words := []string{"", "a b", "it's", `"$(echo x)"`, "a\nb", "*", "~", "#", `\`, "é", "`x`", "!x", "{a,b}"}
	out, err := exec.Command("bash", "-c", `printf '%s\0' `+Shell(words...)).Output()
	if want := strings.Join(words, "\x00") + "\x00"; err != nil || string(out) != want {
		t.Errorf("%q, %v", out, err)
	}
}

func FuzzDecodeAndNumber(f *testing.F) {
	for _, seed := range []string{"1,5", "1D-3", "\xff\xfe1\x00\r\x00", "caf\xe9\r\n", "−1,234", "inf"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, raw []byte) {
		s, err := decode("f", raw)
		if err == nil && (!utf8.ValidString(s) || strings.ContainsAny(s, "\r\x00\ufeff")) {
			t.Fatalf("%q", s)
		}
		if v, err := Number(s); err == nil {
			if again, err := Number(strconv.FormatFloat(v, 'g', -1, 64)); err != nil || again != v || math.IsNaN(v) {
				t.Fatalf("%q is %v, then %v", s, v, again)
			}
		}
	})
}

func TestBytesHaveNoExponent(t *testing.T) {
	for bytes, want := range map[float64]string{1536: "1.5 KiB", 999.7 * 1024: "1000 KiB", 1 << 52: "4096 TiB"} {
		if got := Bytes(bytes); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
