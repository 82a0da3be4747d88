package leg

// SearchesPerPathMap is about how many runs of A* cost as much as the shortest path map of a
// window node. It is an estimate, and not tuned.
const SearchesPerPathMap = 120

// tuning steers the shortest path maps and the sketch. It changes the speed and no exact answer, and is not tuned.
var tuning = struct {
	// lookAhead is how much farther than asked a pair is widened, as a share of the two window nodes' lengths.
	lookAhead float64
	// growth is the factor by which a map grows while no path has come to the goal.
	growth float64
	// A sketch's slices are at most slicesPerLeg times as long as the leg. A search for a route goes searchAhead times as far as asked.
	slicesPerLeg, searchAhead float64
	// Up to fewNodes window nodes, all the pairs of a row take less room than its shortest path map.
	fewNodes int
	// mapBytesPerCorner is about what a half-grown shortest path map takes.
	mapBytesPerCorner float64
}{lookAhead: 0.25, growth: 1.2, slicesPerLeg: 0.7, searchAhead: 1.3, fewNodes: 128, mapBytesPerCorner: 200}
