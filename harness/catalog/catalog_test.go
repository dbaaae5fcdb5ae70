package catalog

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"lpscale/generators"
	"lpscale/internal/fault"
	"lpscale/internal/option"
	"lpscale/internal/testenv"
	"lpscale/solver"
	"lpscale/solver/lp"
	"lpscale/solver/lpfile"
)

func TestParseSolver(t *testing.T) {
	for _, test := range []struct{ source, name, options, err string }{
		{source: "name: AlFaMove", name: "alfamove"},
		{source: "{name: alfamove, schedule: shuffled}", name: "alfamove"},
		{
			source:  "{name: alfamove, kernel: plain, projection: exact}",
			name:    "alfamove",
			options: "projection=exact,kernel=plain",
		},
		{source: "name: alphamove", err: `did you mean "alfamove"?`},
		{source: "nme: alfamove", err: `did you mean "name"?`},
		{source: "projection: exact", err: "names no solver"},
		{source: "name: [newton, fejer]", err: "takes a single value"},
		{source: "{name: newton, projection: exact}", err: "choose the solver alfamove"},
	} {
		s, err := ParseSolver(test.source)
		if test.err != "" {
			if !errors.Is(err, fault.ErrRequest) || !strings.Contains(err.Error(), test.err) {
				t.Errorf("%s: got %v, want %q", test.source, err, test.err)
			}
			continue
		}
		testenv.Must(t, err)
		again, err := ParseSolver(s.Source)
		if err != nil || s.Name != test.name || s.Options != test.options || again.Options != s.Options {
			t.Errorf("%s: got %+v, and from its source %+v, %v", test.source, s, again, err)
		}
	}
}

func open(spelling string) (*Problem, error) {
	entry, err := ProblemEntry(spelling)
	if err != nil {
		return nil, err
	}
	p, err := DecodeProblem(entry)
	if err == nil {
		_, err = p.Open()
	}
	return p, err
}

func TestProblemSpellings(t *testing.T) {
	for _, test := range []struct {
		spelling, label, family string
		cols                    int
		err                     string
	}{
		{spelling: "hypercube:16", label: "hypercube:16", family: "hypercube", cols: 16},
		{spelling: "Klee-Minty:n=3", label: "klee-minty:3", family: "klee-minty", cols: 3},
		{
			spelling: "random:seed=2,4,cuts=5",
			label:    "random:n=4,cuts=5,seed=2",
			family:   "random:cuts=5,seed=2",
			cols:     4,
		},
		{
			spelling: "hypercube:2,drift.turn=1",
			label:    "hypercube:2 drift{turn=1}",
			family:   "hypercube drift{turn=1}",
			cols:     2,
		},
		{spelling: "hypercube", err: `"n" is missing`},
		{spelling: "hypercube:1,5", err: "given twice"},
		{spelling: "cube:4", err: "unknown generator"},
		{spelling: "./absent", err: "absent"},
	} {
		p, err := open(test.spelling)
		if test.err != "" {
			if !errors.Is(err, fault.ErrRequest) || !strings.Contains(err.Error(), test.err) {
				t.Errorf("%s: got %v, want %q", test.spelling, err, test.err)
			}
			continue
		}
		testenv.Must(t, err)
		again, err := ParseProblem(p.Source)
		if err != nil || p.Label != test.label || p.Family != test.family || p.Shape.Cols != test.cols ||
			again.Label != p.Label {
			t.Errorf("%s: got %+v, and from its source %+v, %v", test.spelling, p, again, err)
		}
	}
}

func TestAFileThatChangesAfterOpenIsRefused(t *testing.T) {
	path := t.TempDir() + "/p.mps"
	_, err := lpfile.Write(path, generators.Hypercube{N: 2}.Build())
	testenv.Must(t, err)
	p, err := open(path)
	testenv.Must(t, err)
	_, err = p.Build()
	testenv.Must(t, err)
	_, err = lpfile.Write(path, generators.Hypercube{N: 3}.Build())
	testenv.Must(t, err)
	if _, err := p.Build(); err == nil || !strings.Contains(err.Error(), "has changed") {
		t.Error(err)
	}
}

// with is a solver that has the options T.
type with[T any] struct {
	solver.Solver
	Options T `yaml:"options"`
}

func blank[T any]() solver.Solver { return new(with[T]) }

