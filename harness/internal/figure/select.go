package figure

import (
	"cmp"
	"slices"
	"strings"

	"gopkg.in/yaml.v3"

	"lpscale/harness/internal/dimension"
	"lpscale/harness/internal/metric"
	"lpscale/harness/store"
	"lpscale/internal/option"
	"lpscale/internal/placeholder"
	"lpscale/internal/text"
)

// Condition holds for a series that has a dimension with one of some values.
type Condition struct {
	Key    string
	Values []string
}

// Selection picks the series for which all its conditions hold.
type Selection []Condition

// DecodeNode implements option.Custom.
func (s *Selection) DecodeNode(n *yaml.Node) error {
	if n.Kind != yaml.MappingNode {
		return option.Errorf(n, "series takes keys with values; write them like {solver: alfamove, n: [16, 20]}")
	}
	for key, value := range option.Entries(n) {
		c := Condition{Key: key.Value}
		for _, item := range option.Items(value) {
			if item.Kind != yaml.ScalarNode || option.IsNull(item) {
				return option.Errorf(item, "%s takes a value or a list of values; write one", text.Quote(key.Value))
			}
			c.Values = append(c.Values, item.Value)
		}
		*s = append(*s, c)
	}
	return nil
}

// Schema implements option.Described.
func (*Selection) Schema() *option.Schema { return &option.Schema{Type: "object"} }

// Subject is a series as far as figures tell it from others.
type Subject struct {
	store.Identity
	Dimensions dimension.List
	// Metrics lists the metrics that the series is known to have. MayHaveMore is set where its runs may yet show
	// others.
	Metrics     []metric.Metric
	MayHaveMore bool
}

// name returns what the series is called without its parameters: its problem, its command's label, or its words in
// a table.
func (s Subject) name() string {
	var words []string
	for _, d := range s.Dimensions.Of(dimension.Problem, dimension.Method) {
		if d.IsName && (d.Key != dimension.Solver || s.Solver == "") {
			words = append(words, d.Value)
		}
	}
	return strings.Join(words, " ")
}

// values returns the values that a series has for a key, the shortest form first.
func (s Subject) values(key string) []string {
	var values []string
	for _, d := range s.Dimensions {
		if d.HasKey(key) {
			values = append(values, d.Value)
		}
	}
	if slices.Contains([]string{"problem", "series", "generator", "file"}, strings.ToLower(key)) {
		values = append(values, cmp.Or(s.name(), s.Problem), s.Problem)
	}
	return values
}

// value returns what a label or a row shows for a key that the series has.
func (s Subject) value(key string) string {
	if strings.EqualFold(key, "problem") || strings.EqualFold(key, "series") {
		return s.Problem
	}
	return s.values(key)[0]
}

func (c Condition) holds(s Subject) bool {
	return slices.ContainsFunc(s.values(c.Key), func(has string) bool {
		return slices.ContainsFunc(c.Values, func(wanted string) bool { return isSameValue(has, wanted) })
	})
}

// isSameValue reports whether two values are the same word in any letter case, or the same number.
func isSameValue(a, b string) bool {
	first, firstErr := text.Number(a)
	second, secondErr := text.Number(b)
	return strings.EqualFold(a, b) || firstErr == nil && secondErr == nil && first == second
}

// choose returns the indices of the series that a selection picks. An error says what there is to choose from.
func (s Selection) choose(all []Subject, o origin) ([]int, error) {
	var chosen []int
	for i, subject := range all {
		if !slices.ContainsFunc(s, func(c Condition) bool { return !c.holds(subject) }) {
			chosen = append(chosen, i)
		}
	}
	if chosen == nil {
		return nil, o.errorAt("series", "no series matches; choose among %s", describe(all))
	}
	// A value that matches nothing is most likely a typo, even beside others that do.
	for _, c := range s {
		for _, value := range c.Values {
			if !slices.ContainsFunc(all, Condition{Key: c.Key, Values: []string{value}}.holds) {
				return nil, o.errorAt("series", "no series has %s %s; choose among %s",
					c.Key, text.Quote(value), describe(all))
			}
		}
	}
	return chosen, nil
}

// Select returns the indices of the series that the figure shows. An error says what there is to choose from.
func (s Spec) Select(all []Subject) ([]int, error) {
	chosen, err := s.Series.choose(all, s.origin)
	if err != nil {
		return nil, err
	}
	var subjects []Subject
	for _, i := range chosen {
		subjects = append(subjects, all[i])
	}
	for _, key := range placeholder.Label.Names(s.Label) {
		has := func(subject Subject) bool { return subject.values(key) != nil }
		isCount := strings.EqualFold(key, "L") && slices.Contains(s.Panels, RuntimeSize)
		if !isCount && !slices.ContainsFunc(subjects, has) {
			return nil, s.origin.errorAt("label",
				"no chosen series has {%s}; they have %s; for the braces themselves write {{%[1]s}}",
				key, describe(subjects))
		}
	}
	for _, panel := range s.Panels {
		if advice := unknownName(string(panel), PanelNames(), all); advice != "" {
			return nil, s.origin.errorAt("panels", "panels cannot be %s; %s", text.Quote(string(panel)), advice)
		}
	}
	return chosen, nil
}

// unknownName returns advice on a name that is neither among some fixed ones nor that of a metric. While a solver may
// yet report a figure of that name, only a likely typo gets any.
func unknownName(name string, fixed []string, all []Subject) (advice string) {
	known := slices.Concat(fixed, metric.Names(metric.BuiltIn))
	mayHaveMore := false
	for _, subject := range all {
		known = append(known, metric.Names(subject.Metrics)...)
		mayHaveMore = mayHaveMore || subject.MayHaveMore
	}
	known = slices.Compact(slices.Sorted(slices.Values(known)))
	isTypo := slices.ContainsFunc(fixed, func(k string) bool { return text.IsNear(name, k) })
	if slices.ContainsFunc(known, func(k string) bool { return strings.EqualFold(k, name) }) || mayHaveMore && !isTypo {
		return ""
	}
	return text.Suggest(name, known) + ". If you have just added that metric, " +
		"repeat experiment run, which reads it from the logs"
}

// LabelOf fills in the figure's label for a series. A curve may have further dimensions. It returns false if
// there is no label, or the series lacks a key.
func (s Spec) LabelOf(subject Subject, further ...dimension.Dimension) (label string, ok bool) {
	ok = s.Label != ""
	values := placeholder.Values{}
	for _, key := range placeholder.Label.Names(s.Label) {
		switch i := slices.IndexFunc(further, func(d dimension.Dimension) bool { return d.HasKey(key) }); {
		case i >= 0:
			values[key] = further[i].Value
		case subject.values(key) != nil:
			values[key] = subject.value(key)
		default:
			values[key], ok = "", false
		}
	}
	return placeholder.Label.Fill(s.Label, values), ok
}

// describe lists the keys of some series, each with its values.
func describe(subjects []Subject) string {
	var keys []string
	values := map[string][]string{}
	for _, s := range subjects {
		for _, f := range s.Dimensions {
			if values[f.Key] == nil {
				keys = append(keys, f.Key)
			}
			if !slices.Contains(values[f.Key], f.Value) {
				values[f.Key] = append(values[f.Key], f.Value)
			}
		}
	}
	const most = 20
	for i, key := range keys {
		shown := values[key]
		if len(shown) > most {
			shown = append(shown[:most], "…")
		}
		keys[i] = key + ": [" + strings.Join(shown, ", ") + "]"
	}
	return text.OneLine("{" + strings.Join(keys, ", ") + "}")
}
