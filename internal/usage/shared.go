package usage

import (
	"os"
	"path/filepath"
	"slices"

	"lpscale/internal/atomicfile"
	"lpscale/internal/host"
)

// Sharers returns the other folders whose jobs are paid from the budget of a results folder. One budget covers a folder
// and the folders of all its commits, which are commits/HASH within it and have a file commit.json.
func Sharers(results string) []string {
	results, _ = filepath.Abs(results) // without a working folder, nothing can be read anyway
	top := results
	if parent := filepath.Dir(results); filepath.Base(parent) == "commits" && host.Exists(results+"/commit.json") {
		top = filepath.Dir(parent)
	}
	folders := []string{top}
	entries, _ := os.ReadDir(filepath.Join(top, "commits")) // most folders have no commits
	for _, entry := range entries {
		if folder := filepath.Join(top, "commits", entry.Name()); host.Exists(folder + "/slurm") {
			folders = append(folders, folder)
		}
	}
	return slices.DeleteFunc(folders, func(folder string) bool { return folder == results })
}

// HeldBySharers returns the node-hours that the Sharers of a folder have held at a site. Their own reports name any
// damaged file.
func HeldBySharers(results, site string) (nodeHours float64) {
	for _, dir := range Sharers(results) {
		allocations, _ := Load(dir, site)
		nodeHours += Total(allocations)
	}
	return nodeHours
}

// shortfallFile says what the budget has left out of a folder's sweep. With it, the command that started a commit's
// sweep can tell a lack of budget from a fault of the commit.
const shortfallFile = "slurm/shortfall.txt"

// SaveShortfall records what the budget has left out of a folder's sweep. An empty message removes the record.
func SaveShortfall(results, message string) error {
	if message == "" {
		return os.RemoveAll(filepath.Join(results, shortfallFile))
	}
	return atomicfile.Write(filepath.Join(results, shortfallFile), []byte(message))
}

// Shortfall returns what SaveShortfall has recorded.
func Shortfall(results string) string {
	message, _ := os.ReadFile(filepath.Join(results, shortfallFile)) // without the file, nothing was left out
	return string(message)
}
