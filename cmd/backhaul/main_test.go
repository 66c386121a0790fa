package main

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/backhaul/backhaul/config"
	"github.com/backhaul/backhaul/daemon"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"backhaul": main}) }

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir:  "testdata/scripts",
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"exits": exits},
	})
}

// exits runs a program and requires an exit code: exits 2 backhaul solve.
func exits(script *testscript.TestScript, _ bool, args []string) {
	code := 0
	err := script.Exec(args[1], args[2:]...)
	if failure, failed := errors.AsType[*exec.ExitError](err); failed {
		code, err = failure.ExitCode(), nil
	}
	if script.Check(err); strconv.Itoa(code) != args[0] {
		script.Fatalf("exit code %d, want %s", code, args[0])
	}
}

func TestEveryCommandHasExamplesThatUseItsOwnFlags(t *testing.T) {
	root := rootCommand()
	for _, command := range append(root.Commands(), root) {
		if command.Short == "" || !strings.Contains(command.Example, command.CommandPath()) {
			t.Errorf("%s lacks a summary or an example", command.CommandPath())
		}
		checkCalls(t, command.CommandPath(), command.Example)
	}
}

// checkCalls requires that the commands and flags of each call in a shell text exist.
func checkCalls(t *testing.T, origin, text string) {
	for _, call := range strings.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune("\n|&;#<>()", r) }) {
		words := strings.Fields(call)
		at := slices.IndexFunc(words, func(word string) bool { return !strings.Contains(word, "=") })
		if at < 0 || words[at] != "backhaul" && !strings.HasSuffix(words[at], "bin/backhaul") {
			continue
		}
		root := rootCommand()
		root.InitDefaultCompletionCmd()
		command, rest, err := root.Find(words[at+1:])
		if err == nil {
			command.InitDefaultHelpFlag()
			err = command.ParseFlags(rest)
		}
		if err != nil {
			t.Errorf("%s: %q: %v", origin, call, err)
		}
	}
}

func TestManualCallsOnlyWhatExists(t *testing.T) {
	pages, _ := filepath.Glob("../../docs/*.md")
	for _, page := range append(pages, "../../README.md", "../../examples/README.md") {
		text, err := os.ReadFile(page)
		if err != nil {
			t.Fatal(err)
		}
		for _, block := range regexp.MustCompile("(?s)```sh\n(.*?)```").FindAllSubmatch(text, -1) {
			checkCalls(t, page, string(block[1]))
		}
	}
}

func TestManualHasAnIndexOfAllCommands(t *testing.T) {
	index, err := os.ReadFile("../../docs/commands.md")
	if err != nil {
		t.Fatal(err)
	}
	for _, command := range commands() {
		if !strings.Contains(string(index), "| `"+command.Name()+"` |") {
			t.Errorf("docs/commands.md lacks %s", command.Name())
		}
	}
}

// Neither package may import the other, so each states the defaults.
func TestConfigAndDaemonHaveTheSameDefaults(t *testing.T) {
	if got, want := daemon.Settings(config.Default().Planning), daemon.DefaultSettings(); got != want {
		t.Errorf("config has %+v, the daemon %+v", got, want)
	}
}
