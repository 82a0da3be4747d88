package figures

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"mtvg/internal/experiment/results"
	"mtvg/internal/files/atomicfile"
)

// WritePlots writes into a folder each plot for which there are results, and removes the
// others, so that none is left from earlier results.
func WritePlots(dir string, t results.Table) error {
	for name, f := range map[string]figure{
		"time-lengths.svg":    timeFigure(t, results.Lengths),
		"time-windows.svg":    timeFigure(t, results.Windows),
		"points.svg":          pointsFigure(t),
		"cost.svg":            costFigure(t),
		"phases.svg":          phasesFigure(t),
		"phases-baseline.svg": baselinePhasesFigure(t),
		"usable.svg":          usableFigure(t),
	} {
		path := filepath.Join(dir, name)
		if f.dropEmpty(); len(f.panels) > 0 {
			if err := atomicfile.Write(path, f.writeSVG); err != nil {
				return err
			}
		} else if err := os.Remove(path); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return nil
}

// sweep returns a figure over what an experiment varies, with a panel for each number of
// targets. The plot function adds one case at x to the panel's own copy of the series.
func sweep(t results.Table, experiment results.Experiment, f figure, legend []series, plot func(c results.Case, x float64, s []series)) figure {
	f.xName, f.x = "Sum of window lengths (s)", scale{ticks: []float64{2, 10, 18, 26, 34, 42, 50}}
	if experiment == results.Windows {
		f.xName, f.x = "Windows per target", scale{ticks: []float64{1, 2, 3, 4, 5, 6}}
	}
	rows := t.Rows()
	for _, targets := range targetCounts(t) {
		p := panel{fmt.Sprintf("%d targets", targets), append([]series(nil), legend...)}
		for i, row := range rows {
			if row.Experiment != experiment || row.Targets != targets || i > 0 && rows[i-1].Case == row.Case {
				continue
			}
			x := row.WindowSum
			if experiment == results.Windows {
				x = row.Windows
			}
			plot(row.Case, float64(x), p.series)
		}
		f.panels = append(f.panels, p)
	}
	return f
}

func timeouts() series {
	return series{name: "timed out: the true value is higher", colour: black, dots: true}
}

func timeFigure(t results.Table, experiment results.Experiment) figure {
	methods := []results.Method{results.Baseline, results.DFS, results.Anytime}
	return sweep(t, experiment, figure{title: "Processor time: median and range", y: secondsScale()},
		[]series{
			{name: "baseline, first tour", colour: orange},
			{name: "Algorithm 2, first tour", colour: blue},
			{name: "anytime, proved optimum", colour: green},
			timeouts(),
		},
		func(c results.Case, x float64, s []series) {
			for i, method := range methods {
				if row, ok := t[c.Run(method)]; ok {
					s[i].add(x, row.CPU)
					if row.Outcome == results.Timeout {
						s[len(methods)].add(x, row.CPU)
					}
				}
			}
		})
}

func pointsFigure(t results.Table) figure {
	return sweep(t, results.Lengths, figure{title: "Points per target in the baseline's last round: median and range"},
		[]series{{name: "baseline", colour: orange}, {name: "timed out: may need more", colour: black, dots: true}},
		func(c results.Case, x float64, s []series) {
			if row, ok := t[c.Run(results.Baseline)]; ok {
				s[0].add(x, float64(row.Points))
				if row.Outcome == results.Timeout {
					s[1].add(x, float64(row.Points))
				}
			}
		})
}

func costFigure(t results.Table) figure {
	return sweep(t, results.Lengths, figure{title: "Tour time against the baseline's, in percent: median and range"},
		[]series{{name: "Algorithm 2, first tour", colour: blue}, {name: "optimum", colour: green}},
		func(c results.Case, x float64, s []series) {
			for i, method := range []results.Method{results.DFS, results.Anytime} {
				if excess, ok := (pair{t[c.Run(method)], t[c.Run(results.Baseline)]}).excess(); ok {
					s[i].add(x, excess)
				}
			}
		})
}

func phasesFigure(t results.Table) figure {
	return sweep(t, results.Windows, figure{title: "Wall time of Algorithm 2 by phase: median and range", y: secondsScale()},
		[]series{{name: "visibility", colour: orange}, {name: "window graph", colour: blue}, {name: "tree", colour: green}},
		func(c results.Case, x float64, s []series) {
			if row, ok := t[c.Run(results.DFS)]; ok {
				for i, seconds := range []float64{row.Visibility, row.WindowGraph, row.Tree} {
					s[i].add(x, seconds)
				}
			}
		})
}

func baselinePhasesFigure(t results.Table) figure {
	return sweep(t, results.Lengths, figure{title: "Processor time of the baseline by phase: median and range", y: secondsScale()},
		[]series{{name: "graph", colour: blue}, {name: "integer programme", colour: orange}, timeouts()},
		func(c results.Case, x float64, s []series) {
			if row, ok := t[c.Run(results.Baseline)]; ok {
				s[0].add(x, row.Graph)
				s[1].add(x, row.Programme)
				if row.Outcome == results.Timeout {
					s[2].add(x, row.Programme)
				}
			}
		})
}

func usableFigure(t results.Table) figure {
	f := figure{
		title: "Points that the baseline needs, over all targets", y: scale{log: true},
		xName: "Minimum usable fraction", x: scale{log: true},
	}
	all := pairs(t, results.Usable, results.Baseline)
	for _, targets := range targetCounts(t) {
		solved := series{name: "found a tour", colour: orange, dots: true}
		stopped := series{name: "timed out: may need more", colour: black, dots: true}
		for _, p := range all {
			if p.ours.Targets != targets || p.ours.Experiment != results.Lengths || p.ours.Outcome != results.Done {
				continue
			}
			s := &solved
			if p.other.Outcome == results.Timeout {
				s = &stopped
			}
			s.add(p.ours.MinUsableFraction, float64(targets*p.other.Points))
		}
		f.panels = append(f.panels, panel{fmt.Sprintf("%d targets", targets), []series{solved, stopped}})
	}
	return f
}
