// Package simgrid runs an MPI program on a simulated cluster, through SimGrid's smpirun.
package simgrid

import (
	"context"
	"errors"
	"fmt"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"

	"lpscale/internal/fault"
	"lpscale/internal/lazy"
	"lpscale/internal/text"
	"lpscale/solver/comm/sim"
)

// Version returns the version of the SimGrid on the path.
func Version(ctx context.Context) (string, error) {
	out, err := exec.CommandContext(ctx, "smpirun", "-version").Output()
	if err != nil {
		return "", fault.Requestf("a command on sim needs SimGrid's smpirun (%w); "+
			"install it, on Debian with: apt-get install libsimgrid-dev", err)
	}
	line, _, _ := strings.Cut(string(out), "\n")
	return strings.Replace(line, "version ", "", 1), nil
}

// mangled matches the arguments that smpirun would split, expand, drop or take for its own.
var mangled = lazy.Compile(`^$|[\s*?\[]|^--(cfg=|log=|help|version$)|^-h$|^--$`)

// CheckArguments refuses a program's arguments that would not reach it as they are.
func CheckArguments(args []string) error {
	for _, arg := range args {
		if mangled().MatchString(arg) {
			return fmt.Errorf("smpirun would split, expand or keep the argument %s; pass it in env or in a file",
				text.Quote(arg))
		}
	}
	return nil
}

// Simulation is one run, with a folder for its files.
type Simulation struct {
	sim.Cluster
	Ranks int
	Dir   string
	// Libraries are the program's own shared libraries, of which each rank gets a copy.
	Libraries []string
}

// speed is the speed of the hosts and of this machine alike, so that computing takes as long as it does here.
const speed = "1e9f"

// Nodes returns the number that the ranks fill.
func (s Simulation) Nodes() int { return (s.Ranks + s.perNode() - 1) / s.perNode() }

func (s Simulation) perNode() int { return max(s.TasksPerNode, 1) }

func (s Simulation) path(name string) string { return filepath.Join(s.Dir, name) }

// Argv returns the command line that runs a program with its arguments.
func (s Simulation) Argv(program []string) []string {
	argv := []string{
		"smpirun", "-np", strconv.Itoa(s.Ranks),
		"-platform", s.path("platform.xml"), "-hostfile", s.path("hosts"), "--cfg=smpi/tmpdir:" + s.Dir,
		// SimGrid's messages must not be taken for the program's.
		"--log=root.app:file:" + s.path("log"), "--log=xbt_cfg.thres:warning", "--log=smpi_coll.thres:warning",
		"--cfg=smpi/display-timing:yes",
		"--cfg=smpi/host-speed:" + speed,
		// The default model has corrections for one TCP cluster built in.
		"--cfg=network/model:CM02", "--cfg=network/crosstraffic:0", "--cfg=network/TCP-gamma:1e18",
	}
	for _, cost := range []string{"os", "ois", "or"} {
		argv = append(argv, fmt.Sprintf("--cfg=smpi/%s:0:%g:0", cost, s.overhead()))
	}
	// By default a poll takes 100 µs. One that took no time could go on for ever.
	for _, poll := range []string{"test", "iprobe"} {
		argv = append(argv, fmt.Sprintf("--cfg=smpi/%s:%g", poll, max(s.Overhead, 1e-7)))
	}
	if s.Libraries != nil {
		argv = append(argv, "--cfg=smpi/privatize-libs:"+strings.Join(s.libraryLinks(), ";"))
	}
	if s.Collectives == sim.OpenMPI {
		// The selector's own choice of reduce crashes in a group of one rank. Open MPI's is mostly binomial.
		argv = append(argv, "--cfg=smpi/coll-selector:ompi", "--cfg=smpi/reduce:binomial")
	}
	return append(argv, program...)
}

// Log returns SimGrid's own messages.
func (s Simulation) Log() string { return text.Tail(s.path("log"), 1<<20) }

var (
	simulatedTime = lazy.Compile(`Simulated time: (\S+) seconds`)
	// After these, smpirun still exits 0.
	failures = []struct{ sign, cause string }{
		{sign: "MPI_Abort", cause: "the program called MPI_Abort"},
		{sign: "Deadlock detected", cause: "the ranks deadlocked"},
		{sign: "Stalling SMPI instance", cause: "some ranks never called MPI_Finalize"},
	}
)

// Seconds returns the simulated time of the whole program, from the log of a run that exited 0.
func Seconds(log string) (float64, error) {
	for _, f := range failures {
		if strings.Contains(log, f.sign) {
			return 0, errors.New("under SimGrid, " + f.cause)
		}
	}
	m := simulatedTime().FindStringSubmatch(log)
	if m == nil {
		return 0, errors.New("the simulation ended without giving its time")
	}
	return strconv.ParseFloat(m[1], 64)
}

var fatalLine = lazy.Compile(`(?:CRITICAL\]|WARNING\] SMPI process) ?(.*)`)

// Cause returns what the log says of a run that failed, or nothing.
func Cause(log string) string {
	if m := fatalLine().FindStringSubmatch(log); m != nil {
		return text.OneLine(m[1])
	}
	return ""
}
