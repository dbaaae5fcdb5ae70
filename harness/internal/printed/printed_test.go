package printed

import (
	"fmt"
	"strings"
	"testing"

	"lpscale/harness/config"
	"lpscale/harness/store"
	"lpscale/internal/testenv"
)

// read returns the time that a command reads from some output, or the reason why it reads none.
func read(t *testing.T, c config.Command, output string) string {
	t.Helper()
	dir := t.TempDir()
	testenv.WriteFile(t, dir, "log", output)
	record := &store.Record{Status: store.OK, Log: "log"}
	if err := Result(store.Folder(dir), record, &c, 1e9); err != nil {
		return err.Error()
	}
	return fmt.Sprint(record.Seconds, record.Cause)
}

func TestANumberIsReadWholeOrNotAtAll(t *testing.T) {
	const cut = "only a part of the number"
	for _, test := range []struct{ pattern, output, want string }{
		{`time: ([0-9.eE+-]+)`, "time: 0.110D+01", cut},
		{`time: (\S+)`, "time: 0.110D+01", "1.1"},
		{`time: ([\d.]+)`, "time: 1.5e-3", cut},
		{`time: ([\d.]+)`, "time: 1,100.0", cut},
		{`n=4, time: ([\d.]+)`, "n=4, time: 1,5 s", cut},
		{`time: ([\d.]+)`, "time: 1'100.0", cut},
		{`time: (\S+)`, "time: 1,100.5", "1100.5"},
		{`time: (\S+)`, "time: 1,100", "no usable time"},
		{`time: (\d+)`, "time: 12.5", cut},
		{`time: (\d\.\d)`, "time: 1.25", cut},
		{`time: ([\d.]+)`, "time: 1:02.5", cut},
		{`real ([\d.]+)`, "real 1m2.5s", cut},
		{`real \d+m([\d.]+)s`, "real 1m2.5s", cut},
		{`real \d+m([\d.]+)s`, "real 0m2.5s", "2.5"},
		{`solve.*([0-9]+\.[0-9]+) s`, "solve 1103.5 s", cut},
		{`solve.*?(\d+) s`, "solve 3.25 s", cut},
		{`solve.*?(\d+) s`, "solve .25 s", cut},
		{`([\d.]+) s`, "solve 1,103.5 s", cut},
		{`([\d.]+) s`, "solve 1.5e+02 s", cut},
		{`([\d.]+) s`, "solve -1.5 s", cut},
		{`([\d.]+)elapsed`, "1:02.50elapsed", cut},
		{`([\d.]+)elapsed`, "0:02.50elapsed", "2.5"},
		{`time (\S+)`, "time 1h 5m 3s", cut},
		{`time (\S+)`, "time 2 min 20.5 s", cut},
		{`([\d.]+) s`, "time 2 min 20.5 s", cut},
		{`(\d+:\d+:\d+)`, "time 1 day, 2:03:04", cut},
		{`time ([\d.]+)`, "time 1.5×10⁻³", cut},
		{`time ([\d.]+)`, "time 250ms", "0.25"},
		{`time (\S+)`, "time 250 ms", "0.25"},
		{`avg (\S+)`, "avg 4.1 min 3.9 max 4.4", "4.1"},
		{`min (\S+)`, "ranks 4 min 3.9 max 4.4", "3.9"},
		// Neighbouring fields and punctuation are no part of a number.
		{`^\d+,([\d.]+)`, "8,120.5,17", "120.5"},
		{`^\d+,(\d+)`, "8,120,17", "120"},
		{`^(\d+),`, "120,17", "120"},
		{`time=([\d.]+)`, "time=0.25,17", "0.25"},
		{`rank \d+:(\S+)`, "rank 3:12.5", "12.5"},
		{`took ([\d.]+)`, "It took 2.5. 3 ranks", "2.5"},
		{`took (\S+)`, "took 2.5, 3 ranks", "2.5"},
		{`time\.+(\d+)`, "time.....12", "12"},
		{`time -([\d.]+)`, "time -12", "12"},
		{`t(\d+)s`, "t12s", "12"},
		{`time (\d+)`, "time 12 345", "12"},
		// A terminal shows these as separate lines, or without their codes.
		{`elapsed ([\d.]+)`, "elapsed 0.001\r100% done", "0.001"},
		{`elapsed ([\d.]+)`, "elapsed 0.001\x1b[1G100% done", "0.001"},
		{`^a\nelapsed (.+)$`, "a\r\nelapsed 2\r\r\n", "2"},
		{`^elapsed (.+)$`, "50%\r\x1b[Kelapsed \x1b[1;32m2\x1b[0m\n", "2"},
		{`elapsed \x1b\[1m([\d.]+)`, "elapsed \x1b[1m2\x1b[0m", "2"},
	} {
		got := read(t, config.Command{Seconds: config.Pattern(test.pattern)}, test.output)
		if got != test.want && (len(test.want) < 10 || !strings.Contains(got, test.want)) {
			t.Errorf("%s reads %q as: %s; want %s", test.pattern, test.output, got, test.want)
		}
	}
}

func TestLongOutputIsSearchedToItsEndAndEachMatchCountsOnce(t *testing.T) {
	defer func(whole, size, overlap int) {
		windows.whole, windows.size, windows.overlap = whole, size, overlap
	}(windows.whole, windows.size, windows.overlap)
	windows.whole, windows.size, windows.overlap = 500, 200, 50
	for _, gap := range []string{"\n", " ", "\r\n"} {
		output := "right\nt 9000" + gap + strings.Repeat("noise t"+gap+"1001"+gap, 3000)
		c := config.Command{Seconds: `t\s(\d+)`, Expect: "^right$", Match: "sum"}
		if got := read(t, c, output); got != "3.012e+06" {
			t.Errorf("with gaps of %q the sum is %s", gap, got)
		}
		c.Seconds = `(?s)right.*t\s(\d+)`
		if got := read(t, c, output); !strings.Contains(got, "could match all of it") {
			t.Errorf("a pattern that spans the output reads %s", got)
		}
	}
}

func TestAReleasedRunThatTookAPartOfANumberIsMisread(t *testing.T) {
	dir := t.TempDir()
	testenv.WriteFile(t, dir, "log", "cut 0.110D+01, whole 0.11")
	record := &store.Record{Status: store.OK, Log: "log", Seconds: 0.11}
	for pattern, want := range map[config.Pattern]bool{`cut ([\d.]+)`: true, `whole ([\d.]+)`: false} {
		if IsMisread(store.Folder(dir), record, &config.Command{Seconds: pattern}) != want {
			t.Errorf("with %s, misread should be %v", pattern, want)
		}
	}
}
