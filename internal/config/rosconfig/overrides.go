package rosconfig

import (
	"errors"
	"fmt"
	"path"
	"regexp"
	"strings"

	"mtvg/internal/config/param"
)

// Override is one value from the command line or a parameter file.
type Override struct {
	// File is the parameter file. It is empty for -p.
	File string
	// Nodes is the pattern of node names that it is for, in which * is one part of a name and ** any number.
	Nodes string
	Name  string
	// Value is nil for an empty list.
	Value any
}

// Apply sets the overrides that are for the node of that full name. The last for a parameter wins.
// The error names every refused value. The warnings are about entries that look meant for the
// node and have no effect.
func Apply(table param.Table, node string, overrides []Override) (warnings []string, err error) {
	last := map[string]int{}
	reached := map[string]bool{} // by file: whether it has an entry that names this node
	for i, o := range overrides {
		if o.matches(node) {
			last[o.Name] = i
			reached[o.File] = reached[o.File] || o.names(node)
		}
	}
	for i, o := range overrides {
		p, known := table.Find(o.Name)
		switch {
		case !o.matches(node):
			if o.names(node) && !reached[o.File] {
				reached[o.File] = true
				warnings = append(warnings, fmt.Sprintf("%s: the entry %s does not match this node, %s; write /**/%s",
					o.source(), o.Nodes, node, path.Base(node)))
			}
		case last[o.Name] != i:
		case known:
			if refusal := Set(p, o.Value); refusal != nil {
				err = errors.Join(err, fmt.Errorf("%s: %w", o.source(), refusal))
			}
		case o.Name != UseSimTime && (o.File == "" || o.names(node)):
			warnings = append(warnings, fmt.Sprintf("%s: there is no parameter %s", o.source(), o.Name))
		}
	}
	return warnings, err
}

// Set is p.Set for a value from ROS, which cannot tell the type of an empty list. It arrives as
// nil, and is often written [""] because other nodes refuse [].
func Set(p param.Param, value any) error {
	if _, isList := p.Field.(*[]string); isList {
		if list, ok := value.([]string); value == nil || ok && strings.Join(list, "") == "" {
			value = []string(nil)
		}
	}
	return p.Set(value)
}

// matches follows rclcpp's rule.
func (o Override) matches(node string) bool {
	pattern := strings.NewReplacer(`/\*\*`, `(/\w+)*`, `/\*`, `/\w+`).
		Replace(regexp.QuoteMeta("/" + strings.TrimPrefix(o.Nodes, "/")))
	matched, _ := regexp.MatchString("^"+pattern+"$", node)
	return matched
}

// names reports whether the pattern ends in the node's own name, whatever its namespace.
func (o Override) names(node string) bool { return path.Base(o.Nodes) == path.Base(node) }

func (o Override) source() string {
	if o.File == "" {
		return "-p"
	}
	return o.File
}
