package warning

import (
	"fmt"
	"strings"
	"testing"

	"lpscale/harness/internal/dimension"
	"lpscale/internal/text"
)

// grid returns the series of the solvers a and b on five sizes.
func grid() (all []Subject) {
	for _, solver := range []string{"a", "b"} {
		for n := 1; n <= 5; n++ {
			all = append(all, Subject{Label: fmt.Sprint(solver, n), Dimensions: dimension.List{
				{Key: "n", Value: fmt.Sprint(n), Role: dimension.Problem},
				dimension.Name(dimension.Method, dimension.Solver, solver),
			}})
		}
	}
	return all
}

func TestLikeWarningsBecomeOneLineThatNamesItsSeriesBriefly(t *testing.T) {
	all := grid()
	for _, test := range []struct {
		series, counts []int
		want           string
	}{
		{[]int{1}, []int{4}, "a2: at L=4 timeouts"},
		{[]int{0, 1, 2, 3, 4, 5, 6, 7, 8, 9}, []int{4}, "every series: at L=4 timeouts"},
		{[]int{5, 6, 7, 8, 9}, []int{8, 2, 4}, "every series of b: at L=2, 4 or 8 timeouts"},
		{[]int{0, 5}, []int{4}, "every series of n = 1: at L=4 timeouts"},
		{[]int{0, 1, 2, 3}, []int{4}, "4 series of a (n = 1; n = 2; n = 3 and 1 more): at L=4 timeouts"},
		{[]int{0, 6}, []int{4}, "n = 1, a; n = 2, b: at L=4 timeouts"},
	} {
		var s Set
		for k, i := range test.series {
			s.Add(all[i], Of(Bound, "", test.counts[k%len(test.counts)]))
		}
		if got := s.Merged(all); len(got) != 1 || !strings.HasPrefix(got[0], test.want) {
			t.Errorf("got %q, want %q", got, test.want)
		}
	}
}

func TestUnlikeWarningsStayApart(t *testing.T) {
	all := grid()[:2]
	var s Set
	for _, subject := range all {
		s.Add(subject, Newf(Pooled, "two builds"), Newf(Pooled, "two hosts"))
		s.AddPredicate(subject, "", "is new")
		s.Addf(Subject{}, "said once")
	}
	s.Add(all[0], Of(AssumedBase, "", 2))
	all[1].Noun = text.Nodes
	s.Add(all[1], Of(AssumedBase, text.Nodes, 4))
	want := `every series: two builds
every series: two hosts
every series: each is new
said once
a1: there is no time at L=1, so the base is L=2, taken as perfectly efficient
a2: there is no time at 1 node, so the base is 4 nodes, taken as perfectly efficient`
	if got := strings.Join(s.Merged(all), "\n"); got != want {
		t.Errorf("got\n%s", got)
	}
}
