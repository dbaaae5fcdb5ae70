package analysis

import (
	"maps"
	"slices"
	"strings"

	"lpscale/harness/internal/metric"
	"lpscale/harness/store"
)

// addPrintedUnits notes the units that the runs printed for the rate and for the wanted metrics.
func (s *Series) addPrintedUnits(records []*store.Record, wanted []metric.Metric) {
	units := map[string]string{}
	isMixed := map[string]bool{}
	for _, r := range records {
		for _, v := range r.Metrics {
			isWanted := func(m metric.Metric) bool { return v.IsReadAs(m) && m.Unit == "" }
			switch first := units[v.Name]; {
			case v.PrintedUnit == "", v.IsPrinted() && !slices.ContainsFunc(wanted, isWanted):
			case first == "":
				units[v.Name] = v.PrintedUnit
				s.PrintedUnits = units
			case !isMixed[v.Name] && !metric.IsSameUnit(first, v.PrintedUnit):
				isMixed[v.Name] = true
				s.warnf("%s mixes values in %s and in %s; set its unit, and run again", v.Name, first, v.PrintedUnit)
			}
		}
	}
}

// comparedUnits returns the names of the rate and the gated metrics, as far as they have printed units.
func (s Series) comparedUnits() []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(s.PrintedUnits)), func(name string) bool {
		return name != metric.Rate.Name && !containsFold(s.gated, name)
	})
}

// printedUnits words the printed units of what is compared.
func (s Series) printedUnits() string {
	var phrases []string
	for _, name := range s.comparedUnits() {
		phrases = append(phrases, name+" in "+s.PrintedUnits[name])
	}
	return labelled("prints", strings.Join(phrases, " and "))
}

// differInPrintedUnit reports whether two series have printed something that is compared in different units. The
// results of earlier releases have no printed units, and so differ from none.
func differInPrintedUnit(a, b Series) bool {
	return slices.ContainsFunc(a.comparedUnits(), func(name string) bool {
		return b.PrintedUnits[name] != "" && !metric.IsSameUnit(a.PrintedUnits[name], b.PrintedUnits[name])
	})
}
