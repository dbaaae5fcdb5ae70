// Package calibration fits a machine profile to measurements of MPI operations, and checks one against them.
package calibration

import (
	"cmp"
	"encoding/csv"
	"errors"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"lpscale/internal/fault"
	"lpscale/internal/list"
	"lpscale/internal/text"
	"lpscale/solver/comm/sim"
)

// Row is the time of an operation on its slowest rank. Bytes is one rank's part.
type Row struct {
	Operation    string  `json:"operation"`
	Ranks        int     `json:"ranks"`
	Nodes        int     `json:"nodes"`
	Bytes        int     `json:"bytes"`
	Microseconds float64 `json:"microseconds"`
}

// The operations between pairs of ranks.
const (
	// PingPong is the time of one way.
	PingPong = "pingpong"
	// Stream is the time for each message of a windowed stream, over all pairs.
	Stream = "stream"
	// Connection is how much longer the first message between two ranks takes than a later one.
	Connection = "connection"
)

func (r Row) seconds() float64 { return r.Microseconds / 1e6 }

func (r Row) isCollective() bool {
	return slices.Contains(sim.Operations(), sim.Operation(r.Operation))
}

// predict returns the seconds that a collective takes in the model.
func (r Row) predict(m sim.Machine) float64 {
	return m.Time(sim.Operation(r.Operation), r.Ranks, (r.Ranks+r.Nodes-1)/r.Nodes, float64(r.Bytes))
}

// Layout is what the output of an OSU benchmark does not say. Either field is 0 if it is not known.
type Layout struct{ Ranks, Nodes int }

const (
	maxBytes = 16 << 20
	maxRanks = 1 << 20
)

var columns = []string{"operation", "ranks", "nodes", "bytes", "microseconds"}

// Read reads tables, or the output of the OSU micro-benchmarks, each with its layout.
func Read(paths []string, layouts []Layout) (rows []Row, warnings []string, err error) {
	for i, path := range paths {
		content, err := text.Read(path, maxBytes)
		if err != nil {
			return nil, nil, err
		}
		own, err := parse(path, content, layouts[i])
		if err != nil {
			return nil, nil, err
		}
		rows = append(rows, own...)
		warnings = append(warnings, osuWarnings(path, content)...)
	}
	var unknown []string
	rows = slices.DeleteFunc(rows, func(r Row) bool {
		if r.isCollective() || slices.Contains([]string{PingPong, Stream, Connection}, r.Operation) {
			return r.Ranks < 2 // one rank sends nothing
		}
		unknown = append(unknown, text.Quote(r.Operation))
		return true
	})
	if unknown != nil {
		warnings = append(warnings, "the model has no "+
			strings.Join(list.Ascending(unknown), " or ")+"; those rows are left out")
	}
	if len(rows) == 0 {
		return nil, nil, fault.Requestf("%s: no row is of pingpong, stream or one of %v on two ranks or more; add some",
			strings.Join(paths, ", "), sim.Operations())
	}
	return rows, warnings, nil
}

func parse(path, content string, layout Layout) ([]Row, error) {
	if osuTitle().MatchString(content) {
		return parseOSU(path, content, layout)
	}
	for _, separator := range ",;\t" {
		reader := csv.NewReader(strings.NewReader(content))
		reader.Comma, reader.Comment, reader.FieldsPerRecord = separator, '#', -1
		header, _ := reader.Read() // a line that cannot be read is no header
		var places []int
		for _, name := range columns {
			isIt := func(cell string) bool { return strings.EqualFold(strings.TrimSpace(cell), name) }
			places = append(places, slices.IndexFunc(header, isIt))
		}
		if !slices.Contains(places, -1) {
			return parseRows(path, reader, places, len(header))
		}
	}
	return nil, fault.At(path, 1, "is neither the output of an OSU benchmark nor a table; start it with the line %q",
		strings.Join(columns, ","))
}

func parseRows(path string, reader *csv.Reader, places []int, width int) (rows []Row, err error) {
	for {
		cells, err := reader.Read()
		if errors.Is(err, io.EOF) {
			return rows, nil
		}
		if err != nil {
			return nil, fault.At(path, 0, "%w; quote the whole cell", err)
		}
		line, _ := reader.FieldPos(0)
		if strings.TrimSpace(strings.Join(cells, "")) == "" {
			continue
		}
		if len(cells) <= slices.Max(places) || strings.Join(cells[min(width, len(cells)):], "") != "" {
			return nil, fault.At(path, line, "has %d cells; give one for each column, with a decimal point", len(cells))
		}
		var numbers [4]float64
		for i := range numbers {
			cell := strings.TrimSpace(cells[places[i+1]])
			if cell == "" && columns[i+1] == "bytes" { // a barrier has none
				continue
			}
			numbers[i], err = text.Number(cell)
			if err != nil {
				return nil, fault.At(path, line, "%s: %w", columns[i+1], err)
			}
		}
		r, err := newRow(cells[places[0]], numbers[0], numbers[1], numbers[2], numbers[3])
		if err != nil {
			return nil, fault.At(path, line, "%w", err)
		}
		rows = append(rows, r)
	}
}

var aliases = map[string]string{"broadcast": "bcast", "latency": PingPong}

func newRow(operation string, ranks, nodes, bytes, microseconds float64) (Row, error) {
	isWhole := func(v, low, high float64) bool { return v >= low && v <= high && v == math.Trunc(v) }
	switch {
	case !isWhole(ranks, 1, maxRanks) || !isWhole(nodes, 1, ranks):
		return Row{}, errors.New("ranks and nodes must be whole numbers from 1, with no more nodes than ranks")
	case !isWhole(bytes, 0, 1e15):
		return Row{}, errors.New("bytes must be a whole number from 0")
	case !(microseconds > 1e-9 && microseconds < 1e15):
		return Row{}, errors.New("the time must be positive; remove the row if it was not measured")
	}
	name := strings.NewReplacer("mpi_", "", "osu_", "", "-", "", "_", "", " ", "").Replace(strings.ToLower(operation))
	return Row{
		Operation:    cmp.Or(aliases[name], name),
		Ranks:        int(ranks),
		Nodes:        int(nodes),
		Bytes:        int(bytes),
		Microseconds: microseconds,
	}, nil
}

// Write writes rows as a table.
func Write(w io.Writer, rows []Row) error {
	records := [][]string{columns}
	for _, r := range rows {
		records = append(records, []string{
			r.Operation, strconv.Itoa(r.Ranks), strconv.Itoa(r.Nodes), strconv.Itoa(r.Bytes),
			strconv.FormatFloat(r.Microseconds, 'g', 5, 64),
		})
	}
	return csv.NewWriter(w).WriteAll(records)
}
