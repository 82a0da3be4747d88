package inputtest

import (
	"strings"
	"testing"
	"testing/fstest"

	"mtvg/internal/files/input"
)

// Files returns the first of some files in memory, given as name, content, name, content...,
// and the list that gathers their warnings.
func Files(pairs ...string) (input.File, *[]string) {
	fsys := fstest.MapFS{}
	for i := 0; i < len(pairs); i += 2 {
		fsys[pairs[i]] = &fstest.MapFile{Data: []byte(pairs[i+1])}
	}
	var warnings []string
	return input.File{FS: fsys, Path: pairs[0], Warn: func(w string) { warnings = append(warnings, w) }}, &warnings
}

// WantError fails the test unless there is an error whose text holds want.
func WantError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got the error %v, want one with %q", err, want)
	}
}

// WantWarning fails the test unless there is one warning, which holds want, or none if want is empty.
func WantWarning(t *testing.T, warnings []string, want string) {
	t.Helper()
	if len(warnings) != min(len(want), 1) || want != "" && !strings.Contains(warnings[0], want) {
		t.Errorf("got the warnings %q, want %q", warnings, want)
	}
}

// WantNamed fails the test unless an error, if there is one, is short and begins with a file's name.
func WantNamed(t *testing.T, err error, name string) {
	t.Helper()
	const longest = 2000
	if err != nil && (!strings.HasPrefix(err.Error(), name+":") || len(err.Error()) > longest) {
		t.Errorf("the error %q is too long, or does not name %s", err, name)
	}
}
