package cli

import (
	"cmp"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"time"

	"lpscale/harness"
	"lpscale/harness/config"
	"lpscale/harness/plan"
	"lpscale/harness/store"
	"lpscale/internal/fault"
	"lpscale/internal/host"
	"lpscale/internal/lazy"
	"lpscale/internal/list"
	"lpscale/internal/placeholder"
	"lpscale/internal/shell"
	"lpscale/internal/text"
)

// pipeWait is how long the writer of a pipe has to begin. CI and ssh pass on pipes that stay idle.
const pipeWait = 200 * time.Millisecond

// descriptorPath matches what a shell puts in the place of <(command).
var descriptorPath = lazy.Compile(`/(dev|proc/self)/fd/([3-9]|\d\d+)\b`)

// stdinAdvice says how to give each run the same input.
func stdinAdvice() string {
	how := "< FILE"
	if runtime.GOOS != "linux" { // only Linux tells the name of an open file
		how = "--set solvers.command.stdin=FILE"
	}
	return "save the input in a file and give that with " + how + ", or add < /dev/null if the program needs none"
}

// stdinFile returns the file that the shell has opened for a command line, or nothing. It refuses any data that only
// one run could read.
func stdinFile(argv []string) (string, error) {
	if i := slices.IndexFunc(argv, descriptorPath().MatchString); i >= 0 {
		return "", fault.Requestf("%s is open in the shell, and only one run could read it; "+
			"save its data in a file, and name that", text.Quote(argv[i]))
	}
	input := shell.Examine(os.Stdin, pipeWait)
	if input.HasData && input.Path == "" {
		return "", fault.Requestf("standard input has data that only one run could read; %s", stdinAdvice())
	}
	if placeholder.Command.Names(filepath.Base(input.Path)) != nil {
		return "", fault.Requestf("the name of standard input, %s, would be read as a placeholder; rename the file",
			text.Quote(filepath.Base(input.Path)))
	}
	dir, _ := os.Getwd()                // the configuration reports its lack
	dir, _ = filepath.EvalSymlinks(dir) // the file's path has no links either
	if relative, ok := host.Within(dir, input.Path); ok && input.Path != "" {
		return "./" + relative, nil
	}
	return input.Path, nil
}

// checkLateInput looks at standard input again after a sweep, as the writer of a pipe may have been slow.
func checkLateInput(sweep harness.Sweep) error {
	switch input := shell.Examine(os.Stdin, 0); {
	case input.HasData && input.Path == "":
		return fault.Requestf("data came on standard input after the sweep began, so these times are of runs "+
			"without it; %s", stdinAdvice())
	case input.IsIdle:
		sweep.Warnf("nothing has come through the pipe on standard input, so the program got no input; %s",
			stdinAdvice())
	}
	return nil
}

// watchVariables calls run, and then warns if the sweep rests on runs that the shell gave other variables.
func watchVariables(sweep harness.Sweep, isDryRun bool, run func() error) error {
	if !slices.ContainsFunc(sweep.Plan.Series, (*plan.Series).IsProgram) {
		return run()
	}
	path := sweep.Folder.Path("variables.json")
	journal := shell.ReadJournal(path, os.Environ(), time.Now())
	save := func() error {
		if isDryRun || !sweep.Folder.HasRuns() && !host.Exists(sweep.Folder.Path("commits")) {
			return nil
		}
		return journal.Save(path)
	}
	_ = save() // this is for a sweep that gets killed; the second call reports an error
	err := run()
	if fault.IsRequest(err) {
		return err
	}
	warnOfVariables(sweep, journal)
	return cmp.Or(err, save())
}

func warnOfVariables(sweep harness.Sweep, journal shell.Journal) {
	var names []string
	count := 0
	note := func(record *store.Record, own config.Values) {
		changed := slices.DeleteFunc(journal.Changed(record.Provenance.Started), func(name string) bool {
			return slices.ContainsFunc(own, func(v config.Value) bool { return v.Name == name })
		})
		if len(changed) > 0 {
			names = list.Ascending(append(names, changed...))
			count++
		}
	}
	stored, _ := sweep.Folder.Load() // the sweep has reported any fault of its folders
	for _, r := range sweep.Plan.Runs() {
		if record := stored.Records[r.ID()]; record != nil && r.Series.IsProgram() {
			note(record, r.Command.Env)
		}
	}
	commits, _ := os.ReadDir(sweep.Folder.Path("commits")) // most folders have none
	for _, commit := range commits {
		stored, _ := store.Folder(sweep.Folder.Path("commits", commit.Name())).Load()
		for _, record := range stored.Records {
			note(record, nil)
		}
	}
	if count > 0 {
		sweep.Warnf("reusing %s for which the shell had other variables: %s. If the program reads any of those, "+
			"choose a new folder with --out.", text.Count(count, "stored run"),
			text.OneLine(text.Some(names, 20)))
	}
}
