package node

import (
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"mtvg/internal/robot/sense/targets"
	"mtvg/internal/vec"
	"mtvg/planner"
	"mtvg/planner/space"
)

const (
	// noiseMargin is how many deviations of the tracker's noise a target's estimate must lie inside the
	// capture radius to count as met. The estimate's own error is about half of one.
	noiseMargin = 1.5
	// patience is how long after its time, in seconds, a visit that will not be replanned is given up.
	patience = 3.0
	// maxMet bounds the ids that a mission remembers. Past it, those that are no longer seen are forgotten.
	maxMet = 100_000
)

// mission is what the robot has been asked to do, and how far it has got.
type mission struct {
	finish    planner.Finish // never FinishAtStart, since the start moves on with each replan
	only      []string       // sorted ids; empty for all targets
	elsewhere bool           // it was planned from a given start, not from the robot

	met     map[string]bool
	with    map[string]float64 // since when the robot has been with each target that has a dwell
	next    int                // index of the tour's next visit
	resting bool               // the robot has finished the tour

	// What the tour was planned from, and why and when it was last asked for.
	basis  []prediction
	params Params
	space  *space.Space
	due    string
	tried  float64
}

// wanted returns the live targets that a mission has yet to meet, in the order of their ids.
func (n *Node) wanted(m *mission) []targets.Target {
	return slices.DeleteFunc(slices.Clone(n.targets.All()), func(t targets.Target) bool {
		_, listed := slices.BinarySearch(m.only, t.ID)
		return m.met[t.ID] || len(m.only) > 0 && !listed
	})
}

func findPrediction(sorted []prediction, id string) (prediction, bool) {
	i, ok := slices.BinarySearchFunc(sorted, id, func(p prediction, id string) int { return strings.Compare(p.ID, id) })
	if !ok {
		return prediction{}, false
	}
	return sorted[i], true
}

// Start begins a mission without waiting for a first plan, which is made and retried as a replan is. It
// needs the robot's pose, but no target yet.
func (n *Node) Start(now float64, r Request) (err error) {
	n.lock(now)
	defer n.unlock()
	n.cancel("A new mission has begun.")
	if n.refresh(); n.robot.err != nil {
		return n.robot.err
	}
	return n.start(r)
}

func (n *Node) start(r Request) error {
	m, err := n.newMission(r, n.robot.pose.Position)
	if err == nil {
		n.mission, n.asked = m, true
	}
	return err
}

func (n *Node) autostart() {
	if n.params.Autostart && !n.asked && n.robot.err == nil && n.mapError() == nil &&
		slices.ContainsFunc(n.targets.All(), func(t targets.Target) bool { return t.Age >= settling }) {
		n.fault(partPlanning, "autostart", n.start(Request{}))
	}
}

// watchMission does a tick's work for the mission.
func (n *Node) watchMission() {
	m := n.mission
	if m == nil {
		return
	}
	if n.robot.err == nil {
		n.noticeMeetings(m)
		n.advance(m)
	}
	n.publishNextTarget()
	if n.job != nil || len(n.queue) > 0 {
		return
	}
	if m.space == nil || n.replans(m) {
		n.considerReplan(m)
	}
}

func (n *Node) replans(m *mission) bool { return n.params.Replan && !m.elsewhere }

// noticeMeetings reports each wanted target that the robot is with, planned or not.
func (n *Node) noticeMeetings(m *mission) {
	with := map[string]float64{}
	for _, t := range n.wanted(m) {
		at := t.At(n.robot.pose.Time)
		if vec.Dist(at.Position, n.robot.pose.Position) > n.captureRadius(t) || !t.IsOpen(n.now) {
			continue
		}
		since, ok := m.with[t.ID]
		if !ok {
			since = n.now
		}
		if n.now-since < t.Dwell {
			with[t.ID] = since
			continue
		}
		m.met[t.ID] = true
		n.log(Info, "Met %q at %.2f.", t.ID, at.Position)
		emit(n.options.Meeting, Meeting{Frame: n.frame, Target: t.ID, Time: n.now, Position: at.Position})
	}
	m.with = with
	if len(m.met) > maxMet {
		maps.DeleteFunc(m.met, func(id string, _ bool) bool { _, live := n.targets.Find(id); return !live })
	}
}

// captureRadius is how near a target's estimate must be for the target itself to be near enough.
func (n *Node) captureRadius(t targets.Target) float64 {
	r := n.params.CaptureRadius
	return max(r-noiseMargin*t.Motion.Noise-0.02*r, r/2)
}

// advance passes the visits that are done with, and notices the end of the tour.
func (n *Node) advance(m *mission) {
	plan, was := n.tour.Plan, m.next
	for ; m.next < len(plan.Visits); m.next++ {
		v := plan.Visits[m.next]
		t, live := n.targets.Find(v.Target)
		if live && !m.met[v.Target] && (n.replans(m) || n.now < v.Time+t.Dwell+patience) {
			break
		}
	}
	if m.next != was {
		n.publishLeg()
	}
	if len(plan.Trajectory) == 0 || m.next < len(plan.Visits) {
		return
	}
	// If replanning is on, a last meeting is followed by a new tour, and only that one's end counts.
	end := plan.Trajectory[len(plan.Trajectory)-1].Position
	if n.replans(m) && len(plan.Visits) > 0 || !n.hasArrived(end) {
		return
	}
	m.resting, m.next = true, 0
	n.publish(Tour{
		Frame: n.frame, Time: n.now, Cause: "finished", Message: "The tour is finished.",
		Plan: planner.Plan{FinishTime: math.Inf(1), Skipped: plan.Skipped}, Path: Path{Frame: n.frame},
	})
}

// hasArrived reports whether the robot would come to rest at a point if it braked now.
func (n *Node) hasArrived(at orb.Point) bool {
	v := n.robot.velocity
	rest := vec.Step(n.robot.pose.Position, v, vec.Len(v)/(2*n.params.MaxAccel))
	return max(vec.Dist(n.robot.pose.Position, at), vec.Dist(rest, at)) <= n.params.CaptureRadius/2
}

// nextVisit returns the visit that the robot is on its way to.
func (n *Node) nextVisit() (planner.Visit, bool) {
	if n.mission == nil || n.mission.next >= len(n.tour.Plan.Visits) {
		return planner.Visit{}, false
	}
	return n.tour.Plan.Visits[n.mission.next], true
}

func (n *Node) publishNextTarget() {
	next := NextTarget{Frame: n.frame, Time: n.now}
	if v, ok := n.nextVisit(); ok {
		if t, live := n.targets.Find(v.Target); live {
			at := t.At(n.now)
			next = NextTarget{
				Frame: n.frame, ID: t.ID, Time: n.now, Position: at.Position, Velocity: at.Velocity,
				MeetTime: v.Time, Dwell: t.Dwell, CaptureRadius: n.captureRadius(t),
			}
		}
	}
	if next.ID != "" || n.chasing {
		emit(n.options.NextTarget, next)
	}
	n.chasing = next.ID != ""
}
