package timings

import (
	"slices"
	"strings"

	"lpscale/harness/internal/table"
)

// Columns says what the columns of a table mean. What it leaves empty is inferred. Names match in any letter case.
type Columns struct {
	// Workers is the column of the count, or several that are joined by * for their product.
	Workers string
	// Seconds or else Rate lists the columns of the result, separated by commas. Each is a series. Seconds may
	// end in /COLUMN, which divides each time.
	Seconds, Rate string
	// Series lists the columns that tell series apart.
	Series string
	// Where keeps the rows for which each COLUMN=VALUE holds. Of the values for one column, any will do.
	Where []string
	// Scaling is strong or weak.
	Scaling string
	// Decimal is point or comma. The other mark then groups thousands.
	Decimal string
	// Command is the start of the command line that a refusal suggests. By default it reports the table.
	Command []string
}

func (c Columns) flags() []string {
	var flags []string
	for _, f := range [][2]string{
		{"--workers", c.Workers}, {"--seconds", c.Seconds}, {"--rate", c.Rate}, {"--series", c.Series},
		{"--scaling", c.Scaling},
		{"--decimal", c.Decimal},
	} {
		if f[1] != "" {
			flags = append(flags, f[:]...)
		}
	}
	for _, condition := range c.Where {
		flags = append(flags, "--where", condition)
	}
	return flags
}

// IsSet reports whether any field says how to read a table.
func (c Columns) IsSet() bool { return c.flags() != nil }

// isHeader reports whether some cells name a count and a result. A number is no such name: it is that of a column
// in a table without a header, and any row may hold it.
func (c Columns) isHeader(cells []string) bool {
	s := sheet{Table: table.Table{Header: cells}}
	has := func(given, separator string, suggests func(string) bool) bool {
		if found, err := s.lookUp(given, separator); err == nil {
			return slices.ContainsFunc(found, func(i int) bool { return !isCount(cells[i]) })
		}
		return slices.ContainsFunc(cells, func(name string) bool { return len(name) <= maxName && suggests(name) })
	}
	if _, divisor, err := s.lookUpResults(c); err == nil && divisor != nil {
		c.Seconds = c.Seconds[:strings.LastIndex(c.Seconds, "/")]
	}
	return countsAcross(cells) != nil ||
		has(c.Workers, "*", func(name string) bool { return countRank(name) < noRank }) &&
			has(c.Seconds+c.Rate, ",", func(name string) bool { return timeRank(name) < noRank || isRate(name) })
}

// maxName is the length above which a cell is taken for prose.
const maxName = 80
