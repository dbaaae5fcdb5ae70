package figure

import (
	"cmp"
	"slices"
	"strings"

	"gopkg.in/yaml.v3"

	"lpscale/harness/internal/dimension"
	"lpscale/internal/option"
	"lpscale/internal/text"
)

// TableSpec is one entry of tables.
type TableSpec struct {
	Name    string    `yaml:"name" required:"true" doc:"Name of the table's files in tables/"`
	Title   string    `yaml:"title" doc:"Line above the table; by default its name"`
	Rows    string    `yaml:"rows" required:"true" doc:"The dimension that has a row for each of its values, such as n"`
	Series  Selection `yaml:"series" doc:"The series to show, by any parameter, option, problem, solver or backend; by default all"`
	Columns []Column  `yaml:"columns" required:"true" doc:"The columns after the first"`
	Source  string    `yaml:"source" default:"published" doc:"What the headers call the published values"`

	origin origin
}

// Column is one entry of a table's columns. A name alone stands for an entry with only that.
type Column struct {
	Of        string    `yaml:"of" required:"true" doc:"What the column shows: boundary, knee, recommended, speedup, efficiency, time, or the name of a metric"`
	Workers   int       `yaml:"workers" min:"1" doc:"The count at which it is taken; by default the count with the best speedup"`
	Series    Selection `yaml:"series" doc:"These conditions are added to the table's. If both have a key, the column's value is used"`
	Label     string    `yaml:"label" doc:"The column's header"`
	Published Texts     `yaml:"published" doc:"Published values by row, for a column beside this one"`

	node *yaml.Node
}

// DecodeNode implements option.Custom.
func (c *Column) DecodeNode(n *yaml.Node) error {
	c.node = n
	if n.Kind == yaml.ScalarNode {
		c.Of = n.Value
	} else if err := option.Decode(n, c); err != nil {
		return err
	}
	if name := strings.ToLower(strings.TrimSpace(c.Of)); slices.Contains(Answers, name) {
		c.Of = name
	}
	if c.Workers > 0 && slices.Contains([]string{Boundary, "knee", "recommended"}, c.Of) {
		return option.Errorf(n, "%s belongs to a whole series, and not to one count; remove workers", c.Of)
	}
	return nil
}

// Schema implements option.Described.
func (*Column) Schema() *option.Schema {
	return option.Either(&option.Schema{Type: "string"}, option.SchemaOf(Column{}, false))
}

// Text is a published value as it was written, and the row that it goes in.
type Text struct{ Row, Value string }

// Texts are in the order in which they were written.
type Texts []Text

// DecodeNode implements option.Custom.
func (t *Texts) DecodeNode(n *yaml.Node) error {
	if n.Kind != yaml.MappingNode {
		return option.Errorf(n, "published takes rows with values; write them like {5: 10, 6: 15}")
	}
	for row, value := range option.Entries(n) {
		if value.Kind != yaml.ScalarNode || option.IsNull(value) {
			return option.Errorf(row, "the row %s takes one value; write it with a decimal point, "+
				"or in quotes", text.Quote(row.Value))
		}
		*t = append(*t, Text{Row: row.Value, Value: value.Value})
	}
	return nil
}

// Schema implements option.Described.
func (*Texts) Schema() *option.Schema { return &option.Schema{Type: "object"} }

// In returns the value for a row, or nothing.
func (t Texts) In(row string) string {
	if i := slices.IndexFunc(t, func(one Text) bool { return isSameValue(one.Row, row) }); i >= 0 {
		return t[i].Value
	}
	return ""
}

// DecodeTables reads the value of a key tables, from a file whose name is for errors.
func DecodeTables(n *yaml.Node, file string) ([]TableSpec, error) {
	var specs []TableSpec
	for _, item := range option.Items(n) {
		var s TableSpec
		if err := option.Decode(item, &s); err != nil {
			return nil, option.Locate(err, file, "--set")
		}
		s.origin = origin{entry: "table " + text.OneLine(s.Name), file: file, node: item}
		switch {
		case !validName().MatchString(s.Name):
			return nil, s.origin.errorAt("name", "that cannot name a file; use letters, digits, - and _")
		case slices.ContainsFunc(specs, func(other TableSpec) bool { return strings.EqualFold(other.Name, s.Name) }):
			return nil, s.origin.errorAt("name", "another table has that name; choose another")
		case len(s.Columns) == 0:
			return nil, s.origin.errorAt("columns", "it has no columns; list some, as in [boundary, speedup]")
		}
		specs = append(specs, s)
	}
	return specs, nil
}

// Row is a value of a table's dimension, and the index of the series for each column. An index is -1 where the column
// has no series with that value.
type Row struct {
	Value  string
	Series []int
}

// Arrange returns the rows of the table. Numbers ascend, and other values keep the order of the series.
func (s TableSpec) Arrange(all []Subject) ([]Row, error) {
	var rows []Row
	rowOf := func(value string) Row {
		i := slices.IndexFunc(rows, func(r Row) bool { return isSameValue(r.Value, value) })
		if i < 0 {
			i = len(rows)
			rows = append(rows, Row{Value: value, Series: slices.Repeat([]int{-1}, len(s.Columns))})
		}
		return rows[i]
	}
	for k, c := range s.Columns {
		chosen, err := s.choose(c, all)
		if err != nil {
			return nil, err
		}
		for _, i := range chosen {
			row := rowOf(all[i].value(s.Rows))
			if other := row.Series[k]; other >= 0 {
				own, _ := dimension.Differences([]dimension.List{all[other].Dimensions, all[i].Dimensions})
				return nil, s.origin.errorAt("series", "the row %s has more than one series, such as %s and %s; "+
					"choose one with series, for the table or for each column",
					text.Quote(row.Value), text.Quote(own[0].String()), text.Quote(own[1].String()))
			}
			row.Series[k] = i
		}
	}
	for _, c := range s.Columns {
		for _, published := range c.Published {
			rowOf(published.Row)
		}
	}
	isWord := func(r Row) bool {
		_, err := text.Number(r.Value)
		return err != nil
	}
	if !slices.ContainsFunc(rows, isWord) {
		slices.SortStableFunc(rows, func(a, b Row) int {
			first, _ := text.Number(a.Value)
			second, _ := text.Number(b.Value)
			return cmp.Compare(first, second)
		})
	}
	return rows, nil
}

// choose returns the series of a column that have a row.
func (s TableSpec) choose(c Column, all []Subject) ([]int, error) {
	o := s.origin
	if c.Series != nil {
		o.node = c.node
	}
	isReplaced := func(shared Condition) bool {
		return slices.ContainsFunc(c.Series, func(own Condition) bool { return strings.EqualFold(own.Key, shared.Key) })
	}
	chosen, err := append(slices.DeleteFunc(slices.Clone(s.Series), isReplaced), c.Series...).choose(all, o)
	if err != nil {
		return nil, err
	}
	chosen = slices.DeleteFunc(chosen, func(i int) bool { return all[i].values(s.Rows) == nil })
	if len(chosen) == 0 {
		return nil, s.origin.errorAt("rows", "no chosen series has %s; choose among %s",
			text.Quote(s.Rows), describe(all))
	}
	if advice := unknownName(c.Of, Answers, all); advice != "" {
		o.node = c.node
		return nil, o.errorAt("of", "a column cannot be %s; %s", text.Quote(c.Of), advice)
	}
	return chosen, nil
}
