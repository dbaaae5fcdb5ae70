package analysis

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"lpscale/harness/store"
	"lpscale/internal/fault"
	"lpscale/internal/list"
)

// Bisection is the outcome of a search for the commit that made a series worse.
type Bisection struct {
	Format int `json:"format"`
	// FirstBad is the hash of that commit. It is empty if the search has ended with several Candidates.
	FirstBad   string         `json:"first_bad,omitempty"`
	Candidates []store.Commit `json:"candidates"`
	// LastGood is the hash of the newest commit that was found good.
	LastGood string `json:"last_good"`
	// Changes are those between the two ends. The search has followed the series Series.
	Changes []Change `json:"changes"`
	Series  string   `json:"series"`
	// Share is the part of the change between the ends that came with the Candidates.
	Share float64 `json:"share"`
	// Tests are in the order in which they were made, the two ends first.
	Tests    []Test   `json:"tests"`
	Warnings []string `json:"warnings,omitempty"`
}

// Verdict is what a bisection has found of one commit.
type Verdict string

// The verdicts.
const (
	Good      Verdict = "good"
	Bad       Verdict = "bad"
	Skipped   Verdict = "skipped"   // it did not build, or its runs failed unlike the bad end's
	Undecided Verdict = "undecided" // it lies between good and bad, even with the most repeats
)

// Test is the verdict on one commit.
type Test struct {
	store.Commit
	Verdict Verdict `json:"verdict"`
	// Position is 0 for a commit that is like the good end, and 1 for one like the bad end.
	Position float64 `json:"position"`
	// Effort is the factor by which the repeats were raised.
	Effort int    `json:"effort"`
	Cause  string `json:"cause,omitempty"`
}

// Bisector searches among commits, of which the first is good and the last is bad.
type Bisector struct {
	Gate
	Commits []store.Commit
	// Earlier is empty unless the good commit is on a branch that the second of Commits has merged. It then holds that
	// merge's line of first parents, from the branch's fork on.
	Earlier []store.Commit
	// Measure returns the results of a commit, with effort times the usual repeats. An entry with a Failure has none.
	Measure func(c store.Commit, effort int) (Entry, error)
	// Failures, unless it is nil, returns the failed runs of a commit that has been measured. With it, the search can
	// find the commit from which runs hang or fail.
	Failures func(c store.Commit) []Failure
	// OnTest, unless it is nil, is told each verdict.
	OnTest func(Test)
}

const (
	// maxEffort limits the raising of repeats, which doubles them each time.
	maxEffort = 8
	// maxUndecided is the number of undecided commits after which a change is taken to have come gradually.
	maxUndecided = 4
	// verdictErrors is by how many standard errors a commit must be off the dividing line for a verdict.
	verdictErrors = 2.5
)

// Run confirms that the two ends differ, and then halves the commits between them.
func (b Bisector) Run() (Bisection, error) {
	b.Scope = cmp.Or(b.Scope, GateBoth)
	result := Bisection{Format: store.Format}
	if err := b.validate(); err != nil {
		return result, err
	}
	test, err := b.confirmEnds(&result)
	if err != nil {
		return result, err
	}
	// The search keeps to the descendants of the good end, unless the first of those may be bad already.
	commits := slices.Concat(b.Commits[:1], b.Earlier, b.Commits[1:])
	good, bad, err := b.halve(&result, b.Commits, test)
	from := good + 1
	if good > 0 {
		good += len(b.Earlier)
		from += len(b.Earlier)
	}
	bad += len(b.Earlier)
	if err == nil && good == 0 && len(b.Earlier) > 0 {
		var earlierBad int
		good, earlierBad, err = b.halve(&result, commits[:bad+1], test)
		if good > 0 {
			from = good + 1
			bad = earlierBad
		} else {
			from = 2 // the fork is an ancestor of the good end
			result.Warnings = append(result.Warnings, fmt.Sprintf("the good commit is on a branch that %s has merged, "+
				"and no commit since its fork at %s was found good; the merge may have lost a gain of that branch",
				b.Commits[1].Short(), b.Earlier[0].Short()))
		}
	}
	if err != nil {
		return result, err
	}
	result.LastGood = commits[good].Hash
	result.Candidates = commits[from : bad+1]
	positions := result.positions(commits)
	result.Share = positions[bad] - positions[good]
	if len(result.Candidates) == 1 {
		result.FirstBad = commits[bad].Hash
	}
	return result, nil
}

