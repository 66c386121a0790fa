package risk

const tailStep = 0.25

// tails holds the chance that a normal error exceeds 0, 1, 2 and more steps of a standard deviation.
var tails = [...]float64{
	0.5, 0.4013, 0.3085, 0.2266, 0.1587, 0.1056, 0.0668, 0.0401,
	0.0228, 0.0122, 0.0062, 0.003, 0.0013, 0.0006, 0.0002, 0,
}

// exceeds returns the chance that a normal error with some deviation is above a margin.
func exceeds(margin, deviation float64) float64 {
	if margin < 0 {
		return 1 - exceeds(-margin, deviation)
	}
	if margin >= mul(deviation, tailStep*float64(len(tails)-1)) {
		return 0
	}
	steps := min(margin/deviation/tailStep, float64(len(tails)-1)-1e-9)
	index := int(steps)
	return tails[index] + mul(steps-float64(index), tails[index+1]-tails[index])
}

// meanExcess returns the mean of what such an error is above a margin that is not negative.
func meanExcess(margin, deviation float64) (mean float64) {
	step := mul(deviation, tailStep)
	for chance := exceeds(margin, deviation); chance > 0; margin += step {
		next := exceeds(margin+step, deviation)
		mean, chance = mean+mul(step, chance+next)/2, next
	}
	return mean
}
