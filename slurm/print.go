package slurm

import (
	"fmt"
	"io"
	"text/tabwriter"

	"lpscale/internal/host"
	"lpscale/internal/text"
	"lpscale/internal/usage"
)

// Print writes the status for a person to read.
func (s Status) Print(w io.Writer) error {
	t := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintf(t, "%s: %d of %d runs done, %d failed; %s in the queue\n\n",
		text.OneLine(s.Name), s.Done, s.Planned, s.Failed, text.Count(s.Active, "job"))
	fmt.Fprintln(t, "L\truns\tjob\tstate\treason")
	var logs []string
	row := func(name, runs string, j Job) {
		if j.Purged {
			j.State += " (purged)"
		}
		fmt.Fprintf(t, "%s\t%s\t%s\t%s\t%s\n", name, runs, j.ID, j.State, text.OneLine(j.Reason))
		if host.Exists(j.Log) && j.Reason != "" {
			logs = append(logs, fmt.Sprintf("log of job %s: %s", j.ID, text.OneLine(j.Log)))
		}
	}
	for _, c := range s.Counts {
		runs := fmt.Sprintf("%d/%d", c.Done, c.Planned)
		count := fmt.Sprint(c.Workers)
		if c.Nodes > 0 {
			count += " on " + text.Count(c.Nodes, "node")
		}
		if s.Jobs == nil || c.ID == "" {
			row(count, runs, c.Job)
			continue
		}
		row(count, runs, Job{})
		for _, p := range s.Jobs {
			if p.Workers == c.Workers {
				row("  "+p.Name, "", p.Job)
			}
		}
	}
	if s.Report != nil {
		row("report", "", *s.Report)
	}
	fmt.Fprintln(t)
	for _, line := range logs {
		fmt.Fprintln(t, line)
	}
	if s.NodeHours != nil && *s.NodeHours+s.Budget > 0 {
		fmt.Fprintln(t, "The jobs", usage.Describe(*s.NodeHours, s.Budget))
	}
	if s.Unaccounted > 0 {
		fmt.Fprintf(t, "The node-hours leave out %s, of whose time neither Slurm nor this folder has a record.\n",
			text.Count(s.Unaccounted, "job"))
	}
	switch {
	case s.Warning != "":
		fmt.Fprintln(t, "The states of the jobs are not known:", s.Warning)
	case s.Done == s.Planned:
		fmt.Fprintln(t, "Every run is stored.")
	case s.Active == 0:
		fmt.Fprintln(t, "No job is at work on the rest. To complete the sweep, repeat its submit or run.")
	}
	return t.Flush()
}
