package leg

// SearchesPerPathMap is about how many runs of A* cost as much as the shortest path map of a
// window node. It is an estimate, and not tuned.
const SearchesPerPathMap = 120

// tuning steers how far a shortest path map grows at once. It changes the speed and no answer,
// and neither value is tuned.
var tuning = struct {
	// lookAhead is how much farther than asked a pair is widened, as a share of the two window nodes' lengths.
	lookAhead float64
	// growth is the factor by which a map grows while no path has come to the goal.
	growth float64
}{lookAhead: 0.25, growth: 1.2}
