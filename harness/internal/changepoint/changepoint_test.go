package changepoint

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"
)

func TestStepsAndRampsAreFoundWhereTheyAre(t *testing.T) {
	var curves [][]float64
	for i := range 40 {
		level := 0.02 * float64(min(max(i, 4), 9))
		curves = append(curves, []float64{level, level - 1, level - 2})
		if i >= 25 {
			curves[i][2] += 0.3
		}
	}
	fit := Partition(curves, Noise{Level: 4e-4, Shape: 4e-4})
	var got []string
	for _, s := range fit.Segments {
		got = append(got, fmt.Sprint(s.From, s.To, s.IsSloped()))
	}
	if first := fit.Segments[0]; fmt.Sprint(got) != "[0 25 true 25 40 false]" || first.Start != 4 || first.End != 9 {
		t.Fatalf("got %v, with a ramp from %d to %d", got, first.Start, first.End)
	}
	for i, want := range curves {
		if curve, _ := fit.At(i); math.Abs(curve[2]-want[2]) > 1e-12 {
			t.Errorf("the fit at %d is %v, want %v", i, curve, want)
		}
	}
}

func TestNoiseIsNotRaisedByAStepOrADrift(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var curves [][]float64
	for i := range 1000 {
		level := 0.01*random.NormFloat64() + 0.05*float64(i) + float64(i/100)
		shape := 0.02 * random.NormFloat64() / math.Sqrt2
		curves = append(curves, []float64{level + shape, level - shape})
	}
	if got := EstimateNoise(curves, Noise{}); math.Abs(got.Level/1e-4-1) > 0.2 || math.Abs(got.Shape/4e-4-1) > 0.2 {
		t.Errorf("got %+v", got)
	}
}
