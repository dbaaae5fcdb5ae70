package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime/debug"
	"syscall"

	"github.com/spf13/cobra"

	"lpscale/internal/fault"
)

// The exit statuses besides 0.
const (
	exitBadAnswer   = 1
	exitBadRequest  = 2
	exitInterrupted = 130
)

// Main runs the command in os.Args and exits. The harness starts the same binary again as an MPI
// rank and as a Slurm job, so a program must reach Main whatever its arguments are.
func Main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second Ctrl-C ends the process at once
	os.Exit(execute(ctx, os.Args[1:], os.Stdout, os.Stderr))
}

// execute runs one command line and returns its exit status.
func execute(ctx context.Context, args []string, stdout, stderr io.Writer) (status int) {
	// Left to Go, a panic in a registered solver or generator would exit 2, as for a wrong request.
	defer func() {
		if cause := recover(); cause != nil {
			fmt.Fprintf(stderr, "experiment: panic: %v\n%s", cause, debug.Stack())
			status = exitBadAnswer
		}
	}()
	root := rootCommand()
	root.SetArgs(args)
	root.SetOut(stdout)
	root.SetErr(stderr)
	parsed := false
	root.PersistentPreRunE = func(cmd *cobra.Command, _ []string) error {
		err := cmd.ValidateRequiredFlags()
		parsed = err == nil
		return err
	}
	cmd, err := root.ExecuteContextC(withTyped(ctx, args))
	switch {
	case err == nil:
		return 0
	case !parsed:
		fmt.Fprintf(stderr, "experiment: %v\nUsage: %s\nSee: %s --help\n", err, cmd.UseLine(), cmd.CommandPath())
		return exitBadRequest
	case ctx.Err() != nil:
		if !errors.Is(err, fault.ErrInterrupted) {
			err = fault.ErrInterrupted
		}
		fmt.Fprintln(stderr, "experiment:", err)
		return exitInterrupted
	}
	fmt.Fprintln(stderr, "experiment:", err)
	if fault.IsRequest(err) {
		return exitBadRequest
	}
	return exitBadAnswer
}
