package planner

// Search names a method of finding the order of visits.
type Search string

// The searches.
const (
	// Anytime finds a tour at once, then better ones, until one is proved optimal or a limit is reached.
	Anytime Search = "anytime"
	// DFS is Algorithm 2 of the MTVG-TSP paper. It stops at its first tour. With reach or bodies,
	// which that knows nothing of, it is Anytime up to the first tour that meets every target.
	DFS Search = "dfs"
)

// Settings steer Solve. The zero Settings search until the best tour is proved or the
// context ends, so give the context a deadline, or set Work.
type Settings struct {
	// Search is the method. Empty means Anytime.
	Search Search
	// Partial asks, when not every target can be met, for the tour that meets the most
	// priority and then finishes soonest.
	Partial bool
	// Work, if positive, limits the search to about this many steps, of which a core takes
	// five to fifteen million a second. Unless the context ends first, the same problem and
	// Work give the same plan on every run and on any number of cores.
	Work int64
	// Memory limits the bytes that the search holds. Zero means 256 MiB.
	Memory int64
	// Previous is the order of an earlier tour, by target ID, from which Anytime starts.
	// IDs that are gone are ignored, and new targets are fitted in.
	Previous []string
	// PreviousTours is Previous for SolveFleet, by robot ID.
	PreviousTours map[string][]string
	// Progress, if set, is called on Solve's goroutine whenever the best tour or the bound improves.
	Progress func(Progress)
}

// Progress is the state of a running search.
type Progress struct {
	Met        int     // targets that the best tour meets
	FinishTime float64 // of the best tour; +Inf while there is none
	LowerBound float64
}
