package anneal

// Ranking keeps the few items with the least scores, least first. It makes candidate lists.
type Ranking struct {
	Scores []float64
	Items  []int32
}

// Reset empties the ranking, and gives it room for its items.
func (r *Ranking) Reset(room []int32) { r.Scores, r.Items = r.Scores[:0], room[:0] }

// Add ranks an item, and keeps at most so many.
func (r *Ranking) Add(score float64, item int32, most int) {
	k := min(len(r.Scores), most-1)
	if len(r.Scores) < most {
		r.Scores, r.Items = append(r.Scores, 0), append(r.Items, 0)
	} else if score >= r.Scores[k] {
		return
	}
	for ; k > 0 && r.Scores[k-1] > score; k-- {
		r.Scores[k], r.Items[k] = r.Scores[k-1], r.Items[k-1]
	}
	r.Scores[k], r.Items[k] = score, item
}
