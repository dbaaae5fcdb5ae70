package printed

import (
	"os"
	"slices"
	"strings"
	"sync"
	"testing"

	"lpscale/harness/config"
)

func TestBitsAreNotTakenForBytes(t *testing.T) {
	const refused = "cannot be converted"
	for _, c := range [][3]string{
		{"800 Mb/s", "MB/s", "100"},
		{"8 Gbps", "MBps", "1000"},
		{"1 MBps", "Mbit/s", "8"},
		{"8 Mib/s", "MiB/s", "1"},
		{"2 Gb", "Mb", "2000"},
		{"2 gflops", "GFLOPS", "2"},
		{"2 Gb", "GB", refused},
		{"2 mb/s", "MB/s", refused},
		{"2 J/Mb", "J/MB", refused},
		{"2 mHz", "MHz", refused},
	} {
		for _, got := range readBoth(t, t.TempDir(), config.Pattern(`x (\S+)`), c[1], "x "+c[0]) {
			if got != c[2] && (c[2] != refused || !strings.Contains(got, refused)) {
				t.Errorf("%q gives %s", c, got)
			}
		}
	}
}

func TestConcurrentJobsAgreeOnOneUnit(t *testing.T) {
	for range 50 {
		f := &finding{logs: t.TempDir()}
		units := []string{"kB", "MB", "GB", "TB"}
		var jobs sync.WaitGroup
		for i := range units {
			jobs.Go(func() { units[i] = f.agreeOn(units[i]) })
		}
		jobs.Wait()
		if files, _ := os.ReadDir(f.logs); len(files) != 1 || slices.Min(units) != slices.Max(units) {
			t.Fatal(units, files)
		}
	}
}

func TestATimeOfSeveralTermsIsReadWholeOrRefused(t *testing.T) {
	for output, whole := range map[string]string{
		"1 day, 2:00:00": "93600", "2 minutes and 10 seconds": "130", "2 min 10 s": "130", "1 day 2 hours": "93600",
		"1 hour, 2 mins, and 3 secs": "3723", "1 s 200 ms": "1.2",
	} {
		if got := read(t, config.Command{Seconds: `x (\S+)`}, "x "+output); !strings.Contains(got, "as (.+) does") {
			t.Errorf("a part of %q gives %s", output, got)
		}
		if got := read(t, config.Command{Seconds: `x (.+)`}, "x "+output); got != whole {
			t.Errorf("%q gives %s", output, got)
		}
	}
}

func TestDigitsThatSpacesMayGroupAreRefused(t *testing.T) {
	for _, output := range []string{"x 1 200 ms", "x 1 200 300.5 us", "x 12 000ms"} {
		if got := read(t, config.Command{Seconds: `x (\S+)`}, output); !strings.Contains(got, "one number or two") {
			t.Errorf("%q gives %s", output, got)
		}
		if got := read(t, config.Command{Seconds: `x (\S+) \d+`}, output); got != strings.Fields(output)[1] {
			t.Errorf("the first field of %q is %s", output, got)
		}
	}
}

func TestATimeForEachItemIsNoRate(t *testing.T) {
	for _, c := range [][4]string{
		{"2.0 s/it", "s/it", "s", "2"},
		{"2.0s/it", "s/it", "s", "2"},
		{"500 ms per step", "ms per step", "ms", "0.5"},
		{"2 hours/ns", "hours/ns", "hours", "7200"},
	} {
		ending := `([\d.]+) ?` + c[1]
		got := read(t, config.Command{Rate: `x (\S+)`}, "x "+c[0])
		if !strings.HasSuffix(got, ending+`", and set unit: `+c[2]) {
			t.Errorf("%q gives %s", c, got)
		}
		if got := read(t, config.Command{Seconds: config.Pattern("x " + ending), Unit: c[2]}, "x "+c[0]); got != c[3] {
			t.Errorf("with the fix, %q gives %s", c, got)
		}
	}
}
