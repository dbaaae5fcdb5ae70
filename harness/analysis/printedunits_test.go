package analysis

import (
	"testing"

	"lpscale/harness/internal/metric"
	"lpscale/harness/store"
)

func TestDifferentPrintedUnitsAreNotCompared(t *testing.T) {
	mem := metric.Metric{Name: "mem", Reading: "1"}
	printing := func(m metric.Metric, unit, gated string) Series {
		s := Series{gated: []string{gated}}
		record := &store.Record{Metrics: []metric.Value{{Metric: m, PrintedUnit: unit}}}
		s.addPrintedUnits([]*store.Record{record}, []metric.Metric{mem})
		return s
	}
	for _, c := range []struct {
		of              metric.Metric
		now, old, gated string
		want            bool
	}{
		{of: mem, now: "GB", old: "MB", gated: "Mem"},
		{of: metric.Rate, now: "GB/s", old: "MB/s"},
		{of: mem, now: "GB", old: "MB", want: true},
		{of: mem, now: "GB", gated: "mem", want: true},
		{of: mem, now: "megabytes", old: "MB", gated: "mem", want: true},
	} {
		if areComparable(printing(c.of, c.now, c.gated), printing(c.of, c.old, c.gated)) != c.want {
			t.Errorf("%+v is judged wrongly", c)
		}
	}
}
