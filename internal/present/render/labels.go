package render

import (
	"math"
	"unicode/utf8"

	"github.com/paulmach/orb"

	"mtvg/planner/space"
)

// The size of a label's letters, in pixels. The width is a mean, since the font is the viewer's.
const (
	letterWidth  = 7.0
	letterHeight = 16.0
	maxNameRunes = 24
)

// labeller puts each label where it hides the least of what is already drawn.
type labeller struct {
	view   view
	grid   *space.Grid // may be nil
	boxes  []orb.Bound // markers and earlier labels
	points []orb.Point // along lines
}

func (l *labeller) avoidMarker(centre orb.Point, radius float64) {
	l.boxes = append(l.boxes, centre.Bound().Pad(radius))
}

func (l *labeller) avoidLine(a, b orb.Point) {
	const spacing = 6 // pixels
	steps := math.Ceil(math.Hypot(b[0]-a[0], b[1]-a[1]) / spacing)
	for i := 0.0; i < steps; i++ {
		l.points = append(l.points, orb.Point{a[0] + (b[0]-a[0])*i/steps, a[1] + (b[1]-a[1])*i/steps})
	}
}

// place returns where a label stands beside a marker. It is anchored on the marker's side, so that a wider font grows away from it.
func (l *labeller) place(marker orb.Point, radius float64, text string) (orb.Point, anchor) {
	half := orb.Point{letterWidth * float64(utf8.RuneCountInString(text)) / 2, letterHeight / 2}
	var best orb.Bound
	least := math.MaxInt
	for _, side := range [...]orb.Point{{0, -1}, {0, 1}, {1, 0}, {-1, 0}, {1, -1}, {-1, -1}, {1, 1}, {-1, 1}} {
		gap := radius + 3
		x, y := marker[0]+side[0]*(gap+half[0]), marker[1]+side[1]*(gap+half[1])
		box := orb.Bound{Min: orb.Point{x - half[0], y - half[1]}, Max: orb.Point{x + half[0], y + half[1]}}
		if cost := l.cost(box); cost < least {
			best, least = box, cost
		}
	}
	l.boxes = append(l.boxes, best)
	switch middle := best.Center()[1]; {
	case best.Left() > marker[0]:
		return orb.Point{best.Left(), middle}, anchorStart
	case best.Right() < marker[0]:
		return orb.Point{best.Right(), middle}, anchorEnd
	}
	return best.Center(), anchorMiddle
}

// cost ranks leaving the frame above hiding a marker or a label, and that above hiding a line or a wall.
func (l *labeller) cost(box orb.Bound) int {
	cost := 0
	if box.Left() < 0 || box.Bottom() < l.view.Top || box.Right() > l.view.Width || box.Top() > l.view.Top+l.view.Height {
		cost += 10_000
	}
	for _, other := range l.boxes {
		if box.Intersects(other) {
			cost += 100
		}
	}
	for _, p := range l.points {
		if box.Contains(p) {
			cost++
		}
	}
	for x := box.Left(); l.grid != nil && x <= box.Right(); x += letterWidth {
		for _, y := range [...]float64{box.Bottom(), box.Top()} {
			if cell, _ := l.grid.At(l.view.point(orb.Point{x, y})); cell == space.Blocked {
				cost++
			}
		}
	}
	return cost
}
