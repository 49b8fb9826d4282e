package cli

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

func TestConformPage(t *testing.T) {
	for _, program := range []string{"sh", "python3"} {
		if _, err := exec.LookPath(program); err != nil {
			t.Skip("the page's commands need", program)
		}
	}
	page, bin := tutorial{t, "..", t.TempDir()}, t.TempDir()
	if out, err := exec.CommandContext(t.Context(), "go", "build", "-o", filepath.Join(bin, "regspec"), "../cmd/regspec").CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	t.Setenv("PATH", bin+string(os.PathListSeparator)+os.Getenv("PATH"))
	page.write("node.py", page.read(page.checkout, "examples/multiwriter/node.py"))
	ran := map[string]bool{}
	for _, block := range tutorialBlock.FindAllStringSubmatch(page.read(page.checkout, "docs/conform.md"), -1) {
		language, file, text := block[1], block[2], block[3]
		switch ran[language] = true; language {
		case "diff":
			page.patch(file, text)
		case "console":
			command, output, _ := strings.Cut(strings.TrimPrefix(text, "$ "), "\n")
			page.run(command, output)
		case "json":
			page.write("messages.jsonl", text)
			page.run("regspec conform multiwriter --log messages.jsonl", "...conforms: ...")
		}
	}
	if !ran["diff"] || !ran["console"] || !ran["json"] {
		t.Errorf("the page has only the blocks %v", ran)
	}
}
