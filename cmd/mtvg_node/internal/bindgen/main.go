// Bindgen fills the Go module rosmsgs with rclgo's bindings for some ROS interfaces.
//
//	bindgen DIRECTORY nav_msgs/msg/Path std_srvs/srv/Trigger ...
//
// It finds the interfaces through AMENT_PREFIX_PATH. Unlike rclgo-gen it binds only those
// named and what they contain, not whole packages, which leaves far less for cgo to
// compile, and it fails when one is missing.
package main

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/tiiuae/rclgo/pkg/gogen"
)

const module = "rosmsgs"

// nestedType matches a field whose type is a message, and captures its package, if given, and name.
var nestedType = regexp.MustCompile(`(?m)^\s*(?:(\w+)/)?([A-Z]\w*)[\s\[]`)

func main() {
	if len(os.Args) < 3 {
		fmt.Fprintln(os.Stderr, "usage: bindgen DIRECTORY PACKAGE/KIND/NAME...")
		os.Exit(2)
	}
	if err := generate(os.Args[1], os.Args[2:]); err != nil {
		fmt.Fprintln(os.Stderr, "bindgen:", err)
		os.Exit(1)
	}
}

func generate(dir string, names []string) error {
	// The generator takes all that it finds under a root, so it gets a root with nothing else in it.
	root, err := os.MkdirTemp("", "bindgen")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(root) }()
	staged := map[string]bool{}
	for _, name := range names {
		if err := stage(root, name, staged); err != nil {
			return err
		}
	}
	if err := removeBindings(dir); err != nil {
		return err
	}
	config := gogen.DefaultConfig
	config.MessageModulePrefix, config.RootPaths, config.DestPath = module, []string{root}, dir
	if err := quietly(gogen.New(&config).GenerateGolangMessageTypes); err != nil {
		return err
	}
	for name := range staged {
		if _, err := os.Stat(filepath.Join(dir, name+".gen.go")); err != nil {
			return fmt.Errorf("rclgo could not bind %s: %w", name, err)
		}
	}
	return amendAll(dir, root)
}

// stage copies the definition of an interface, and of all that it contains, into root.
func stage(root, name string, staged map[string]bool) error {
	if staged[name] {
		return nil
	}
	staged[name] = true
	pkg, kind := path.Split(path.Dir(name))
	file := name + "." + kind
	definition, err := readShared(file)
	if err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Join(root, pkg, kind), 0o755); err != nil {
		return err
	}
	if err := os.WriteFile(filepath.Join(root, file), definition, 0o644); err != nil {
		return err
	}
	for _, field := range nestedType.FindAllStringSubmatch(string(definition), -1) {
		owner := pkg
		if field[1] != "" {
			owner = field[1]
		}
		if err := stage(root, path.Join(owner, "msg", field[2]), staged); err != nil {
			return err
		}
	}
	return nil
}

func readShared(file string) ([]byte, error) {
	for _, prefix := range filepath.SplitList(os.Getenv("AMENT_PREFIX_PATH")) {
		data, err := os.ReadFile(filepath.Join(prefix, "share", file))
		if !errors.Is(err, os.ErrNotExist) {
			return data, err
		}
	}
	return nil, fmt.Errorf("%s is under no prefix in AMENT_PREFIX_PATH: install its package and source ROS", file)
}

// removeBindings removes what an earlier run generated in dir.
func removeBindings(dir string) error {
	old, err := filepath.Glob(filepath.Join(dir, "*", "*", "*.gen.go"))
	if err != nil {
		return err
	}
	for _, file := range old {
		if err := os.Remove(file); err != nil {
			return err
		}
	}
	return nil
}

// quietly hides the progress that f prints to standard error. The generator names every
// file there, and colcon shows any such output as if it were a warning.
func quietly(f func() error) error {
	log, err := os.CreateTemp("", "bindgen")
	if err != nil {
		return err
	}
	stderr := os.Stderr
	os.Stderr = log
	err = f()
	os.Stderr = stderr
	text, _ := os.ReadFile(log.Name())
	for line := range strings.Lines(string(text)) {
		if !strings.HasPrefix(line, "Generating") {
			fmt.Fprint(os.Stderr, line)
		}
	}
	return errors.Join(err, log.Close(), os.Remove(log.Name()))
}

// sequenceMalloc matches the allocation of a sequence of messages, and captures the size of one and their number.
var sequenceMalloc = regexp.MustCompile(`C\.malloc\((C\.sizeof_struct_\w+) \* (C\.size_t\(len\(goSlice\)\))\)`)

// amend makes two changes to a generated file.
//
// It removes the cgo search paths that name the temporary root. They would defeat Go's build
// cache, and end up in the executables' rpath.
//
// It has sequences of messages zeroed. From Lyrical on, a sequence of numbers or strings inside
// them has flags that say what its data points to, and the bindings do not set those.
func amend(text []byte, root string) ([]byte, error) {
	rootFlags := regexp.MustCompile(`(?m)^#cgo .*` + regexp.QuoteMeta(root) + `.*\n`)
	text = sequenceMalloc.ReplaceAll(rootFlags.ReplaceAll(text, nil), []byte("C.calloc($2, $1)"))
	if bytes.Contains(text, []byte("C.malloc(")) {
		return nil, errors.New("rclgo has generated an allocation that is not zeroed")
	}
	return text, nil
}

func amendAll(dir, root string) error {
	files, err := filepath.Glob(filepath.Join(dir, "*", "*", "*.gen.go"))
	if err != nil {
		return err
	}
	for _, file := range files {
		text, err := os.ReadFile(file)
		if err != nil {
			return err
		}
		if text, err = amend(text, root); err != nil {
			return fmt.Errorf("%s: %w", file, err)
		}
		if err := os.WriteFile(file, text, 0o644); err != nil {
			return err
		}
	}
	return nil
}
