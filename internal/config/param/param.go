package param

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// Param binds a name to a field.
type Param struct {
	Name string
	// Field points to a bool, int64, float64, string, []string or [2]float64.
	Field any
	// Min and Max are the closed range of a number.
	Min, Max float64
	// Choices, if any, are the values that a string may have.
	Choices []string
	// Description is one or more sentences, with the unit.
	Description string
	// ReadOnly marks a parameter that can be set only at the start. Set does not enforce it.
	ReadOnly bool
}

// Number describes an int64 or float64 field with a closed range.
func Number[T int64 | float64](name string, field *T, low, high float64, description string) Param {
	return Param{Name: name, Field: field, Min: low, Max: high, Description: description}
}

// Flag describes a bool field.
func Flag(name string, field *bool, description string) Param {
	return Param{Name: name, Field: field, Description: description}
}

// Text describes a string field, which may be limited to some choices.
func Text(name string, field *string, description string, choices ...string) Param {
	return Param{Name: name, Field: field, Choices: choices, Description: description}
}

// List describes a []string field.
func List(name string, field *[]string, description string) Param {
	return Param{Name: name, Field: field, Description: description}
}

// Pair describes a field of two numbers, whose value is a []float64.
func Pair(name string, field *[2]float64, description string) Param {
	return Param{Name: name, Field: field, Description: description}
}

// Value returns the field's value.
func (p Param) Value() any {
	switch field := p.Field.(type) {
	case *bool:
		return *field
	case *int64:
		return *field
	case *float64:
		return *field
	case *string:
		return *field
	case *[]string:
		return slices.Clone(*field)
	case *[2]float64:
		return slices.Clone(field[:])
	}
	panic(fmt.Sprintf("parameter %s has a field of type %T", p.Name, p.Field))
}

// Range says in words what the parameter accepts.
func (p Param) Range() string {
	switch p.Field.(type) {
	case *bool:
		return "true or false"
	case *int64:
		return fmt.Sprintf("a whole number from %.0f to %.0f", p.Min, p.Max)
	case *float64:
		return fmt.Sprintf("a number from %g to %g", p.Min, p.Max)
	case *[]string:
		return "a list of strings"
	case *[2]float64:
		return "a list of two numbers"
	}
	if len(p.Choices) > 0 {
		return "one of " + strings.Join(p.Choices, ", ")
	}
	return "a string"
}

// Set stores a value, or leaves the field alone and returns an error that gives the range. An
// int64 serves for a float64, and a whole float64 for an int64.
func (p Param) Set(value any) error {
	number := math.NaN()
	switch v := value.(type) {
	case int64:
		number = float64(v)
	case float64:
		number = v
	}
	inRange := p.Min <= number && number <= p.Max
	var ok bool
	switch field := p.Field.(type) {
	case *float64:
		ok = inRange && assign(field, number)
	case *int64:
		ok = inRange && number == math.Trunc(number) && assign(field, int64(number))
	case *bool:
		ok = assign(field, value)
	case *string:
		text, _ := value.(string)
		ok = (len(p.Choices) == 0 || slices.Contains(p.Choices, text)) && assign(field, value)
	case *[]string:
		ok = assign(field, value)
	case *[2]float64:
		if whole, isWhole := value.([]int64); isWhole && len(whole) == 2 {
			value = []float64{float64(whole[0]), float64(whole[1])}
		}
		numbers, _ := value.([]float64)
		ok = len(numbers) == 2 && assign(field, [2]float64(numbers))
	}
	if ok {
		return nil
	}
	if text, isText := value.(string); isText {
		value = fmt.Sprintf("%q", text)
	}
	return fmt.Errorf("parameter %s must be %s, not %v", p.Name, p.Range(), value)
}

func assign[T any](field *T, value any) bool {
	v, ok := value.(T)
	if ok {
		*field = v
	}
	return ok
}

// Table is the parameters of one settings struct, in the order in which to show them.
type Table []Param

// Find returns the parameter of that name.
func (t Table) Find(name string) (Param, bool) {
	i := slices.IndexFunc(t, func(p Param) bool { return p.Name == name })
	if i < 0 {
		return Param{}, false
	}
	return t[i], true
}

// Set stores a value by name, as Param.Set does.
func (t Table) Set(name string, value any) error {
	p, ok := t.Find(name)
	if !ok {
		return fmt.Errorf("there is no parameter %s", name)
	}
	return p.Set(value)
}

// Check returns an error for the first field that is out of its range.
func (t Table) Check() error {
	for _, p := range t {
		if err := p.Set(p.Value()); err != nil {
			return err
		}
	}
	return nil
}
