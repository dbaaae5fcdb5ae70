package config

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"lpscale/internal/testenv"
)

func placements(c *Config) (lines string) {
	for _, p := range c.Placements() {
		name := p.Solver.Name
		if command := p.Cases[0].Command; command != nil {
			name = command.name()
		}
		if problem := p.Cases[0].Problem; problem != nil {
			name += " " + problem.Label
		}
		lines += fmt.Sprintf("%s %s %v×%d %v\n", name, p.On.Name, p.On.Workers, p.On.Repeats, p.On.Timeout)
	}
	return lines
}

const ownSettingsConfig = `problems: ["hypercube:4", {generator: hypercube, n: 9, workers: [8, 16], timeout: 2h}]
solvers:
  - alfamove
  - {name: conewalk, workers: 1, repeats: 2, timeout: 1s}
  - {name: command, argv: [./smpi], backend: sim}
  - {name: command, argv: [./big], backend: [slurm, local], workers: {to: 4, factor: 2}}
workers: [1, 2]
sim: {workers: 64, repeats: 1}
`

func TestAnEntrysOwnSettingsComeFirst(t *testing.T) {
	const (
		local = "alfamove hypercube:4 local [1 2]×7 0s\nalfamove hypercube:9 local [8 16]×7 2h0m0s\n" +
			"conewalk hypercube:4 local [1]×2 1s\nconewalk hypercube:9 local [1]×2 1s\nbig local [1 2 4]×7 0s\n"
		queued = "big slurm [1 2 4]×7 0s\n"
	)
	for _, c := range []struct {
		over           Overrides
		want, warnings string
	}{
		{want: local + "smpi sim [64]×1 0s\n" + queued},
		{over: Overrides{Only: Slurm}, want: queued},
		{over: Overrides{Backend: Local}, want: local, warnings: "entry 3 of solvers is left out"},
	} {
		parsed, err := Parse("s.yaml", ownSettingsConfig, c.over)
		testenv.Must(t, err)
		stored, err := parsed.Resolved()
		testenv.Must(t, err)
		again, err := Parse("s.yaml", string(stored), Overrides{Only: c.over.Only})
		testenv.Must(t, err)
		if placements(parsed) != c.want || placements(again) != c.want ||
			!strings.Contains(fmt.Sprint(parsed.Warnings), c.warnings) {
			t.Errorf("%+v gives\n%sand then\n%s%v", c.over, placements(parsed), placements(again), parsed.Warnings)
		}
	}
}

func TestWorkersAreNeededOnlyByWhatHasNone(t *testing.T) {
	const source = "problems: hypercube:4\nsolvers: [edgewalk, clp, {name: highs, workers: [1, 2]}"
	c, err := Parse("s.yaml", source+"]", Overrides{})
	testenv.Must(t, err)
	want := "edgewalk hypercube:4 local [1]×7 0s\nclp hypercube:4 local [1]×7 0s\n" +
		"highs hypercube:4 local [1 2]×7 0s\n"
	if placements(c) != want {
		t.Errorf("got\n%s", placements(c))
	}
	_, err = Parse("s.yaml", source+", alfamove]", Overrides{})
	if !strings.Contains(fmt.Sprint(err), `"workers" is missing`) {
		t.Errorf("got %v", err)
	}
}

func TestAPresetIsACommandWithItsMethodAndArguments(t *testing.T) {
	c, err := Parse("s.yaml", `problems: hypercube:4
solvers: [{name: CLP, method: [dual, Barrier], args: [-presolve, "off"], program: /opt/clp, tolerance: 1e-8}]`,
		Overrides{})
	testenv.Must(t, err)
	command := c.Loads[1].Cases[0].Command
	argv, _ := command.FillAll(Placeholders{ProblemPath: "p"})
	got := fmt.Sprint(argv, command.ReadOnly[0], " ", command.SolverDimensions())
	want := "[/opt/clp p.mps -presolve off -barrier]/opt/clp " +
		"clp, method = barrier, args = -presolve off, tolerance = 1e-08"
	if got != want {
		t.Errorf("got %s", got)
	}
}

