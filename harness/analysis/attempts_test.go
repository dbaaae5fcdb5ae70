package analysis

import (
	"slices"
	"testing"

	"lpscale/harness/store"
)

// withHistory summarises good runs at L=1 and L=2. The run at L=2 had earlier attempts, and the program is now "new".
func withHistory(earlier ...store.Record) Summary {
	runs := store.Runs{Records: map[string]*store.Record{}, Earlier: map[string][]*store.Record{}}
	for workers, seconds := range map[int]float64{1: 10, 2: 5} {
		r := &store.Record{Key: "k", Workers: workers, Repeat: 1, Status: store.OK, Seconds: seconds}
		r.Problem, r.Provenance.Build = "p", "new"
		runs.Records[r.ID()] = r
	}
	for _, r := range earlier {
		r.Key, r.Workers, r.Repeat = "k", 2, 1
		runs.Earlier[r.ID()] = append(runs.Earlier[r.ID()], &r)
	}
	return Summarize(runs.Everything("test"), runs)
}

func TestWhichEarlierAttemptsStillCount(t *testing.T) {
	by := func(build string) store.Provenance { return store.Provenance{Build: build} }
	for name, test := range map[string]struct {
		attempt                   store.Record
		failed, retried, attempts int
	}{
		"a wrong answer of this program": {store.Record{Status: store.Wrong, Provenance: by("new")}, 1, 0, 1},
		"a wrong answer of another":      {store.Record{Status: store.Wrong, Provenance: by("old")}, 0, 1, 1},
		"a crash":                        {store.Record{Status: store.Failed, Provenance: by("new")}, 0, 1, 1},
		"a cancelled run":                {store.Record{Status: store.Failed, CutShort: true}, 0, 0, 0},
	} {
		s := withHistory(test.attempt)
		attempts := s.Series[0].Points[1].FailedAttempts
		if len(s.Failed) != test.failed || len(s.Retried) != test.retried || attempts != test.attempts {
			t.Errorf("%s: %d failed, %d retried and %d failed attempts", name, len(s.Failed), len(s.Retried), attempts)
		}
	}
}

func TestAWrongAnswerIsAFailureAndGivesNoTime(t *testing.T) {
	s := summarizeTimes(map[int][]float64{1: {10, 10}, 2: {1, 5}}, func(r *store.Record) {
		if r.Seconds == 1 {
			r.Status = store.Wrong
		}
	})
	if p := s.Series[0].Points[1]; len(s.Failed) != 1 || p.FailedAttempts != 1 || p.Seconds != 5 {
		t.Errorf("%+v, %+v", s.Failed, p)
	}
}

// The run has gone well since, so that no failure is listed. Its timeouts still make the time a bound.
func TestATimedOutPointFailsTheGate(t *testing.T) {
	timeout := store.Record{Status: store.Timeout, Limit: 5}
	current := withHistory(timeout, timeout)
	c, err := Compare(current, withHistory(), 0.05)
	hasFailed := func(change Change) bool { return change.Quantity == PointFailed && change.Workers == 2 }
	if err != nil || len(current.Failed) != 0 || c.Passed || !slices.ContainsFunc(c.Changes, hasFailed) {
		t.Errorf("%+v, %v", c, err)
	}
}
