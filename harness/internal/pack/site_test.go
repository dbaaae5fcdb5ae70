package pack_test

import (
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"lpscale/harness/config"
	"lpscale/harness/internal/pack"
	"lpscale/harness/plan"
	"lpscale/harness/store"
	"lpscale/internal/testenv"
)

// packed stores the first run of a sweep without making it, and returns the packed copy of the results folder.
func packed(t *testing.T, source, site string) store.Folder {
	dir := t.TempDir()
	var overrides config.Overrides
	if site != "" {
		overrides.Site = testenv.WriteFile(t, dir, "alpha.yaml", site)
	}
	c, err := config.Parse(filepath.Join(dir, "s.yaml"), source, overrides)
	testenv.Must(t, err)
	p, err := plan.New(t.Context(), c)
	testenv.Must(t, err)
	results := store.Folder(filepath.Join(dir, "results"))
	testenv.Must(t, results.Create())
	testenv.Must(t, p.Save(results))
	testenv.Must(t, results.Save(&store.Record{
		Format:  store.Format,
		Key:     p.Runs()[0].Key,
		Workers: 1,
		Repeat:  1,
		Status:  store.OK,
		Seconds: 1,
	}))

	study, err := pack.Read(t.Context(), results)
	testenv.Must(t, err)
	copied := store.Folder(filepath.Join(t.TempDir(), "copy"))
	testenv.Must(t, study.Write(t.Context(), copied))
	return copied
}

func TestAPackLosesTheSettingsOfItsSite(t *testing.T) {
	const (
		sweep    = "problems: hypercube:4\nsolvers: alfamove\nworkers: 1\nrepeats: 1\nbackend: slurm\n"
		siteKeys = "account: proj123, partition: big, qos: low, constraint: icelake, budget: 7"
	)
	for name, copied := range map[string]store.Folder{
		"the configuration": packed(t, sweep+"slurm: {tasks_per_node: 2, "+siteKeys+"}", ""),
		"a site file":       packed(t, sweep+"slurm: {tasks_per_node: 2}", "slurm: {"+siteKeys+"}"),
	} {
		source, err := os.ReadFile(copied.Path(store.ConfigFile))
		testenv.Must(t, err)
		c, err := config.Parse(copied.Path(store.ConfigFile), string(source), config.Overrides{})
		testenv.Must(t, err)
		s := c.Backends[0].Slurm
		if s.Account+s.Partition+s.QOS+s.Constraint != "" || s.Budget != 0 || s.TasksPerNode != 2 {
			t.Errorf("from %s, the packed settings are %+v, want only tasks_per_node", name, s)
		}

		// The labels of the series keep the partition's name, but no file may name the account.
		files := os.DirFS(string(copied))
		testenv.Must(t, fs.WalkDir(files, ".", func(path string, entry fs.DirEntry, err error) error {
			if err != nil || entry.IsDir() {
				return err
			}
			data, err := fs.ReadFile(files, path)
			if strings.Contains(string(data), "proj123") {
				t.Errorf("from %s, the packed %s names the account", name, path)
			}
			return err
		}))
	}
}
