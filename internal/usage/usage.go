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

// Allocation is the nodes that one start of a job has held, and for how long. A job that is requeued has several.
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

// NodeHours returns the nodes times the hours.
func (a Allocation) NodeHours() float64 { return float64(a.Nodes) * float64(a.Seconds) / 3600 }

func (a Allocation) end() int64 { return a.Start + a.Seconds }

// Save stores an allocation in a results folder, unless more is known of it already.
func (a Allocation) Save(results string) error {
	dir := filepath.Join(results, Folder)
	path := filepath.Join(dir, fmt.Sprintf("%s-%d.json", filepath.Base(a.Job), a.Start))
	if old, err := read(path); err == nil && (old == a || !a.IsFinal && (old.IsFinal || old.Seconds >= a.Seconds)) {
		return nil
	}
	data, err := json.Marshal(a)
	if err = cmp.Or(err, os.MkdirAll(dir, 0o777)); err != nil {
		return atomicfile.Explain(dir, err)
	}
	return atomicfile.Write(path, data)
}

func read(path string) (a Allocation, err error) {
	data, err := os.ReadFile(path)
	if err == nil {
		err = json.Unmarshal(data, &a)
	}
	if err == nil && (a.Job == "" || a.Seconds < 0 || a.Nodes < 0) {
		err = os.ErrInvalid
	}
	return a, err
}

// Load returns the allocations of a results folder at one site, and the names of the files that cannot be read.
func Load(results, site string) (allocations []Allocation, damaged []string) {
	entries, _ := os.ReadDir(filepath.Join(results, Folder)) // without the folder, no job has started
	var all []Allocation
	for _, entry := range entries {
		if name := entry.Name(); name[0] == '.' || filepath.Ext(name) != ".json" {
			continue
		}
		if a, err := read(filepath.Join(results, Folder, entry.Name())); err != nil {
			damaged = append(damaged, filepath.Join(Folder, entry.Name()))
		} else if a.Site == site {
			all = append(all, a)
		}
	}
	slices.SortFunc(all, func(a, b Allocation) int {
		return cmp.Or(cmp.Compare(a.Job, b.Job), cmp.Compare(a.Start, b.Start))
	})
	for _, a := range all {
		// A job that cannot ask Slurm for its start time uses its own clock, which gives a slightly later time. So two
		// files of one job that overlap in time describe the same allocation.
		last := len(allocations) - 1
		if last < 0 || allocations[last].Job != a.Job || a.Start > allocations[last].end() || a.IsFinal {
			allocations = append(allocations, a)
		} else if first := &allocations[last]; !first.IsFinal {
			first.Seconds = max(first.Seconds, a.end()-first.Start)
		}
	}
	return allocations, damaged
}

// Total returns the node-hours of some allocations.
func Total(allocations []Allocation) (nodeHours float64) {
	for _, a := range allocations {
		nodeHours += a.NodeHours()
	}
	return nodeHours
}

// Describe returns the predicate of a sentence about some jobs: "have held 3 node-hours…". A budget of 0 is none.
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
