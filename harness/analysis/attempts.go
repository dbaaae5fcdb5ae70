package analysis

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"lpscale/harness/internal/warning"
	"lpscale/harness/store"
	"lpscale/internal/list"
	"lpscale/internal/text"
)

// Failure is an attempt that did not end well.
type Failure struct {
	Series  string       `json:"series"`
	Workers int          `json:"workers"`
	Repeat  int          `json:"repeat"`
	Status  store.Status `json:"status"`
	Cause   string       `json:"cause"`
	Log     string       `json:"log,omitempty"`
	// Limit is the timeout that the attempt had. CutShort marks one that was ended for a reason other than its own.
	Limit    float64 `json:"limit_seconds,omitempty"`
	CutShort bool    `json:"cut_short,omitempty"`
}

func failures(s Series, count int, records []*store.Record) []Failure {
	return list.Map(records, func(r *store.Record) Failure {
		return Failure{
			Series: s.Label(), Workers: count, Repeat: r.Repeat,
			Status: r.Status, Cause: r.Cause, Log: r.Log, Limit: r.TimeLimit(), CutShort: r.CutShort,
		}
	})
}

// attempts holds all the attempts at one worker count.
type attempts struct {
	workers int
	good    []*store.Record
	// timeouts still count as times.
	timeouts []*store.Record
	// failed counts those that were the solver's fault.
	failed int
	// standing are the failures that keep the sweep incomplete, and retried the others.
	standing, retried []*store.Record
	// build is the build that the plan expects, if it knows. reused counts the good runs of other builds.
	build  string
	reused int
	// unplanned is set where repeats beyond the plan's are among them.
	unplanned bool
}

// isFault reports whether an attempt went wrong by the solver's fault.
func isFault(r *store.Record) bool { return r.Status != store.OK && !r.CutShort }

// add takes in the attempts at one run, oldest first.
func (a *attempts) add(history []*store.Record, program string) {
	a.timeouts = append(a.timeouts, store.StandingTimeouts(history)...)
	last := len(history) - 1
	for _, r := range history[:last] {
		a.addSuperseded(r, program)
	}
	if history[last].Status == store.OK {
		a.good = append(a.good, history[last])
		return
	}
	a.standing = append(a.standing, history[last])
	if !history[last].CutShort {
		a.failed++
	}
}

// addSuperseded takes in an attempt that no longer speaks for its run. A wrong answer stands while the
// program that gave it does, however often the run has gone well since.
func (a *attempts) addSuperseded(r *store.Record, program string) {
	if !isFault(r) {
		return
	}
	a.failed++
	if r.Status == store.Wrong && r.Provenance.ProgramOrBuild() == program {
		a.standing = append(a.standing, r)
	} else {
		a.retried = append(a.retried, r)
	}
}

// collectAttempts returns the attempts at the i-th count of a series, and the number of its runs that have none.
func collectAttempts(s store.Series, i int, runs store.Runs) (a attempts, absent int) {
	a.workers = s.Workers[i]
	a.build = s.Build(i).Build
	var histories [][]*store.Record
	var newest *store.Record
	for repeat := 1; repeat <= s.Repeats || s.Repeats == 0; repeat++ {
		history := runs.History(store.RunID(s.Key(i), a.workers, repeat))
		if len(history) == 0 && s.Repeats == 0 {
			break
		}
		if len(history) == 0 {
			absent++
			continue
		}
		histories = append(histories, history)
		if r := history[len(history)-1]; newest == nil || r.Provenance.Started.After(newest.Provenance.Started) {
			newest = r
		}
	}
	// The present program is the plan's, or else that of the newest run.
	program := s.Build(i).Program
	if program == "" && newest != nil {
		program = newest.Provenance.ProgramOrBuild()
	}
	for _, history := range histories {
		a.add(history, program)
	}
	for _, r := range a.good {
		_, isListed := slices.BinarySearch(s.Reused, r.ID())
		if isListed || !s.HasOneBuild && a.build != "" && r.Provenance.Build != a.build {
			a.reused++
		}
	}
	// Asking for fewer repeats must not leave only the attempts that went well.
	var unplanned [][]*store.Record
	for repeat := s.Repeats + 1; s.Repeats > 0; repeat++ {
		history := runs.History(store.RunID(s.Key(i), a.workers, repeat))
		if len(history) == 0 {
			break
		}
		history = slices.DeleteFunc(slices.Clone(history), func(r *store.Record) bool { return r.CutShort })
		if len(history) > 0 {
			unplanned = append(unplanned, history)
		}
	}
	if slices.ContainsFunc(slices.Concat(unplanned...), isFault) {
		a.unplanned = true
		for _, history := range unplanned {
			a.add(history, program)
		}
	}
	return a, absent
}

// observations returns the times, with those of timeouts at their limits or else infinite.
func (a attempts) observations(infinite bool) []observation {
	var all []observation
	for _, r := range a.good {
		all = append(all, observation{value: r.Seconds, job: r.Provenance.Job})
	}
	for _, r := range a.timeouts {
		o := observation{value: r.TimeLimit(), job: r.Provenance.Job}
		if infinite {
			o.value = math.Inf(1)
		}
		all = append(all, o)
	}
	return all
}

func values(observations []observation) []float64 {
	return list.Map(observations, func(o observation) float64 { return o.value })
}

// warnOfAttempts says what has gone wrong at each count, now or earlier.
func (s *Series) warnOfAttempts(counts []attempts) {
	var parts []string
	var failedAt []int
	total := 0
	for _, a := range counts {
		total += a.failed
		if a.failed > 0 {
			parts = append(parts, fmt.Sprint(a.failed, " at ", s.noun().Count(a.workers)))
			failedAt = append(failedAt, a.workers)
		}
		if a.unplanned {
			s.warnf("some of the repeats beyond those now planned failed, so they still count; " +
				"raise repeats to make them again")
		}
	}
	if total > 0 {
		others := "the times are those of the others"
		if len(s.Points) == 0 {
			others = "no attempt gave a time"
		}
		if slices.ContainsFunc(s.Points, func(p Point) bool { return p.Timeouts != nil }) {
			others += ", and a timeout counts as a time of at least that long"
		}
		w := warning.Newf(warning.FailedAttempts, "%s (%s); %s",
			text.Count(total, "failed attempt"), strings.Join(parts, ", "), others)
		w.Counts = failedAt
		s.warn(w)
	}
	s.warnAt(warning.Bound, s.countsWhere(func(p Point) bool { return p.Bound })...)
}

// noteReuse counts the runs that are not of the build that the sweep was last run with, and warns of them.
func (s *Series) noteReuse(counts []attempts) {
	for _, a := range counts {
		s.ReusedRuns += a.reused
	}
	if s.ReusedRuns > 0 {
		s.warn(warning.Newf(warning.Reused, "reuses %s that another build made, so the present one has not been "+
			"measured there; %s", text.Count(s.ReusedRuns, "run"), warning.SeparateRuns))
	}
}

// warnOfOthers says what the folder holds besides the used runs.
func (s *Summary) warnOfOthers(runs store.Runs, used map[string]bool) {
	others, wrong := 0, 0
	for id := range runs.Records {
		if used[id] {
			continue
		}
		others++
		if slices.ContainsFunc(runs.History(id), func(r *store.Record) bool { return r.Status == store.Wrong }) {
			wrong++
		}
	}
	if others == 0 {
		return
	}
	w := text.Count(others, "stored run") + " of other configurations left out"
	if wrong > 0 {
		w += fmt.Sprintf(", of which %d gave a wrong answer", wrong)
	}
	s.Warnings = append(s.Warnings, w+"; report --all includes them")
}
