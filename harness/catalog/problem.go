package catalog

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"gopkg.in/yaml.v3"

	"lpscale/generators"
	"lpscale/harness/internal/dimension"
	"lpscale/internal/fault"
	"lpscale/internal/host"
	"lpscale/internal/option"
	"lpscale/internal/text"
	"lpscale/solver/lp"
	"lpscale/solver/lpfile"
)

// Problem is a generator with its parameters set, or a file.
type Problem struct {
	// Label is how a command line spells the problem, or a file's name; then its drift.
	Label string
	// Family is the label without the size n, and empty for a file.
	Family string
	// Source is the entry as YAML, which ParseProblem reads back.
	Source string
	File   string
	// Content identifies the problem's data; Open sets it and Shape.
	Content string
	Shape   lp.Shape
	// Drift is nil for a static problem.
	Drift *generators.Drift
	// Expected is the right answer, as far as the entry gives it.
	Expected Expected

	// name is the name of the generator or of the file.
	name      string
	generator generators.Generator
	reading   lpfile.Options
	// fileLacksStart and fileHasHeadStart are set by Open.
	fileLacksStart, fileHasHeadStart bool
	// kept is the file as Keep read it.
	kept *lp.Problem
}

type fileEntry struct {
	File  string `yaml:"file" doc:"An .mps, .lp or .mtx file relative to the configuration, or a pattern such as netlib/*.mps.gz"`
	Relax bool   `yaml:"relax" doc:"Drop integrality, and solve the linear relaxation"`
}

// BlankGenerator returns the name and the parameters struct of the generator that an entry names,
// or nil for a file.
func BlankGenerator(entry *yaml.Node) (string, generators.Generator, error) {
	if option.Get(entry, "file") != nil {
		return "", nil, nil
	}
	name, err := lookUp(entry, "generator", `generator (or "file:")`, generatorNames())
	if err != nil {
		return "", nil, err
	}
	return name, families[name](), nil
}

// DecodeProblem reads an entry that has no axes. It touches no file.
func DecodeProblem(entry *yaml.Node) (*Problem, error) {
	name, generator, err := BlankGenerator(entry)
	if err != nil {
		return nil, err
	}
	p := &Problem{name: name, generator: generator}
	var options, taken []string
	if generator != nil {
		options = option.Keys(generator)
	}
	if p.Expected, taken, err = decodeExpected(entry, options); err != nil {
		return nil, err
	}
	if generator == nil {
		var f fileEntry
		err = option.Decode(entry, &f, append(taken, "drift", "optima")...)
		p.File, p.reading.Relax = f.File, f.Relax
		p.name = filepath.Base(f.File)
		p.Label = p.name
	} else {
		err = option.Decode(entry, generator, append(taken, "generator", "drift")...)
		pairs := option.Pairs(generator)
		p.Label = option.Label(name, pairs)
		p.Family = option.Label(name, slices.DeleteFunc(pairs, func(pair option.Pair) bool { return pair.Key == "n" }))
	}
	if err := cmp.Or(err, p.decodeDrift(option.Get(entry, "drift"))); err != nil {
		return nil, err
	}
	p.Source, err = source(entry)
	return p, err
}

func (p *Problem) decodeDrift(n *yaml.Node) error {
	if n == nil {
		return nil
	}
	p.Drift = new(generators.Drift)
	if err := option.Decode(n, p.Drift); err != nil {
		return err
	}
	if p.Expected.Status != "" {
		return option.Errorf(n, "a problem that drifts has no one answer; remove drift, or the answer")
	}
	p.Label += p.driftLabel()
	if p.Family != "" {
		p.Family += p.driftLabel()
	}
	return nil
}

func (p *Problem) driftLabel() string {
	if p.Drift == nil {
		return ""
	}
	return " drift{" + option.Changed(p.Drift) + "}"
}

// Dimensions returns the name of the generator or the file, the generator's parameters, and those of the drift.
func (p *Problem) Dimensions() dimension.List {
	all := dimension.List{dimension.Name(dimension.Problem, "problem", p.name)}
	if p.generator != nil {
		for _, pair := range option.Pairs(p.generator) {
			all = append(all,
				dimension.Dimension{Key: pair.Key, Value: pair.Value, Role: dimension.Problem, IsSize: pair.Key == "n"})
		}
	}
	if p.Drift != nil {
		for _, d := range dimension.FromOptions(dimension.Problem, option.Pairs(p.Drift)) {
			d.Key = "drift." + d.Key
			all = append(all, d)
		}
	}
	return all
}

// NameWithFolder puts the folder of the problem's file before its name, to tell it from another of that name.
func (p *Problem) NameWithFolder() {
	folder := filepath.Base(filepath.Dir(p.File)) + "/"
	p.Label, p.name = folder+p.Label, folder+p.name
}

// ParseProblem builds a problem from its Source.
func ParseProblem(source string) (*Problem, error) {
	entry, err := option.Parse(source)
	if err != nil {
		return nil, err
	}
	return DecodeProblem(entry)
}

