package main

import (
	"context"
	_ "embed"
	"fmt"
	"io"
	"slices"
	"strings"
	"text/template"

	"github.com/spf13/pflag"

	"mtvg/internal/files/input"
)

// completionScripts defines one template for each shell.
//
//go:embed completion.tmpl
var completionScripts string

// choices holds the words that an operand or a flag takes, where they are few.
var choices = map[string]string{"SHELL": "bash zsh fish", "search": "anytime dfs", "method": "tour nearest earliest"}

// completed is a command or a flag, and what may follow it.
type completed struct {
	Name, Summary string
	TakesValue    bool
	TakesPath     bool
	Choices       string
	Flags         []completed
}

// runCompletion prints a script that is made from the commands' own flags, and so cannot fall behind them.
func runCompletion(ctx context.Context, args []string, stdout, _ io.Writer) error {
	flags := newFlags("completion SHELL", stdout)
	if err := parseFlags(flags, args); err != nil {
		return err
	}
	// Summaries stand in single quotes, and for zsh in brackets too.
	plain := strings.NewReplacer("'", "’", "[", "(", "]", ")", `\`, "").Replace
	scripts := template.Must(template.New("").Funcs(template.FuncMap{"plain": plain}).Parse(completionScripts))
	if !slices.Contains(strings.Fields(choices["SHELL"]), flags.Arg(0)) {
		return fmt.Errorf("the shell must be bash, zsh or fish, not %s", input.Quote(flags.Arg(0)))
	}
	var all []completed
	for _, c := range commands() {
		all = append(all, describeCommand(ctx, c))
	}
	return scripts.ExecuteTemplate(stdout, flags.Arg(0), all)
}

func describeCommand(ctx context.Context, c command) completed {
	collector := &flagCollector{Writer: io.Discard}
	_ = c.run(ctx, []string{"--help"}, collector, io.Discard) // which ends with pflag.ErrHelp
	_, operand, _ := strings.Cut(collector.flags.Name(), " ")
	described := completed{Name: c.name, Summary: c.summary, TakesPath: operand == "SCENARIO", Choices: choices[operand]}
	for _, f := range listFlags(collector.flags) {
		value, usage := pflag.UnquoteUsage(f)
		described.Flags = append(described.Flags, completed{
			Name: f.Name, Summary: usage, TakesValue: f.NoOptDefVal == "", TakesPath: value == "FILE" || value == "folder", Choices: choices[f.Name],
		})
	}
	described.Flags = append(described.Flags, completed{Name: "help", Summary: "list the flags"})
	return described
}
