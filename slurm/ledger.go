package slurm

import (
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"lpscale/harness/store"
	"lpscale/internal/atomicfile"
)

// reportJob stands for the job that writes the report, where a worker count is expected.
const reportJob = 0

// ledger records the jobs of a folder, so that they are known after Slurm has purged them. Queued
// jobs are found by name, not through the ledger, so that a killed submit leaves no orphan.
type ledger struct {
	Format int `json:"format"`
	// Setting is the placement that the latest jobs were sized for.
	Setting string  `json:"setting"`
	Jobs    []entry `json:"jobs"`
}

// entry identifies a submitted job.
type entry struct {
	ID      string `json:"id"`
	Cluster string `json:"cluster,omitempty"`
	Workers int    `json:"workers"`
}

// jobSet is a results folder and its jobs.
type jobSet struct {
	client
	folder store.Folder // absolute
	// name is shared by all jobs of the folder, and by no others.
	name   string
	ledger ledger
}

func openJobSet(folder store.Folder, log io.Writer, tries int) (*jobSet, error) {
	dir, err := filepath.Abs(string(folder))
	if err != nil {
		return nil, err
	}
	if resolved, err := filepath.EvalSymlinks(dir); err == nil {
		dir = resolved
	}
	sum := sha256.Sum256([]byte(dir))
	s := &jobSet{
		client: client{dir: dir, env: environment(nil), log: log, tries: tries},
		folder: store.Folder(dir),
		name:   fmt.Sprintf("lpscale-%x", sum[:5]),
	}
	data, err := os.ReadFile(s.ledgerPath())
	if err == nil {
		err = json.Unmarshal(data, &s.ledger)
	}
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		s.ledger = ledger{}
		fmt.Fprintf(log, "warning: %s cannot be read (%v), so jobs that have left the queue are not shown\n",
			s.ledgerPath(), err)
	}
	return s, nil
}

func (s *jobSet) ledgerPath() string { return s.folder.Path("slurm", "jobs.json") }

func (s *jobSet) saveLedger() error {
	s.ledger.Format = store.Format
	data, err := json.MarshalIndent(s.ledger, "", " ")
	if err != nil {
		return err
	}
	return atomicfile.Write(s.ledgerPath(), data)
}

// clusters returns the clusters that jobs were submitted to. The empty name is the default cluster.
func (s *jobSet) clusters() []string {
	var names []string
	for _, e := range s.ledger.Jobs {
		if !slices.Contains(names, e.Cluster) {
			names = append(names, e.Cluster)
		}
	}
	if names == nil {
		return []string{""}
	}
	return names
}

// withCluster returns args preceded by the option that selects cluster, unless that is the default.
func withCluster(cluster string, args ...string) []string {
	if cluster == "" {
		return args
	}
	return append([]string{"--clusters=" + cluster}, args...)
}
