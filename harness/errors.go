package harness

import (
	"errors"

	"lpscale/internal/fault"
)

// Errors to test for with errors.Is. Any other error is a failure of the work itself.
var (
	// ErrBadRequest says that a flag, a configuration or an input file is wrong, so that the same call
	// cannot succeed. Errors of every package of lpscale match it. The commands exit 2 on it.
	ErrBadRequest = fault.ErrRequest
	// ErrIncomplete says that a sweep has runs that are missing or did not end well.
	ErrIncomplete = errors.New("the sweep is incomplete")
	// ErrInterrupted says that a sweep's context ended. The finished runs are kept.
	ErrInterrupted = fault.ErrInterrupted
)
