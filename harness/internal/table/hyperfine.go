package table

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"lpscale/internal/fault"
	"lpscale/internal/lazy"
)

var jsonStart = lazy.Compile(`^(\[\s*[{\[]|\{\s*["}])`)

type hyperfineExport struct {
	Results []struct {
		Command    string            `json:"command"`
		Times      []float64         `json:"times"`
		ExitCodes  []*int            `json:"exit_codes"`
		Parameters map[string]string `json:"parameters"`
	} `json:"results"`
	// Benchmarks tells the output of Google Benchmark and of pytest-benchmark.
	Benchmarks json.RawMessage `json:"benchmarks"`
}

// parseHyperfine gives a row for each run of a parameter scan.
func parseHyperfine(path, content string) (Table, error) {
	var export hyperfineExport
	err := json.Unmarshal([]byte(content), &export)
	scan := max(len(export.Results)-1, 0) // the command of --reference comes first, and has no parameters
	switch {
	case export.Benchmarks != nil:
		return Table{}, fault.At(path, 0, "is the JSON of Google Benchmark or pytest-benchmark, which is not read; "+
			"write its times as a CSV")
	case err != nil || len(export.Results) == 0 || len(export.Results[0].Times) == 0:
		return Table{}, fault.At(path, 0, "is JSON, but neither a summary.json nor whole output of hyperfine; "+
			"write its times as a CSV")
	case len(export.Results[scan].Parameters) == 0 || len(export.Results[scan].Parameters) > MaxColumns:
		return Table{}, fault.At(path, 0, "is hyperfine's, but of no parameter scan; "+
			"make it with: hyperfine -L threads 1,2,4 './app {threads}' --export-json FILE")
	}
	names := slices.Sorted(maps.Keys(export.Results[scan].Parameters))
	t := Table{Header: slices.Concat([]string{"command", "seconds", "exit_code"}, names), Separator: ','}
	for i, name := range names {
		if slices.Contains(t.Header[:3], name) {
			t.Header[3+i] = "parameter_" + name
		}
	}
	var commands commandNames
	for _, r := range export.Results {
		values := make([]string, len(names))
		for i, name := range names {
			values[i] = r.Parameters[name]
		}
		command := commands.of(r.Command, names, values)
		for i, seconds := range r.Times {
			code := "0"
			if i < len(r.ExitCodes) && r.ExitCodes[i] == nil {
				code = "killed"
			} else if i < len(r.ExitCodes) {
				code = strconv.Itoa(*r.ExitCodes[i])
			}
			cells := append([]string{command, strconv.FormatFloat(seconds, 'e', -1, 64), code}, values...)
			if err := t.add(path, Row{Cells: cells}); err != nil {
				return t, err
			}
		}
	}
	return t, nil
}

// tidyHyperfine gives each command of hyperfine's CSV one name.
func (t *Table) tidyHyperfine() {
	statistics := []string{"command", "mean", "stddev", "median", "user", "system", "min", "max"}
	if len(t.Header) <= len(statistics) || !slices.Equal(t.Header[:len(statistics)], statistics) {
		return
	}
	var names []string
	for _, name := range t.Header[len(statistics):] {
		names = append(names, strings.TrimPrefix(name, "parameter_"))
	}
	var commands commandNames
	for i, r := range t.Rows {
		values := make([]string, len(names))
		for k := range values {
			values[k] = r.Cell(len(statistics) + k)
		}
		t.Rows[i].Cells[0] = commands.of(r.Cell(0), names, values)
		if len(r.Cells) >= len(statistics) {
			t.Rows[i].Cells = slices.Concat(r.Cells[:len(statistics)], values)
		}
	}
}

// commandNames undoes hyperfine's filling in of parameters. For each set of their values, it lists its
// commands in the same order.
type commandNames struct {
	names []string
	taken map[string]bool
	// seen counts the commands of each set.
	seen map[string]int
}

var token = lazy.Compile(`[\d.]+|\pL+`)

// of returns the name of a command. It marks the values of one that has none as those of the reference.
func (c *commandNames) of(command string, parameters, values []string) string {
	if strings.Join(values, "") == "" {
		for i := range values {
			values[i] = "reference"
		}
		return command
	}
	if c.seen == nil {
		c.seen = map[string]int{}
		c.taken = map[string]bool{}
	}
	set := strings.Join(values, "\x00")
	place := c.seen[set]
	c.seen[set]++
	if place < len(c.names) {
		return c.names[place]
	}
	name := token().ReplaceAllStringFunc(command, func(word string) string {
		if i := slices.Index(values, word); i >= 0 {
			return "{" + parameters[i] + "}"
		}
		return word
	})
	if c.taken[name] {
		name += fmt.Sprintf(" (%d)", place+1)
	}
	c.taken[name] = true
	c.names = append(c.names, name)
	return name
}
