package main

import (
	"fmt"
	"io"
	"os"
	"sync"
	"sync/atomic"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/backhaul/backhaul/internal/units"
	"github.com/backhaul/backhaul/planner"
)

// searchProgress draws from its own goroutine, so that a slow terminal never holds up the search.
type searchProgress struct {
	best    atomic.Pointer[planner.Progress]
	scale   planner.Scale
	stopped chan struct{}
	drawing sync.WaitGroup
}

// showProgress draws a bar on a terminal. Elsewhere it writes a line now and then.
func showProgress(out io.Writer, began time.Time, limit time.Duration, scale planner.Scale) *searchProgress {
	p := &searchProgress{scale: scale, stopped: make(chan struct{})}
	if file, ok := out.(*os.File); ok && term.IsTerminal(int(file.Fd())) {
		p.drawing.Go(func() { p.drawBar(out, began, limit) })
		return p
	}
	p.drawing.Go(func() {
		p.every(max(limit/20, 5*time.Second), func(status string) {
			fmt.Fprintf(out, "%5.0f s  %s\n", time.Since(began).Seconds(), status)
		})
	})
	return p
}

func (p *searchProgress) drawBar(out io.Writer, began time.Time, limit time.Duration) {
	total := limit.Milliseconds()
	if total == 0 {
		total = -1 // a spinner
	}
	bar := progressbar.NewOptions64(total, progressbar.OptionSetWriter(out), progressbar.OptionSetWidth(24),
		progressbar.OptionClearOnFinish(), progressbar.OptionSetSpinnerChangeInterval(0))
	// A failure to draw is no reason to stop planning.
	p.every(200*time.Millisecond, func(status string) {
		bar.Describe(status)
		_ = bar.Set64(min(time.Since(began), max(0, limit-time.Millisecond)).Milliseconds())
	})
	_ = bar.Finish()
}

func (p *searchProgress) every(interval time.Duration, show func(status string)) {
	ticker := time.NewTicker(interval)
	defer ticker.Stop()
	for {
		select {
		case <-p.stopped:
			return
		case <-ticker.C:
			if best := p.best.Load(); best != nil {
				show(fmt.Sprintf("cost %s, %s routes", instanceMoney(p.scale).text(units.Money(p.scale, best.Cost.Total())), grouped(int64(len(best.Plan.Routes)))))
			}
		}
	}
}

func (p *searchProgress) improved(best planner.Progress) { p.best.Store(&best) }

func (p *searchProgress) stop() {
	close(p.stopped)
	p.drawing.Wait()
}
