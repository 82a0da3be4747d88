package trackfile

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"mtvg/internal/files/input"
)

// match finds the columns, and returns the quantities that are needed and missing. The error matters only if none is.
func (h *header) match(o Options) (missing []int, err error) {
	names := make([]string, len(h.titles))
	for i, title := range h.titles {
		names[i], _ = splitUnit(title)
	}
	var found [columnCount][]int
	for kind := range found {
		found[kind] = h.candidates(kind, names, o)
	}
	// A column that the user has named holds nothing else.
	for kind := range found {
		for other := range found {
			if o.Columns[Quantities[kind]] == "" && o.Columns[Quantities[other]] != "" {
				found[kind] = slices.DeleteFunc(found[kind], func(i int) bool { return slices.Contains(found[other], i) })
			}
		}
	}
	// Of a table that has both, the degrees are surely in the datum's frame, and the metres may not be.
	pairFound := func(first int) int { return min(len(found[first]), 1) + min(len(found[first+1]), 1) }
	position, named := o.namedPosition()
	if degrees := pairFound(longitudeColumn); !named && (degrees > pairFound(xColumn) || degrees == 2 && o.Datum != nil) {
		position = longitudeColumn
	}
	for kind, indices := range found {
		h.columns[kind] = absent
		switch given := o.Columns[Quantities[kind]]; {
		case kind >= xColumn && kind != position && kind != position+1:
		case len(indices) > 0:
			h.columns[kind] = indices[0]
			err = cmp.Or(err, h.checkUnique(kind, indices))
		case kind != idColumn || given != "" && given != NoColumn:
			missing = append(missing, kind)
		}
	}
	if h.titles == nil && missing != nil {
		err = fmt.Errorf("the table has no header and %d columns, so none is the %s of tracking.columns", h.width, input.Quote(o.Columns[Quantities[missing[0]]]))
	} else if o.allNumbered() && missing != nil {
		err = h.explainMissing(missing, o)
	}
	return missing, err
}

// candidates returns the columns that could hold a quantity.
func (h *header) candidates(kind int, names []string, o Options) (found []int) {
	given := o.Columns[Quantities[kind]]
	if index, numbered := o.number(kind); numbered {
		if index < h.width {
			return []int{index}
		}
		return nil
	}
	switch {
	case kind == idColumn && given == NoColumn:
		return nil
	case given != "":
		name, _ := splitUnit(given)
		found = indicesOf(h.titles, func(title string) bool { return strings.EqualFold(title, given) })
		if found == nil && name != "" {
			found = indicesOf(names, func(n string) bool { return n == name })
		}
		return found
	case kind == timeColumn && o.Rate > 0:
		if found = indicesOf(names, func(n string) bool { return slices.Contains(frameNames, n) }); found != nil {
			return found
		}
	}
	return bestNamed(kind, names)
}

func indicesOf(texts []string, wanted func(string) bool) (indices []int) {
	for i, text := range texts {
		if wanted(text) {
			indices = append(indices, i)
		}
	}
	return indices
}

// checkUnique refuses a quantity that several columns could hold, and a column that holds an earlier quantity too.
func (h *header) checkUnique(kind int, indices []int) error {
	if other := slices.Index(h.columns[:kind], indices[0]); other >= 0 {
		return fmt.Errorf("tracking.columns makes column %d both %s and %s", indices[0]+1, Quantities[other], Quantities[kind])
	}
	if len(indices) == 1 {
		return nil
	}
	var choice [columnCount]string
	choice[kind] = h.reference(indices[0])
	return fmt.Errorf("columns %d and %d could both be %s; choose one in the scenario, such as %s",
		indices[0]+1, indices[1]+1, Quantities[kind], columnsToAdd(choice))
}

// plainTitle is a title that needs no quotes in YAML, and is neither a number nor a special word there.
var plainTitle = input.Pattern(`^[A-Za-z][A-Za-z0-9_. -]{0,40}$`)

// reference returns how a scenario names a column: by its title if that is plain and unique, and else by its number.
func (h *header) reference(index int) string {
	if index < len(h.titles) {
		title := h.titles[index]
		same := indicesOf(h.titles, func(t string) bool { return strings.EqualFold(t, title) })
		if plainTitle().MatchString(title) && len(same) == 1 && !isBlank(title) {
			return title
		}
	}
	return strconv.Itoa(index + 1)
}

// explainMissing names what a header lacks, and shows a line with the columns that its rows suggest.
func (h *header) explainMissing(missing []int, o Options) error {
	guess := h.guessColumns(h.preview())
	var names []string
	var choice [columnCount]string
	for _, kind := range missing {
		if given := o.Columns[Quantities[kind]]; given != "" {
			return fmt.Errorf("tracking.columns gives %s as %s, but the header has %d columns: %s",
				Quantities[kind], input.Quote(given), h.width, input.Shorten(strings.Join(h.titles, ", "), 300))
		}
		names, choice[kind] = append(names, Quantities[kind]), "NAME"
		if guess.columns[kind] != absent {
			choice[kind] = h.reference(guess.columns[kind])
		}
	}
	return fmt.Errorf("the header has no column named %s; say in the scenario which it is, such as %s", strings.Join(names, " or "), columnsToAdd(choice))
}
