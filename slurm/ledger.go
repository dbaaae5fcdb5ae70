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
	"strconv"
	"syscall"

	"lpscale/harness/config"
	"lpscale/harness/store"
	"lpscale/internal/atomicfile"
	"lpscale/internal/list"
	"lpscale/internal/text"
)

// ledger records the jobs of a folder, so that they are known after Slurm has purged them. A queued
// job that it lacks is known by its folder and script, so that a killed submit leaves no orphan.
type ledger struct {
	Format int `json:"format"`
	// Setting is the placement that the latest jobs were sized for.
	Setting string `json:"setting"`
	// Site is that of the latest jobs.
	Site string `json:"site,omitempty"`
	// Clusters lists the clusters that jobs have been sent to, other than the default one.
	Clusters []string `json:"clusters,omitempty"`
	Jobs     []entry  `json:"jobs"`
}

// has reports whether a job is recorded.
func (l ledger) has(j queued) bool {
	return slices.ContainsFunc(l.Jobs, func(e entry) bool { return e.ID == j.ID && e.task == j.task })
}

// entry identifies a submitted job.
type entry struct {
	ID      string `json:"id"`
	Cluster string `json:"cluster,omitempty"`
	task
	Site string `json:"site,omitempty"`
	// Dir is the results folder, as it was called then.
	Dir string `json:"dir,omitempty"`
	// Nodes and Minutes are the most that the job can hold. The first two releases stored neither.
	Nodes   int              `json:"nodes,omitempty"`
	Minutes config.TimeLimit `json:"minutes,omitempty"`
}

// jobSet is a results folder and its jobs.
type jobSet struct {
	client
	folder store.Folder // absolute
	// name is given to all jobs of the folder, and to no others. A site may change it.
	name   string
	ledger ledger
	// elsewhere are the jobs that the last look at the queue found at an earlier path of the folder.
	elsewhere            []queued
	hasWarnedOfElsewhere bool
}

func openJobSet(folder store.Folder, log io.Writer, patience int) (*jobSet, error) {
	dir, err := filepath.Abs(string(folder))
	if err != nil {
		return nil, err
	}
	if resolved, err := filepath.EvalSymlinks(dir); err == nil {
		dir = resolved
	}
	sum := sha256.Sum256([]byte(dir))
	s := &jobSet{
		client: client{dir: dir, log: log, patience: patience},
		folder: store.Folder(dir),
		name:   fmt.Sprintf("lpscale-%x", sum[:5]),
	}
	data, err := os.ReadFile(s.ledgerPath())
	if err == nil {
		err = json.Unmarshal(data, &s.ledger)
	}
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		s.ledger = ledger{}
		text.Warn(log, fmt.Sprintf("%s cannot be read (%v), so jobs that have left the queue are not shown",
			s.ledgerPath(), err))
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

// cancelledMark returns the path of the empty file that says that the user has cancelled a job. It is a file of its
// own because cancel does not hold the folder's lock, and so may not rewrite the ledger.
func (s *jobSet) cancelledMark(j entry) string {
	return s.folder.Path("slurm", j.name()+"-"+j.ID+".cancelled")
}

// clusters returns the clusters that jobs were submitted to. The empty name is the default cluster.
func (s *jobSet) clusters() []string {
	names := append(list.Map(s.ledger.Jobs, func(e entry) string { return e.Cluster }), s.ledger.Clusters...)
	if names == nil {
		return []string{""}
	}
	return list.Ascending(names)
}

// users returns the ids of this user and of the one who submitted the jobs, who may share the folder.
func (s *jobSet) users() string {
	users := strconv.Itoa(os.Getuid())
	if info, err := os.Stat(s.ledgerPath()); err == nil {
		if owner := int(info.Sys().(*syscall.Stat_t).Uid); owner != os.Getuid() {
			users += "," + strconv.Itoa(owner)
		}
	}
	return users
}

// withCluster returns args preceded by the option that selects cluster, unless that is the default.
func withCluster(cluster string, args ...string) []string {
	if cluster == "" {
		return args
	}
	return append([]string{"--clusters=" + cluster}, args...)
}
