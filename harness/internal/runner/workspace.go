package runner

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"lpscale/harness/store"
	"lpscale/internal/atomicfile"
	"lpscale/internal/fault"
	"lpscale/internal/host"
	"lpscale/internal/list"
	"lpscale/internal/proc"
	"lpscale/internal/text"
)

// inWorkspace starts a command in the run's working folder, and keeps what it writes to its output file. With
// templates or fresh_folder it is a fresh one among the logs, which stays only if the run fails.
func (j program) inWorkspace(record *store.Record, c proc.Command, nodes int, start func(proc.Command) error) error {
	if err := j.checkInputs(); err != nil {
		return err
	}
	if err := j.solutionFile(nodes).age(); err != nil {
		return err
	}
	err := j.withFiles(record, c, nodes, start)
	return cmp.Or(j.checkInputs(), j.checkProblem(j.Run.Run), err)
}

func (j program) checkInputs() error {
	changed := j.Command.ChangedInputs(j.Values(0))
	if changed == nil {
		return nil
	}
	return fault.Fatal{Cause: fmt.Errorf("an input has changed during the sweep (%s), so further runs would not be "+
		"of the same thing; if prepare or the program writes there, narrow inputs to the files that neither writes, "+
		"with a pattern such as src/*.c in place of a folder, and run the sweep again",
		text.Some(list.Map(changed, text.Quote), 3))}
}

func (j program) withFiles(record *store.Record, c proc.Command, nodes int, start func(proc.Command) error) error {
	command := j.Command
	stem := strings.TrimSuffix(j.log, ".log")
	if command.HasFreshFolder() {
		var err error
		if c.Dir, err = j.makeFolder(nodes); err != nil {
			return fault.Fatal{Cause: err}
		}
	}
	fill := command.Filler(j.Values(nodes))
	if command.Stdin != "" {
		c.Stdin = j.findStdin(c.Dir, fill(command.Stdin))
	}
	if command.Output == "" {
		return start(c)
	}
	root, err := os.OpenRoot(c.Dir)
	if err != nil {
		return err
	}
	defer func() { _ = root.Close() }() // it was only read
	output := outputFile{root: root, name: fill(command.Output)}
	if err := output.mark(); err != nil {
		return fault.Fatal{Cause: err}
	}
	err = start(c)
	keepErr := output.keep(j.Folder.Path(stem + ".output"))
	if keepErr == nil {
		record.Output = stem + ".output"
	}
	return cmp.Or(err, keepErr)
}

func (j program) workFolder() string {
	return j.Folder.Path(strings.TrimSuffix(j.log, ".log") + ".work")
}

// tidy removes the fresh folder of a run that went well.
func (j program) tidy(record *store.Record, err error) {
	if err == nil && record.Status == store.OK && j.Command.HasFreshFolder() {
		os.RemoveAll(j.workFolder())
	}
}

// makeFolder writes the templates into a new folder, and links the inputs there.
func (j program) makeFolder(nodes int) (string, error) {
	command := j.Command
	dir, err := filepath.Abs(j.workFolder())
	if err = errors.Join(err, os.RemoveAll(dir), os.Mkdir(dir, 0o777)); err != nil {
		return "", atomicfile.Explain(dir, err)
	}
	// No name can leave a root, whatever a parameter has put into it.
	root, err := os.OpenRoot(dir)
	if err != nil {
		return "", err
	}
	defer func() { _ = root.Close() }() // its files are closed already
	for _, file := range command.FillTemplates(j.Values(nodes)) {
		mode := fs.FileMode(0o666)
		if strings.HasPrefix(file.Text, "#!") {
			mode = 0o777
		}
		if err := cmp.Or(root.MkdirAll(filepath.Dir(file.Name), 0o777),
			root.WriteFile(file.Name, []byte(file.Text), mode)); err != nil {
			return "", fmt.Errorf("cannot write the template %s within the run's folder: %w",
				text.Quote(file.Name), err)
		}
	}
	inputs, err := command.InputFiles(j.Values(0))
	for _, name := range inputs {
		if err == nil && filepath.IsLocal(name) {
			err = cmp.Or(root.MkdirAll(filepath.Dir(name), 0o777), root.Symlink(filepath.Join(command.Dir, name), name))
		}
	}
	return dir, err
}

// findStdin prefers a file of the working folder, which may be a template.
func (j program) findStdin(dir, name string) string {
	if filepath.IsLocal(name) && host.Exists(filepath.Join(dir, name)) {
		return filepath.Join(dir, name)
	}
	return host.InDir(j.Command.Dir, name)
}
