package text

import (
	"math"
	"strings"
	"testing"
)

func TestDuration(t *testing.T) {
	for s, want := range map[string]float64{
		"01:20:00": 4800, "0:04:10": 250, "4:10.5": 250.5, "1-02:03:04": 93784, "2-12:30": 217800,
		"1 day, 0:00:01": 86401, "1m20.5s": 80.5, "0m4,5s": 4.5, "1h 20min": 4800, "820 ms": 0.82, "3µs": 3e-6,
		"": 0, "12": 0, "1:75": 0, "3 apples": 0, "1,234s": 0, "-1s": 0, "2024-01-02": 0,
	} {
		if got, ok := Duration(s); math.Abs(got-want) > 1e-12*want || ok != (want > 0) {
			t.Errorf("%q: got %v, %v; want %v", s, got, ok, want)
		}
	}
}

func FuzzDuration(f *testing.F) {
	f.Add("1-02:03:04")
	f.Add("1m20.5s")
	f.Fuzz(func(t *testing.T, s string) {
		if seconds, ok := Duration(s); !(seconds >= 0) || !ok && seconds != 0 {
			t.Fatal(seconds, ok)
		}
	})
}

func TestOnlyANearSpellingIsSuggested(t *testing.T) {
	known := []string{"alfamove", "conewalk", "fejer", "newton", "n"}
	for word, want := range map[string]string{
		"alphamove": "alfamove", "fejre": "fejer", "Newtn": "newton", "cone": "conewalk", "zstd": "", "gurobi": "",
	} {
		got := Suggest(word, known)
		if strings.Contains(got, "did you mean") != (want != "") || want != "" && !strings.Contains(got, `"`+want+`"`) {
			t.Errorf("%s: %s", word, got)
		}
	}
}
