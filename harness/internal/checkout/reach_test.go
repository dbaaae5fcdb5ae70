package checkout_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"lpscale/harness/config"
	"lpscale/harness/internal/checkout"
	"lpscale/harness/store"
	"lpscale/internal/fault"
	"lpscale/internal/testenv"
)

// project returns a folder with the repository r, whose bin/app prints the time 1 at its commit and 9 in the working
// tree. The script runs in r before the commit.
func project(t *testing.T, script string) (top string) {
	testenv.Program(t, "git", "git")
	t.Setenv(asExperiment, "yes")
	top = t.TempDir()
	cmd := exec.Command("sh", "-ec", `mkdir -p r/bin; cd r; git init --quiet
		printf '#!/bin/sh\necho time 1\n' >bin/app; chmod +x bin/app
		`+script+`
		git add .; git -c user.name=A -c user.email=a@example.org -c commit.gpgsign=false commit -qm Start
		printf '#!/bin/sh\necho time 9\n' >bin/app`)
	cmd.Dir = top
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	return top
}

// measure returns the time of a command at the project's commit. The results lie within the repository.
func measure(t *testing.T, top, command string) (seconds float64, err error) {
	source := "{workers: 1, repeats: 1, warmup: 0, solvers: {name: command, seconds: 'time (.+)', " + command + "}}"
	c, err := config.Parse(top+"/r/s.yaml", strings.ReplaceAll(source, "TOP", top), config.Overrides{})
	testenv.Must(t, err)
	sweeper, err := checkout.New(t.Context(), c, store.Folder(top+"/r/results"))
	testenv.Must(t, err)
	commit, err := sweeper.Find(t.Context(), "HEAD")
	testenv.Must(t, err)
	testenv.Must(t, sweeper.Follow(t.Context(), commit))
	state, err := sweeper.Measure(t.Context(), commit, 1)
	runs, _ := state.Folder.Load()
	for _, r := range runs.Records {
		seconds = r.Seconds
	}
	return seconds, err
}

func TestACommandRunsTheCommitsCodeOrIsRefused(t *testing.T) {
	for _, c := range []struct{ name, script, variable, command, refusal string }{
		{name: "tracked link", script: `ln -s "$PWD/bin/app" link`, command: "argv: [./link]"},
		{name: "link out", script: "cp bin/app ../tool; ln -s ../tool link", command: "argv: [./link]"},
		{name: "outside link", script: "ln -s r/bin/app ../link", command: "argv: [sh, -c, 'exec TOP/link']"},
		{name: "own PATH", variable: "PATH=TOP/r/bin:$PATH", command: "argv: [app], env: {PATH: 'TOP/r/bin:/bin'}"},
		{name: "unused PATH", variable: "PATH=TOP/r/bin:$PATH", command: "argv: [sh, -c, 'cd bin && ../bin/app']"},
		{name: "unused variable", variable: "WORKSPACE=TOP/r", command: "argv: [bin/app]"},
		{name: "own variable", variable: "APP=TOP/r", command: "argv: [sh, -c, $APP/bin/app], env: {APP: TOP/r}"},
		{name: "PATH", variable: "PATH=TOP/r/bin:$PATH", command: "argv: [app]", refusal: "on the PATH"},
		{
			name:     "link on the PATH",
			script:   "ln -s r/bin/app ../tool",
			variable: "PATH=TOP:$PATH",
			command:  "argv: [sh, -c, 'true; tool']",
			refusal:  "on the PATH",
		},
		{name: "variable", variable: "APP=TOP/r", command: "argv: [sh, -c, $APP/bin/app]", refusal: "variable APP"},
		{name: "loader", variable: "PYTHONPATH=/a:TOP/r", command: "argv: [bin/app]", refusal: "PYTHONPATH"},
		{name: "home", variable: "HOME=TOP", command: "argv: [sh, -c, 'exec ~/r/bin/app']", refusal: "the word"},
		{name: "cd", command: "argv: [sh, -c, 'cd TOP && r/bin/app']", refusal: "the word"},
		{name: "parameter", command: "argv: ['{top}/r/bin/app'], params: {top: TOP}", refusal: "the word"},
		{name: "script", script: `echo "$PWD/bin/app" >go.sh`, command: "argv: [sh, go.sh]", refusal: "go.sh"},
		{
			name:    "script beside the repository",
			script:  `printf 'top=$(dirname "$0")\n"$top"/r/bin/app\n' >../go.sh`,
			command: "argv: [sh, ../go.sh]",
			refusal: "go.sh",
		},
		{
			name:    "makefile",
			script:  `printf 'all:\n\trm %s/bin/app\n' "$PWD" >bin/Makefile`,
			command: "argv: [bin/app], prepare: [make, -C, bin]",
			refusal: "Makefile",
		},
	} {
		if c.refusal == "" && c.name != "tracked link" && !testenv.IsSlow() {
			continue
		}
		t.Run(c.name, func(t *testing.T) {
			top := project(t, c.script)
			if name, value, ok := strings.Cut(c.variable, "="); ok {
				t.Setenv(name, os.ExpandEnv(strings.ReplaceAll(value, "TOP", top)))
			}
			seconds, err := measure(t, top, c.command)
			if c.refusal == "" && (err != nil || seconds != 1) {
				t.Errorf("got %v and %v, want the commit's time", seconds, err)
			}
			if c.refusal != "" && (!fault.IsRequest(err) || !strings.Contains(err.Error(), c.refusal) || seconds != 0) {
				t.Errorf("got %v and %v, want a refusal of %s", seconds, err, c.refusal)
			}
		})
	}
}

