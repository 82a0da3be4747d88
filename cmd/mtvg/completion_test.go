package main

import (
	"fmt"
	"os"
	"os/exec"
	"strings"
	"testing"
)

// inShell runs some lines after the shell's completion script.
func inShell(t *testing.T, shell, before, after string) string {
	t.Helper()
	if _, err := exec.LookPath(shell); err != nil {
		t.Skipf("needs %s on the PATH", shell)
	}
	command := exec.CommandContext(t.Context(), shell, "-c", before+"\n"+invoke(t.Context(), "completion", shell).stdout+after)
	command.Env = append(os.Environ(), "HOME="+t.TempDir())
	out, err := command.CombinedOutput()
	if err != nil {
		t.Fatalf("%s: %v", out, err)
	}
	return strings.TrimSpace(string(out))
}

// completions maps what is typed to what is offered.
var completions = map[string]string{
	"mtvg pl":                "plan",
	"mtvg help si":           "sim",
	"mtvg plan a --ti":       "--time-limit",
	"mtvg plan --search d":   "dfs",
	"mtvg sim --method ne":   "nearest",
	"mtvg completion z":      "zsh",
	"mtvg plan --work main.": "",
	"mtvg plan main.":        "main.go",
	"mtvg demo --html main.": "main.go",
}

func TestBashCompletes(t *testing.T) {
	for typed, want := range completions {
		ask := fmt.Sprintf(`COMP_WORDS=(%s); COMP_CWORD=%d; _mtvg; echo "${COMPREPLY[@]}"`, typed, strings.Count(typed, " "))
		if got := inShell(t, "bash", `compopt() { compgen -f -- "$word"; }`, ask); got != want {
			t.Errorf("%s: got %q, want %q", typed, got, want)
		}
	}
}

func TestFishCompletes(t *testing.T) {
	for typed, want := range completions {
		if got, _, _ := strings.Cut(inShell(t, "fish", "function mtvg; end", fmt.Sprintf("complete -C '%s'", typed)), "\t"); got != want {
			t.Errorf("%s: got %q, want %q", typed, got, want)
		}
	}
}

// Zsh completes only in a terminal, so this looks at what the script hands to it.
func TestZshIsGivenTheFlags(t *testing.T) {
	got := inShell(t, "zsh", `compdef() { :; }; _arguments() { print -l -- "$@"; }`, "words=(mtvg plan -); CURRENT=3; _mtvg")
	for _, want := range []string{"--json[print", "]:value:(anytime dfs)", "1:operand:_files"} {
		if !strings.Contains(got, want) {
			t.Errorf("no %q in\n%s", want, got)
		}
	}
}

func TestTheVersionIsThatOfTheROSPackage(t *testing.T) {
	manifest, err := os.ReadFile("../mtvg_node/package.xml")
	got := invoke(t.Context(), "--version")
	if err != nil || !strings.Contains(string(manifest), "<version>"+version+"<") || got.status != exitOK || !strings.HasPrefix(got.stdout, "mtvg "+version+" (") {
		t.Errorf("got %+v, %v", got, err)
	}
}
