package msg

// Observation is one report of one target.
type Observation struct {
	ID       string  // if empty, the observation joins the nearest track without a name, or starts one
	Frame    string  // empty means the map's
	Time     float64 // zero means now
	Position Vector
	// Velocity, if given, is used in place of an estimate. It is over the ground, along Frame's axes.
	Velocity *Vector
	// Future, if given, is where the target is known to go, in Frame as it lies at Time.
	Future []Waypoint
	// Open, if given, holds the only times at which the target may be met.
	Open     []Span
	Dwell    float64
	Priority float64 // zero means 1
	// Radius and Reach, if not zero, are used in place of the parameters'.
	Radius, Reach float64
	// Box, if given, may enlarge a body, but makes none.
	Box *Box
	// Obstacle marks a body that is not to be met.
	Obstacle bool
}

// Box is a detection's bounding box, about its position.
type Box struct {
	Size     Vector
	Rotation Quaternion
}

// Waypoint is a point of a known future.
type Waypoint struct {
	Time     float64
	Position Vector
}

// Span is a closed span of time. An End of zero means no end.
type Span struct{ Start, End float64 }
