// Package connection lets a calibration ask how long MPI takes to open a connection. That can be measured only before
// the ranks are connected, which is before any solver's code runs.
package connection

import "context"

// Opening is the extra time of the first message from rank 0 to a peer.
type Opening struct {
	Peer    int
	Seconds float64
}

// Log holds the openings that rank 0 has timed.
type Log struct{ Openings []Opening }

type key struct{}

// Timed returns a context under which an MPI run times some openings. Every rank must use one, or none.
func Timed(ctx context.Context) context.Context { return context.WithValue(ctx, key{}, new(Log)) }

// LogOf returns the log of a context that comes from Timed, and otherwise nil.
func LogOf(ctx context.Context) *Log {
	log, _ := ctx.Value(key{}).(*Log)
	return log
}
