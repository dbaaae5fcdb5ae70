package calibration

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"slices"
	"text/tabwriter"

	"lpscale/internal/fault"
	"lpscale/internal/list"
	"lpscale/internal/text"
	"lpscale/solver/comm/sim"
)

// Prediction is a measured collective and its time in the model.
type Prediction struct {
	Row
	PredictedMicroseconds float64 `json:"predicted_microseconds"`
	// Error is the larger of the two times over the smaller.
	Error float64 `json:"error"`
}

// Verdict says how well a machine predicts some collectives.
type Verdict struct {
	MedianError float64      `json:"median_error"`
	P90Error    float64      `json:"p90_error"`
	Rows        []Prediction `json:"rows"`
}

// Check predicts each collective among the rows.
func Check(m sim.Machine, rows []Row) (Verdict, error) {
	var v Verdict
	for _, r := range list.Filter(rows, Row.isCollective) {
		predicted := max(1e6*r.predict(m), 1e-9) // a network may cost nothing
		ratio := predicted / r.Microseconds
		v.Rows = append(v.Rows, Prediction{Row: r, PredictedMicroseconds: predicted, Error: max(ratio, 1/ratio)})
	}
	if v.Rows == nil {
		return v, fault.Requestf("there is no collective to predict; add rows of any of %v", sim.Operations())
	}
	v.MedianError, v.P90Error = errorsOf(v.Rows)
	return v, nil
}

func errorsOf(rows []Prediction) (median, p90 float64) {
	all := list.Map(rows, func(r Prediction) float64 { return r.Error })
	return quantile(all, 0.5), quantile(all, 0.9)
}

// Print shows the errors for each operation and layout, and then for all.
func (v Verdict) Print(out io.Writer) error {
	w := bufio.NewWriter(out) // keeps the first error for Flush
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', tabwriter.AlignRight)
	fmt.Fprintln(table, "operation\tranks\tnodes\trows\tmedian error\t90th percentile\tpredicted/measured\t")
	for _, group := range list.Group(v.Rows, Prediction.curve) {
		first := group[0]
		ratios := list.Map(group, func(r Prediction) float64 { return r.PredictedMicroseconds / r.Microseconds })
		median, p90 := errorsOf(group)
		fmt.Fprintf(table, "%s\t%d\t%d\t%d\t%.2f×\t%.2f×\t%.2f\t\n",
			first.Operation, first.Ranks, first.Nodes, len(group), median, p90, quantile(ratios, 0.5))
	}
	_ = table.Flush() // w keeps the error
	worst := slices.MaxFunc(v.Rows, func(a, b Prediction) int { return cmp.Compare(a.Error, b.Error) })
	fmt.Fprintf(w, "The worst is %s of %d bytes on %d ranks: predicted %s µs, measured %s µs.\n",
		worst.Operation, worst.Bytes, worst.Ranks,
		text.Precise(worst.PredictedMicroseconds), text.Precise(worst.Microseconds))
	fmt.Fprintf(w, "Over %d rows the median error of the predicted times is %.2f×, and the 90th percentile %.2f×. "+
		"This tests collectives, not whole runs.\n", len(v.Rows), v.MedianError, v.P90Error)
	return w.Flush()
}
