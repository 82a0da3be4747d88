package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestBindingsZeroSequencesOfMessages(t *testing.T) {
	prefix, dir := t.TempDir(), t.TempDir()
	definitions := filepath.Join(prefix, "share", "demo_msgs", "msg")
	if err := os.MkdirAll(definitions, 0o755); err != nil {
		t.Fatal(err)
	}
	for name, text := range map[string]string{"Outer.msg": "Inner[] parts\n", "Inner.msg": "uint8[] data\n"} {
		if err := os.WriteFile(filepath.Join(definitions, name), []byte(text), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	t.Setenv("AMENT_PREFIX_PATH", prefix)
	if err := generate(dir, []string{"demo_msgs/msg/Outer"}); err != nil {
		t.Fatal(err)
	}
	text, err := os.ReadFile(filepath.Join(dir, "demo_msgs", "msg", "Inner.gen.go"))
	if err != nil {
		t.Fatal(err)
	}
	if want := "C.calloc(C.size_t(len(goSlice)), C.sizeof_struct_demo_msgs__msg__Inner)"; !strings.Contains(string(text), want) {
		t.Errorf("the binding lacks %s", want)
	}
}
