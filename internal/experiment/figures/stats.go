package figures

import (
	"math"
	"slices"

	"mtvg/internal/experiment/results"
)

// median needs at least one value.
func median(values []float64) float64 {
	sorted := slices.Sorted(slices.Values(values))
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}

// censored is a sample in which some true values are known only to be at least those recorded.
type censored struct {
	low, high []float64
}

func (c *censored) add(value float64, atLeast bool) {
	high := value
	if atLeast {
		high = math.Inf(1)
	}
	c.low, c.high = append(c.low, value), append(c.high, high)
}

// bound returns a statistic that never falls when a value rises, such as the median, and
// whether its true value could be greater.
func (c *censored) bound(statistic func([]float64) float64) (value float64, atLeast bool) {
	value = statistic(c.low)
	return value, statistic(c.high) > value
}

// pair is the runs of two methods on one instance.
type pair struct{ ours, other results.Row }

// pairs returns the instances on which both methods ran.
func pairs(t results.Table, ours, other results.Method) []pair {
	var all []pair
	for _, row := range t.Rows() {
		if partner, ok := t[row.Run(other)]; ok && row.Method == ours {
			all = append(all, pair{row, partner})
		}
	}
	return all
}

// excess returns by how many percent our tour is the longer, if both methods reached their goal.
func (p pair) excess() (float64, bool) {
	if p.ours.Outcome != results.Done || p.other.Outcome != results.Done || p.other.FinishTime <= 0 {
		return 0, false
	}
	return 100 * (p.ours.FinishTime - p.other.FinishTime) / p.other.FinishTime, true
}

// targetCounts returns the numbers of targets that occur, in order.
func targetCounts(t results.Table) []int {
	var counts []int
	for key := range t {
		counts = append(counts, key.Targets)
	}
	slices.Sort(counts)
	return slices.Compact(counts)
}
