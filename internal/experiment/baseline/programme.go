package baseline

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strings"
)

// writeProgramme writes the graph's integer programme in free MPS format. Column yN is 1 if
// the tour visits point N, and xN if it takes arc N. Rows oN and iN have yN arcs go out of
// point N and into it. Row tN has one point visited of target N, counted from 1, or of the depot.
func (g *graph) writeProgramme(w io.Writer) error {
	out := bufio.NewWriter(w)
	fmt.Fprint(out, "NAME gtsp FREE\nROWS\n N time\n")
	for i := range g.points {
		fmt.Fprintf(out, " E o%d\n E i%d\n", i, i)
	}
	for i := range g.targets + 1 {
		fmt.Fprintf(out, " E t%d\n", i)
	}
	// A column between the markers that has no bounds is binary.
	fmt.Fprint(out, "COLUMNS\n m 'MARKER' 'INTORG'\n")
	for i, pt := range g.points {
		fmt.Fprintf(out, " y%d o%d -1 i%d -1\n y%d t%d 1\n", i, i, i, i, pt.target+1)
	}
	for i, a := range g.arcs {
		fmt.Fprintf(out, " x%d time %.4f o%d 1\n x%d i%d 1\n", i, a.cost, a.from, i, a.to)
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
		_, err := fmt.Sscan(line, &index, &name, &value)
		if err != nil || index >= len(g.points)+len(g.arcs) {
			return nil, fmt.Errorf("cbc's solution has the strange line %q", line)
		}
		if index >= len(g.points) && value > 0.5 {
			taken := g.arcs[index-len(g.points)]
			next[taken.from] = taken.to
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
