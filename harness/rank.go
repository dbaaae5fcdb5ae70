package harness

import (
	"context"

	"lpscale/harness/internal/runner"
)

// RankCommand is the hidden command with which the harness starts its own binary under a
// launcher. Its one argument is for ServeRank.
const RankCommand = runner.RankCommand

// ServeRank does the work of one MPI process. After an error the process must exit non-zero.
func ServeRank(ctx context.Context, taskFile string) error { return runner.ServeRank(ctx, taskFile) }
