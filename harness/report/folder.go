package report

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"lpscale/internal/atomicfile"
)

// outputFolder is a folder of plots or of tables, in which the user may keep files too.
type outputFolder struct {
	dir     string
	endings []string
	// isReserved says which names always belong to a report. The file list has the last report's other names.
	isReserved func(name string) bool
	list       string
}

// keepOnly removes the files of an earlier report whose names this one lacks, as they would pass for current ones.
func (f outputFolder) keepOnly(current []string) error {
	listed := slices.DeleteFunc(slices.Clone(current), f.isReserved)
	list := filepath.Join(f.dir, f.list)
	earlier, _ := os.ReadFile(list) // without it, there were no other names
	entries, _ := os.ReadDir(f.dir) // without the folder nothing is stale
	for _, entry := range entries {
		ending := filepath.Ext(entry.Name())
		name := strings.TrimSuffix(entry.Name(), ending)
		isOurs := f.isReserved(name) || slices.Contains(strings.Fields(string(earlier)), name)
		isStale := isOurs && slices.Contains(f.endings, ending) && !slices.Contains(current, name)
		if isStale || entry.Name() == f.list && len(listed) == 0 {
			if err := os.Remove(filepath.Join(f.dir, entry.Name())); err != nil {
				return err
			}
		}
	}
	if len(listed) == 0 {
		return nil
	}
	return atomicfile.Write(list, []byte(strings.Join(listed, "\n")+"\n"))
}
