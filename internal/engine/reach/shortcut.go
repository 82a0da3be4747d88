package reach

import (
	"slices"

	"mtvg/internal/engine/geom"
)

// shortcut takes the needless driving out of a tour, and keeps its times. The search for a leg
// minds only time, so where it has some to spare it may go forth and back instead of waiting.
func (d *driver) shortcut(t *Tour) {
	path, visits := slices.Clone(t.Waypoints), t.Visits
	for i := 0; i+2 < len(path) && !d.Bodies.Empty(); i++ {
		for len(visits) > 0 && visits[0].Time+d.Targets[visits[0].Target].Dwell <= path[i].Time {
			visits = visits[1:]
		}
		for j := min(i+tuning.longestShortcut, len(path)-1); j > i+1; j-- {
			if len(visits) > 0 && visits[0].Time < path[j].Time {
				continue
			}
			if way, found := d.straighten(path[i : j+1]); found {
				path = slices.Replace(path, i+1, j, way...)
				break
			}
		}
	}
	t.Waypoints = path
}

// straighten looks for a straight way between the ends of a stretch that is not straight: a drive and
// then a wait, a wait and then a drive, or a slow drive. It returns the waypoint between the two, if any.
func (d *driver) straighten(stretch []Waypoint) ([]Waypoint, bool) {
	first, last := stretch[0], stretch[len(stretch)-1]
	length, straight := 0.0, first.At.Dist(last.At)
	for i, w := range stretch[1:] {
		length += w.At.Dist(stretch[i].At)
	}
	took := straight * d.pace
	if length <= straight+reachSlack || first.Time+took >= last.Time {
		return nil, false
	}
	from, to := d.standAt(first.At), d.standAt(last.At)
	if from == nil || to == nil {
		return nil, false
	}
	if sees, _ := from.Sees(0, to.Piece, 0); !sees {
		return nil, false
	}
	clear := func(a, b Waypoint) bool { return d.firstContact(geom.Between(a.At, a.Time, b.At, b.Time)).disc == nil }
	for _, turn := range []Waypoint{{first.Time + took, last.At}, {last.Time - took, first.At}} {
		if clear(first, turn) && clear(turn, last) {
			return []Waypoint{turn}, true
		}
	}
	return nil, clear(first, last)
}
