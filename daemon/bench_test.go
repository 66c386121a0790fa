package daemon_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/backhaul/backhaul/adapters/files"
	"github.com/backhaul/backhaul/daemon"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/internal/must"
)

const benchBatch = 5000

// continent loads a full-size network, and returns a source of one-day forecasts for its stocks.
func continent(b *testing.B) (*rig, func() daemon.Batch) {
	r := newRig(b, func(o *daemon.Options) { o.Settings.Work, o.Settings.Threads = 0, 0 })
	var stocks []events.Usage
	stated := must.Get(daemon.InstanceEvents(must.Get(files.Generate(files.Network{})), monday, monday.Time()))
	for _, event := range stated {
		if usage, ok := event.Data.(events.Usage); ok {
			stocks = append(stocks, usage)
		}
	}
	r.send(stated...)
	random := rand.New(rand.NewPCG(1, 0))
	return r, func() daemon.Batch {
		batch := daemon.Batch{Inputs: make([]daemon.Input, benchBatch)}
		for i := range batch.Inputs {
			r.sent++
			stock := stocks[random.IntN(len(stocks))]
			batch.Inputs[i].Data = fmt.Appendf(nil, `{"specversion":"1.0","id":"%09d","source":"erp","type":%q,"time":"2027-01-04T00:00:01Z",`+
				`"data":{"site":%q,"commodity":%q,"start":%q,"quantities":[%d]}}`,
				r.sent, events.TypeDemand, stock.Site, stock.Commodity, monday+events.Date(random.IntN(56)), random.IntN(3))
		}
		return batch
	}
}

func BenchmarkIngest(b *testing.B) {
	for _, condition := range []string{"idle", "solving"} {
		b.Run(condition, func(b *testing.B) {
			r, next := continent(b)
			if condition == "solving" {
				go func() { _, _ = r.PlanNow(context.Background(), daemon.Request{Time: time.Hour}) }()
			}
			for b.Loop() {
				must.Get(r.Ingest(b.Context(), next()))
			}
			b.ReportMetric(float64(b.N*benchBatch)/b.Elapsed().Seconds(), "events/s")
		})
	}
}
