package yamlfile

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gopkg.in/yaml.v3"

	"mtvg/internal/files/input"
)

// Value is a place in a Document. One that is absent or null reads as zero.
type Value struct {
	doc   *Document
	node  *yaml.Node // nil if absent or null
	place *yaml.Node // where errors point
	key   string     // the nearest key, for errors
}

func (d *Document) value(place *yaml.Node, key string) Value {
	node := place
	if node.Alias != nil {
		node = node.Alias
	}
	if isNull(node) {
		node = nil
	}
	return Value{d, node, place, key}
}

// Given reports whether the value is there, and the document has no error so far.
func (v Value) Given() bool { return v.node != nil && v.doc.err == nil }

// IsList reports whether the value is a list.
func (v Value) IsList() bool { return v.Given() && v.node.Kind == yaml.SequenceNode }

// IsMapping reports whether the value is keys and values.
func (v Value) IsMapping() bool { return v.Given() && v.node.Kind == yaml.MappingNode }

// Nesting returns how many lists begin at the value: 0 for a number, and 2 for [[1], 2].
func (v Value) Nesting() (lists int) {
	for ; v.IsList(); v = v.doc.value(v.node.Content[0], v.key) {
		if lists++; len(v.node.Content) == 0 {
			break
		}
	}
	return lists
}

// Line returns the number of the value's line.
func (v Value) Line() int { return v.place.Line }

// Fail records an error at the value, unless the document has one already. The format may use %w.
func (v Value) Fail(format string, args ...any) {
	if v.doc.err != nil {
		return
	}
	place := fmt.Sprintf("%s:%d:%d", v.doc.file.Path, v.place.Line, v.place.Column)
	if v.key != "" {
		place += ": " + v.key
	}
	v.doc.err = fmt.Errorf("%s: %w", place, fmt.Errorf(format, args...))
}

// Expect records that the value is not what was expected, which reads like "a number".
func (v Value) Expect(what string) {
	switch {
	case v.node == nil:
		v.Fail("expected %s, found nothing", what)
	case v.node.Kind == yaml.SequenceNode:
		v.Fail("expected %s, found a list of %d", what, len(v.node.Content))
	case v.node.Kind == yaml.MappingNode:
		v.Fail("expected %s, found keys and values", what)
	default:
		v.Fail("expected %s, found %s", what, input.Quote(v.node.Value))
	}
}

// is reports whether the value is given and of a kind. One of another kind is an error.
func (v Value) is(kind yaml.Kind, what string) bool {
	if v.Given() && v.node.Kind != kind {
		v.Expect(what)
	}
	return v.Given()
}

// List returns a list's items, none of which may be empty.
func (v Value) List() []Value {
	if !v.is(yaml.SequenceNode, "a list") {
		return nil
	}
	items := make([]Value, len(v.node.Content))
	for i, node := range v.node.Content {
		if items[i] = v.doc.value(node, v.key); items[i].node == nil {
			items[i].Fail("item %d of the list is empty; text that begins with # needs quotes", i+1)
		}
	}
	return items
}

// Text returns a single value as it is written, so that 007 stays 007.
func (v Value) Text() string {
	if !v.is(yaml.ScalarNode, "a single value") {
		return ""
	}
	return v.node.Value
}

// Word returns a single value in lower case, without space around it.
func (v Value) Word() string { return strings.ToLower(strings.TrimSpace(v.Text())) }

// Choice returns which of some lower-case words the value is, in any letter case.
func (v Value) Choice(words ...string) string {
	word := v.Word()
	if v.Given() && !slices.Contains(words, word) {
		v.Expect("one of " + strings.Join(words, ", "))
	}
	return word
}

// Bool returns a truth value, which may be written as a number too.
func (v Value) Bool() bool {
	switch word := v.Word(); word {
	case "true", "yes", "on":
		return true
	case "false", "no", "off", "":
		return false
	default:
		x, ok := input.Number(word)
		if !ok || x != math.Trunc(x) {
			v.Expect("true, false, 1 or 0")
		}
		return x != 0
	}
}

// Number returns a number from low to high.
func (v Value) Number(low, high float64) float64 {
	if !v.is(yaml.ScalarNode, "a number") {
		return 0
	}
	text := strings.TrimSpace(v.node.Value)
	x, ok := input.Number(text)
	switch {
	case !ok && strings.Contains(text, ","):
		v.Expect("a number with a decimal point and no commas")
	case !ok:
		v.Expect("a number")
	case x < low || x > high:
		v.Expect(fmt.Sprintf("a number from %s to %s", input.FormatNumber(low), input.FormatNumber(high)))
	}
	return x
}

// Positive returns a number above zero.
func (v Value) Positive() float64 {
	x := v.Number(math.Inf(-1), math.Inf(1))
	if v.Given() && x <= 0 {
		v.Expect("a positive number")
	}
	return x
}

// NotNegative returns a number from zero up.
func (v Value) NotNegative() float64 {
	x := v.Number(math.Inf(-1), math.Inf(1))
	if x < 0 {
		v.Expect("zero or a positive number")
	}
	return x
}

// File returns the file that the value names, relative to the document's own.
func (v Value) File() input.File {
	name := strings.TrimSpace(v.Text())
	if name == "" {
		v.Expect("the path of a file")
	}
	return v.doc.file.Sibling(name)
}
