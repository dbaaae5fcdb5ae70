package timings

import (
	"cmp"
	"slices"

	"lpscale/harness/internal/dimension"
	"lpscale/harness/store"
	"lpscale/internal/fault"
)

// splitSequential takes the rows for 0 or "serial" out of the runs. They are a yardstick, and no point of a curve.
func (s *sheet) splitSequential(runs []run) (parallel []run, sequential group, err error) {
	for _, r := range runs {
		if r.workers > 0 {
			parallel = append(parallel, r)
		} else if r.cause == "" {
			sequential = append(sequential, r)
		}
	}
	if parallel == nil {
		err = fault.At(s.path, runs[0].Line, "has only sequential runs; write a worker count from 1 in the others")
	}
	return parallel, sequential, err
}

// addYardsticks gives each series the median of its own sequential runs, or else of the fastest method's on
// its problem.
func (s *sheet) addYardsticks(all []store.Series, sequential group, columns []int) {
	if sequential == nil {
		return
	}
	problem := slices.DeleteFunc(slices.Clone(columns), func(c int) bool {
		return s.roleOf(c, columns) != dimension.Problem
	})
	keyOf := func(r run, columns []int) (key string) {
		if !s.areRepeats {
			key = s.Header[r.column]
		}
		for _, c := range columns {
			key += "\x00" + r.value(c)
		}
		return key
	}
	// The sequential runs may differ among themselves in a column that is the same for all the others.
	settings := slices.Clone(columns)
	for _, c := range s.inspected() {
		if hasWord(s.name(c), settingWord) || sizeName(s.name(c)) {
			settings = append(settings, c)
			if s.roleOf(c, []int{c}) == dimension.Problem {
				problem = append(problem, c)
			}
		}
	}
	own := map[string]run{}
	fastest := map[string]run{}
	for _, g := range splitBy([]group{sequential}, func(r run) string { return keyOf(r, settings) }) {
		middle := g.median()
		own[keyOf(middle, settings)] = middle
		if best, ok := fastest[keyOf(middle, problem)]; !ok || middle.seconds < best.seconds {
			fastest[keyOf(middle, problem)] = middle
		}
	}
	isUsed := false
	for i, g := range s.groups {
		first := g.firstGood()
		yardstick, ok := own[keyOf(first, settings)]
		if !ok {
			yardstick, ok = fastest[keyOf(first, problem)]
		}
		if !ok || all[i].Weak || yardstick.isRate != first.isRate || first.isRate && yardstick.unit != first.unit {
			continue
		}
		all[i].SequentialSeconds, isUsed = yardstick.seconds, true
		if c := g.curve(); len(c) > 0 && yardstick.Cell(s.workers[0]) == "0" && yardstick.seconds < c[0].seconds/2 {
			s.warnf("the count 0 is taken for a sequential run, though it is much faster than the next count; " +
				"if 0 means all cores, write their number instead")
		}
	}
	if isUsed {
		s.notes = append(s.notes, "the sequential runs as the yardstick")
	} else {
		s.warnf("the sequential runs are left out, as no series is known to solve their problem")
	}
}

// median returns a run with the median time of the group.
func (g group) median() run {
	sorted := slices.SortedFunc(slices.Values(g), func(a, b run) int { return cmp.Compare(a.seconds, b.seconds) })
	middle := sorted[len(g)/2]
	middle.seconds = (middle.seconds + sorted[(len(g)-1)/2].seconds) / 2
	return middle
}
