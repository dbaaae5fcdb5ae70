package harness

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"lpscale/harness/config"
	"lpscale/harness/plan"
	"lpscale/harness/store"
	"lpscale/internal/host"
	"lpscale/internal/proc"
	"lpscale/internal/text"
	"lpscale/solver"
)

// searchedOutput is how much of the end of a program's output is searched for its time.
const searchedOutput = 64 << 20

// program returns the command line of a run of the command solver.
func program(r plan.Run) proc.Command {
	var c proc.Command
	if r.Launches() {
		c = launcher(r.Series.On, r.Ranks())
	} else if r.Series.Layout == solver.Threads {
		c.Env = []string{fmt.Sprint("OMP_NUM_THREADS=", r.Workers)}
	}
	argv, env := r.Command.Fill(r.Workers, r.Ranks(), r.Repeat)
	// mpirun hands ranks on other hosts only the variables that it is told to.
	if r.Launches() && filepath.Base(c.Argv[0]) == "mpirun" {
		for _, v := range r.Command.Env {
			c.Argv = append(c.Argv, "-x", v.Name)
		}
	}
	return proc.Command{Env: append(c.Env, env...), Argv: append(c.Argv, argv...), Dir: r.Command.Dir}
}

// runCommand times a user's program. Its output is kept whatever happens.
func (e *executor) runCommand(ctx context.Context, r plan.Run, record *store.Record) error {
	ctx, cancel := context.WithTimeoutCause(ctx, e.timeout, errTimeout)
	defer cancel()
	record.Provenance.Revision, record.Provenance.Go = "", ""
	if nodes := os.Getenv("SLURM_JOB_NODELIST"); nodes != "" && r.Launches() {
		record.Provenance.Hosts = []string{nodes}
	}
	if r.Launches() {
		record.Provenance.Binding = r.Series.On.Bind()
	}
	record.Oversubscribed = (!r.Launches() || r.Series.On.OnThisMachine()) && max(r.Workers, r.Ranks()) > host.Cores()
	start := time.Now()
	wall, err := e.launch(ctx, r, record)
	if err != nil {
		return err
	}
	output := strings.ReplaceAll(text.Tail(e.folder.Path(record.Log), searchedOutput), "\r", "")
	if expect := r.Command.Expect; expect == "" {
		record.Warnings = append(record.Warnings, "only the program's exit status vouches for its answers; set expect to check its output too")
	} else if !expect.Regexp().MatchString(output) {
		record.Status, record.Cause = store.Wrong, fmt.Sprintf("the output does not match expect, %s", text.Quote(string(expect)))
		return nil
	}
	if r.Command.Seconds == "" {
		if record.Seconds = wall; r.Launches() {
			record.Warnings = append(record.Warnings, "wall time includes the launcher's own; set seconds to use the time that the program prints")
		}
		return nil
	}
	times, err := printedTimes(r.Command.Seconds, output)
	if err != nil {
		return err
	}
	record.Seconds = slices.Max(times)
	record.LaunchSeconds = max(0, wall-record.Seconds)
	if slices.Min(times) != record.Seconds {
		record.Warnings = append(record.Warnings, "the program prints several times, of which the longest is taken")
	}
	if record.Seconds > 1.1*time.Since(start).Seconds()+0.01 {
		record.Warnings = append(record.Warnings, "the printed time is longer than the program ran; check that it is elapsed time, in seconds")
	}
	return nil
}

func printedTimes(pattern config.Pattern, output string) ([]float64, error) {
	var times []float64
	for _, m := range pattern.Regexp().FindAllStringSubmatch(output, -1) {
		// A pattern like [0-9.]+ also takes the full stop that ends a sentence.
		seconds, err := text.Number(strings.TrimSuffix(strings.TrimSpace(m[1]), "."))
		if err != nil || seconds < 0 || !isFinite(seconds) {
			return nil, fmt.Errorf("the program printed %s, which is no usable time; correct the pattern in seconds", text.Quote(m[1]))
		}
		times = append(times, seconds)
	}
	switch {
	case len(times) == 0:
		return nil, fmt.Errorf("the program printed no time: nothing matches %s; see its output and correct seconds", text.Quote(string(pattern)))
	case slices.Max(times) == 0:
		return nil, fmt.Errorf("the program printed a time of 0; give it more work, or have it print more digits")
	}
	return times, nil
}
