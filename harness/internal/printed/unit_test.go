package printed

import (
	"fmt"
	"strings"
	"testing"

	"lpscale/harness/config"
	"lpscale/harness/store"
	"lpscale/internal/testenv"
)

// readBoth returns what one pattern gives as a rate and as a metric, for a run in dir.
func readBoth(t *testing.T, dir string, pattern config.Pattern, unit, output string) []string {
	t.Helper()
	testenv.WriteFile(t, dir, "log", output)
	c := config.Command{
		Rate:    pattern,
		Unit:    unit,
		Metrics: config.Metrics{{Name: "m", Pattern: pattern, Unit: unit}},
	}
	record := &store.Record{Status: store.OK, Log: "log"}
	if err := Result(store.Folder(dir), record, &c, 1); err != nil {
		return []string{err.Error(), record.Unread[0].Cause}
	}
	return []string{fmt.Sprintf("%.6g", 1/record.Seconds), fmt.Sprintf("%.6g", record.Metrics[0].Value)}
}

func TestARateOrAMetricKeepsItsPrintedUnit(t *testing.T) {
	const refused = "cannot be converted"
	for _, c := range [][4]string{
		{`x (\S+)`, "MB", "x 1.5 GB", "1500"},
		{`x (\S+)`, "MB", "x 1.5GB in all", "1500"},
		{`x (.+)`, "MiB", "x 2 GiB", "2048"},
		{`x ([\d.]+)`, "MB (peak)", "x 500\t[kB]", "0.5"},
		{`x (\S+) kB`, "MB per rank", "x 500 kB", "0.5"},
		{`x (\S+)`, "GFLOPS", "x 900 MFlop/s", "0.9"},
		{`x (\S+)`, "MB/s", "x 8 Gbit/s", "1000"},
		{`x (\S+)`, "Mcells/s", "x 600 kcells per minute", "0.01"},
		{`x (\S+)`, "cells/s", "x 2 M cells/s", "2e+06"},
		{`x (\S+)`, "ns/day", "x 1.2 us/day", "1200"},
		{`x (\S+)`, "ms", "x 2 s", "2000"},
		{`x (\S+)`, "kJ", "x 1 Wh", "3.6"},
		{`x (\S+)`, "ns/day", "x 2 hours/ns", refused},
		{`x (\S+)`, "it/s", "x 2 s/it", refused},
		{`x (\S+)`, "MB", "x 2 MB/s", refused},
		{`x (\S+)`, "MB", "x 2 pages\n", refused},
		{`x (\S+) (it/s|s/it)`, "it/s", "x 2 s/it", refused},
		{`x (\S+) its`, "iterations", "x 2 its", "2"},
		{`x (\S+)`, "steps", "x 2 on 4 ranks", "2"},
		{`x (\S+)`, "MB", "x 4.1 min 3.9", "4.1"},
		{`x (\S+)`, "MB", "x 2 B=7", "2"},
		{`x (\S+)`, "MB", "x 2\nGB", "2"},
	} {
		for _, got := range readBoth(t, t.TempDir(), config.Pattern(c[0]), c[1], c[2]) {
			if got != c[3] && (c[3] != refused || !strings.Contains(got, refused)) {
				t.Errorf("%q gives %s", c, got)
			}
		}
	}
}

func TestWithoutAUnitRunsKeepThatOfTheFirst(t *testing.T) {
	dir := t.TempDir()
	for _, c := range [][2]string{{"x 800 MB", "800"}, {"x 1.5 GB", "1500"}, {"x 3 pages", `earlier in "MB"`}} {
		for _, got := range readBoth(t, dir, `x (\S+)`, "", c[0]) {
			if !strings.Contains(got, c[1]) {
				t.Errorf("%q gives %s", c, got)
			}
		}
	}
}

func TestAStoredMetricFollowsItsUnit(t *testing.T) {
	dir := t.TempDir()
	testenv.WriteFile(t, dir, "log", "x 1.5 GB")
	record := &store.Record{Status: store.OK, Log: "log"}
	for _, c := range [][2]string{{"MB", "true 1500"}, {"MB", "false 1500"}, {"GB", "true 1.5"}} {
		command := &config.Command{Metrics: config.Metrics{{Name: "m", Pattern: `x (\S+)`, Unit: c[0]}}}
		hasChanged := Complete(store.Folder(dir), record, command)
		if got := fmt.Sprint(hasChanged, record.Metrics[0].Value); got != c[1] || len(record.Metrics) != 1 {
			t.Errorf("in %s: %s, %v", c[0], got, record.Metrics)
		}
	}
}

func TestAPhaseKeepsItsPrintedUnit(t *testing.T) {
	for output, want := range map[string]string{
		"x 250\tms": "0.25", "x 250   ms": "0.25", "x 2 [min]": "120", "x 40 %": "a share and no time",
		"x 4 (min 3, max 5)": "4", "x 4 (min: 3)": "4", "x 4 (min/max 3/5)": "4", "x 4   min   3": "4",
		"x 4 (min), 5 (max)": "4",
	} {
		dir := t.TempDir()
		testenv.WriteFile(t, dir, "log", output)
		record := &store.Record{Status: store.OK, Log: "log"}
		Complete(store.Folder(dir), record, &config.Command{Phases: config.Phases{{Name: "p", Pattern: `^x (\S+)`}}})
		if record.Unread != nil && !strings.Contains(record.Unread[0].Cause, " is "+want) ||
			record.Unread == nil && fmt.Sprint(record.Metrics[0].Value) != want {
			t.Errorf("%q gives %v, %v", output, record.Metrics, record.Unread)
		}
	}
}
