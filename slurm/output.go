package slurm

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"lpscale/internal/text"
)

// Patterns for the output of Slurm's commands. A site may add lines of its own before and after,
// and a state may have more words, as in "CANCELLED by 1000".
var (
	submittedLine = regexp.MustCompile(`(?m)^\s*(?:Submitted batch job )?(\d+)(?:(?:;| on cluster )(\S+))?\s*$`)
	queueLine     = regexp.MustCompile(`(?m)^\s*(\d+)\|([A-Z_]+)[^|\n]*\|([^|\n]*)\|(.*)$`)
	scriptName    = regexp.MustCompile(`(?:L(\d{1,9})|report)\.sbatch\s*$`)
	accountLine   = regexp.MustCompile(`(?m)^(\d+)\|([A-Z_]+)`)
	cancelled     = regexp.MustCompile(`\*\*\* JOB .*CANCELLED AT \S+ ?(.*?) ?\*\*\*`)
)

// parseSubmitted returns the job that sbatch's output reports as queued.
func parseSubmitted(out string) (entry, bool) {
	matches := submittedLine.FindAllStringSubmatch(out, -1)
	if len(matches) == 0 {
		return entry{}, false
	}
	last := matches[len(matches)-1]
	return entry{ID: last[1], Cluster: last[2]}, true
}

// parseQueue parses squeue's output. A job that is not in known is identified by its script's name.
func parseQueue(out, cluster string, known []entry) []queued {
	var jobs []queued
	for _, m := range queueLine.FindAllStringSubmatch(out, -1) {
		j := queued{entry: entry{ID: m[1], Cluster: cluster}, state: m[2], reason: strings.TrimSpace(m[3])}
		if i := slices.IndexFunc(known, func(e entry) bool { return e.ID == j.ID }); i >= 0 {
			j.Workers = known[i].Workers
		} else if script := scriptName.FindStringSubmatch(m[4]); script != nil {
			j.Workers, _ = strconv.Atoi(script[1]) // report.sbatch has no number, which gives reportJob
		} else {
			continue
		}
		if j.reason == "None" {
			j.reason = ""
		}
		jobs = append(jobs, j)
	}
	return jobs
}

// parseFinalState parses the end of a job's log. Only the last attempt counts.
func parseFinalState(output string) (state, reason string) {
	output = output[max(0, strings.LastIndex(output, startMark)):]
	switch m := cancelled.FindStringSubmatch(output); {
	case strings.Contains(output, doneMark):
		return "COMPLETED", ""
	case m == nil:
		return "FAILED", text.TellingLine(output, "experiment: ")
	case strings.Contains(m[1], "TIME LIMIT"):
		return "TIMEOUT", "it reached its time limit"
	case strings.Contains(m[1], "NODE FAIL"):
		return "NODE_FAIL", "a node failed"
	default:
		return "CANCELLED", strings.TrimSpace("cancelled " + strings.ToLower(m[1]))
	}
}
