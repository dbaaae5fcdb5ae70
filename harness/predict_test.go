package harness

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"lpscale/internal/fault"
	"lpscale/internal/testenv"
)

func identity(n float64) float64 { return n }

func predicting(sizes []int, workers ...int) Reporter {
	return Reporter{Targets: &Targets{Sizes: sizes, Workers: workers}, NoPlots: true}
}

func TestPredictionsHoldTheTrueTimesAndCounts(t *testing.T) {
	s := newStudy(t)
	table := peaked([]int{8, 16, 32}, geometric(2, 512), identity)
	for _, size := range []int{128, 24, 4} {
		summary, err := s.report(table, predicting([]int{size}))
		testenv.Must(t, err)
		p := summary.Predictions[0]
		for _, point := range p.Points {
			truth := float64(size*size)/float64(point.Workers) + float64(point.Workers)
			isFarOff := size > 8 && math.Abs(math.Log(point.Seconds/truth)) > 0.3
			if truth < point.SecondsLow || truth > point.SecondsHigh || isFarOff ||
				math.Abs(point.NodeHours*3600/(point.Seconds*float64(point.Workers))-1) > 1e-12 {
				t.Errorf("n=%d takes %v s, and the prediction is %+v", size, truth, point)
			}
		}
		// The efficiency falls to 75% at 0.58 times the boundary.
		asked := 1 << int(math.Log2(0.58*float64(size)))
		if r, b := p.Recommended, p.Boundary; len(p.Points) != 10 || r.Low > asked || r.High < asked ||
			b == nil || b.Low > size || b.High < size || p.SelfCheck.Size != 32 {
			t.Errorf("n=%d: got %+v, %+v and %+v", size, r, b, p.SelfCheck)
		}
	}
}

func TestSimulatedHypercubesPredictALargerOne(t *testing.T) {
	testenv.Long(t)
	s := newStudy(t)
	const sweep = `{problems: {generator: hypercube, n: %s}, solvers: alfamove, workers: [1, 16, 128, 1024],
backend: sim, sim: {clock: work, repeats: 1}}`
	sizes, target := "[8, 10, 12, 14]", 18
	if testenv.IsSlow() {
		sizes, target = "[10, 12, 14, 16]", 20
	}
	small := s.run(fmt.Sprintf(sweep, sizes))
	testenv.Must(t, small.Predict([]int{target}, nil))
	var misses []float64
	for i, truth := range s.run(fmt.Sprintf(sweep, fmt.Sprint(target))).Series[0].Points {
		p := small.Predictions[0].Points[i]
		misses = append(misses, max(p.Seconds/truth.Seconds, truth.Seconds/p.Seconds))
		if p.Nodes != p.Workers+1 {
			t.Errorf("L=%d takes %d nodes", p.Workers, p.Nodes)
		}
	}
	slices.Sort(misses)
	t.Log(misses)
	if (misses[1]+misses[2])/2 > 1.2 {
		t.Error("the median error is over 1.2")
	}
}

func TestAPredictionIsMarkedAndNeverGated(t *testing.T) {
	s := newStudy(t)
	table := peaked([]int{400}, geometric(2, 32), identity)
	r := predicting(nil, 64, 24)
	r.NoPlots = false
	_, err := s.report(table, r)
	testenv.Must(t, err)
	s.contains(s.out.String(), "predicted seconds", "predicted node-hours", "with the counts from 16 nodes hidden")
	s.contains(s.read("out/summary.json"), `"predictions"`, `"seconds_high"`)
	s.contains(s.read("out/plots/prediction.svg"), "stroke-dasharray")
	s.contains(s.read("out/plots/prediction.csv"), `"predicted, with its 90% band",64,`)
	if strings.Contains(s.read("out/summary.csv"), ",64,") {
		t.Error("summary.csv holds a prediction among its measurements")
	}
	// The baseline's predicted counts are not missing from the runs.
	if c, err := Check(s.path("t.csv"), s.path("out/summary.json"), 0.05); err != nil || !c.Passed || c.Compared != 6 {
		t.Errorf("got %+v and %v", c, err)
	}
	if c, err := Check(s.path("out/predictions.csv"), s.path("out/predictions.csv"), 0.05); !fault.IsRequest(err) {
		t.Errorf("predictions enter the gate: %+v, %v", c, err)
	}
	if s.summary().Predictions != nil {
		t.Error("predictions are read back")
	}
}

func TestATargetThatTheDataCannotReachIsRefusedOrWarnedOf(t *testing.T) {
	one := peaked([]int{400}, geometric(2, 8), identity)
	two := peaked([]int{200, 400}, geometric(2, 8), identity)
	for _, test := range []struct {
		table           string
		r               Reporter
		refusal, warned string
	}{
		{table: peaked([]int{400}, []int{1, 2}, identity), r: predicting(nil, 8), refusal: "needs times at 3 counts"},
		{table: one, r: predicting([]int{800}), refusal: "at least two series"},
		{table: peaked([]int{1, 2}, []int{1, 2}, identity), r: predicting([]int{4}), refusal: "needs 2 sizes"},
		{table: one, r: predicting(nil, 4), refusal: "has been measured"},
		{table: two, r: predicting([]int{400}), refusal: "has been measured"},
		{table: one, r: predicting(nil, 100000), refusal: "too far"},
		{table: two, r: predicting([]int{1e9}), refusal: "too far"},
		{table: one, r: predicting(nil, 128), warned: "tested only up to 4 times"},
		{table: two, r: predicting([]int{8000}), warned: "tested only up to 40"},
		{table: two + "800,1,9e9\n", r: predicting([]int{800}), warned: "is not used"},
		{table: one + "400,16,9e5\n400,32,9e6\n", r: predicting(nil, 64), warned: "did poorly"},
		{table: two, r: predicting([]int{800}, 16)},
	} {
		s := newStudy(t)
		_, err := s.report(test.table, test.r)
		warned := strings.Contains(s.log.String(), "the prediction for")
		if (err != nil) != (test.refusal != "") || err != nil && !fault.IsRequest(err) ||
			warned != (test.warned != "") {
			t.Errorf("%+v: got %v, and:\n%s", *test.r.Targets, err, s.log)
		}
		s.contains(fmt.Sprint(err), test.refusal)
		s.contains(s.log.String(), test.warned)
	}
}

func TestAPredictedRateHasItsBandTheRightWayUp(t *testing.T) {
	s := newStudy(t)
	summary, err := s.report("nodes,ns/day\n1,10\n2,20\n4,40\n8,80\n", predicting(nil, 16))
	testenv.Must(t, err)
	s.contains(s.out.String(), "predicted ns/day", "rate is 160 ns/day (100–167)")
	if p := summary.Predictions[0].Points[0]; p.NodeHours != 0 {
		t.Errorf("a rate costs %v node-hours", p.NodeHours)
	}
}

func TestATableKeepsItsMarkOfPrediction(t *testing.T) {
	s := newStudy(t)
	summary, err := s.report("workers,seconds,predicted\n1,9,true\n2,5,true\n", Reporter{NoPlots: true})
	testenv.Must(t, err)
	if !summary.Series[0].Predicted {
		t.Error("predicted rows are taken as measured")
	}
	_, err = s.report("workers,seconds,predicted\n1,9,false\n2,5,false\n4,3,true\n8,2,true\n", Reporter{})
	s.contains(fmt.Sprint(err), "mixes measured and predicted rows")
}
