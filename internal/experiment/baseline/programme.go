package baseline

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
)

// writeProgramme writes the graph's integer programme in free MPS format. Column xN is 1
// if the tour takes arc N. Row pN has as many arcs leave point N as enter it, and row tN
// has one arc enter target N, counted from 1, or the depot, which is t0.
func (g *graph) writeProgramme(w io.Writer) error {
	out := bufio.NewWriter(w)
	fmt.Fprint(out, "NAME gtsp FREE\nROWS\n N time\n")
	for i := range g.points {
		fmt.Fprintf(out, " E p%d\n", i)
	}
	for i := range g.targets + 1 {
		fmt.Fprintf(out, " E t%d\n", i)
	}
	// A column between the markers that has no bounds is binary.
	fmt.Fprint(out, "COLUMNS\n m 'MARKER' 'INTORG'\n")
	for i, a := range g.arcs {
		fmt.Fprintf(out, " x%d time %.4f t%d 1\n x%d p%d 1 p%d -1\n", i, a.cost, g.points[a.to].target+1, i, a.from, a.to)
	}
	fmt.Fprint(out, " m 'MARKER' 'INTEND'\nRHS\n")
	for i := range g.targets + 1 {
		fmt.Fprintf(out, " rhs t%d 1\n", i)
	}
	fmt.Fprint(out, "ENDATA\n")
	return out.Flush()
}

var errInfeasible = errors.New("the integer programme is infeasible")

// readTour returns the points, depot aside, of the tour in cbc's solution file. That has
// a line of status, and then the index, name and value of each column that is not zero.
func (g *graph) readTour(solution string) ([]point, error) {
	status, columns, _ := strings.Cut(solution, "\n")
	if strings.Contains(strings.ToLower(status), "infeasible") {
		return nil, errInfeasible
	}
	next := map[int32]int32{}
	for line := range strings.Lines(columns) {
		var index int
		var name string
		var value float64
		if _, err := fmt.Sscan(line, &index, &name, &value); err != nil || index < 0 || index >= len(g.arcs) || name != "x"+strconv.Itoa(index) {
			return nil, fmt.Errorf("cbc's solution has the strange line %q", line)
		}
		if value > 0.5 {
			next[g.arcs[index].from] = g.arcs[index].to
		}
	}
	var tour []point
	met := map[int]bool{}
	for at := next[depot]; at != depot; at = next[at] { // it ends, since arcs go forward in time
		tour = append(tour, g.points[at])
		met[g.points[at].target] = true
	}
	if len(tour) != g.targets || len(met) != g.targets || len(next) != g.targets+1 {
		return nil, fmt.Errorf("cbc's solution is not a tour; it says %q", status)
	}
	return tour, nil
}
