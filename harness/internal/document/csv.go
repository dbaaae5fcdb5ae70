package document

import (
	"encoding/csv"
	"io"
	"strconv"
	"strings"

	"lpscale/internal/list"
	"lpscale/internal/text"
)

// CSV writes the header and the rows of a table.
func CSV(w io.Writer, t Table) error {
	rows := append([][]string{t.Header}, t.words()...)
	for i, row := range rows {
		rows[i] = list.Map(row, escapeFormula)
	}
	return csv.NewWriter(w).WriteAll(rows)
}

// escapeFormula quotes text that a spreadsheet would otherwise read as a formula. A negative number is no formula.
func escapeFormula(s string) string {
	s = text.OneLine(s)
	if trimmed := strings.TrimSpace(s); trimmed != "" && strings.ContainsRune("=+-@", rune(trimmed[0])) {
		if _, err := strconv.ParseFloat(s, 64); err != nil {
			return "'" + s
		}
	}
	return s
}
