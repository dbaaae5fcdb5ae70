package analysis

import (
	"maps"
	"slices"
	"strings"
	"time"

	"lpscale/harness/internal/warning"
	"lpscale/harness/store"
	"lpscale/internal/list"
	"lpscale/internal/text"
	"lpscale/solver"
)

// Origin is the provenance that some runs of a series share.
type Origin struct {
	Runs      int       `json:"runs"`
	Revision  string    `json:"revision"`
	Build     string    `json:"build"`
	Go        string    `json:"go"`
	MPI       string    `json:"mpi,omitempty"`
	Kernel    string    `json:"kernel,omitempty"`
	CPU       string    `json:"cpu"`
	Hosts     []string  `json:"hosts"`
	Bindings  []string  `json:"bindings,omitempty"`
	Launchers []string  `json:"launchers,omitempty"`
	Jobs      []string  `json:"jobs,omitempty"`
	Started   time.Time `json:"started"`
}

// addOrigins lists where the runs came from, and warns if runs of different origins are pooled.
func (s *Series) addOrigins(records []*store.Record, buildsAreExpected bool) {
	if s.Backend == "sim" && s.Model == "" {
		s.warnf("predicted by the first release, whose linear gather makes a boundary come too early; " +
			"run the sweep again")
	}
	groups := map[string][]*store.Record{}
	for _, r := range records {
		for _, w := range r.Warnings {
			s.warnf("%s", w)
		}
		if p := r.Provenance; p.Build != "" {
			key := strings.Join([]string{p.Build, p.MPI, p.Kernel, p.CPU}, "\x00")
			groups[key] = append(groups[key], r)
		}
	}
	for _, key := range slices.Sorted(maps.Keys(groups)) {
		group := groups[key]
		p := group[0].Provenance
		earliest := slices.MinFunc(group, func(a, b *store.Record) int {
			return a.Provenance.Started.Compare(b.Provenance.Started)
		})
		s.Origins = append(s.Origins, Origin{
			Runs:      len(group),
			Revision:  p.Revision,
			Build:     p.Build,
			Go:        p.Go,
			MPI:       p.MPI,
			Kernel:    p.Kernel,
			CPU:       p.CPU,
			Hosts:     distinct(group, func(p store.Provenance) []string { return p.Hosts }),
			Bindings:  distinct(group, func(p store.Provenance) []string { return []string{p.Binding} }),
			Launchers: distinct(group, func(p store.Provenance) []string { return []string{p.Launcher} }),
			Jobs:      distinct(group, func(p store.Provenance) []string { return []string{p.Job} }),
			Started:   earliest.Provenance.Started,
		})
	}
	warnIfMixed := func(noun string, value func(store.Provenance) string) {
		values := distinct(records, func(p store.Provenance) []string { return []string{value(p)} })
		if len(values) > 1 {
			s.warnOfPooling(text.Count(len(values), "different "+noun), values...)
		}
	}
	if !buildsAreExpected {
		warnIfMixed("build", func(p store.Provenance) string { return p.Build })
	}
	warnIfMixed("processor", func(p store.Provenance) string { return p.CPU })
	warnIfMixed("job setup", func(p store.Provenance) string { return p.JobSetup })
	warnIfMixed("launcher", func(p store.Provenance) string { return p.Launcher })
	warnIfMixed("MPI version", func(p store.Provenance) string { return p.MPI })
	// Runs that may span nodes are compared at each worker count. Jobs routinely land on different
	// nodes; their hosts are listed, and different processors are caught above.
	hosts := map[int]string{}
	for _, r := range records {
		p, point := r.Provenance, 0
		if p.MPI != "" || p.Launcher != "" {
			point = r.Workers
		}
		here := strings.Join(p.Hosts, "+")
		if other, ok := hosts[point]; ok && other != here && p.Job == "" {
			s.warnOfPooling("different hosts", min(other, here), max(other, here))
		}
		hosts[point] = here
	}
}

func (s *Series) warnOfPooling(what string, values ...string) {
	s.warn(warning.Newf(warning.Pooled, "pools runs of %s (%s); %s", what, strings.Join(values, ", "),
		warning.SeparateRuns))
}

// distinct returns the values that some runs have, in order and each once. It leaves out empty ones.
func distinct(records []*store.Record, values func(store.Provenance) []string) []string {
	all := slices.Concat(list.Map(records, func(r *store.Record) []string { return values(r.Provenance) })...)
	return list.Ascending(slices.DeleteFunc(all, func(v string) bool { return v == "" }))
}

// addPlacement says where the runs of a point were, and warns where they differ in that.
func (s *Series) addPlacement(p *Point, records []*store.Record) {
	var placements []string
	for _, r := range records {
		if r.Placement == nil {
			if predatesObservation(r) {
				s.warnf("an earlier release made these runs, and did not make sure of their threads, binding, " +
					"world size or warm-up; run the sweep again to measure them anew")
			}
			continue
		}
		p.Nodes = max(p.Nodes, len(r.Placement.Nodes))
		p.Threads = max(p.Threads, r.Placement.Threads)
		placements = append(placements, r.Placement.String())
	}
	p.Placements = list.Ascending(placements)
	if len(p.Placements) > 1 {
		s.warn(warning.Newf(warning.Placements, "at %s, pools runs of different placements (nodes×ranks: %s); fix the "+
			"placement, as with slurm.tasks_per_node", s.noun().Count(p.Workers), strings.Join(p.Placements, ", ")))
	}
}

// predatesObservation reports whether a run without a placement would have one today. Only the first release, which
// observed no placements, stored no limit.
func predatesObservation(r *store.Record) bool {
	return r.Limit == 0 && (r.Backend == "slurm" || r.Backend == "mpi" && r.Layout != solver.Threads)
}
