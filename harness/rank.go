package harness

import (
	"context"

	"lpscale/harness/catalog"
	"lpscale/harness/internal/calibration"
	"lpscale/harness/internal/measure"
)

// RankCommand is the hidden command with which the harness starts its own binary under a
// launcher. Its one argument is for ServeRank.
const RankCommand = measure.RankCommand

// ServeRank does the work of one MPI process. After an error the process must exit non-zero.
func ServeRank(ctx context.Context, taskFile string) error {
	return measure.Serve(ctx, taskFile, func(source string) (catalog.Solver, error) {
		if source == calibration.NetworkProbe.Source {
			return calibration.NetworkProbe, nil
		}
		return catalog.ParseSolver(source)
	})
}