// tester gives the verdict on a commit.
type tester func(store.Commit) (Test, error)

// halve searches some commits, of which the first is good and the last is bad. It returns the indices of the nearest
// two that it has found good and bad.
func (b Bisector) halve(result *Bisection, commits []store.Commit, test tester) (good, bad int, err error) {
	bad = len(commits) - 1
	positions := result.positions(commits)
	for undecided := 0; undecided < maxUndecided; {
		i, ok := nextTest(good, bad, positions)
		if !ok {
			break
		}
		t, err := test(commits[i])
		if err != nil {
			return good, bad, err
		}
		b.note(result, t)
		positions[i] = t.Position
		switch t.Verdict {
		case Good:
			good = i
		case Bad:
			bad = i
		case Undecided:
			undecided++
		}
	}
	return good, bad, nil
}

// positions returns the position of each of some commits that has been tried, by its index.
func (b *Bisection) positions(commits []store.Commit) map[int]float64 {
	positions := map[int]float64{}
	for _, t := range b.Tests {
		if i := slices.IndexFunc(commits, func(c store.Commit) bool { return c.Hash == t.Hash }); i >= 0 {
			positions[i] = t.Position
		}
	}
	return positions
}

func (b Bisector) note(result *Bisection, t Test) {
	result.Tests = append(result.Tests, t)
	if b.OnTest != nil {
		b.OnTest(t)
	}
}

// nextTest returns the middle of the longest stretch of commits between good and bad that have not been tried. Beside
// commits that gave no verdict, that leaves them as quickly as possible.
func nextTest(good, bad int, tried map[int]float64) (next int, ok bool) {
	longest, last := 1, good
	for i := good + 1; i <= bad; i++ {
		if _, isTried := tried[i]; isTried {
			if i-last > longest {
				longest, next = i-last, (i+last)/2
			}
			last = i
		}
	}
	return next, longest > 1
}

// confirmEnds measures the two ends until they differ, or clearly do not. It returns a tester that looks for the bad
// end's failures if it has too few times, and otherwise follows the series that has got worse most clearly.
func (b Bisector) confirmEnds(result *Bisection) (tester, error) {
	ends := []store.Commit{b.Commits[0], b.Commits[len(b.Commits)-1]}
	for effort := 1; ; effort *= 2 {
		var entries []Entry
		for i, c := range ends {
			e, err := b.Measure(c, effort)
			if err == nil && e.cause() != "" {
				if i == 1 && len(b.failures(c)) > 0 && len(b.failures(ends[0])) == 0 {
					b.noteEnds(result, effort, e.cause())
					return b.followFailures(result, b.failures(c)), nil
				}
				err = fault.Requestf("%s is an end of the search, and cannot be measured: %s; correct that, or "+
					"choose another commit", c.Short(), e.cause())
			}
			if err != nil {
				return nil, err
			}
			entries = append(entries, e)
		}
		a, canTell, err := b.worstChange(entries, result)
		isTooNoisy := a == nil && !canTell || a != nil && a.endsError() > 0.5/(2*verdictErrors)
		switch {
		case err != nil:
			return nil, err
		case isTooNoisy && effort < maxEffort:
			continue
		case a == nil && canTell:
			return nil, fault.Requestf("the two ends do not differ: %s is no worse than %s by more than the noise and "+
				"the tolerance; check --good and --bad, and that prepare builds the program that argv names, or "+
				"lower --tolerance",
				ends[1].Short(), ends[0].Short())
		case a == nil:
			return nil, fault.Requestf("the two ends do not differ beyond their noise, which is too large to tell "+
				"even with %d times the repeats; measure on a quieter machine, or with longer runs", effort)
		}
		b.noteEnds(result, effort, "")
		return func(c store.Commit) (Test, error) { return b.test(a, c) }, nil
	}
}

// noteEnds notes the verdicts on the two ends. The cause is empty unless runs have failed at the bad one.
func (b Bisector) noteEnds(result *Bisection, effort int, cause string) {
	b.note(result, Test{Commit: b.Commits[0], Verdict: Good, Effort: effort})
	last := b.Commits[len(b.Commits)-1]
	b.note(result, Test{Commit: last, Verdict: Bad, Effort: effort, Position: 1, Cause: cause})
}

