package guard

import (
	"sync"

	"golang.org/x/time/rate"
)

// maxCallers bounds the memory that rate limiting takes.
const maxCallers = 10_000

// rates gives each caller a bucket that holds two seconds' worth of requests.
type rates struct {
	perSecond int
	mu        sync.Mutex
	buckets   map[string]*rate.Limiter
}

func newRates(perSecond int) *rates {
	return &rates{perSecond: perSecond, buckets: map[string]*rate.Limiter{}}
}

func (r *rates) allow(caller string) bool {
	if r.perSecond == 0 {
		return true
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	bucket := r.buckets[caller]
	if bucket == nil {
		if len(r.buckets) == maxCallers {
			clear(r.buckets)
		}
		bucket = rate.NewLimiter(rate.Limit(r.perSecond), 2*r.perSecond)
		r.buckets[caller] = bucket
	}
	return bucket.Allow()
}
