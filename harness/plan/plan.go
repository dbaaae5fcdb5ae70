package plan

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"lpscale/harness/catalog"
	"lpscale/harness/config"
	"lpscale/harness/internal/figure"
	"lpscale/harness/store"
	"lpscale/internal/fault"
)

// maxRuns limits a sweep.
const maxRuns = 100_000

// Plan is a sweep that is known to be sound.
type Plan struct {
	Config *config.Config
	Series []*Series
	// Warnings are about the input.
	Warnings []string

	// project is set by Settle. jobWorkers is the count of the batch job that the plan is in.
	project    *store.Project
	jobWorkers int
}

// New plans a sweep. It reads every problem file, so that a fault shows before anything runs.
func New(ctx context.Context, c *config.Config) (*Plan, error) {
	p, err := build(c, func(config.Placed, int) bool { return true })
	if err != nil {
		return nil, err
	}
	var subjects []figure.Subject
	for _, s := range p.Series {
		if b := s.On; b.Queued() && b.Slurm.JobsPerCount > s.Repeats {
			return nil, fault.At(c.File, 0, "slurm.jobs_per_count is %d, but there are only %d repeats to split; "+
				"raise repeats", b.Slurm.JobsPerCount, s.Repeats)
		}
		if s.RanksPerNode > 0 && c.Refine > 0 {
			p.Warnings = append(p.Warnings, s.Label()+" is not refined, as it lists nodes; list further ones instead")
		}
		subjects = append(subjects, figure.Subject{
			Identity:    s.Identity,
			Dimensions:  s.Dimensions,
			Metrics:     s.Metrics,
			MayHaveMore: !s.IsProgram(),
		})
	}
	warnings, err := c.SelectFigures(subjects)
	if err != nil {
		return nil, err
	}
	p.Warnings = append(p.Warnings, warnings...)
	return p, p.admit(ctx)
}

// NewInJob plans a sweep that New has accepted, for the batch job of one worker count. Only that
// count's runs are valid. The job may be too small for the other counts' problems, so it opens none of them.
func NewInJob(c *config.Config, workers int) (*Plan, error) {
	p, err := build(c, func(load config.Placed, i int) bool {
		counts := load.On.Workers
		return !c.Weak || len(load.Cases) != len(counts) || counts[i] == workers ||
			load.On.Nodes != nil && counts[i] == workers+1 // a master may take one of the ranks
	})
	if err != nil {
		return nil, err
	}
	p.jobWorkers = workers
	for _, s := range p.Series {
		s.inJob = true
	}
	return p, nil
}

// Timeout returns the time after which a run of a series is ended.
func (p *Plan) Timeout(s *Series) time.Duration { return cmp.Or(s.On.Timeout, p.Config.Timeout) }

// JobTime returns the time limit that was asked for the batch job which this plan is in, or 0 if it is not known.
func (p *Plan) JobTime() time.Duration {
	var limit config.TimeLimit
	for _, s := range p.Series {
		if s.inJob && !s.On.Slurm.Times.Auto && (p.jobWorkers == 0 || slices.Contains(s.Workers, p.jobWorkers)) {
			limit = max(limit, s.On.Slurm.TimeAt(s.Count(p.jobWorkers)))
		}
	}
	return time.Duration(limit) * time.Minute
}

// build makes the series, and opens the problem of a load's i-th case if that is wanted.
func build(c *config.Config, wanted func(load config.Placed, i int) bool) (*Plan, error) {
	p := &Plan{Config: c, Warnings: slices.Clone(c.Warnings)}
	if err := checkSize(c); err != nil {
		return nil, err
	}
	if err := p.openProblems(wanted); err != nil {
		return nil, err
	}
	seen := map[string]*Series{}
	digests := config.Digests{}
	for _, placed := range c.Placements() {
		s, err := newSeries(placed.Load, placed.On, c.Weak, digests)
		if err != nil {
			return nil, p.locate(placed.Load, err)
		}
		name := fmt.Sprint(s.Problem, s.Keys, s.RanksPerNode)
		if first := seen[name]; first != nil {
			first.merge(s)
			if p.Timeout(s) > p.Timeout(first) {
				first.On.Timeout = s.On.Timeout
			}
		} else {
			seen[name] = s
			p.Series = append(p.Series, s)
		}
	}
	p.tellCommandsApart()
	return p, nil
}

func checkSize(c *config.Config) error {
	runs := 0
	series := len(c.Loads) * len(c.Backends)
	if series <= maxRuns { // a larger product is not worth listing
		placements := c.Placements()
		series = len(placements)
		for _, placed := range placements {
			runs += len(placed.On.Workers) * placed.On.Repeats
		}
	}
	if runs > maxRuns || series > config.MaxSeries {
		return fault.At(c.File, 0, "the sweep has %d runs in %d series, above the limit of %d runs or %d series; "+
			"shorten its lists or split it", runs, series, maxRuns, config.MaxSeries)
	}
	return nil
}

// locate makes err a request error at a load's line.
func (p *Plan) locate(load config.Load, err error) error {
	if p.Config.File == "" {
		return fault.Requestf("%w", err)
	}
	return fault.At(p.Config.File, load.Line, "%w", err)
}

// openProblems opens each problem once, and tells files of the same name apart by their folders.
func (p *Plan) openProblems(wanted func(config.Placed, int) bool) error {
	named := map[string][]*catalog.Problem{}
	for _, load := range p.Config.Placements() {
		for i, c := range load.Cases {
			if c.Problem == nil || c.Problem.Content != "" || !wanted(load, i) {
				continue
			}
			warnings, err := c.Problem.Open()
			if err != nil {
				return p.locate(load.Load, err)
			}
			p.Warnings = append(p.Warnings, warnings...)
			named[c.Problem.Label] = append(named[c.Problem.Label], c.Problem)
		}
	}
	for _, sameName := range named {
		isOther := func(problem *catalog.Problem) bool { return problem.File != sameName[0].File }
		if slices.ContainsFunc(sameName, isOther) {
			for _, problem := range sameName {
				problem.NameWithFolder()
			}
		}
	}
	return nil
}

// Manifest returns the plan as it is stored.
func (p *Plan) Manifest() store.Manifest {
	m := store.Manifest{Format: store.Format, Name: p.Config.Name, Seed: p.Config.Seed, Source: p.Config.Source()}
	m.Project = p.project
	for _, s := range p.Series {
		m.Series = append(m.Series, s.Series)
		if s.On.Queued() {
			m.Site, m.Budget = s.On.Site, s.On.Slurm.Budget
		}
	}
	return m
}

// Save stores the resolved configuration and the manifest in a folder.
func (p *Plan) Save(folder store.Folder) error {
	resolved, err := p.Config.Resolved()
	if err != nil {
		return err
	}
	return folder.SaveConfig(resolved, p.Manifest())
}
