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

// ledger remembers the jobs of a folder after Slurm has forgotten them. It is not needed to find
// those in the queue, which go by name, so that a submit which was killed leaves no orphan.
type ledger struct {
	Format int `json:"format"`
	// Setting is the placement that the latest jobs were sized for.
	Setting string  `json:"setting"`
	Jobs    []entry `json:"jobs"`
}

type entry struct {
	ID      string `json:"id"`
	Cluster string `json:"cluster,omitempty"`
	Workers int    `json:"workers"`
}

// site is a results folder and its jobs.
type site struct {
	client
	folder store.Folder // absolute
	// name is shared by all jobs of the folder, and by no others.
	name   string
	ledger ledger
}

func openSite(folder store.Folder, log io.Writer, tries int) (*site, error) {
	dir, err := filepath.Abs(string(folder))
	if err != nil {
		return nil, err
	}
	if resolved, err := filepath.EvalSymlinks(dir); err == nil {
		dir = resolved
	}
	sum := sha256.Sum256([]byte(dir))
	s := &site{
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

func (s *site) ledgerPath() string { return s.folder.Path("slurm", "jobs.json") }

func (s *site) saveLedger() error {
	s.ledger.Format = store.Format
	data, err := json.MarshalIndent(s.ledger, "", " ")
	if err != nil {
		return err
	}
	return atomicfile.Write(s.ledgerPath(), data)
}

// clusters lists those that jobs went to. The empty name is the default cluster.
func (s *site) clusters() []string {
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

// on directs a command's arguments at a cluster.
func on(cluster string, args ...string) []string {
	if cluster == "" {
		return args
	}
	return append([]string{"--clusters=" + cluster}, args...)
}
