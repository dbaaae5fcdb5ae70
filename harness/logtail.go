package harness

import (
	"io"
	"os"
	"slices"
	"strings"

	"lpscale/internal/text"
)

// telling are phrases that mark the line of a log that says why a launch failed, the best first.
var telling = []string{
	"experiment: ", "attempt to run as root", "exited on signal", "srun: error", "not enough slots", "unable to", "Process name:",
}

// lastWords returns ": " and the most telling line near the end of a log, or nothing.
func lastWords(path string) string {
	f, err := os.Open(path)
	if err != nil {
		return ""
	}
	defer f.Close()
	_, _ = f.Seek(-16<<10, io.SeekEnd) // a shorter log is read from its start
	tail, _ := io.ReadAll(f)
	lines := strings.FieldsFunc(strings.ToValidUTF8(string(tail), "?"), func(r rune) bool { return r == '\n' })
	lines = slices.DeleteFunc(lines, func(line string) bool { return strings.Trim(line, "- \r") == "" })
	if len(lines) == 0 {
		return ""
	}
	line := lines[len(lines)-1]
	for _, phrase := range telling {
		if i := slices.IndexFunc(lines, func(line string) bool { return strings.Contains(line, phrase) }); i >= 0 {
			line = lines[i]
			break
		}
	}
	if strings.Contains(line, "attempt to run as root") {
		line += " Run as another user, or set OMPI_ALLOW_RUN_AS_ROOT=1 and OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1."
	}
	runes := []rune(strings.TrimSpace(text.OneLine(line)))
	return ": " + string(runes[:min(len(runes), 400)])
}