// failures returns the runs of a commit that have failed for a reason of their own.
func (b Bisector) failures(c store.Commit) []Failure {
	if b.Failures == nil {
		return nil
	}
	return list.Filter(b.Failures(c), func(f Failure) bool { return !f.CutShort })
}

// followFailures returns a tester by which a commit is bad if its runs fail only as the bad end's runs do: in the
// same way, and at the same counts of the same series. A commit that is broken in any other way is skipped.
func (b Bisector) followFailures(result *Bisection, sought []Failure) tester {
	result.Series = sought[0].Series
	result.Changes = nil
	for _, own := range list.Group(sought, func(f Failure) string { return f.Series }) {
		failed := Change{Series: own[0].Series, Quantity: PointFailed, Regression: true}
		result.Changes = append(result.Changes, failed)
	}
	isOther := func(f Failure) bool {
		return !slices.ContainsFunc(sought, func(s Failure) bool {
			return s.Series == f.Series && s.Workers == f.Workers && s.Status == f.Status
		})
	}
	return func(c store.Commit) (Test, error) {
		e, err := b.Measure(c, 1)
		test := Test{Commit: c, Verdict: Skipped, Effort: 1, Cause: e.cause()}
		switch failures := b.failures(c); {
		case len(failures) == 0 && test.Cause == "":
			test.Verdict = Good
		case len(failures) > 0 && !slices.ContainsFunc(failures, isOther):
			test.Verdict = Bad
			test.Position = 1
		case len(failures) > 0:
			test.Cause = "its runs fail, but not as at the bad end: " + list.Filter(failures, isOther)[0].Cause
		}
		return test, err
	}
}

// cause says why an entry cannot be judged, or nothing.
func (e Entry) cause() string {
	for _, s := range e.series {
		if len(s.failed) > 0 && s.result.logTimesAt(s.failed) == nil || s.isWrong {
			return fmt.Sprintf("runs of %s failed at %s", s.Label(), s.noun().Count(s.failed...))
		}
	}
	return e.Failure
}

// worstChange compares the two ends. The classifier is nil if nothing has got worse. canTell then says whether a change
// of twice the tolerance would have shown.
func (b Bisector) worstChange(ends []Entry, result *Bisection) (worst *classifier, canTell bool, err error) {
	h := History{Entries: ends, Metrics: b.metricNames()}
	h.gatherWarnings()
	histories := h.allCurveHistories(h.seriesHistories(), b.Gate)
	result.Changes = nil
	result.Warnings = h.mergedWarnings(histories)
	canTell = true
	for _, c := range histories {
		if len(c.logTimes) < 2 || c.isSecondary {
			continue
		}
		changes, detectable := c.compare(c.logTimes[0], c.logTimes[1], c.Noise, c.Noise)
		result.Changes = append(result.Changes, changes...)
		canTell = canTell && detectable <= max(2*b.Tolerance, 10*dayNoise)+1e-12
		if !anyRegression(changes) {
			continue
		}
		if a := newClassifier(c); worst == nil || a.endsError() < worst.endsError() {
			worst = a
			result.Series = c.subject().Label
		}
	}
	return worst, canTell, h.checkCurves(histories)
}

// test measures a commit, with more repeats for as long as its verdict is in doubt.
func (b Bisector) test(a *classifier, c store.Commit) (Test, error) {
	for effort := 1; ; effort *= 2 {
		test := Test{Commit: c, Verdict: Skipped, Effort: effort}
		e, err := b.Measure(c, effort)
		if err != nil {
			return test, err
		}
		t := a.curveIn(e)
		logs := t.logTimesAt(a.counts)
		test.Cause = cmp.Or(e.cause(), a.unlikeEnds(e))
		if test.Cause != "" || logs == nil {
			test.Cause = cmp.Or(test.Cause, "it has no times of "+a.subject().Label)
			return test, nil
		}
		floats.Sub(logs, a.logTimes[0])
		test.Position = floats.Dot(a.weights(), logs)
		margin := verdictErrors * a.standardError(t.noise(a.counts))
		off := test.Position - a.threshold
		// Further repeats would not lessen the noise between days, so at the end half the margin may remain.
		isLast := effort >= maxEffort || t.IsExact
		switch {
		case math.Abs(off) <= margin && !isLast:
			continue
		case math.Abs(off) <= margin/2:
			test.Verdict = Undecided
		case off > 0:
			test.Verdict = Bad
		default:
			test.Verdict = Good
		}
		return test, nil
	}
}
