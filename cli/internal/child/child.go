// Package child talks in lines with a program that may misbehave in any way.
package child

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"sync"
	"time"
)

// The bounds on what a program may print.
const (
	MaxLine      = 1 << 20
	MaxStepLines = 10_000
	MaxStepBytes = 16 << 20
)

// grace is how long a program has to end by itself, or to let go of its standard error.
const grace = 250 * time.Millisecond

// Cause classifies a [Failure].
type Cause string

// The causes.
const (
	NoStart   Cause = "does-not-start"
	Dies      Cause = "dies"
	Hangs     Cause = "hangs"
	BadOutput Cause = "bad-output"
)

// Failure is a program not keeping to the interface.
type Failure struct {
	Name   string `json:"node"`
	Cause  Cause  `json:"cause"`
	Detail string `json:"detail"`
	// Input is the line that it was answering, and Stderr the end of its standard error.
	Input  string `json:"input,omitempty"`
	Stderr string `json:"stderr,omitempty"`
}

func (f *Failure) Error() string {
	verb := map[Cause]string{NoStart: "does not start", Dies: "dies", Hangs: "hangs", BadOutput: "prints something else"}[f.Cause]
	text := fmt.Sprintf("the node %s %s: %s", f.Name, verb, f.Detail)
	if f.Input != "" {
		text += "\nits last input: " + f.Input
	}
	if f.Stderr != "" {
		text += "\nthe end of its standard error:\n  " + strings.ReplaceAll(f.Stderr, "\n", "\n  ")
	}
	return text
}

// Process is a running program, with whatever it has started.
type Process struct {
	name          string
	cmd           *exec.Cmd
	stdin, stdout *os.File
	lines         *bufio.Scanner
	stderr        tail
	ended         chan struct{}
	killing       sync.Once
}

// Start runs a command. The caller must [Stop] it.
func Start(name string, command []string) (*Process, error) {
	p := &Process{name: name, cmd: exec.Command(command[0], command[1:]...), ended: make(chan struct{})}
	if err := p.start(); err != nil {
		return nil, &Failure{Name: name, Cause: NoStart, Detail: err.Error()}
	}
	p.lines = bufio.NewScanner(p.stdout)
	p.lines.Buffer(nil, MaxLine+1)
	go func() {
		_ = p.cmd.Wait() // ProcessState tells how it ended
		p.kill()
		close(p.ended)
	}()
	return p, nil
}

// start uses pipes of its own, since Wait would close those of exec before they are read to the end.
func (p *Process) start() error {
	theirIn, stdin, err := os.Pipe()
	if err != nil {
		return err
	}
	defer theirIn.Close()
	stdout, theirOut, err := os.Pipe()
	if err != nil {
		stdin.Close()
		return err
	}
	defer theirOut.Close()
	p.stdin, p.stdout = stdin, stdout
	p.cmd.Stdin, p.cmd.Stdout, p.cmd.Stderr, p.cmd.WaitDelay = theirIn, theirOut, &p.stderr, grace
	isolate(p.cmd)
	if err = p.cmd.Start(); err != nil {
		p.closePipes()
	}
	return err
}

func (p *Process) kill() { p.killing.Do(func() { killAll(p.cmd.Process) }) }

func (p *Process) closePipes() {
	p.stdin.Close()
	p.stdout.Close()
}

// Exchange writes one line, and hands each line of the answer to take until that
// reports the last. After an error the process is gone.
func (p *Process) Exchange(ctx context.Context, patience time.Duration, input []byte, take func(line []byte) (last bool, err error)) error {
	limited, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	disarm := context.AfterFunc(limited, p.closePipes)
	cause, detail := p.exchange(input, take)
	inTime := disarm()
	if cause == "" && inTime {
		return nil
	}
	if !inTime {
		cause, detail = Hangs, fmt.Sprintf("it has not ended its step after %v. Does it flush its output?", patience)
	}
	if cause == Dies && p.endsWithin(8*grace) {
		detail = p.cmd.ProcessState.String()
	}
	if Stop(p); ctx.Err() != nil {
		return ctx.Err()
	}
	return &Failure{p.name, cause, detail, Excerpt(input), p.stderr.String()}
}

func (p *Process) exchange(input []byte, take func([]byte) (bool, error)) (cause Cause, detail string) {
	// If it has gone, what it printed first may still say more than a broken pipe does.
	_, _ = p.stdin.Write(append(input[:len(input):len(input)], '\n'))
	for lines, size := 1, 0; p.lines.Scan(); lines++ {
		line := p.lines.Bytes()
		if size += len(line); lines > MaxStepLines || size > MaxStepBytes {
			return BadOutput, fmt.Sprintf("one step may print at most %d lines and %d MiB", MaxStepLines, MaxStepBytes>>20)
		}
		if len(bytes.TrimSpace(line)) == 0 {
			continue
		}
		if last, err := take(line); err != nil {
			return BadOutput, fmt.Sprintf("%v\nthe line: %s", err, Excerpt(line))
		} else if last {
			return "", ""
		}
	}
	if errors.Is(p.lines.Err(), bufio.ErrTooLong) {
		return BadOutput, fmt.Sprintf("a line may have at most %d MiB", MaxLine>>20)
	}
	return Dies, "it has closed its standard output"
}

func (p *Process) endsWithin(wait time.Duration) bool {
	select {
	case <-p.ended:
		return true
	case <-time.After(wait):
		return false
	}
}

// Stop ends the input of some processes, and kills what is left of them soon after.
func Stop(processes ...*Process) {
	for _, p := range processes {
		p.stdin.Close()
	}
	deadline := time.Now().Add(grace)
	for _, p := range processes {
		p.endsWithin(time.Until(deadline))
		p.kill()
		<-p.ended
		p.stdout.Close()
	}
}

// Excerpt cuts a line down to what an error can quote.
func Excerpt(line []byte) string {
	const most = 400
	if len(line) > most {
		return strings.ToValidUTF8(string(line[:most]), "") + "…"
	}
	return string(line)
}

// tail keeps the end of a stream. Read it only once the process has ended.
type tail struct{ kept []byte }

const tailBytes, tailLines = 4 << 10, 20

func (t *tail) Write(p []byte) (int, error) {
	t.kept = append(t.kept, p...)
	t.kept = t.kept[max(0, len(t.kept)-tailBytes):]
	return len(p), nil
}

func (t *tail) String() string {
	lines := strings.Split(strings.TrimSpace(strings.ToValidUTF8(string(t.kept), "")), "\n")
	return strings.Join(lines[max(0, len(lines)-tailLines):], "\n")
}
