package runner

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime/debug"

	"lpscale/harness/catalog"
	"lpscale/harness/config"
	"lpscale/harness/internal/invoke"
	"lpscale/harness/internal/measure"
	"lpscale/harness/internal/verdict"
	"lpscale/harness/plan"
	"lpscale/internal/atomicfile"
	"lpscale/internal/fault"
	"lpscale/internal/host"
	"lpscale/internal/memo"
	"lpscale/solver/lp"
	"lpscale/solver/lpfile"
)

// problemCache keeps the problem of the last run, which the next one most often shares.
type problemCache struct {
	spec  *catalog.Problem
	built *lp.Problem
	// sum is the checksum of the problem as it was built.
	sum uint64
	// memo is what solvers have kept of their work on it.
	memo  memo.Cache
	judge *verdict.Judge
}

func (c *problemCache) get(spec *catalog.Problem) (*lp.Problem, error) {
	if spec != c.spec {
		*c = problemCache{}
		built, err := spec.Build()
		if err != nil {
			return nil, err
		}
		*c = problemCache{spec: spec, built: built, sum: measure.Checksum(built)}
		c.judge = verdict.New(built, spec.Expected)
	}
	// The last run's share of a large problem must be gone before the next is built.
	if spec.Shape.Nonzeros > 1e6 {
		debug.FreeOSMemory()
	}
	return c.built, nil
}

// checkUnchanged drops a problem that a solver has written to.
func (c *problemCache) checkUnchanged() error {
	if measure.Checksum(c.built) != c.sum {
		*c = problemCache{}
		return measure.ErrChanged
	}
	return nil
}

// writtenFile is a file of a problem as the harness wrote it.
type writtenFile struct {
	path, digest string
	info         fs.FileInfo
}

// isIntact reports whether the file still has its contents. It reads the file only if that has been touched.
func (f writtenFile) isIntact() bool {
	now, err := os.Stat(f.path)
	if err == nil && host.IdentityOf(now) == host.IdentityOf(f.info) && now.ModTime().Equal(f.info.ModTime()) {
		return true
	}
	return host.FileDigest(f.path) == f.digest
}

// problemPaths returns the files in which a run's command expects its problem.
func (e *Executor) problemPaths(r plan.Run) (paths []string) {
	for _, name := range []string{config.ProblemMPS, config.ProblemMTX} {
		if r.Series.IsSolvingProgram() && r.Command.Uses(name) {
			paths = append(paths, invoke.ProblemPath(e.Folder, r)+filepath.Ext(name))
		}
	}
	return paths
}

// WriteProblem makes sure that the files of a run's problem are there, if its command is told of any. Each is
// written once, so that all programs read the same bytes.
func (e *Executor) WriteProblem(r plan.Run) error {
	for _, path := range e.problemPaths(r) {
		if e.written[path] != nil {
			continue
		}
		files, err := e.write(r, path)
		if err != nil {
			return fault.Fatal{Cause: err}
		}
		if e.written == nil {
			e.written = map[string][]writtenFile{}
		}
		e.written[path] = files
	}
	return nil
}

// write leaves a file of an earlier sweep in its place if it is right, as another job may be reading it.
func (e *Executor) write(r plan.Run, path string) (files []writtenFile, err error) {
	p, err := e.problems.get(r.Problem)
	if err != nil {
		return nil, err
	}
	dir := filepath.Dir(path)
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, atomicfile.Explain(dir, err)
	}
	drafts, err := os.MkdirTemp(dir, ".new-")
	if err != nil {
		return nil, atomicfile.Explain(dir, err)
	}
	defer os.RemoveAll(drafts)
	names, err := lpfile.Write(filepath.Join(drafts, filepath.Base(path)), p)
	for _, draft := range names {
		f := writtenFile{path: filepath.Join(dir, filepath.Base(draft)), digest: host.FileDigest(draft)}
		if err == nil && host.FileDigest(f.path) != f.digest {
			err = os.Rename(draft, f.path)
		}
		if err == nil {
			f.info, err = os.Stat(f.path)
		}
		files = append(files, f)
	}
	return files, err
}

// checkProblem returns an error if a run has changed the files of its problem, which the next run then gets anew.
func (e *Executor) checkProblem(r plan.Run) (err error) {
	for _, path := range e.problemPaths(r) {
		for _, f := range e.written[path] {
			if !f.isIntact() {
				delete(e.written, path)
				err = errors.Join(err, fmt.Errorf("%s changed while the program ran; have the program only read it",
					filepath.Base(f.path)))
			}
		}
	}
	return err
}
