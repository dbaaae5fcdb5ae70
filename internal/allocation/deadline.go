package allocation

import (
	"context"
	"errors"
	"strings"
	"time"

	"lpscale/internal/lazy"
	"lpscale/internal/text"
)

// ErrDeadline is the cause with which a context ends shortly before the job's time limit.
var ErrDeadline = errors.New("the job reached its time limit")

// Margin returns how long before the end of a job its work stops, so that the run in progress can
// be ended and recorded.
func Margin(limit time.Duration) time.Duration {
	return min(max(limit/30, 10*time.Second), time.Minute)
}

// WithDeadline returns a context that ends with ErrDeadline shortly before the surrounding job does. If Slurm does not
// say when that is, assumed is taken as the time that is left, and 0 stands for no limit.
func WithDeadline(ctx context.Context, assumed time.Duration) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancelCause(ctx)
	stop := func() { cancel(nil) }
	if Job() == "" {
		return ctx, stop
	}
	left, known := timeLeft(ctx)
	if !known {
		left = assumed
		if end := Count("SLURM_JOB_END_TIME"); end > 0 { // since Slurm 23.02
			left = max(time.Until(time.Unix(int64(end), 0)), time.Second)
		}
	}
	if left > 0 {
		go func() {
			waitForDeadline(ctx, left)
			cancel(ErrDeadline)
		}()
	}
	return ctx, stop
}

// waitForDeadline returns shortly before the job ends. It asks Slurm again whenever half the remaining time has passed,
// as a limit can be changed, and suspending a job moves its end.
func waitForDeadline(ctx context.Context, left time.Duration) {
	margin := Margin(left)
	end := time.Now().Add(left)
	for left > margin {
		wait := left - margin
		isLast := wait < 20*time.Second
		if !isLast {
			wait /= 2
		}
		select {
		case <-ctx.Done():
			return
		case <-time.After(wait):
		}
		if isLast {
			return
		}
		queryCtx, cancel := context.WithDeadline(ctx, end.Add(-margin))
		if now, known := timeLeft(queryCtx); known && now > 0 {
			end = time.Now().Add(now)
		}
		cancel()
		left = time.Until(end)
	}
}

var timeLeftLine = lazy.Compile(`(?m)^left=(\S+)\s*$`)

// timeLeft asks Slurm. It returns 0 for a job without a limit.
func timeLeft(ctx context.Context) (left time.Duration, known bool) {
	out := query(ctx, "squeue", "--noheader", "--jobs="+Job(), "--format=left=%L")
	for _, m := range timeLeftLine().FindAllStringSubmatch(out, -1) {
		if seconds, ok := text.Duration(m[1]); ok {
			return max(time.Duration(seconds)*time.Second, time.Second), true
		}
	}
	return 0, strings.Contains(out, "left=UNLIMITED")
}
