package harness

import (
	"io"
	"slices"
	"strings"
	"testing"

	"lpscale/harness/analysis"
	"lpscale/harness/internal/released"
	"lpscale/harness/store"
	"lpscale/internal/testenv"
)

func valuesOf(s analysis.Summary, key string) (values []string) {
	for _, series := range s.Series {
		values = append(values, series.Dimensions[key])
	}
	return values
}

func TestFoldersNameTheirSeriesAndMatchAnotherCheckout(t *testing.T) {
	sweep := func(newWork string) study {
		s := newStudy(t, "old/app", timed("8"), "new/app", timed(newWork))
		if got := valuesOf(s.run(commands("dir: [old, new]")), "dir"); !slices.Equal(got, []string{"old", "new"}) {
			t.Errorf("the series are of %q", got)
		}
		s.contains(s.out.String(), "old", "new")
		return s
	}
	baseline := sweep("4")
	checker := Checker{Gate: analysis.Gate{Scope: analysis.GateBoth, Tolerance: 0.05}}
	c, err := checker.Check(sweep("4").path("out"), baseline.path("out"))
	if err != nil || !c.Passed || c.Compared != 4 {
		t.Errorf("%v: %+v", err, c)
	}
	c, err = checker.Check(sweep("8").path("out"), baseline.path("out"))
	testenv.Must(t, err)
	for _, change := range c.Changes {
		baseline.contains(change.Series, "new")
	}
	if c.Passed {
		t.Error("the folder new has become slower, and passes")
	}
}

func TestSeriesOfTheSameWorkAreCompared(t *testing.T) {
	for source, want := range map[string]int{
		commands("label: 'gcc:12'", "label: 'gcc:13'"):                               1,
		commands("params: {n: [1, 2]}, env: {N: '{n}'}"):                             0,
		commands("params: {x: 'a=1,b=2'}, env: {X: '{x}', V: [1, 2]}"):               1,
		"problems: hypercube:4\nsolvers: [conewalk, simplex]\nworkers: 1\nwarmup: 0": 1,
	} {
		if got := newStudy(t, "app", timed("8")).run(source).Comparisons; len(got) != want {
			t.Errorf("%s\ngives %+v", source, got)
		}
	}
}

func TestAValueWithCommasIsOneDimension(t *testing.T) {
	s := newStudy(t, "app", timed("8"))
	dimensions := s.run(commands("params: {x: 'a=1,b=2'}, env: {X: '{x}'}")).Series[0].Dimensions
	if dimensions["x"] != "a=1,b=2" || dimensions["b"] != "" {
		t.Errorf("%q", dimensions)
	}
	s.contains(s.read("out/summary.csv"), `,"a=1,b=2"`)
}

func TestOverlaidFoldersTakeTheirFoldersNames(t *testing.T) {
	s := newStudy(t, "app", timed("8"))
	var inputs []string
	for _, name := range []string{"monday", "tuesday"} {
		sweep := s.sweep(commands(""))
		sweep.Folder += "-" + store.Folder(name)
		testenv.Must(t, sweep.Run(t.Context()))
		inputs = append(inputs, string(sweep.Folder))
	}
	both, err := Reporter{Out: io.Discard, Log: io.Discard, NoPlots: true}.Report(inputs, s.path("both"))
	if got := valuesOf(both, "source"); err != nil || !slices.Equal(got, []string{"out-monday", "out-tuesday"}) {
		t.Errorf("%v: the series are of %q", err, got)
	}
}

func TestReleasedLabelsGiveThePlansDimensions(t *testing.T) {
	for _, source := range []string{
		"problems: [hypercube:4, 'random:n=4,seed=3']\nsolvers: [{name: alfamove, schedule: block}, conewalk]\n" +
			"workers: 1\nbackend: [local, sim, mpi]\nsim: {clock: work}",
		"problems: {generator: hypercube, n: [4, 5]}\nsolvers: alfamove\nworkers: [1, 2]\nscaling: weak",
		commands("params: {n: 4}, env: {N: '{n}'}", "label: 'gcc:13'",
			"params: {size: 4, mode: fast}, env: {N: '{size}{mode}'}, label: 'gcc:12'"),
	} {
		for _, series := range newStudy(t, "app", timed("8")).sweep(source).Plan.Series {
			got := released.Dimensions(series.Identity, "")
			if got.ID() != series.Dimensions.ID() {
				t.Errorf("%s gives %v, want %v", series.Label(), got, series.Dimensions)
			}
		}
	}
}

func TestTheGateLeavesNoCurrentSeriesUncheckedInSilence(t *testing.T) {
	sweep := func(entries ...string) string {
		s := newStudy(t, "old/app", timed("4"), "new/app", timed("8"))
		s.run(commands(entries...))
		return s.path("out")
	}
	checker := Checker{Gate: analysis.Gate{Scope: analysis.GateTime, Tolerance: 0.05}}
	c, err := checker.Check(sweep("dir: [old, new]", "dir: old, label: other"), sweep("dir: old"))
	testenv.Must(t, err)
	if c.Passed || !strings.HasPrefix(c.Changes[0].Series, "new: ") || c.Changes[0].BaselineSeries == "" {
		t.Errorf("a further, slower build: %+v", c)
	}
	newStudy(t).contains(strings.Join(c.Warnings, "\n"), "other, command, local is not in the baseline")
}
