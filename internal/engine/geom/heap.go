package geom

// Heap is a priority queue on float64 keys, least first. It exists because the searches spend
// much of their time here, and container/heap pays an interface call for each comparison.
type Heap[T any] []keyed[T]

type keyed[T any] struct {
	key   float64
	value T
}

// Least returns the smallest key. The heap must not be empty.
func (h Heap[T]) Least() float64 { return h[0].key }

// Push adds a value.
func (h *Heap[T]) Push(key float64, value T) {
	*h = append(*h, keyed[T]{})
	items := *h
	i := len(items) - 1
	for i > 0 && key < items[(i-1)/2].key {
		items[i] = items[(i-1)/2]
		i = (i - 1) / 2
	}
	items[i] = keyed[T]{key, value}
}

// Pop removes the value with the smallest key.
func (h *Heap[T]) Pop() (float64, T) {
	items := *h
	top, last := items[0], items[len(items)-1]
	items = items[:len(items)-1]
	*h = items
	i := 0
	for child := 1; child < len(items); child = 2*i + 1 {
		if child+1 < len(items) && items[child+1].key < items[child].key {
			child++
		}
		if last.key <= items[child].key {
			break
		}
		items[i], i = items[child], child
	}
	if len(items) > 0 {
		items[i] = last
	}
	return top.key, top.value
}
