package visibility

// Prepared pairs a Graph with what it was made from. Package space defines its public type on
// this one, which lets the rest of the module get at the Graph while users cannot.
type Prepared[W any] struct {
	world W
	graph *Graph
}

// Wrap returns a Prepared.
func Wrap[W any](world W, graph *Graph) *Prepared[W] { return &Prepared[W]{world, graph} }

// wrapper is any type that is defined on Prepared, such as space.Space.
type wrapper[W any] interface {
	~struct {
		world W
		graph *Graph
	}
}

// Unwrap returns the world and the graph of a *space.Space.
func Unwrap[S wrapper[W], W any](s *S) (W, *Graph) {
	p := Prepared[W](*s)
	return p.world, p.graph
}
