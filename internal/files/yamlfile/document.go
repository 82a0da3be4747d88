package yamlfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode"

	"gopkg.in/yaml.v3"

	"mtvg/internal/files/input"
)

// Limits on a YAML file.
const (
	maxBytes = 32 << 20
	// maxValues bounds keys and values, with every alias written out. The most windows that
	// a problem may have take 1.3 million, and the parser needs about 200 bytes for each.
	maxValues = 1_500_000
	maxDepth  = 32
	// bytesPerValue is how much of a long text counts as one more value.
	bytesPerValue = 128
)

// Document is a parsed file, and the first error in the values taken from it.
type Document struct {
	file input.File
	root *yaml.Node
	err  error
}

// Read parses a file that holds one document.
func Read(file input.File) (*Document, error) {
	text, err := file.Text(maxBytes)
	if err != nil {
		return nil, err
	}
	if countMarks(text) > maxValues {
		return nil, fmt.Errorf("%s: the file has more than the limit of %d values", file.Path, maxValues)
	}
	d := &Document{file: file}
	for decoder := yaml.NewDecoder(bytes.NewReader(text)); ; {
		var document yaml.Node
		if err := decoder.Decode(&document); errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, syntaxError(file.Path, text, err)
		}
		if root := document.Content[0]; isNull(root) {
			continue
		} else if d.root != nil {
			return nil, fmt.Errorf("%s:%d: a second YAML document begins; keep one in a file", file.Path, document.Line)
		}
		d.root = document.Content[0]
	}
	if d.root == nil {
		return nil, fmt.Errorf("%s: the file is empty", file.Path)
	}
	budget := maxValues
	d.checkSize(d.root, maxDepth, &budget)
	return d, d.err
}

// Root returns the document's top value.
func (d *Document) Root() Value { return d.value(d.root, "") }

// Err returns the first error.
func (d *Document) Err() error { return d.err }

// countMarks counts the characters that can begin a value, which bounds what parsing allocates.
func countMarks(text []byte) int {
	marks := 0
	for _, mark := range []string{",", ":", "[", "{", "- ", "-\n", "-\t", "? ", "?\n", "?\t", "\n#", " #"} {
		marks += bytes.Count(text, []byte(mark))
	}
	return marks
}

// checkSize walks the tree as a reader would, through aliases, until a limit is passed.
func (d *Document) checkSize(node *yaml.Node, depth int, budget *int) {
	*budget -= 1 + len(node.Value)/bytesPerValue
	at := Value{doc: d, place: node}
	switch {
	case depth < 0:
		at.Fail("values or aliases are nested deeper than the limit of %d", maxDepth)
	case *budget < 0:
		at.Fail("with its aliases written out, the file has more than the limit of %d values", maxValues)
	case node.Alias != nil:
		d.checkSize(node.Alias, depth-1, budget)
	}
	for _, child := range node.Content {
		if d.err != nil {
			return
		}
		d.checkSize(child, depth-1, budget)
	}
}

// syntaxError puts the parser's complaint in our form, with the usual causes that it does not name.
func syntaxError(path string, text []byte, err error) error {
	place, cause := path, strings.TrimPrefix(err.Error(), "yaml: ")
	if placed, found := strings.CutPrefix(cause, "line "); found {
		line, rest, _ := strings.Cut(placed, ": ")
		place, cause = path+":"+line, rest
	} else if !strings.Contains(cause, "anchor") && !strings.Contains(cause, "control") {
		place += ":1" // the parser leaves out this line's number
	}
	cause = input.Shorten(cause, 200)
	if at := bytes.IndexFunc(text, func(r rune) bool { return unicode.IsControl(r) && !unicode.IsSpace(r) }); at >= 0 {
		cause += fmt.Sprintf("; line %d holds a control character", input.LineAt(text, at))
	} else if at := bytes.Index(text, []byte("\n\t")); at >= 0 {
		cause += fmt.Sprintf("; line %d is indented with a tab, and YAML needs spaces", input.LineAt(text, at+1))
	} else if at := bytes.IndexRune(text, '\u00a0'); at >= 0 {
		cause += fmt.Sprintf("; line %d holds a no-break space, and YAML needs plain ones", input.LineAt(text, at))
	}
	return fmt.Errorf("%s: not valid YAML: %s", place, cause)
}

func isNull(node *yaml.Node) bool { return node.Kind == yaml.ScalarNode && node.Tag == "!!null" }
