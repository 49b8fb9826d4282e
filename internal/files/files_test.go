//go:build unix

package files_test

import (
	"fmt"
	"os"
	"path/filepath"
	"syscall"
	"testing"

	"github.com/regspec/regspec/internal/files"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func has(t *testing.T, path, want string) {
	t.Helper()
	if got, err := os.ReadFile(path); err != nil || string(got) != want {
		t.Errorf("%s has %q, %v; want %q", filepath.Base(path), got, err, want)
	}
}

func TestAReaderKeepsTheWholeOldFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "new", "file")
	must(t, files.Write(path, []byte("old")))
	reader, err := os.Open(path)
	must(t, err)
	defer reader.Close()
	must(t, files.Write(path, []byte("new")))
	has(t, path, "new")
	has(t, fmt.Sprint("/dev/fd/", reader.Fd()), "old")
}

func TestLinksAreWrittenThrough(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, os.Mkdir("folder", 0o755))
	must(t, os.Symlink("../target", "folder/dangling"))
	must(t, os.Symlink("folder/dangling", "chain"))
	must(t, files.Write("chain", []byte("first")))
	has(t, "target", "first")
	must(t, files.Write("folder/dangling", []byte("second")))
	has(t, "target", "second")
	must(t, os.Link("target", "hard"))
	must(t, files.Write("hard", []byte("third")))
	has(t, "chain", "third")
	must(t, os.Symlink("circle", "circle"))
	if files.Write("circle", nil) == nil {
		t.Error("a circle of links was written")
	}
}

func TestAPipeIsWrittenThrough(t *testing.T) {
	path := filepath.Join(t.TempDir(), "pipe")
	must(t, syscall.Mkfifo(path, 0o644))
	written := make(chan error)
	go func() { written <- files.Write(path, []byte("text")) }()
	has(t, path, "text")
	must(t, <-written)
}

func TestAnOpenFileKeepsWhatItHas(t *testing.T) {
	for _, asStdout := range []bool{false, true} {
		path := filepath.Join(t.TempDir(), "log")
		log, err := os.Create(path)
		must(t, err)
		fmt.Fprint(log, "before ")
		stdout, want := os.Stdout, "before trace"
		if asStdout {
			os.Stdout = log
		}
		err = files.Write(fmt.Sprint("/dev/fd/", log.Fd()), []byte("trace"))
		if os.Stdout = stdout; asStdout {
			fmt.Fprint(log, " after")
			want += " after"
		}
		must(t, err)
		must(t, log.Close())
		has(t, path, want)
	}
}
