package harness

import (
	"cmp"
	"encoding/json"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"lpscale/harness/analysis"
	"lpscale/harness/config"
	"lpscale/harness/internal/checkout"
	"lpscale/harness/internal/dimension"
	"lpscale/harness/store"
	"lpscale/harness/timings"
	"lpscale/internal/fault"
	"lpscale/internal/lazy"
	"lpscale/internal/text"
	"lpscale/internal/usage"
)

// maxSummaryBytes limits a summary.json.
const maxSummaryBytes = 256 << 20

// summarize analyses a results folder or a table of timings, or reads a summary.json or a folder with one.
func (r Reporter) summarize(input string) (analysis.Summary, error) {
	if store.Folder(input).HasRuns() {
		return r.summarizeRuns(store.Folder(input))
	}
	if checkout.List(store.Folder(input)) != nil {
		return overlayCommits(store.Folder(input))
	}
	if info, err := os.Stat(input); err == nil && info.IsDir() {
		if _, err := os.Stat(filepath.Join(input, "summary.json")); err != nil {
			return analysis.Summary{}, fault.At(input, 0, "holds neither runs nor a summary.json; "+
				"name a folder that run, submit or report wrote")
		}
		input = filepath.Join(input, "summary.json")
	}
	if !isTable(input) {
		content, err := text.Read(input, maxSummaryBytes)
		if err != nil {
			return analysis.Summary{}, err
		}
		return analysis.ParseSummary(input, content)
	}
	manifest, runs, err := cmp.Or(r.Columns, new(timings.Columns)).Read(input)
	if err != nil {
		return analysis.Summary{}, err
	}
	return analysis.Summarize(manifest, runs), nil
}

var summaryKey = lazy.Compile(`"(format|series)"\s*:`)

// isTable tells a table of timings from a folder and from a summary. Other JSON may be hyperfine's.
func isTable(input string) bool {
	if info, err := os.Stat(input); err == nil && info.IsDir() {
		return false
	}
	if !strings.EqualFold(filepath.Ext(input), ".json") {
		return true
	}
	content, err := text.Read(input, maxSummaryBytes)
	if err != nil || !strings.Contains(content, `":`) {
		return false
	}
	// A parameter of hyperfine's may be called like a summary's key.
	var top map[string]json.RawMessage
	if strings.Contains(content, `"results"`) && json.Unmarshal([]byte(content), &top) == nil {
		return top["format"] == nil && top["series"] == nil
	}
	return !summaryKey().MatchString(content)
}

// checkColumns refuses columns that no input has. Of several tables, it refuses the first that needs other flags, with
// advice that holds for them all.
func (r Reporter) checkColumns(inputs ...string) error {
	if r.Columns != nil && r.Columns.IsSet() && !slices.ContainsFunc(inputs, isTable) {
		return fault.Requestf("--workers, --seconds, --rate, --series, --where, --scaling and --decimal " +
			"say how to read a table, and no input is one; remove them")
	}
	tables := slices.DeleteFunc(slices.Clone(inputs), func(input string) bool {
		info, err := os.Stat(input)
		return len(inputs) == 1 || err != nil || !info.Mode().IsRegular() || !isTable(input) // a pipe is read once
	})
	for i := 0; i < len(tables) && len(tables) > 1; i++ {
		_, _, err := cmp.Or(r.Columns, new(timings.Columns)).Read(tables[i])
		var refusal interface{ Among(paths []string) error }
		if errors.As(err, &refusal) {
			return refusal.Among(tables)
		}
	}
	return nil
}

func (r Reporter) summarizeRuns(folder store.Folder) (analysis.Summary, error) {
	runs, err := folder.Load()
	if err != nil {
		return analysis.Summary{}, err
	}
	manifest, err := folder.Manifest()
	stored := manifest
	if r.All {
		builds, err := folder.EarlierBuilds()
		if err != nil {
			return analysis.Summary{}, err
		}
		runs.AddEarlierBuilds(builds)
	}
	if r.All || errors.Is(err, fs.ErrNotExist) {
		manifest = runs.Everything(baseName(string(folder)), manifest.Series...)
	} else if err != nil {
		return analysis.Summary{}, err
	}
	summary := analysis.Summarize(manifest, runs)
	addSpending(&summary, folder, stored)
	return summary, nil
}

// addSpending adds what the jobs of a folder have held at its latest site, if that is on record.
func addSpending(summary *analysis.Summary, folder store.Folder, m store.Manifest) {
	allocations, damaged := usage.Load(string(folder), m.Site)
	for _, name := range damaged {
		summary.Warnings = append(summary.Warnings, name+" is damaged, so the node-hours leave out that job")
	}
	if allocations == nil {
		return
	}
	s := analysis.Spending{Name: summary.Name, Site: m.Site, NodeHours: usage.Total(allocations), Budget: m.Budget}
	unknown := map[string]bool{}
	for _, series := range summary.Series {
		if series.Backend != config.Slurm {
			continue
		}
		for _, origin := range series.Origins {
			for _, job := range origin.Jobs {
				unknown[job] = true
			}
		}
	}
	for _, a := range allocations {
		delete(unknown, a.Job)
	}
	s.Unaccounted = len(unknown)
	if s.Budget > 0 {
		s.Remaining = new(s.Budget - s.NodeHours - usage.HeldBySharers(string(folder), m.Site))
	}
	summary.Spending = []analysis.Spending{s}
}

func baseName(path string) string {
	if absolute, err := filepath.Abs(path); err == nil {
		path = absolute
	}
	return filepath.Base(path)
}

// inputNames names each input of an overlay after its folder or its file. Where two would have the same name, all
// get as much of their paths as tells them apart.
func inputNames(inputs []string) []string {
	var paths, names []string
	for _, input := range inputs {
		path, _ := filepath.Abs(input) // it fails only without a working folder
		if filepath.Base(path) == "summary.json" {
			path = filepath.Dir(path)
		} else if info, err := os.Stat(path); err == nil && !info.IsDir() {
			path = strings.TrimSuffix(path, ".gz")
			path = strings.TrimSuffix(path, filepath.Ext(path))
		}
		paths = append(paths, path)
		names = append(names, filepath.Base(path))
	}
	distinct := func(all []string) int { return len(slices.Compact(slices.Sorted(slices.Values(all)))) }
	if distinct(names) == distinct(paths) {
		return names
	}
	return dimension.PathNames(paths)
}
