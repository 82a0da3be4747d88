package yamlfile

import (
	"slices"
	"strings"

	"gopkg.in/yaml.v3"

	"mtvg/internal/files/input"
)

// Fields is a mapping's values under the keys that its reader knows.
type Fields struct {
	parent Value
	known  []string
	nodes  []*yaml.Node // by index in known
}

// Fields reads a mapping. A key that is not known is an error that names a known one like it, or else all.
func (v Value) Fields(known ...string) Fields { return v.fields(known, true) }

// SomeFields reads a mapping, and ignores the keys that are not known.
func (v Value) SomeFields(known ...string) Fields { return v.fields(known, false) }

func (v Value) fields(known []string, strict bool) Fields {
	f := Fields{v, known, make([]*yaml.Node, len(known))}
	f.collect(v, strict)
	return f
}

// collect takes the keys that f still lacks from a mapping, and then from those merged into it with <<.
func (f Fields) collect(mapping Value, strict bool) {
	if !mapping.Given() {
		return
	}
	if mapping.node.Kind != yaml.MappingNode {
		mapping.Expect("the keys " + strings.Join(f.known, ", "))
		return
	}
	var merged []Value
	lines := make([]int, len(f.known))
	for pair := range slices.Chunk(mapping.node.Content, 2) {
		key := mapping.doc.value(pair[0], mapping.key)
		name := key.Text()
		switch i := slices.Index(f.known, name); {
		case name == "<<":
			if source := mapping.doc.value(pair[1], mapping.key); source.IsList() {
				merged = append(merged, source.List()...)
			} else {
				merged = append(merged, source)
			}
		case i < 0:
			if strict {
				f.failUnknown(key, name)
			}
		case lines[i] != 0:
			key.Fail("%s is given twice; the first is on line %d", name, lines[i])
		default:
			if lines[i] = key.Line(); f.nodes[i] == nil {
				f.nodes[i] = pair[1]
			}
		}
		if mapping.doc.err != nil {
			return
		}
	}
	for _, source := range merged {
		f.collect(source, strict)
	}
}

func (f Fields) failUnknown(key Value, name string) {
	if _, isNumber := input.Number(name); isNumber { // {start: 2,5} has the keys start and 5
		key.Fail("unknown key %s; write numbers with a decimal point and no commas", input.Quote(name))
	}
	if nearest, found := input.Nearest(name, f.known); found {
		key.Fail("unknown key %s; did you mean %q?", input.Quote(name), nearest)
	}
	key.Fail("unknown key %s; the keys here are %s", input.Quote(name), strings.Join(f.known, ", "))
}

// Get returns the value of a known key, which may be absent.
func (f Fields) Get(key string) Value {
	if node := f.nodes[slices.Index(f.known, key)]; node != nil {
		return f.parent.doc.value(node, key)
	}
	return Value{doc: f.parent.doc, place: f.parent.place, key: key}
}

// Need returns the value of a known key that must be given.
func (f Fields) Need(key string) Value {
	v := f.Get(key)
	if !v.Given() {
		f.parent.Fail("%s is missing", key)
	}
	return v
}
