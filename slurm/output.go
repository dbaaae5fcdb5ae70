package slurm

import (
	"slices"
	"strconv"
	"strings"

	"lpscale/internal/allocation"
	"lpscale/internal/lazy"
	"lpscale/internal/text"
)

// Patterns for the output of Slurm's commands. A site may add lines of its own before and after,
// and a state may have more words, as in "CANCELLED by 1000".
var (
	submittedLine = lazy.Compile(`(?m)^\s*(?:Submitted batch job )?(\d+)(?:(?:;| on cluster )(\S+))?\s*$`)
	queueLine     = lazy.Compile(`^\s*(\d+)\|([A-Z_?]+)[^|]*\|([^|]*)\|(.*)$`)
	clusterLine   = lazy.Compile(`^CLUSTER: (\S+)`)
	scriptName    = lazy.Compile(`(L\d{1,9}(?:-[a-z]\d+)*|report|doctor)\.sbatch\s*(?:\||$)`)
	accountLine   = lazy.Compile(`(?m)^(\d+)\|([A-Z_]+)`)
	cancelled     = lazy.Compile(`\*\*\* JOB .*CANCELLED AT \S+ ?(.*?) ?\*\*\*`)
)

// parseSubmitted returns the job that sbatch's output reports as queued.
func parseSubmitted(out string) (entry, bool) {
	matches := submittedLine().FindAllStringSubmatch(out, -1)
	if len(matches) == 0 {
		return entry{}, false
	}
	last := matches[len(matches)-1]
	return entry{ID: last[1], Cluster: last[2]}, true
}

// queueFormat asks squeue for a job's id, state, reason, script and working folder.
const queueFormat = "%i|%T|%r|%o|%Z"

// parseQueue returns the jobs of the folder dir in squeue's output. A job is known by its script, or else by
// its id. One that belongs to another folder is left out whatever its id: the folder may be a
// copy, and a cluster may use an id again.
func parseQueue(out, cluster, dir string, known []entry) []queued {
	var jobs []queued
	for line := range strings.SplitSeq(out, "\n") {
		if m := clusterLine().FindStringSubmatch(line); m != nil && cluster != "" {
			cluster = m[1]
		}
		m := queueLine().FindStringSubmatch(line)
		if m == nil {
			continue
		}
		paths := m[4]
		isHere := strings.HasPrefix(paths, dir+"/slurm/") || strings.HasSuffix(paths, "|"+dir)
		if !isHere && strings.Contains(paths, "|/") {
			continue
		}
		j := queued{entry: entry{ID: m[1], Cluster: cluster}, state: m[2], reason: strings.TrimSpace(m[3])}
		if script := scriptName().FindStringSubmatch(strings.TrimPrefix(paths, dir)); script != nil {
			j.task = parseTask(script[1])
		} else if i := slices.IndexFunc(known, func(e entry) bool { return e.ID == j.ID }); i >= 0 {
			j.task = known[i].task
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
	switch m := cancelled().FindStringSubmatch(output); {
	case strings.Contains(output, doneMark):
		return "COMPLETED", ""
	case strings.Contains(output, allocation.ErrDeadline.Error()), m != nil && strings.Contains(m[1], "TIME LIMIT"):
		return "TIMEOUT", "it reached its time limit"
	case m == nil:
		return "FAILED", text.RelevantLine(output, "experiment: ")
	case strings.Contains(m[1], "NODE FAIL"):
		return "NODE_FAIL", "a node failed"
	default:
		return "CANCELLED", strings.TrimSpace("cancelled " + strings.ToLower(m[1]))
	}
}

// jobSizes matches a partition's name, the mark of the default one, and the fewest nodes of its jobs.
var jobSizes = lazy.Compile(`(?m)^\s*([^|*\s]+)(\*?)\|(\d+)`)

// minNodes returns the fewest nodes that a job may have in each of some partitions, or in the default one.
func minNodes(sinfo, partitions string) (counts []int) {
	for _, m := range jobSizes().FindAllStringSubmatch(sinfo, -1) {
		if slices.Contains(strings.Split(partitions, ","), m[1]) || partitions == "" && m[2] != "" {
			nodes, _ := strconv.Atoi(m[3]) // it is digits
			counts = append(counts, max(nodes, 1))
		}
	}
	return counts
}