func TestACommitIsMeasuredAnewWhenAnOutsideFileChanges(t *testing.T) {
	top := project(t, "")
	const command = "argv: [sh, ../outer.sh, TOP/data], prepare: [sh, ../make.sh]"
	files := map[string]string{
		"outer.sh": "echo time $(($(sh " + filepath.Join(top, "inner.sh") + ") * $(cat $1) * $(cat made)))",
		"inner.sh": "echo 1",
		"data":     "1",
		"make.sh":  "echo 1 >made",
	}
	for name, content := range files {
		testenv.WriteFile(t, top, name, content)
	}
	for _, step := range []struct {
		name, content string
		seconds       float64
	}{
		{name: "data", content: "1", seconds: 1},
		{name: "inner.sh", content: "echo 2", seconds: 2},
		{name: "data", content: "3", seconds: 6},
		{name: "make.sh", content: "echo 5 >made", seconds: 30},
	} {
		testenv.WriteFile(t, top, step.name, step.content)
		if seconds, err := measure(t, top, command); err != nil || seconds != step.seconds {
			t.Errorf("after writing %s: got %v and %v, want %v", step.name, seconds, err, step.seconds)
		}
	}
}

func TestAPathThatAShellWouldSplitIsRefused(t *testing.T) {
	for command, isRefused := range map[string]bool{
		"argv: [bin/app], prepare: [sh, -c, 'ls ../scratch']":                   true,
		"argv: [bin/app], prepare: [sh, -c, 'ls {b}'], params: {b: ../scratch}": true,
		"argv: [bin/app], prepare: [sh, -c, 'ls $B'], env: {B: ../scratch}":     true,
		`argv: [bin/app], prepare: [sh, -c, 'ls "$B"'], env: {B: ../scratch}`:   false,
		"argv: [bin/app], prepare: [ls, ../scratch]":                            false,
	} {
		top := filepath.Join(t.TempDir(), "my work")
		testenv.Must(t, os.Rename(project(t, "mkdir ../scratch"), top))
		seconds, err := measure(t, top, command)
		if isRefused && (err == nil || !strings.Contains(err.Error(), "would split")) || !isRefused && seconds != 1 {
			t.Errorf("%s: got %v and %v", command, seconds, err)
		}
	}
}
