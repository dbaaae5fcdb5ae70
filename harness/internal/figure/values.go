package figure

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"gopkg.in/yaml.v3"

	"lpscale/internal/lazy"
	"lpscale/internal/option"
	"lpscale/internal/text"
)

// Value is a published point.
type Value struct{ X, Y float64 }

// Values ascend by X.
type Values []Value

// DecodeNode implements option.Custom.
func (v *Values) DecodeNode(n *yaml.Node) error {
	if n.Kind != yaml.MappingNode {
		return option.Errorf(n, "expected counts with values here; write them like {20: 0.61, 220: 0.23}")
	}
	for key, value := range option.Entries(n) {
		x, err := option.Number(key, "a count", true, 1, 1e15)
		if err != nil {
			return err
		}
		number := *value
		digits, isPercent := strings.CutSuffix(value.Value, "%")
		number.Value = digits
		y, err := option.Number(&number, "the value at "+key.Value, false, 1e-30, 1e30)
		if err != nil {
			return err
		}
		if isPercent {
			y /= 100
		}
		*v = append(*v, Value{X: x, Y: y})
	}
	slices.SortFunc(*v, func(a, b Value) int { return cmp.Compare(a.X, b.X) })
	return nil
}

// Schema implements option.Described.
func (*Values) Schema() *option.Schema { return &option.Schema{Type: "object"} }

// or returns v if it has values, and otherwise those that follow from another's.
func (v Values) or(other Values, derive func(Value) float64) Values {
	if len(v) > 0 {
		return v
	}
	var derived Values
	for _, value := range other {
		derived = append(derived, Value{X: value.X, Y: derive(value)})
	}
	return derived
}

// Length is in points.
type Length float64

var (
	lengthForm = lazy.Compile(`^([\d.]+) ?(cm|mm|in|pt)$`)
	pointsIn   = map[string]float64{"cm": 72 / 2.54, "mm": 7.2 / 2.54, "in": 72, "pt": 1}
)

// DecodeNode implements option.Custom.
func (l *Length) DecodeNode(n *yaml.Node) error {
	if m := lengthForm().FindStringSubmatch(strings.ToLower(strings.TrimSpace(n.Value))); m != nil {
		count, _ := strconv.ParseFloat(m[1], 64) // 0 for what is no number
		*l = Length(count * pointsIn[m[2]])
	}
	if cm := float64(*l) / pointsIn["cm"]; cm < 3.99 || cm > 60.01 {
		return option.Errorf(n, "%s is no size for a figure; write one from 4cm to 60cm, in cm, mm, in or pt",
			text.Quote(n.Value))
	}
	return nil
}

// Schema implements option.Described.
func (*Length) Schema() *option.Schema { return &option.Schema{Type: "string"} }
