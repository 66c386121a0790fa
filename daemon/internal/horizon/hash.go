package horizon

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"math"
	"reflect"
	"slices"
	"time"

	"github.com/backhaul/backhaul/planner"
)

// Hash identifies an instance. Published plans carry it, so the encoding must never change.
// Fields that planner.Instance gains are hashed without any change here, under their Go names.
func Hash(in *planner.Instance) string {
	hash := sha256.New()
	var pending encoding
	flush := func() {
		hash.Write(pending)
		pending = pending[:0]
	}
	pending.whole(int64(in.Days), int64(in.MaxStops), in.TruckLength, in.TruckCost, in.StopCost, in.KmCost)
	pending.whole(int64(len(in.Commodities)), int64(len(in.Depots)), int64(len(in.Customers)))
	pending.real(in.HoursPerDay)
	for _, commodity := range in.Commodities {
		pending.text(commodity.Code)
		pending.whole(commodity.Length)
	}
	for from, site := range slices.Concat(in.Depots, in.Customers) {
		pending.site(&site, in.Days)
		for to, km := range in.Km[from] {
			pending.whole(int64(km))
			pending.real(in.TravelHours(from, to))
		}
		flush()
	}
	// The date only words messages, so it is no part of the problem.
	undated := *in
	undated.FirstDate = time.Time{}
	pending.addedFields("", reflect.ValueOf(undated))
	flush()
	return hex.EncodeToString(hash.Sum(nil))
}

type encoding []byte

func (e *encoding) whole(values ...int64) {
	for _, value := range values {
		*e = binary.AppendVarint(*e, value)
	}
}

func (e *encoding) real(value float64) {
	*e = binary.BigEndian.AppendUint64(*e, math.Float64bits(value))
}

func (e *encoding) text(value string) {
	e.whole(int64(len(value)))
	*e = append(*e, value...)
}

func (e *encoding) truth(value bool) {
	if value {
		e.whole(1)
	} else {
		e.whole(0)
	}
}

func (e *encoding) site(site *planner.Site, days int) {
	e.text(site.Code)
	e.real(site.Latitude)
	e.real(site.Longitude)
	for day := range days {
		e.truth(site.ClosedOn(day))
	}
	for _, stock := range site.Stocks {
		e.truth(stock.Used)
		e.whole(stock.Initial, stock.ExcessCost, stock.ShortageCost)
		for day := range days {
			e.whole(stock.Flow.At(day), stock.Limit.At(day), stock.Arrivals.At(day))
		}
	}
}
