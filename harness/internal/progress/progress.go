// Package progress shows how far a sweep has come.
package progress

import (
	"fmt"
	"io"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"lpscale/harness/plan"
	"lpscale/harness/store"
	"lpscale/internal/text"
)

// A meter that is not verbose prints a line for each run only if there are at most fewRuns. Otherwise it prints the
// first few failures, and where it has no bar, a line for each fifth of the sweep and at least one a minute.
const (
	fewRuns       = 8
	shownFailures = 3
	parts         = 5
)

// Meter shows a bar on a terminal, and plain lines elsewhere.
type Meter struct {
	isVerbose bool
	failures  int
	lastLine  time.Time

	w    io.Writer
	bar  *progressbar.ProgressBar
	todo []plan.Run
	done int

	start, seriesStart   time.Time
	seriesFrom, seriesTo int // the runs of the current series
}

// New returns a meter of the runs to do.
func New(w io.Writer, todo []plan.Run, isVerbose bool) *Meter {
	p := &Meter{w: w, todo: todo, start: time.Now(), lastLine: time.Now()}
	p.isVerbose = isVerbose || len(todo) <= fewRuns
	p.enterSeries()
	if f, ok := w.(*os.File); ok && term.IsTerminal(int(f.Fd())) {
		p.bar = progressbar.NewOptions(len(todo),
			progressbar.OptionSetWriter(w),
			progressbar.OptionShowCount(),
			progressbar.OptionSetPredictTime(false),
			progressbar.OptionSetElapsedTime(false),
			progressbar.OptionSetWidth(30),
			progressbar.OptionShowDescriptionAtLineEnd(),
			progressbar.OptionSetRenderBlankState(true),
			progressbar.OptionThrottle(50*time.Millisecond),
			progressbar.OptionClearOnFinish(),
		)
	}
	return p
}

func (p *Meter) enterSeries() {
	p.seriesFrom = p.done
	p.seriesStart = time.Now()
	for p.seriesTo < len(p.todo) && p.todo[p.seriesTo].Series == p.todo[p.done].Series {
		p.seriesTo++
	}
}

// timeLeft takes the rest of this series at its own pace, and later series at the pace so far.
func (p *Meter) timeLeft() time.Duration {
	own := time.Since(p.seriesStart) / time.Duration(p.done-p.seriesFrom) * time.Duration(p.seriesTo-p.done)
	later := time.Since(p.start) / time.Duration(p.done) * time.Duration(len(p.todo)-p.seriesTo)
	return (own + later).Round(time.Second)
}

// Step notes a finished run. A bar that cannot be drawn is no reason to stop a sweep.
func (p *Meter) Step(r *store.Record) {
	series := p.todo[p.done].Series
	label := p.todo[p.done].Label()
	p.done++
	left := fmt.Sprintf("about %s left", p.timeLeft())
	if p.done == p.seriesTo {
		p.enterSeries()
	}
	outcome := text.Precise(r.Seconds) + " s"
	if r.Unit != "" {
		outcome = text.Precise(1/r.Seconds) + " " + r.Unit
	}
	if r.Status != store.OK {
		outcome = fmt.Sprintf("%s: %s", r.Status, r.Cause)
		p.failures++
	}
	isDue := p.done*parts/len(p.todo) > (p.done-1)*parts/len(p.todo) || time.Since(p.lastLine) > time.Minute
	if p.bar == nil && (p.isVerbose || isDue) || r.Status != store.OK && (p.isVerbose || p.failures <= shownFailures) {
		p.Close()
		p.lastLine = time.Now()
		count := text.NounOf(series.RanksPerNode).Count(series.Count(r.Workers))
		run := fmt.Sprintf("%s, %s, repeat %d", label, count, r.Repeat)
		fmt.Fprintln(p.w, text.OneLine(fmt.Sprintf("[%d/%d] %s: %s (%s)", p.done, len(p.todo), run, outcome, left)))
	}
	if p.bar != nil {
		p.bar.Describe(left)
		_ = p.bar.Add(1)
	}
}

// Close clears the bar.
func (p *Meter) Close() {
	if p.bar != nil {
		_ = p.bar.Clear()
	}
}
