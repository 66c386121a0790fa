package simulation

import "github.com/backhaul/backhaul/events"

// repeated returns a statement with its dates recurring every period, for so many days from the first date,
// as the instance's forecasts do.
func repeated(data events.Payload, period, days int) (payloads []events.Payload) {
	recurrences := func(date events.Date) (dates []events.Date) {
		for ; date != 0 && date < firstDate+events.Date(days); date += events.Date(period) {
			dates = append(dates, date)
		}
		return dates
	}
	switch data := data.(type) {
	case events.Bans:
		var bans events.Bans
		for _, date := range data.Dates {
			bans.Dates = append(bans.Dates, recurrences(date)...)
		}
		payloads = append(payloads, bans)
	case events.Fleet:
		for _, data.Date = range recurrences(data.Date) {
			payloads = append(payloads, data)
		}
	case events.Dock:
		for _, data.Date = range recurrences(data.Date) {
			payloads = append(payloads, data)
		}
	}
	if payloads == nil {
		return []events.Payload{data}
	}
	return payloads
}
