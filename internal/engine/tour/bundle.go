package tour

import (
	"math"
	"slices"
)

// bundle is a proximal bundle method, which seeks the prices at which the cheapest walk costs most. A walk pays
// the price of each target that it misses, and gets it back for each time that it meets one again. The next prices
// are the best against all the walks that are known, less a penalty on the square of the step. That takes about
// twenty rounds, where following one walk's subgradient at a time takes hundreds.
type bundle struct {
	prices []float64
	cuts   []cut
}

// cut is a walk's cost as a linear function of the prices.
type cut struct {
	time  float64
	slope []float64 // by target: one less its visits
	share float64   // in the mixture of cuts along which the last step went
}

func (c *cut) at(prices []float64) float64 {
	cost := c.time
	for i, slope := range c.slope {
		cost += slope * prices[i]
	}
	return cost
}

// add takes a walk that lasts some time.
func (b *bundle) add(time float64, visits []int32) {
	c := cut{time: time, slope: slices.Repeat([]float64{1}, len(b.prices))}
	for _, target := range visits {
		c.slope[target]--
	}
	if len(b.cuts) == 0 {
		c.share = 1
	}
	b.cuts = append(b.cuts, c)
}

// move adds a multiple of a cut's slope to the prices.
func (b *bundle) move(c *cut, by float64) {
	for i, slope := range c.slope {
		b.prices[i] += by * slope
	}
}

// step moves the prices by a stride times the best mixture of slopes. It finds that by pairwise Frank–Wolfe, which passes
// share from the dearest cut to the cheapest, until they are within a tolerance. It returns how many products it took.
func (b *bundle) step(stride, tolerance float64) (products int) {
	for k := range b.cuts {
		b.move(&b.cuts[k], stride*b.cuts[k].share)
	}
	for range subsetTuning.mostExchanges {
		var cheapest, dearest *cut
		least, most := math.Inf(1), math.Inf(-1)
		for k := range b.cuts {
			c := &b.cuts[k]
			cost := c.at(b.prices)
			if cost < least {
				cheapest, least = c, cost
			}
			if cost > most && c.share > 0 {
				dearest, most = c, cost
			}
		}
		products += len(b.cuts) * len(b.prices)
		if !(most-least > tolerance) {
			break
		}
		curvature := 0.0
		for i, slope := range cheapest.slope {
			curvature += stride * (slope - dearest.slope[i]) * (slope - dearest.slope[i])
		}
		share := min((most-least)/curvature, dearest.share)
		cheapest.share, dearest.share = cheapest.share+share, dearest.share-share
		b.move(cheapest, stride*share)
		b.move(dearest, -stride*share)
	}
	old := max(len(b.cuts)-subsetTuning.recentCuts, 0)
	b.cuts = append(slices.DeleteFunc(b.cuts[:old:old], func(c cut) bool { return c.share == 0 }), b.cuts[old:]...)
	return products
}

// scale makes the prices add up to a total, with none under zero. If none is over zero, they become equal.
func (b *bundle) scale(total float64) {
	sum := 0.0
	for i, price := range b.prices {
		b.prices[i] = max(price, 0)
		sum += b.prices[i]
	}
	for i := range b.prices {
		if sum > 0 {
			b.prices[i] *= total / sum
		} else {
			b.prices[i] = total / float64(len(b.prices))
		}
	}
}
