package experiment

import (
	"mtvg/internal/experiment/instance"
	"mtvg/internal/experiment/results"
)

// The paper's ranges. Sums are of one target's window lengths, in seconds.
const (
	shortestSum, longestSum, sumStep = 2, 50, 4
	windowsInLengths                 = 2
	sumInWindows, mostWindows        = 22, 6
)

// cases lists the instances seed by seed, so that an interrupted run leaves an even sample.
func cases(targetCounts []int, seeds int) []results.Case {
	var all []results.Case
	for seed := 1; seed <= seeds; seed++ {
		for _, targets := range targetCounts {
			for sum := shortestSum; sum <= longestSum; sum += sumStep {
				all = append(all, results.Case{Experiment: results.Lengths, Targets: targets, Windows: windowsInLengths, WindowSum: sum, Seed: seed})
			}
			for windows := 1; windows <= mostWindows; windows++ {
				all = append(all, results.Case{Experiment: results.Windows, Targets: targets, Windows: windows, WindowSum: sumInWindows, Seed: seed})
			}
		}
	}
	return all
}

// specOf draws the longest windows and shortens them, or draws one window and splits it.
func specOf(c results.Case) instance.Spec {
	spec := instance.Default()
	spec.Targets, spec.Seed = c.Targets, uint64(c.Seed)
	if c.Experiment == results.Lengths {
		spec.Windows, spec.WindowSum, spec.ShortenTo = c.Windows, longestSum, float64(c.WindowSum)
	} else {
		spec.Windows, spec.WindowSum, spec.Split = 1, float64(c.WindowSum), c.Windows
	}
	return spec
}
