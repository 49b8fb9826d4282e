package cli

import (
	"go/format"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

// tutorialBlock matches a fenced block: its language, its file if any, and its text.
var tutorialBlock = regexp.MustCompile("(?ms)^```(\\w*)(?: file=(\\S+))?\n(.*?)^```$")

// tutorial follows the page as a reader would, in a module beside a checkout.
type tutorial struct {
	*testing.T
	checkout, dir string
}

func TestYourProtocolPage(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("the page's commands need sh")
	}
	checkout, err := filepath.Abs("..")
	if err != nil {
		t.Fatal(err)
	}
	page := tutorial{t, checkout, t.TempDir()}
	for _, block := range tutorialBlock.FindAllStringSubmatch(page.read(checkout, "docs/your-protocol.md"), -1) {
		switch language, file, text := block[1], block[2], block[3]; language {
		case "go":
			page.write(file, text)
		case "diff":
			page.patch(file, text)
		case "console":
			for _, exchange := range strings.Split("\n"+text, "\n$ ")[1:] {
				command, output, _ := strings.Cut(exchange, "\n")
				page.run(command, output)
			}
		default:
			t.Fatalf("a block of the kind %q would go untested", language)
		}
	}
	lines := 0
	for _, file := range []string{"abd.go", "main.go", "abd_test.go"} {
		text := page.read(page.dir, file)
		if formatted, _ := format.Source([]byte(text)); string(formatted) != text {
			t.Errorf("gofmt would change %s:\n%s", file, cmp.Diff(text, string(formatted)))
		}
		if diff := cmp.Diff(text, page.read(checkout, "examples/abd/"+file)); diff != "" {
			t.Errorf("examples/abd/%s is not the page's program (-page +example):\n%s", file, diff)
		}
		lines += strings.Count(text, "\n")
	}
	if t.Log(lines, "lines"); lines >= 150 {
		t.Error("the page promises under 150 lines")
	}
	for _, file := range []string{"bug.html", "site/errata/abd.write-back.html"} {
		if !strings.Contains(page.read(page.dir, file), "read returns 0") {
			t.Errorf("%s does not show the bug", file)
		}
	}
}

func (t tutorial) read(dir, file string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(dir, file))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func (t tutorial) write(file, text string) {
	t.Helper()
	if err := os.WriteFile(filepath.Join(t.dir, file), []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
}

func (t tutorial) patch(file, diff string) {
	t.Helper()
	var before, after string
	for line := range strings.Lines(diff) {
		if line[0] != '+' {
			before += line[1:]
		}
		if line[0] != '-' {
			after += line[1:]
		}
	}
	text := t.read(t.dir, file)
	if count := strings.Count(text, before); count != 1 {
		t.Fatalf("%s has %d places for\n%s", file, count, diff)
	}
	t.write(file, strings.Replace(text, before, after, 1))
}

// run compares a command's output with the page's, in which "..." stands for any lines.
func (t tutorial) run(command, want string) {
	t.Helper()
	if command == "go mod tidy" {
		// Tidying would fetch the tests of dependencies, so take the checkout's requirements.
		if mod := t.read(t.dir, "go.mod"); !strings.Contains(mod, "require (") {
			_, ours, _ := strings.Cut(t.read(t.checkout, "go.mod"), "require (")
			t.write("go.mod", mod+"require ("+ours)
			t.write("go.sum", t.read(t.checkout, "go.sum"))
		}
		return
	}
	cmd := exec.CommandContext(t.Context(), "sh", "-c", strings.Replace(command, "../regspec", `"$CHECKOUT"`, 1))
	cmd.Dir, cmd.Env = t.dir, append(os.Environ(), "CHECKOUT="+t.checkout, "GOPROXY=off", "GOWORK=off", "GOFLAGS=-mod=mod")
	var complaints strings.Builder
	cmd.Stderr = &complaints
	got, err := cmd.Output()
	wantStatus := 0
	if strings.Contains(command, "bug.json") {
		wantStatus = int(exitViolated)
	}
	if cmd.ProcessState.ExitCode() != wantStatus {
		t.Fatalf("%s: %v, want status %d\n%s%s", command, err, wantStatus, got, &complaints)
	}
	pattern := strings.ReplaceAll(regexp.QuoteMeta(strings.TrimSuffix(want, "\n")), `\.\.\.`, "(?s:.*)")
	if !regexp.MustCompile("^" + pattern + "\n?$").Match(got) {
		t.Fatalf("%s prints\n%s\nbut the page shows\n%s", command, got, want)
	}
}
