package atomicfile

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func writing(text string, outcome error) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.WriteString(w, text)
		return errors.Join(err, outcome)
	}
}

func TestAFailedWriteLeavesTheFolderAsItWas(t *testing.T) {
	folder := t.TempDir()
	path := filepath.Join(folder, "old")
	if err := Write(path, writing("before", nil)); err != nil {
		t.Fatal(err)
	}
	failure := errors.New("disk full")
	for _, name := range []string{"old", "new"} {
		if err := Write(filepath.Join(folder, name), writing(strings.Repeat("x", 1<<16), failure)); !errors.Is(err, failure) {
			t.Errorf("%s: got %v", name, err)
		}
	}
	entries, _ := os.ReadDir(folder)
	if content, _ := os.ReadFile(path); string(content) != "before" || len(entries) != 1 {
		t.Errorf("the file holds %.20q, and the folder %v", content, entries)
	}
}

func TestLinksAndPermissionsSurvive(t *testing.T) {
	path, link := filepath.Join(t.TempDir(), "file"), filepath.Join(t.TempDir(), "link")
	if err := errors.Join(os.WriteFile(path, nil, 0o600), os.Symlink(path, link), Write(link, writing("after", nil))); err != nil {
		t.Fatal(err)
	}
	info, _ := os.Stat(path)
	if content, _ := os.ReadFile(path); string(content) != "after" || info.Mode().Perm() != 0o600 {
		t.Errorf("the file holds %q with mode %v", content, info.Mode())
	}
}

func TestAnErrorNamesTheFileAskedFor(t *testing.T) {
	path := filepath.Join(t.TempDir(), "absent", "plan.svg")
	err := Write(path, writing("", nil))
	if !errors.Is(err, os.ErrNotExist) || !strings.Contains(err.Error(), path) || strings.Contains(err.Error(), ".mtvg-") {
		t.Errorf("got %v", err)
	}
}
