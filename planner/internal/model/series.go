package model

// Series holds one quantity per day. Nil stands for all zeros.
type Series []int64

// At returns the quantity of a day.
func (s Series) At(day int) int64 {
	if s == nil {
		return 0
	}
	return s[day]
}

// IsZero reports whether every day's quantity is zero.
func (s Series) IsZero() bool {
	for _, quantity := range s {
		if quantity != 0 {
			return false
		}
	}
	return true
}

// Sum adds all days up.
func (s Series) Sum() int64 {
	var sum int64
	for _, quantity := range s {
		sum += quantity
	}
	return sum
}

// Plus returns the series with factor times the other one added. It changes neither.
func (s Series) Plus(other Series, factor int64) Series {
	if other == nil {
		return s
	}
	sum := make(Series, len(other))
	for day := range sum {
		sum[day] = s.At(day) + factor*other[day]
	}
	return sum
}
