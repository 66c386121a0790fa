package forecast

import (
	"math"
	"slices"
)

// learntLeads is how many days ahead are learnt. Later days are treated like the last of them.
const learntLeads = 14

// leadGroups holds the first lead of each group that shares its weights.
var leadGroups = [...]int{0, 1, 3, 6, 10}

func groupOf(lead int) int {
	index, _ := slices.BinarySearch(leadGroups[:], lead+1)
	return index - 1
}

// weights says, for each group of leads, how much of each signal has come true over many stocks.
type weights [len(leadGroups)]signals

// Before any evidence only a stock's own bias counts. The deviations say how firmly that is believed.
var (
	priorWeights    = signals{ownBias: 1}
	priorDeviations = signals{commonBias: 0.03, ownBias: 0.3, allVintages: 0.15, lateVintages: 0.15, commonWeekday: 0.1, ownWeekday: 0.2}
)

// regression holds the normal equations of a least-squares fit.
type regression struct {
	products       [signalCount]signals
	outcomes       signals
	squares, count float64
}

// fitWeights fits each group by ridge regression towards the group before it, so that leads with
// little history follow the nearer ones.
func fitWeights(histories []*History) (fitted weights) {
	var groups [len(leadGroups)]regression
	for _, h := range histories {
		scale := h.meanSquare()
		if scale == 0 || h.ObservedDays() == 0 {
			continue
		}
		most := outlierBound(scale)
		h.eachQuantity(learntLeads, func(night, lead int, quantity float64, s *signals) {
			if actual, known := h.actual(night + lead); known && quantity <= 2*most {
				groups[groupOf(lead)].add(s, clamp(actual-quantity, -most, most), scale)
			}
		})
	}
	prior := priorWeights
	for g := range groups {
		// The leads of a group share their outcomes, so they are not as many observations as they seem.
		repeats := append(leadGroups[1:len(leadGroups):len(leadGroups)], learntLeads)[g] - leadGroups[g]
		prior = groups[g].solve(prior, float64(repeats))
		fitted[g] = prior
	}
	return fitted
}

// outlierBound is the largest error that counts in full, for a stock of some mean square.
func outlierBound(meanSquare float64) float64 { return mul(3, math.Sqrt(meanSquare)) + 1 }

// add takes in one outcome of a stock with some mean square. A noisy forecast is too high on its high days,
// which plain least squares would take for a bias. So that equation asks for errors that add up to zero.
func (r *regression) add(s *signals, miss, scale float64) {
	r.squares, r.count = r.squares+mul(miss, miss)/scale, r.count+1
	instruments := *s
	instruments[commonBias] = math.Sqrt(scale)
	for i, instrument := range instruments {
		if instrument == 0 {
			continue
		}
		weighted := instrument / scale
		r.outcomes[i] += mul(weighted, miss)
		for j := range s {
			r.products[i][j] += mul(weighted, s[j])
		}
	}
}

// solve uses Gauss-Jordan elimination, which needs no pivoting here since the matrix is positive definite.
func (r *regression) solve(prior signals, repeats float64) signals {
	noise := mul(r.squares/max(1, r.count), repeats) + 1e-6
	matrix, solution := r.products, r.outcomes
	for i, deviation := range priorDeviations {
		ridge := noise / mul(deviation, deviation)
		matrix[i][i], solution[i] = matrix[i][i]+ridge, solution[i]+mul(ridge, prior[i])
	}
	for pivot := range matrix {
		for row := range matrix {
			if row == pivot {
				continue
			}
			factor := matrix[row][pivot] / matrix[pivot][pivot]
			solution[row] -= mul(factor, solution[pivot])
			for column := range matrix {
				matrix[row][column] -= mul(factor, matrix[pivot][column])
			}
		}
	}
	for i := range solution {
		solution[i] /= matrix[i][i]
	}
	return solution
}

// correct returns the quantity to expect in place of a forecast one.
func (w *weights) correct(lead int, quantity float64, s *signals) float64 {
	return clamp(quantity+s.dot(&w[groupOf(lead)]), 0, mul(3, quantity)+1)
}
