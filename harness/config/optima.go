package config

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"gopkg.in/yaml.v3"

	"lpscale/harness/catalog"
	"lpscale/harness/internal/table"
	"lpscale/internal/fault"
	"lpscale/internal/option"
	"lpscale/internal/text"
)

// optima holds the right answers to a set of problem files. A nil one holds none.
type optima struct {
	// source is what messages call the table, and dir is the folder that its paths are relative to.
	source, dir string
	rows        []optimaRow
	// unlisted are the files that were asked for, and have no row.
	unlisted []string
}

// optimaRow is a file, and the keys that its answer adds to its entry.
type optimaRow struct {
	name string
	keys *yaml.Node
}

// The headings that a table of optima may have. The headings of values are those of catalog.Expected.
var (
	nameHeadings  = []string{"file", "problem", "name", "instance", "model"}
	valueHeadings = []string{"minimum", "maximum", "optimum", "objective", "optimal value", "value"}
)

// takeOptima reads the table that an entry of files names under optima, and removes that key from the entry.
func takeOptima(entry *yaml.Node, dir string) (*optima, error) {
	n := option.Get(entry, "optima")
	if n == nil || option.Get(entry, "file") == nil {
		return nil, nil
	}
	option.Delete(entry, "optima")
	if n.Kind == yaml.ScalarNode && !option.IsNull(n) {
		makeAbsolute(n, dir)
		return readOptima(n.Value)
	}
	if n.Kind != yaml.MappingNode {
		return nil, option.Errorf(n, "optima takes the path of a CSV file, or names with answers, "+
			"as in {afiro: -464.7531429, galenet: infeasible}")
	}
	o := &optima{source: "optima", dir: dir}
	for name, answer := range option.Entries(n) {
		if err := o.add(name.Value, "", "optimum", answer.Value); err != nil {
			return nil, option.Errorf(name, "%v", err)
		}
	}
	return o, nil
}

func readOptima(path string) (*optima, error) {
	content, err := text.Read(path, option.MaxBytes)
	if err != nil {
		return nil, err
	}
	column := func(header []string, headings ...string) int {
		for _, heading := range headings {
			is := func(cell string) bool { return strings.EqualFold(strings.TrimSpace(cell), heading) }
			if i := slices.IndexFunc(header, is); i >= 0 {
				return i
			}
		}
		return -1
	}
	isHeader := func(cells []string) bool {
		return column(cells, nameHeadings...) >= 0 && max(column(cells, valueHeadings...), column(cells, "status")) >= 0
	}
	t, err := table.Parse(path, content, isHeader)
	if !isHeader(t.Header) {
		return nil, fault.At(path, max(t.Line, 1), "is no table of optima; start it with the header "+
			"file,status,optimum, and give each problem a line such as afiro.mps,optimal,-464.7531429")
	}
	if err != nil {
		return nil, err
	}
	cell := func(row table.Row, headings ...string) string {
		return strings.TrimSpace(row.Cell(column(t.Header, headings...)))
	}
	o := &optima{source: path, dir: filepath.Dir(path)}
	for _, row := range t.Rows {
		heading := "optimum"
		if i := slices.IndexFunc(valueHeadings, func(h string) bool { return cell(row, h) != "" }); i >= 0 {
			heading = valueHeadings[i]
		}
		if err := o.add(cell(row, nameHeadings...), cell(row, "status"), heading, cell(row, heading)); err != nil {
			return nil, fault.At(path, row.Line, "%w", err)
		}
	}
	return o, nil
}

// add takes in one file's status and value. Either may be empty, and the value may be a status instead.
func (o *optima) add(name, status, heading, value string) error {
	keys := option.Mapping()
	if slices.Contains([]string{"infeasible", "unbounded"}, strings.ToLower(value)) && status == "" {
		status, value = value, ""
	}
	if status != "" {
		option.Put(keys, "status", option.Text(status))
	}
	isOptimal := status == "" || strings.EqualFold(status, "optimal")
	if heading != "minimum" && heading != "maximum" {
		heading = "optimum"
	}
	if value != "" && isOptimal { // tables fill the other rows with a dash, an infinity or whatever was printed
		option.Put(keys, heading, option.Text(value))
	}
	if err := option.Decode(keys, new(catalog.Expected)); err != nil {
		return fmt.Errorf("for %s, %s", text.Quote(name), err.Error())
	}
	if keys.Content != nil {
		o.rows = append(o.rows, optimaRow{name: name, keys: keys})
	}
	return nil
}

// complete returns the entry of one file with its answer. A row names the file by its path, or else by its name, or
// else by its name without extensions, in any letter case.
func (o *optima) complete(entry *yaml.Node) (*yaml.Node, error) {
	if o == nil {
		return entry, nil
	}
	file := option.Get(entry, "file")
	isSameText := func(a, b *yaml.Node) bool { return a.Value == b.Value }
	for _, names := range []func(name string) bool{
		func(name string) bool { return absolute(name, o.dir) == file.Value },
		func(name string) bool { return name == filepath.Base(file.Value) },
		func(name string) bool { return strings.EqualFold(catalog.Stem(name), catalog.Stem(file.Value)) },
	} {
		var found *yaml.Node
		for _, row := range o.rows {
			if !names(row.name) {
				continue
			}
			if found != nil && !slices.EqualFunc(found.Content, row.keys.Content, isSameText) {
				return nil, option.Errorf(file, "%s gives different answers for %s; keep one row, or name each file "+
					"by its path", o.source, filepath.Base(file.Value))
			}
			found = row.keys
		}
		if found != nil {
			option.SetLine(found, entry.Line)
			return overlaid(found, entry), nil
		}
	}
	o.unlisted = append(o.unlisted, filepath.Base(file.Value))
	return entry, nil
}

func (o *optima) warnings() []string {
	if o == nil || o.unlisted == nil {
		return nil
	}
	return []string{fmt.Sprintf("%s has no answer for %s, so those answers are checked in other ways",
		o.source, text.Some(slices.Compact(o.unlisted), 5))}
}
