// Package random is the search's source of random numbers.
package random

import (
	"math"
	"math/bits"
)

// Source is the wyrand generator: small enough to inline, and the same in every Go release.
type Source uint64

// Next returns 64 random bits.
func (r *Source) Next() uint64 {
	*r += 0xa0761d6478bd642f
	high, low := bits.Mul64(uint64(*r), uint64(*r)^0xe7037ed1a0b428db)
	return high ^ low
}

// Below returns a number from 0 to n-1.
func (r *Source) Below(n int) int { return int(r.Next() >> 32 * uint64(n) >> 32) }

// Fraction returns a number from 0 up to 1.
func (r *Source) Fraction() float64 { return float64(r.Next()>>11) / (1 << 53) }

// OneIn returns true with a chance of one in n.
func (r *Source) OneIn(n int) bool { return r.Below(n) == 0 }

// Low returns a number below n, the small ones far more often.
func (r *Source) Low(n int) int {
	x := r.Next()
	a, b, c := x&0xffff, x>>16&0xffff, x>>32&0xffff
	return int(a * b * c * uint64(n) >> 48)
}

// exponentials are evenly spaced quantiles of the exponential distribution, times 1024.
var exponentials = func() (table [1024]int64) {
	for i := range table {
		table[i] = int64(-1024 * math.Log((float64(i)+0.5)/float64(len(table))))
	}
	return table
}()

// Exponential draws from the exponential distribution with a given mean.
func (r *Source) Exponential(mean int64) int64 {
	return mean * exponentials[r.Next()%uint64(len(exponentials))] >> 10
}
