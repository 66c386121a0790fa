package model

import (
	"fmt"
	"math"
	"strconv"
	"time"
)

// DayName returns a day's date, or "day N" in an instance without dates.
func (in *Instance) DayName(day int) string {
	if in.FirstDate.IsZero() {
		return fmt.Sprintf("day %d", day)
	}
	return in.FirstDate.AddDate(0, 0, day).Format(time.DateOnly)
}

// scaled writes an integer whose last few digits are decimals.
func scaled(digits int64, decimals int) string {
	return strconv.FormatFloat(float64(digits)/math.Pow10(decimals), 'f', -1, 64)
}

func (v Vehicle) name() string {
	if v.Code == "" {
		return "the truck"
	}
	return "vehicle type " + v.Code
}

func trucksText(trucks int64) string {
	if trucks == 1 {
		return "1 truck"
	}
	return fmt.Sprintf("%d trucks", trucks)
}
