package option

import (
	"math"
	"reflect"
	"strings"
	"testing"
	"time"

	"lpscale/internal/fault"
)

func TestComplete(t *testing.T) {
	for _, test := range []struct {
		given  settings
		change func(*settings)
	}{
		{settings{}, nil},
		{settings{Count: 100}, func(s *settings) { s.Count = 100 }},
		{settings{Step: 1.0 / 3}, func(s *settings) { s.Step = 1.0 / 3 }},
		{settings{Rule: "Bland"}, func(s *settings) { s.Rule = "bland" }},
		{settings{Timeout: 1500 * time.Microsecond}, func(s *settings) { s.Timeout = 1500 * time.Microsecond }},
		{settings{Verbose: true}, func(s *settings) { s.Verbose = true }},
		{settings{Untagged: 1}, func(s *settings) { s.Untagged = 1 }},
	} {
		got := test.given
		err := Complete(&got)
		if want := defaultsWith(test.change); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("got %+v, %v; want %+v", got, err, want)
		}
	}
}

func TestCompleteErrors(t *testing.T) {
	for _, test := range []struct {
		given settings
		want  string
	}{
		{settings{Count: -1}, "count is -1; write at least 1"},
		{settings{Count: 101}, "write at most 100"},
		{settings{Step: math.NaN()}, "is not a number"},
		{settings{Step: math.Inf(1)}, "step is infinite"},
		{settings{Rule: "blend"}, `did you mean "bland"?`},
		{settings{Timeout: -time.Second}, "write a positive time"},
	} {
		err := Complete(&test.given)
		if !fault.IsRequest(err) || !strings.Contains(err.Error(), test.want) {
			t.Errorf("got %v, want a request error with %q", err, test.want)
		}
	}
}

func TestChanged(t *testing.T) {
	for _, test := range []struct {
		change func(*settings)
		want   string
	}{
		{nil, ""},
		{func(s *settings) { s.Untagged, s.Skipped = 1, 1 }, ""},
		{func(s *settings) { s.Step = 0 }, "step=0"},
		{func(s *settings) { s.Seed, s.Rule = 7, "bland" }, "rule=bland,seed=7"},
		{func(s *settings) { s.Timeout = time.Second }, "timeout=1s"},
		{func(s *settings) { s.Limit = new(0) }, "limit=0"},
		{func(s *settings) { s.Sizes = []int{1, 2} }, "sizes=[1 2]"},
		{func(s *settings) { s.Network.Hops = 4 }, "network.hops=4"},
	} {
		s := defaultsWith(test.change)
		for _, options := range []any{s, &s} {
			if got := Changed(options); got != test.want {
				t.Errorf("%T: got %q, want %q", options, got, test.want)
			}
		}
	}
}

func TestLabel(t *testing.T) {
	n := Pair{Key: "n", Value: "16"}
	seed := Pair{Key: "seed", Value: "2"}
	for _, test := range []struct {
		pairs []Pair
		want  string
	}{
		{nil, "cube"},
		{[]Pair{n}, "cube:16"},
		{[]Pair{seed}, "cube:seed=2"},
		{[]Pair{n, seed}, "cube:n=16,seed=2"},
	} {
		if got := Label("cube", test.pairs); got != test.want {
			t.Errorf("got %q, want %q", got, test.want)
		}
	}
}
