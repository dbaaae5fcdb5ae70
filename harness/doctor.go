package harness

import (
	"context"
	"fmt"
	"os"
	"runtime"
	"slices"
	"strings"
	"time"

	"lpscale/harness/config"
	"lpscale/harness/internal/doctor"
	"lpscale/harness/internal/invoke"
	"lpscale/harness/internal/launch"
	"lpscale/harness/internal/mpicheck"
	"lpscale/harness/internal/simgrid"
	"lpscale/internal/host"
	"lpscale/internal/list"
	"lpscale/internal/text"
	"lpscale/solver/comm/mpi"
)

// Diagnosis says whether a backend can run here.
type Diagnosis struct {
	Backend string
	// Found is what is there, and Missing what is not, each with its fix.
	Found, Missing []string
}

// Version says which binary this is.
func Version() string {
	library := "no MPI built in"
	if mpi.Available {
		library = "MPI built in: " + mpi.Version()
	}
	return fmt.Sprintf("revision %s, build %s, %s, %s", host.Revision(), host.Build(), runtime.Version(), library)
}

// Diagnose looks at every backend but slurm.
func Diagnose(ctx context.Context) []Diagnosis {
	machine := fmt.Sprintf("%s of %s, %s of memory",
		text.Count(host.Cores(), "core"), host.Here().CPU, text.Bytes(host.Memory()))
	return []Diagnosis{
		{Backend: config.Local, Found: []string{machine}},
		{Backend: config.Sim, Found: []string{"needs nothing more for the solvers", diagnoseSimGrid(ctx)}},
		diagnoseMPI(ctx),
	}
}

func diagnoseSimGrid(ctx context.Context) string {
	version, err := simgrid.Version(ctx)
	if err != nil {
		return err.Error()
	}
	return version + " predicts a command that is built with smpicc"
}

func diagnoseMPI(ctx context.Context) Diagnosis {
	d := Diagnosis{Backend: config.MPI}
	if err := mpi.Require(); err != nil {
		d.Missing = append(d.Missing, err.Error())
	}
	library := invoke.OwnLibrary()
	if _, err := new(launch.Finder).Find(ctx, launch.Request{Library: library}); err != nil {
		d.Missing = append(d.Missing, err.Error())
	}
	allowsRoot := os.Getenv("OMPI_ALLOW_RUN_AS_ROOT") != "" && os.Getenv("OMPI_ALLOW_RUN_AS_ROOT_CONFIRM") != ""
	if os.Geteuid() == 0 && !allowsRoot && library.Family == launch.OpenMPI {
		d.Missing = append(d.Missing, "Open MPI refuses to run as root. "+invoke.RootAdvice)
	}
	if len(d.Missing) > 0 {
		return d
	}
	trial := config.Single{
		Problem: "hypercube:4",
		Solver:  "alfamove",
		Backend: config.MPI,
		Workers: 1,
		Timeout: time.Minute,
	}
	solution, err := Solve(ctx, trial)
	if err == nil {
		err = solution.Err()
	}
	if err != nil {
		d.Missing = append(d.Missing,
			fmt.Sprintf("a trial on two ranks failed (%v); check that mpirun belongs to %s", err, mpi.Version()))
	} else {
		d.Found = append(d.Found, mpi.Version()+"; a trial on two ranks was verified")
	}
	return d
}

// String returns the diagnosis on a line or more.
func (d Diagnosis) String() string {
	verdict := "ready"
	if len(d.Missing) > 0 {
		verdict = "not ready"
	}
	details := strings.Join(slices.Concat(d.Missing, d.Found), "\n"+strings.Repeat(" ", 18))
	return fmt.Sprintf("%-6s %-10s %s", d.Backend, verdict, details)
}

// Finding is one thing that a site did with a sweep's settings.
type Finding struct {
	Topic string `json:"topic"`
	// Text ends with the fix, if this is a problem.
	Text    string `json:"text"`
	Problem bool   `json:"problem"`
	// Note marks what is no problem, but is not known to be right either.
	Note bool `json:"note"`
}

// String returns the finding as one line.
func (f Finding) String() string {
	verdict := "ok"
	if f.Problem {
		verdict = "PROBLEM"
	} else if f.Note {
		verdict = "note"
	}
	return fmt.Sprintf("%-13s %-8s %s", f.Topic, verdict, text.OneLine(f.Text))
}

// Problems counts the findings that are problems.
func Problems(findings []Finding) int {
	return len(list.Filter(findings, func(f Finding) bool { return f.Problem }))
}

// Examine launches small test programs on some nodes of the surrounding job, as it would launch each
// series, and returns what their ranks got. It runs none of the user's programs.
func (s Sweep) Examine(ctx context.Context, nodes, ranksPerNode int) []Finding {
	examiner := doctor.Examiner{Checker: mpicheck.Checker{Folder: s.Folder, Timeout: s.Plan.Config.Timeout}}
	var findings []Finding
	for _, series := range s.Plan.Series {
		for _, f := range examiner.Examine(ctx, series, nodes, ranksPerNode) {
			if !slices.Contains(findings, Finding(f)) {
				findings = append(findings, Finding(f))
			}
		}
	}
	return findings
}