// ProblemEntry turns a path, or a spelling such as "hypercube:16" or "random:n=10,cuts=5", into an entry.
func ProblemEntry(spelling string) (*yaml.Node, error) {
	entry := option.Mapping()
	name, parameters, _ := strings.Cut(spelling, ":")
	if info, err := os.Stat(spelling); err == nil && !info.IsDir() || strings.ContainsAny(name, "./") {
		option.Put(entry, "file", option.Text(spelling))
		return entry, nil
	}
	option.Put(entry, "generator", option.Text(name))
	for _, parameter := range strings.FieldsFunc(parameters, func(r rune) bool { return r == ',' }) {
		if !strings.Contains(parameter, "=") {
			parameter = "n=" + parameter
		}
		if key, _, _ := strings.Cut(parameter, "="); option.Get(entry, strings.TrimSpace(key)) != nil {
			return nil, option.Errorf(entry, "%s is given twice; give it once, and write decimals with a point", key)
		}
		if err := option.Set(entry, parameter); err != nil {
			return nil, err
		}
	}
	return entry, nil
}

// Open learns the problem's size and identity. It reads a file, but builds nothing from a generator.
func (p *Problem) Open() (warnings []string, err error) {
	warnings, err = p.Keep()
	p.kept = nil
	return warnings, err
}

// Keep is Open for a caller with one problem. It holds a file in memory, so that Build need not read it again.
func (p *Problem) Keep() (warnings []string, err error) {
	if p.generator != nil {
		p.Shape = p.generator.Shape()
		p.Content = p.Label + p.Expected.content()
		return nil, nil
	}
	problem, warnings, err := p.reading.Read(p.File)
	if err != nil {
		return nil, err
	}
	if err := p.Expected.checkSense(problem); err != nil {
		return nil, fault.At(p.File, 0, "%w", err)
	}
	p.kept = problem
	p.Shape = problem.Shape()
	p.fileLacksStart = problem.Start == nil
	p.fileHasHeadStart = slices.ContainsFunc(problem.Start, func(x float64) bool { return x != 0 })
	p.Content = p.contentOf(problem)
	return warnings, nil
}

func (p *Problem) contentOf(read *lp.Problem) string {
	return read.Digest() + p.driftLabel() + p.Expected.content()
}

// Data is Content without the expected answer.
func (p *Problem) Data() string { return strings.TrimSuffix(p.Content, p.Expected.content()) }

// LacksStart reports whether the problem is known to bring no feasible point. That is not known of a
// registered generator's.
func (p *Problem) LacksStart() bool {
	_, isSparse := p.generator.(*generators.Sparse)
	return isSparse || p.fileLacksStart
}

// HasHeadStart reports whether the problem is known to bring a start point other than the origin.
func (p *Problem) HasHeadStart() bool {
	switch p.generator.(type) {
	case *generators.Hypercube, *generators.Random:
		return p.Drift == nil
	default:
		return p.Drift == nil && p.fileHasHeadStart
	}
}

// Build returns the problem. After Open, it refuses a file that has changed since.
func (p *Problem) Build() (*lp.Problem, error) {
	problem, err := p.withoutDrift()
	if err != nil || p.Drift == nil {
		return problem, err
	}
	return p.Drift.Apply(problem), nil
}

func (p *Problem) withoutDrift() (*lp.Problem, error) {
	if p.generator != nil {
		return p.generate()
	}
	if p.kept != nil {
		return p.kept, nil
	}
	problem, _, err := p.reading.Read(p.File)
	if err == nil && p.Content != "" && p.contentOf(problem) != p.Content {
		return nil, fault.At(p.File, 0, "has changed since the sweep was planned; "+
			"run the sweep again to measure the new contents")
	}
	return problem, err
}

// generate builds the problem of a generator, if it fits in memory.
func (p *Problem) generate() (*lp.Problem, error) {
	if need := generators.Bytes(p.generator); need > host.Memory() {
		return nil, fault.Requestf("%s needs about %s of memory, but only %s is at hand; use a smaller problem",
			p.Label, text.Bytes(need), text.Bytes(host.Memory()))
	}
	problem := p.generator.Build()
	if err := checkLengths(problem, p.generator.Shape()); err != nil {
		return nil, fmt.Errorf("the generator of %s is faulty: %w; correct its Build or Shape", p.Label, err)
	}
	if err := p.Expected.checkSense(problem); err != nil {
		return nil, fault.Requestf("%s: %w", p.Label, err)
	}
	return problem, nil
}

// checkLengths catches a problem whose parts do not fit together, or whose size is not the one that
// reports will give.
func checkLengths(p *lp.Problem, declared lp.Shape) error {
	if p == nil || p.A == nil {
		return errors.New("it built no matrix")
	}
	rows, cols := declared.Rows, declared.Cols
	if shape := p.Shape(); shape.Rows != rows || shape.Cols != cols {
		return fmt.Errorf("the matrix is %d×%d, but Shape gives %d×%d", shape.Rows, shape.Cols, rows, cols)
	}
	switch {
	case len(p.RowLo) != rows, len(p.RowHi) != rows:
		return fmt.Errorf("its RowLo and RowHi have %d and %d entries for %d rows", len(p.RowLo), len(p.RowHi), rows)
	case len(p.C) != cols, len(p.Lo) != cols, len(p.Hi) != cols:
		return fmt.Errorf("its C, Lo and Hi have %d, %d and %d entries for %d columns",
			len(p.C), len(p.Lo), len(p.Hi), cols)
	case p.Start != nil && len(p.Start) != cols:
		return fmt.Errorf("its Start has %d entries for %d columns", len(p.Start), cols)
	}
	if a, isStored := p.A.(*lp.Sparse); isStored {
		for j, column := range lp.Columns(a) {
			if len(column.Rows) > 0 && (slices.Min(column.Rows) < 0 || int(slices.Max(column.Rows)) >= rows) {
				return fmt.Errorf("column %d has an entry outside the %d rows", j, rows)
			}
		}
	}
	return nil
}