type steps struct {
	Steps int `yaml:"steps" default:"3" doc:"Number of steps"`
}

func TestARegisteredSolverIsDecodedAndDescribed(t *testing.T) {
	RegisterSolver("mine", blank[steps])
	t.Cleanup(func() { delete(solvers, "mine") })
	s, err := ParseSolver("{name: mine, options: {steps: 5}}")
	testenv.Must(t, err)
	if s.Options != "options.steps=5" || s.Solver.(*with[steps]).Options.Steps != 5 ||
		!slices.Contains(SolverNames(), "mine") {
		t.Errorf("%+v", s)
	}
	if schema, _ := json.Marshal(SolverSchema()); !strings.Contains(string(schema), "Number of steps (default 3)") {
		t.Errorf("%s", schema)
	}
}

func TestRegisterSaysWhatIsWrong(t *testing.T) {
	type named struct {
		solver.Solver
		Name string `yaml:"name"`
	}
	type capital struct {
		A int `yaml:"maxSteps"`
	}
	type unsigned struct {
		A uint `yaml:"a"`
	}
	type badDefault struct {
		A int `yaml:"a" min:"1" default:"0"`
	}
	type badBound struct {
		A int `yaml:"a" max:"ten"`
	}
	type misspelt struct {
		A int `yaml:"a" reqired:"true"`
	}
	type keyless struct {
		A int `default:"1"`
	}
	shared := new(with[steps])
	for _, test := range []struct {
		name  string
		blank func() solver.Solver
		want  string
	}{
		{"newton", blank[steps], "is taken"},
		{"command", blank[steps], "is taken"},
		{"My.Solver", blank[steps], "lower-case"},
		{"a", nil, "is nil"},
		{"a", func() solver.Solver { return nil }, "not a pointer"},
		{"a", func() solver.Solver { return with[steps]{} }, "not a pointer"},
		{"a", func() solver.Solver { return shared }, "same pointer"},
		{"a", func() solver.Solver { return &with[steps]{Options: steps{Steps: 9}} }, "default tag"},
		{"a", func() solver.Solver { return new(named) }, `key "name"`},
		{"a", blank[capital], `key "maxSteps"`},
		{"a", blank[misspelt], `did you mean "required"?`},
		{"a", blank[keyless], "add a yaml tag"},
		{"a", blank[unsigned], "type is uint"},
		{"a", blank[map[string]int], "type is map"},
		{"a", blank[badDefault], "write at least 1"},
		{"a", blank[badBound], `its max is "ten"`},
	} {
		func() {
			defer func() {
				if got := fmt.Sprint(recover()); !strings.Contains(got, test.want) {
					t.Errorf("got %q, want %q", got, test.want)
				}
			}()
			RegisterSolver(test.name, test.blank)
		}()
	}
}

func TestTheBuiltInOptionsWouldPassRegistration(t *testing.T) {
	for _, blank := range solvers {
		testenv.Must(t, option.Check(blank(), "name"))
	}
	for _, blank := range families {
		testenv.Must(t, option.Check(blank(), "generator", "file", "drift"))
	}
}

// spoiled is a generator that damages its problem.
type spoiled struct {
	generators.Hypercube
	spoil func(*lp.Problem)
}

func (s spoiled) Build() *lp.Problem {
	p := s.Hypercube.Build()
	s.spoil(p)
	return p
}

func TestAGeneratorsMalformedProblemIsAnError(t *testing.T) {
	for want, spoil := range map[string]func(*lp.Problem){
		"no matrix":       func(p *lp.Problem) { p.A = nil },
		"Shape gives 4×3": func(p *lp.Problem) { p.A = lp.FromEntries(4, 4, nil) },
		"0 and 4 entries": func(p *lp.Problem) { p.RowLo = nil },
		"3, 3 and 0":      func(p *lp.Problem) { p.Hi = nil },
		"column 0 has":    func(p *lp.Problem) { p.A = lp.FromEntries(4, 3, []lp.Entry{{Row: 4, Value: 1}}) },
		"Start has 1":     func(p *lp.Problem) { p.Start = p.Start[:1] },
	} {
		RegisterGenerator("spoiled", func() generators.Generator { return &spoiled{spoil: spoil} })
		p, err := open("spoiled:3")
		delete(families, "spoiled")
		testenv.Must(t, err)
		if _, err := p.Build(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
