package checkout_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"

	"lpscale/cli"
	"lpscale/harness/config"
	"lpscale/harness/internal/checkout"
	"lpscale/harness/store"
	"lpscale/internal/testenv"
)

// asExperiment names the variable that makes this binary act as experiment, which a Sweeper starts for each commit.
const asExperiment = "LPSCALE_TEST_AS_EXPERIMENT"

func TestMain(m *testing.M) {
	if os.Getenv(asExperiment) != "" {
		cli.Main()
		return
	}
	m.Run()
}

func TestAStoredCommitIsReusedOnlyForTheSameConfigurationAndInputs(t *testing.T) {
	if _, err := exec.LookPath("git"); err != nil {
		testenv.Lack(t, "git is not installed (Debian: git)")
	}
	t.Setenv(asExperiment, "yes")
	repository := t.TempDir()
	results := store.Folder(t.TempDir())
	testenv.WriteFile(t, repository, "app.sh", "echo time $(($1 * $(cat untracked)))\n")
	git := exec.Command("sh", "-ec", `git init --quiet; git add app.sh
		git -c user.name=A -c user.email=a@example.org -c commit.gpgsign=false commit --quiet --message Start`)
	git.Dir = repository
	if out, err := git.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}

	for _, step := range []struct {
		name, argument, input string
		isReused              bool
		seconds               float64
	}{
		{name: "the first sweep", argument: "2", input: "5", seconds: 10},
		{name: "the same sweep", argument: "2", input: "5", seconds: 10, isReused: true},
		{name: "another argument", argument: "3", input: "5", seconds: 15},
		{name: "another input", argument: "3", input: "7", seconds: 21},
	} {
		testenv.WriteFile(t, repository, "untracked", step.input)
		source := "{workers: 1, repeats: 1, warmup: 0, solvers: {name: command, argv: [sh, app.sh, " +
			step.argument + "], inputs: untracked, seconds: 'time (.+)'}}"
		c, err := config.Parse(filepath.Join(repository, "s.yaml"), source, config.Overrides{})
		testenv.Must(t, err)
		sweeper, err := checkout.New(t.Context(), c, results)
		testenv.Must(t, err)
		commit, err := sweeper.Find(t.Context(), "HEAD")
		testenv.Must(t, err)
		if got := sweeper.IsDone(commit, 1); got != step.isReused {
			t.Errorf("%s: IsDone is %t", step.name, got)
		}

		state, err := sweeper.Measure(t.Context(), commit, 1)
		testenv.Must(t, err)
		runs, err := state.Folder.Load()
		testenv.Must(t, err)
		var times []float64
		for _, r := range runs.Records {
			times = append(times, r.Seconds)
		}
		if !state.IsComplete || !slices.Contains(times, step.seconds) {
			t.Errorf("%s: the times are %v, want %v among them; state: %+v", step.name, times, step.seconds, state)
		}
	}
}
