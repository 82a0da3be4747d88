package occupancy

import (
	"slices"
	"time"
)

// maxHeld bounds the patches that wait for their map.
const maxHeld = 100

// Order hands on maps and patches in the order in which they were sent. They come on two topics, each of
// which may be latched, so a patch may overtake its map or be older than it, and either may come twice.
type Order struct {
	Set   func(Map)
	Patch func(Patch)

	hasMap  bool
	mapSent time.Time
	patches []sentPatch // the last few, in the order of their coming
}

type sentPatch struct {
	Patch
	sent time.Time
}

// known reports whether the middleware has said when a message was sent.
func known(sent time.Time) bool { return sent.UnixNano() > 0 }

// TakeMap takes a map, and when it was sent by its sender's clock.
func (o *Order) TakeMap(m Map, sent time.Time) {
	if o.hasMap && known(sent) && sent.Equal(o.mapSent) {
		return
	}
	first := !o.hasMap
	o.hasMap, o.mapSent = true, sent
	o.patches = slices.DeleteFunc(o.patches, func(p sentPatch) bool {
		if known(sent) && known(p.sent) {
			return p.sent.Before(sent)
		}
		return !first
	})
	o.Set(m)
	for _, p := range o.patches {
		o.Patch(p.Patch)
	}
}

// TakePatch takes a patch, and when it was sent.
func (o *Order) TakePatch(p Patch, sent time.Time) {
	if known(sent) && (sent.Before(o.mapSent) || slices.ContainsFunc(o.patches, func(q sentPatch) bool { return q.sent.Equal(sent) })) {
		return
	}
	o.patches = append(o.patches[max(len(o.patches)+1-maxHeld, 0):], sentPatch{p, sent})
	if o.hasMap {
		o.Patch(p)
	}
}
