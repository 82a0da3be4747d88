package ledger

import (
	"cmp"
	"slices"

	"mtvg/internal/robot/msg"
	"mtvg/internal/robot/sense/targets"
)

const (
	// maxEntries bounds the meetings that are kept of targets that have gone.
	maxEntries = 1000
	// FullPeriod is how often the meetings with targets that have gone are passed on, in seconds. The others
	// are in every message.
	FullPeriod = 1.0
)

// Ledger is the meetings of one mission. The zero Ledger is empty and ready. It is not safe for concurrent use.
type Ledger struct {
	entries []*entry // by their keys
	met     map[string]bool
	dropped int
	floor   float64 // the time of the last that was dropped
	sent    float64 // when all were last passed on
}

type entry struct {
	msg.FleetMeeting      // with this node's name for the target, if it has one
	found            bool // that name has been a live target's
	void             bool // it has since passed to another thing
}

func (e *entry) compare(m msg.FleetMeeting) int {
	if e.Time != m.Time {
		return cmp.Compare(e.Time, m.Time)
	}
	return cmp.Or(cmp.Compare(e.Robot, m.Robot), cmp.Compare(e.Number, m.Number))
}

// Has reports whether any robot has met a target.
func (l *Ledger) Has(id string) bool { return l.met[id] }

// Add notes a meeting of this node's own robot.
func (l *Ledger) Add(robot string, time float64, id string) {
	m := msg.FleetMeeting{Robot: robot, Time: time, Target: msg.TargetRef{ID: id}}
	for ; ; m.Number++ {
		if e, isNew := l.entry(m); isNew {
			l.name(e, id, true)
			return
		}
	}
}

// Merge takes another node's meetings, from a message of a time, and returns the targets that are news.
func (l *Ledger) Merge(live *targets.Set, time float64, meetings []msg.FleetMeeting) (news []string) {
	for _, m := range meetings {
		if !(m.Time > l.floor) {
			continue
		}
		e, isNew := l.entry(m)
		if !isNew && (e.found || !m.Target.Seen) {
			continue
		}
		id, found := Resolve(live, m.Target, time)
		if id != "" && !l.met[id] {
			news = append(news, id)
		}
		l.name(e, id, found)
	}
	return news
}

func (l *Ledger) entry(m msg.FleetMeeting) (e *entry, isNew bool) {
	i, known := slices.BinarySearchFunc(l.entries, m, (*entry).compare)
	if !known {
		l.entries = slices.Insert(l.entries, i, &entry{FleetMeeting: m, void: true})
	}
	return l.entries[i], !known
}

func (l *Ledger) name(e *entry, id string, found bool) {
	if id == "" {
		return
	}
	if l.met == nil {
		l.met = map[string]bool{}
	}
	e.Target.ID, e.found, e.void, l.met[id] = id, found, false, true
}

// Reuse notes that a name has passed to another thing, which has not been met.
func (l *Ledger) Reuse(id string) {
	delete(l.met, id)
	for _, e := range l.entries {
		if e.Target.ID == id {
			e.found, e.void = true, true
		}
	}
}

// Meetings returns what to pass on in a message of a time.
func (l *Ledger) Meetings(live *targets.Set, time float64) (meetings []msg.FleetMeeting) {
	full := time-l.sent >= FullPeriod
	if full {
		l.sent = time
		l.trim(live)
	}
	for _, e := range l.entries {
		if e.void {
			continue
		}
		m := e.FleetMeeting
		if m.Target = Refer(live, m.Target.ID, time); full || m.Target.Seen || time-m.Time < FullPeriod {
			meetings = append(meetings, m)
		}
	}
	return meetings
}

func (l *Ledger) trim(live *targets.Set) {
	excess := len(l.entries) - maxEntries - len(live.All())
	l.entries = slices.DeleteFunc(l.entries, func(e *entry) bool {
		if excess <= 0 || Refer(live, e.Target.ID, e.Time).Seen {
			return false
		}
		excess--
		l.dropped++
		l.floor = e.Time
		delete(l.met, e.Target.ID)
		return true
	})
}

// Met returns the targets that have been met, in the order of the meetings, and how many more were met so long
// ago that they are forgotten.
func (l *Ledger) Met() (ids []string, forgotten int) {
	listed := map[string]bool{}
	for _, e := range l.entries {
		if id := e.Target.ID; e.void || !listed[id] { // two robots may have met it at once
			ids, listed[id] = append(ids, id), !e.void
		}
	}
	return ids, l.dropped
}
