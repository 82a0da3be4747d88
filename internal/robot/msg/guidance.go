package msg

import "github.com/paulmach/orb"

// Guidance is what the planner tells the follower on every tick. It is also the planner's heartbeat.
type Guidance struct {
	Frame string
	Time  float64 // of every position and velocity
	// PathTime and PathPoses name the path that it goes with. Only such a path needs the heartbeat.
	PathTime  float64
	PathPoses int
	// Hold, if not empty, is a clause that says why the robot must not move.
	Hold string
	// GiveWay lets the robot move out of a body's way even when it has no path.
	GiveWay bool
	// UsesMap is true if the planner knows of walls, which a robot that leaves its path must know too.
	UsesMap bool
	Bodies  []Body
	// Next are the tour's next few visits, in order.
	Next []Rendezvous
	// Passing are the other targets near the robot that are yet to be met, and may be met now.
	Passing []Rendezvous
}

// Body is a disc that must not be touched.
type Body struct {
	ID                 string
	Position, Velocity orb.Point
	Radius             float64
	// PositionError is the standard deviation of Position, and VelocityError how fast that grows with
	// the time ahead, as the track's own recent predictions have erred.
	PositionError, VelocityError float64
	// Age is how long ago it was last seen.
	Age float64
	// Braking, if not zero, marks another robot of the fleet, and is how hard that can brake.
	Braking float64
}

// Rendezvous is a visit, with the live estimate of its target.
type Rendezvous struct {
	Target             string
	Position, Velocity orb.Point
	// Time is when the path meets it. It may be met from Earliest, and is expected to be gone at Latest,
	// which is zero if it stays.
	Time, Earliest, Latest float64
	// Reach is the distance to aim for, and MeetingRadius that within which it counts as met.
	Reach, MeetingRadius float64
	// Served is for how much of its Dwell the robot has been with it.
	Dwell, Served float64
}

// Scan is a sensor_msgs/LaserScan.
type Scan struct {
	Frame                    string
	Time                     float64
	AngleMin, AngleIncrement float64
	RangeMin, RangeMax       float64
	Ranges                   []float32
}

// Unmapped is the standing obstacles that a lidar has seen and the map lacks, as square cells.
type Unmapped struct {
	Frame   string
	Side    float64
	Centres []orb.Point
}
