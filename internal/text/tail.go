package text

import (
	"io"
	"os"
	"strings"
)

// Tail returns up to the last n bytes of a log as valid UTF-8, and nothing if it cannot be read.
func Tail(path string, n int64) string {
	f, err := os.Open(path)
	if err != nil {
		return ""
	}
	defer f.Close()
	_, _ = f.Seek(-n, io.SeekEnd) // a shorter log is read from its start
	tail, _ := io.ReadAll(io.LimitReader(f, n))
	return strings.ToValidUTF8(string(tail), "?")
}

// RelevantLine returns the first line of output that holds one of the phrases, trying each in turn,
// and otherwise the last line that is not blank or a rule.
func RelevantLine(output string, phrases ...string) string {
	clean := func(line string) string {
		runes := []rune(strings.TrimSpace(OneLine(line)))
		return string(runes[:min(len(runes), 400)])
	}
	for _, phrase := range phrases {
		for line := range strings.Lines(output) {
			if strings.Contains(line, phrase) {
				return clean(line)
			}
		}
	}
	output = strings.TrimRight(output, "- \r\n\t")
	return clean(output[strings.LastIndexByte(output, '\n')+1:])
}
