package input

import (
	"regexp"
	"sync"
)

// Pattern returns a regular expression that is compiled on first use, so that a program which reads no such file starts sooner.
func Pattern(expression string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(expression) })
}
