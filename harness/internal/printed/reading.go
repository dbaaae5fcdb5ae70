package printed

import (
	"cmp"
	"fmt"
	"hash/crc32"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"lpscale/harness/config"
	"lpscale/harness/internal/metric"
	"lpscale/internal/lazy"
	"lpscale/internal/text"
)

// reading says how to find one metric in a program's output.
type reading struct {
	metric.Metric
	// key is where the configuration holds the pattern, and noun is what messages call the value.
	key, noun string
	// place names the file that is searched, after a space, where that is not the program's own output.
	place   string
	pattern config.Pattern
	match   string
	// secondsPerUnit is set for a time, which may also be printed like a clock's.
	secondsPerUnit float64
	// hasUnit is set where the configuration states the unit. Otherwise a unit that follows the number counts.
	hasUnit bool
	// unit is the unit that the configuration gives a rate or a metric.
	unit string
}

// resultOf returns the reading of a command's rate or time. Its pattern is empty for wall time.
func resultOf(c *config.Command) reading {
	r := reading{Metric: metric.Result(c.RateUnit()), match: cmp.Or(c.Match, "longest"), place: placeOf(c)}
	if c.Rate == "" {
		r.key, r.noun, r.pattern = "seconds", "time", c.Seconds
		r.secondsPerUnit = cmp.Or(text.TimeUnit(c.Unit), 1)
		r.hasUnit = c.Unit != ""
		return r
	}
	r.key, r.noun, r.pattern = "rate", "rate", c.Rate
	r.unit = c.Unit
	if r.match == "longest" {
		r.match = "lowest"
	}
	return r
}

func placeOf(c *config.Command) string {
	if c.Output == "" {
		return ""
	}
	return " in its output file " + text.Quote(c.Output)
}

// readingsOf returns the readings of a command's phases and metrics.
func readingsOf(c *config.Command) []reading {
	var all []reading
	for _, p := range c.Phases {
		all = append(all, reading{
			Metric:         metric.Phase(p.Name),
			key:            "phases." + p.Name,
			pattern:        p.Pattern,
			match:          cmp.Or(c.Match, "longest"),
			secondsPerUnit: cmp.Or(resultOf(c).secondsPerUnit, 1),
		})
	}
	for _, m := range c.Metrics {
		all = append(all, reading{
			Metric:  metric.Metric{Name: m.Name, Unit: m.Unit, Better: metric.Direction(m.Better)},
			key:     "metrics." + m.Name,
			pattern: m.Pattern,
			match:   m.Match,
			unit:    m.Unit,
		})
	}
	for i := range all {
		r := &all[i]
		r.noun = "value of " + r.Name
		r.place = placeOf(c)
		r.Reading = fmt.Sprintf("%08x", crc32.ChecksumIEEE(fmt.Appendf(nil, "%q %s", r.pattern, r.match)))
	}
	return all
}

// finding collects the values that a reading finds. A time is in seconds.
type finding struct {
	reading
	search
	values []float64
	// logs is the folder of the run's log. firstUnit is the unit of the values where the configuration gives none.
	logs, firstUnit string
	// speltUnit takes the place of firstUnit where the pattern spells out the unit.
	speltUnit string
}

// stored returns a value as a record holds it.
func (f *finding) stored(value float64) metric.Value {
	return metric.Value{Metric: f.Metric, Value: value, PrintedUnit: cmp.Or(f.firstUnit, f.speltUnit)}
}

func (f *finding) add(m match) error {
	s := spanOf(m)
	if err := f.checkWhole(s); err != nil {
		return err
	}
	number, printed := s.group, ""
	if f.secondsPerUnit == 0 {
		number, printed = splitUnit(s, f.unit)
	}
	if f.secondsPerUnit > 0 && strings.HasPrefix(strings.TrimLeft(s.after, " "), "%") {
		return fmt.Errorf("the program printed %s%%, which is a share and no time; correct the pattern in %s",
			s.group, f.key)
	}
	v, ok := f.number(number)
	if !ok {
		return fmt.Errorf("the program printed %s, which is no usable %s; correct the pattern in %s",
			text.Quote(s.group), f.noun, f.key)
	}
	if bare, err := text.Number(s.group); err == nil && f.secondsPerUnit > 0 && unitAfter(s) > 0 {
		if f.hasUnit && unitAfter(s) != f.secondsPerUnit {
			return fmt.Errorf("the program printed %s %s, but unit says otherwise; correct unit, or remove it",
				s.group, printedUnit().FindStringSubmatch(s.after)[1])
		}
		v = bare * unitAfter(s)
	}
	v, err := f.convert(v, printed)
	if err != nil {
		return err
	}
	f.values = append(f.values, v)
	return nil
}

// value returns the value that counts, once the search is over.
func (f *finding) value() (float64, error) {
	switch {
	case f.err != nil:
		return 0, f.err
	case len(f.values) == 0:
		return 0, fmt.Errorf("the program printed no %s: nothing%s matches %s; see its output and correct %s",
			f.noun, f.place, text.Quote(string(f.reading.pattern)), f.key)
	case f.match == "first":
		return f.values[0], nil
	case f.match == "last":
		return f.values[len(f.values)-1], nil
	case f.match == "sum":
		return floats.Sum(f.values), nil
	case f.match == "min", f.match == "lowest":
		return slices.Min(f.values), nil
	default:
		return slices.Max(f.values), nil
	}
}

// grouped matches a number whose commas can only separate thousands.
var grouped = lazy.Compile(`^[-+]?[1-9]\d{0,2}((,\d{3})+\.\d+|(,\d{3}){2,})$`)

// termJoint matches the comma or the "and" between two terms of a time.
var termJoint = lazy.Compile(`(\pL)(?:,? and|,) (\d[\d.]*[ \pL])`)

// number reads the text of one match.
func (r reading) number(printed string) (float64, bool) {
	if strings.Contains(printed, ",") && grouped().MatchString(printed) {
		printed = strings.ReplaceAll(printed, ",", "")
	}
	v, err := text.Number(printed)
	v *= cmp.Or(r.secondsPerUnit, 1)
	terms := termJoint().ReplaceAllString(printed, "$1 $2")
	if seconds, ok := text.Duration(terms); err != nil && ok && r.secondsPerUnit > 0 {
		v, err = seconds, nil
	}
	if r.IsPrinted() && !r.IsPhase { // an energy may be negative, and a residual tiny
		return v, err == nil && math.Abs(v) < 1e300
	}
	return v, err == nil && (v == 0 || v >= 1e-30 && v <= 1e30)
}