func TestMistakesAboutOutsideSolversAreNamed(t *testing.T) {
	for entry, want := range map[string]string{
		"{name: clp, method: barier}":                `did you mean "barrier"`,
		"{name: clp, args: -presolve off}":           "no shell splits args",
		"{name: clp, metod: dual}":                   `did you mean "method"`,
		"hihgs":                                      `did you mean "highs"`,
		`{name: command, argv: [a, "{problem.lp}"]}`: "unknown placeholder {problem.lp}",
		`{name: command, argv: [a, "{problem.mps}"], objective: obj}`:        "objective has no group",
		`{name: command, argv: [a, "{problem.mps}"], solution: ../x}`:        "outside the working folder",
		`{name: command, argv: [a, "{problem.mps}"], label: simplex}`:        "name of a built-in solver",
		`{name: command, argv: [a], tolerance: 1e-3}`:                        "put {problem.mps}",
		`{name: command, argv: [a, "{rows}"], read_only: [a], seconds: (1)}`: "keep one of them",
		`{name: command, argv: [a]}`:                                         "nothing uses problems",
		`{name: command, argv: [a, "{rows}"], params: {rows: 5}}`:            "nothing uses problems",
		"{name: alfamove, backend: []}":                                      "backend is empty",
		"{name: alfamove, timeout: 5}":                                       "positive time",
	} {
		c, err := Parse("s.yaml", "problems: hypercube:4\nworkers: 1\nsolvers: ["+entry+"]", Overrides{})
		got := fmt.Sprint(err)
		if err == nil {
			got = fmt.Sprint(c.Warnings)
		}
		if !strings.Contains(got, want) {
			t.Errorf("%s: got %s, want %s", entry, got, want)
		}
	}
}

func TestAPatternTakesProblemFilesWithTheirAnswers(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "a[1]")
	for name := range strings.FieldsSeq("AFIRO.mps.gz b.lp m.mtx m_b.mtx m_c.mtx x_c.mtx notes.txt ._b.lp") {
		testenv.WriteFile(t, dir, "set/"+name, "")
	}
	parse := func(table string) (*Config, error) {
		testenv.WriteFile(t, dir, "optima.csv", table)
		const source = "problems: {file: set/*, optima: optima.csv}\nsolvers: edgewalk"
		return Parse(filepath.Join(dir, "s.yaml"), source, Overrides{})
	}
	for _, table := range []string{
		"file,status,minimum\nb.lp,infeasible,\nset/AFIRO.mps.gz,optimal,-464.75\nelse/m.mtx,,7\nset/m.mtx,,1e3\n",
		"\ufeffName;Rows;Optimal value\r\nafiro;28;-464,75\r\nB;1;infeasible\r\nm;2;1000\r\n",
		"| problem | optimum |\n|---|---|\n| afiro | -4.6475E+02 |\n| b | Infeasible |\n| m | 1000 |\n",
	} {
		c, err := parse(table)
		testenv.Must(t, err)
		got := ""
		for _, load := range c.Loads {
			p := load.Cases[0].Problem
			got += fmt.Sprintf("%s %s", p.Label, p.Expected.Status)
			if p.Expected.Value() != nil {
				got += fmt.Sprint(" ", *p.Expected.Value())
			}
			got += ";"
		}
		stored, _ := c.Resolved()
		if got != "AFIRO.mps.gz optimal -464.75;b.lp infeasible;m.mtx optimal 1000;x_c.mtx ;" ||
			!strings.Contains(fmt.Sprint(c.Warnings), "no answer for x_c.mtx") ||
			strings.Contains(string(stored), "*") {
			t.Errorf("%q gives %s with %v, stored as\n%s", table, got, c.Warnings, stored)
		}
	}
	for table, want := range map[string]string{
		"afiro,1\nb,2\n":                   "is no table of optima",
		"file,optimum\nb,1\nb,2\n":         "different answers for b.lp",
		"file,optimum\nb,1\nm,lots\n":      "optima.csv:3",
		"file,status\nb,solved\n":          "optima.csv:2",
		"file,optimum\nafiro,1\nb,1,234\n": "optima.csv:3",
	} {
		if _, err := parse(table); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%q: got %v, want %s", table, err, want)
		}
	}
}
