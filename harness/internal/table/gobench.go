package table

import (
	"path"
	"strconv"
	"strings"

	"golang.org/x/perf/benchfmt"

	"lpscale/internal/fault"
	"lpscale/internal/lazy"
)

var (
	goBenchmark = lazy.Compile(`(?m)^Benchmark\S*\s+\d+\s+\S+ ns/op`)
	withProcs   = lazy.Compile(`^(.*)-(\d+)$`)
)

// parseGoBench gives a row for each line of go test -bench. The parts of a name that have the form key=value
// get columns, and its suffix is the column procs.
func parseGoBench(file, content string) (Table, error) {
	t := Table{Header: []string{"benchmark", "seconds", "procs", "package"}, Separator: ','}
	// A name that another extends by a suffix has none itself, whatever it ends with.
	isStem := map[string]bool{}
	for reader := benchfmt.NewReader(strings.NewReader(content), file); reader.Scan(); {
		result, ok := reader.Result().(*benchfmt.Result)
		if !ok {
			continue
		}
		seconds, _ := result.Value("sec/op") // 0 is no usable time
		name := result.Name.String()
		if m := withProcs().FindStringSubmatch(name); m != nil {
			isStem[m[1]] = true
		}
		_, line := result.Pos()
		cells := []string{name, strconv.FormatFloat(seconds, 'e', -1, 64), "1", path.Base(result.GetConfig("pkg"))}
		if err := t.add(file, Row{Line: line, Cells: cells}); err != nil {
			return t, err
		}
	}
	columns := map[string]int{}
	for i := range t.Rows {
		cells := t.Rows[i].Cells
		if m := withProcs().FindStringSubmatch(cells[0]); m != nil && !isStem[cells[0]] {
			cells[0], cells[2] = m[1], m[2]
		}
		var name []string
		for part := range strings.SplitSeq(cells[0], "/") {
			key, value, isPair := strings.Cut(part, "=")
			if !isPair {
				name = append(name, part)
				continue
			}
			if columns[key] == 0 {
				columns[key] = len(t.Header)
				t.Header = append(t.Header, key)
			}
			if len(t.Header) > maxKeys {
				return t, fault.At(file, t.Rows[i].Line, "the names are above the limit of %d keys; split the file",
					maxKeys)
			}
			cells = append(cells, make([]string, len(t.Header)-len(cells))...)
			cells[columns[key]] = value
		}
		cells[0] = strings.Join(name, "/")
		t.Rows[i].Cells = cells
	}
	return t, nil
}

const maxKeys = 100
