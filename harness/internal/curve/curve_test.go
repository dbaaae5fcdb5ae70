package curve

import (
	"fmt"
	"testing"

	"lpscale/harness/internal/metric"
)

func of(times ...float64) (c Curve) {
	for i, seconds := range times {
		c.Points = append(c.Points, Point{Count: 2 << i, Seconds: seconds})
	}
	return c
}

func figures(c Curve) string {
	last := len(c.Points) - 1
	return fmt.Sprint(c.Speedup(last), c.Efficiency(last), c.Points[c.Peak()].Count, c.Points[c.Knee()].Count)
}

func TestSpeedupEfficiencyPeakAndKnee(t *testing.T) {
	strong := of(16, 4.1, 4, 8)
	rebased, weak := strong, strong
	bounded := of(16, 8, 4, 1)
	rebased.Base = 2
	weak.IsWeak = true
	weakRate := weak
	weakRate.Metric = metric.Result("MB/s")
	bounded.Points[3].IsBound = true
	for _, test := range []struct {
		curve Curve
		want  string
	}{
		{strong, "4 0.25 8 4"},
		{rebased, "4 0.25 8 4"},
		{weak, "32 2 8 8"},
		{weakRate, "4 0.25 8 4"},
		{bounded, "32 2 8 8"},
		{bounded.Where(Point.IsUsable), "8 1 8 8"},
		{rebased.With(of(1, 1, 2, 1).Points), "16 1 2 2"},
		{rebased.With(of(4, 1).Points), "8 2 4 4"},
	} {
		if got := figures(test.curve); got != test.want {
			t.Errorf("%+v: got %s, want %s", test.curve, got, test.want)
		}
	}
}
