// Package usage keeps the record of the nodes that a sweep's jobs have held, and for how long.
//
// Each start of a job has a small file in the results folder. The job keeps that file up to date while it runs, and
// whoever next hears from Slurm of the job's end corrects it. So the record outlives a cancel, a requeue, a dead node
// and Slurm's own memory, and it needs no lock.
package usage

import (
	"cmp"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"lpscale/internal/atomicfile"
	"lpscale/internal/text"
)

// Folder is where the files are, within a results folder.
const Folder = "slurm/held"

// Allocation is one start of a job. A job that is requeued has several.
type Allocation struct {
	Job  string `json:"job"`
	Site string `json:"site,omitempty"`
	// Start is in seconds since 1970.
	Start   int64 `json:"start"`
	Seconds int64 `json:"seconds"`
	Nodes   int   `json:"nodes"`
	// IsFinal marks Slurm's own figures for an allocation that has ended.
	IsFinal bool `json:"final,omitempty"`
}

// NodeHours returns what the allocation has held.
func (s Allocation) NodeHours() float64 { return float64(s.Nodes) * float64(s.Seconds) / 3600 }

// Save stores an allocation in a results folder, unless more is known of it already.
func (s Allocation) Save(results string) error {
	dir := filepath.Join(results, Folder)
	path := filepath.Join(dir, fmt.Sprintf("%s-%d.json", filepath.Base(s.Job), s.Start))
	if old, err := read(path); err == nil && (old == s || !s.IsFinal && (old.IsFinal || old.Seconds >= s.Seconds)) {
		return nil
	}
	data, err := json.Marshal(s)
	if err = cmp.Or(err, os.MkdirAll(dir, 0o777)); err != nil {
		return atomicfile.Explain(dir, err)
	}
	return atomicfile.Write(path, data)
}

func read(path string) (s Allocation, err error) {
	data, err := os.ReadFile(path)
	if err == nil {
		err = json.Unmarshal(data, &s)
	}
	if err == nil && (s.Job == "" || s.Seconds < 0 || s.Nodes < 0) {
		err = os.ErrInvalid
	}
	return s, err
}

// Load returns the allocations of a results folder at one site, and the names of the files that cannot be read.
func Load(results, site string) (allocations []Allocation, damaged []string) {
	entries, _ := os.ReadDir(filepath.Join(results, Folder)) // without the folder, no job has started
	var all []Allocation
	for _, entry := range entries {
		if name := entry.Name(); name[0] == '.' || filepath.Ext(name) != ".json" {
			continue
		}
		if s, err := read(filepath.Join(results, Folder, entry.Name())); err != nil {
			damaged = append(damaged, filepath.Join(Folder, entry.Name()))
		} else if s.Site == site {
			all = append(all, s)
		}
	}
	slices.SortFunc(all, func(a, b Allocation) int {
		return cmp.Or(cmp.Compare(a.Job, b.Job), cmp.Compare(a.Start, b.Start))
	})
	for _, s := range all {
		// A job that cannot ask Slurm for its start takes its own clock's, which is a little later.
		last := len(allocations) - 1
		if last < 0 || allocations[last].Job != s.Job || s.Start > allocations[last].Start+allocations[last].Seconds || s.IsFinal {
			allocations = append(allocations, s)
		} else if first := &allocations[last]; !first.IsFinal {
			first.Seconds = max(first.Seconds, s.Start+s.Seconds-first.Start)
		}
	}
	return allocations, damaged
}

// Total returns the node-hours of some allocations.
func Total(allocations []Allocation) (nodeHours float64) {
	for _, s := range allocations {
		nodeHours += s.NodeHours()
	}
	return nodeHours
}

// Describe ends a sentence that begins with some jobs, which have held so many node-hours. A budget of 0 is none.
func Describe(nodeHours, budget float64) string {
	s := "have held " + text.Significant(nodeHours) + " node-hours, with warm-ups and any failed or cancelled jobs."
	switch {
	case budget == 0:
		return s
	case nodeHours > budget:
		return s + " That is " + text.Significant(nodeHours-budget) + " over the budget of " + text.Exact(budget) + "."
	default:
		return s + " Of the budget of " + text.Exact(budget) + ", " + text.Significant(budget-nodeHours) + " remain."
	}
}
