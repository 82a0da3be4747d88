package recording

import (
	"math"

	"github.com/paulmach/orb"

	"mtvg/planner"
	"mtvg/planner/space"
)

// Recording is a simulated run, as a replay shows it. Every list is in the order of time.
type Recording struct {
	Title         string
	World         space.World   // its Radius is the size at which the robot is drawn
	Unmapped      []orb.Polygon // obstacles that are there, but not in World
	CaptureRadius float64
	Robot         []Pose
	Targets       []Truth
	Plans         []Decision
	Meetings      []planner.Visit // Target, Time and Position are shown
	Skipped       []planner.Skip  // the targets never met
	Contacts      []Contact
	// Fleet, if not empty, takes the place of the radius, CaptureRadius, Robot and Plans. Meetings and Contacts are then all of its robots'.
	Fleet []Member
}

// Member is one robot's part in a run.
type Member struct {
	ID                    string
	Radius, CaptureRadius float64
	FailedAt              float64 // +Inf if it did not
	Poses                 []Pose
	Plans                 []Decision
	Meetings              []planner.Visit
	Contacts              []Contact
}

// Robots returns the Fleet, or else the one robot, which has no id. Their poses are of the same times.
func (r *Recording) Robots() []Member {
	if len(r.Fleet) > 0 {
		return r.Fleet
	}
	return []Member{{
		Radius: r.World.Radius, CaptureRadius: r.CaptureRadius, FailedAt: math.Inf(1), Poses: r.Robot, Plans: r.Plans, Meetings: r.Meetings, Contacts: r.Contacts,
	}}
}

// Pose is where the robot was. A replay thins poses, so one for each control step is fine.
type Pose struct {
	Time     float64
	Position orb.Point
	Heading  float64
}

// Truth is how a target or a moving obstacle really moved: linear between the points, and absent outside
// them. One that comes and goes has a Truth for each stay.
type Truth struct {
	ID       string
	Radius   float64 // of its body
	Reach    float64
	Obstacle bool // it is not to be met
	Path     []planner.Waypoint
}

// Contact is the moment at which the robot began to touch a body.
type Contact struct {
	Body       string
	Time       float64
	Position   orb.Point // the robot's
	Speed      float64   // the robot's, towards the body
	DrivenInto bool
	Robot      bool // the body is another robot of the fleet
}

// Decision is what the node believed and planned, shown from Time until the next Decision.
type Decision struct {
	Time        float64
	Cause       string           // why it planned, in a few words; may be empty
	Predictions []planner.Target // the windows that it planned with
	Plan        planner.Plan     // without a tour when the robot was told to stop
}
