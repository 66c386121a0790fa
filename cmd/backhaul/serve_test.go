package main

import (
	"bufio"
	"io"
	"net/http"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"syscall"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

// startUntil runs backhaul, and returns the first group of the first line of its output that
// matches. The function that it returns ends the process as an operator would.
func startUntil(t *testing.T, dir string, env []string, pattern string, args ...string) (found string, stop func() error) {
	cmd := exec.CommandContext(t.Context(), "backhaul", args...)
	cmd.Dir, cmd.Env = dir, append(os.Environ(), env...)
	output, err := cmd.StdoutPipe()
	cmd.Stderr = cmd.Stdout
	if err == nil {
		err = cmd.Start()
	}
	if err != nil {
		return err.Error(), nil
	}
	var seen strings.Builder
	for lines, wanted := bufio.NewScanner(io.TeeReader(output, &seen)), regexp.MustCompile(pattern); lines.Scan(); {
		if match := wanted.FindStringSubmatch(lines.Text()); match != nil {
			go func() { _, _ = io.Copy(io.Discard, output) }()
			return match[1], func() error {
				_ = cmd.Process.Signal(syscall.SIGTERM)
				return cmd.Wait()
			}
		}
	}
	_ = cmd.Wait()
	return seen.String(), nil
}

func TestServe(t *testing.T) { runWithDaemon(t, "testdata/serve.txtar") }

func TestSend(t *testing.T) { runWithDaemon(t, "testdata/send.txtar") }

func TestDecide(t *testing.T) { runWithDaemon(t, "testdata/decide.txtar") }

func runWithDaemon(t *testing.T, file string) {
	var stop func() error
	testscript.Run(t, testscript.Params{
		Files: []string{file},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"exits": exits,
			// serve takes further settings as NAME=VALUE.
			"serve": func(script *testscript.TestScript, _ bool, further []string) {
				var url string
				settings := []string{"BACKHAUL_PLANNING_WORK=5000", "BACKHAUL_PLANNING_SCHEDULE=", "BACKHAUL_LOG_FORMAT=json"}
				url, stop = startUntil(t, script.MkAbs("."), append(settings, further...), `"msg":"serving","url":"([^"]+)"`, "serve", "--data", "data", "--listen", "127.0.0.1:0")
				if stop == nil {
					script.Fatalf("serve ended: %s", url)
				}
				script.Setenv("BACKHAUL_SERVER", url)
			},
			"shutdown": func(script *testscript.TestScript, _ bool, _ []string) { script.Check(stop()) },
			// capture NAME PATTERN sets a variable to the pattern's group in the last output.
			"capture": func(script *testscript.TestScript, _ bool, args []string) {
				match := regexp.MustCompile(args[1]).FindStringSubmatch(script.ReadFile("stdout"))
				if match == nil {
					script.Fatalf("no match for %s", args[1])
				}
				script.Setenv(args[0], match[1])
			},
		},
	})
}

func TestTheDemoPlansInAnyFolderAndLeavesNothingBehind(t *testing.T) {
	dir := t.TempDir()
	url, stop := startUntil(t, dir, []string{"TMPDIR=" + dir}, `^See the plan at (\S+)\. `, "demo", "--customers", "20", "--time", "300ms", "--listen", "127.0.0.1:0")
	if stop == nil {
		t.Fatalf("the demo ended: %s", url)
	}
	for _, path := range []string{"/", "/readyz", "/v1/plans/latest"} {
		response, err := http.Get(url + path)
		if err != nil {
			t.Fatal(err)
		}
		if response.Body.Close(); response.StatusCode != http.StatusOK {
			t.Errorf("%s: %s", path, response.Status)
		}
	}
	if err := stop(); err != nil {
		t.Error(err)
	}
	if left, err := os.ReadDir(dir); err != nil || len(left) > 0 {
		t.Errorf("left behind: %v, %v", left, err)
	}
}
