package follow

import (
	"math"
	"slices"

	"github.com/paulmach/orb"

	"mtvg/internal/robot/follow/mpc"
	"mtvg/internal/robot/msg"
	"mtvg/internal/vec"
)

const (
	// entranceMemory is the time constant with which an entrance is forgotten, in seconds. Rates are taken over at
	// least shortestWatch, so that the first few to come do not make a busy door.
	entranceMemory, shortestWatch = 300.0, 30.0
	// entranceWidth is the distance, in metres, within which bodies have come in by the same entrance.
	entranceWidth = 0.75
	// maxEntrances bounds the memory, and allAtOnce newcomers to an empty view show that it is the tracker that has come.
	maxEntrances, allAtOnce = 128, 3
)

// entrances are the places where bodies have come into the tracker's view: doors, blind corners and its own edges.
// The zero value knows none.
type entrances struct {
	frame   string
	time    float64 // of the last guidance
	watched float64 // for how many seconds, faded like the counts
	present map[string]bool
	places  []entrance
}

type entrance struct {
	position orb.Point
	count    float64
}

// watch notes each body that was not in the last guidance.
func (e *entrances) watch(g msg.Guidance) {
	const longestGap = 1.0 // seconds: after a longer silence, or before so long a watch, anyone may be anywhere
	if e.present == nil || g.Frame != e.frame || g.Time < e.time {
		*e = entrances{frame: g.Frame, time: g.Time}
	}
	span := g.Time - e.time
	present := make(map[string]bool, len(g.Bodies))
	var newcomers []orb.Point
	for _, b := range g.Bodies {
		if present[b.ID] = true; !e.present[b.ID] && b.Braking == 0 {
			newcomers = append(newcomers, b.Position)
		}
	}
	if span <= longestGap {
		kept := math.Exp(-span / entranceMemory)
		e.watched = kept*e.watched + span
		for i := range e.places {
			e.places[i].count *= kept
		}
		if e.watched > longestGap && (len(e.present) > 0 || len(newcomers) < allAtOnce) {
			for _, p := range newcomers {
				e.add(p)
			}
		}
	}
	e.time, e.present = g.Time, present
}

func (e *entrances) add(p orb.Point) {
	const forgotten = 0.3
	if i := slices.IndexFunc(e.places, func(o entrance) bool { return vec.Dist(o.position, p) < entranceWidth }); i >= 0 {
		o := &e.places[i]
		o.count++
		o.position = vec.Lerp(o.position, p, 1/o.count)
		return
	}
	e.places = slices.DeleteFunc(e.places, func(o entrance) bool { return o.count < forgotten })
	e.places = append(e.places[max(len(e.places)+1-maxEntrances, 0):], entrance{p, 1})
}

// near returns those within a distance of a point.
func (e *entrances) near(p orb.Point, distance float64) (near []mpc.Entrance) {
	for _, o := range e.places {
		if vec.Dist(o.position, p) < distance {
			near = append(near, mpc.Entrance{Position: o.position, Rate: o.count / (e.watched + shortestWatch)})
		}
	}
	return near
}
