package soak

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/regspec/regspec/model"
)

// process is one life of a member.
type process struct {
	cmd    *exec.Cmd
	killed atomic.Bool
	// gone is closed once it has ended and all of its reports are heard, and replaced once its next life has begun.
	gone, replaced chan struct{}

	writing sync.Mutex
	orders  *json.Encoder

	mu      sync.Mutex
	asked   uint64
	waiting map[uint64]chan report
}

var errKilled = errors.New("it was killed")

// start runs this program as a member. If that ends by itself, so does the soak.
func (s *soak) start(id model.ID) (*process, error) {
	p := &process{cmd: exec.Command(s.program, MemberCommand), gone: make(chan struct{}), replaced: make(chan struct{}), waiting: map[uint64]chan report{}}
	var stderr bytes.Buffer
	p.cmd.Env, p.cmd.Stderr, p.cmd.SysProcAttr = append(os.Environ(), memberMark+"=1"), &stderr, memberAttributes()
	stdin, err := p.cmd.StdinPipe()
	if err != nil {
		return nil, err
	}
	stdout, err := p.cmd.StdoutPipe()
	if err == nil {
		err = p.cmd.Start()
	}
	if err != nil {
		return nil, fmt.Errorf("starting %v: %w", id, err)
	}
	p.orders = json.NewEncoder(stdin)
	_ = p.orders.Encode(s.brief(id)) // if it has ended, the listener says why
	go func() {
		defer close(p.gone)
		err := p.listen(stdout, func(news report) { s.hear(id, news) })
		if !errors.Is(err, io.EOF) && !p.killed.Load() {
			s.fail(fmt.Errorf("%s %s prints something else than a report: does the program pass its arguments to cli.Main? %w", s.program, MemberCommand, err))
			_ = p.cmd.Process.Kill()
		}
		if _ = p.cmd.Wait(); !p.killed.Load() {
			s.fail(fmt.Errorf("%v ended by itself (%v)\n%.2000s", id, p.cmd.ProcessState, strings.TrimSpace(stderr.String())))
		}
	}()
	return p, nil
}

func (p *process) listen(stdout io.Reader, hear func(report)) error {
	for reports := json.NewDecoder(stdout); ; {
		var news report
		if err := reports.Decode(&news); err != nil {
			return err
		}
		p.mu.Lock()
		answer := p.waiting[news.Number]
		delete(p.waiting, news.Number)
		p.mu.Unlock()
		if answer != nil {
			answer <- news
		} else {
			hear(news)
		}
	}
}

// ask gives an order, and waits for its answer.
func (p *process) ask(ctx context.Context, o order) (report, error) {
	answer := make(chan report, 1)
	p.mu.Lock()
	p.asked++
	o.Number, p.waiting[p.asked] = p.asked, answer
	p.mu.Unlock()
	p.writing.Lock()
	_ = p.orders.Encode(o) // fails only if it is going
	p.writing.Unlock()
	select {
	case news := <-answer:
		return news, nil
	case <-ctx.Done():
		return report{}, context.Cause(ctx)
	case <-p.gone:
	}
	if len(answer) > 0 {
		return <-answer, nil
	}
	return report{}, errKilled
}

// kill sends SIGKILL to all of them before it waits for any.
func kill(processes ...*process) {
	for _, p := range processes {
		p.killed.Store(true)
		_ = p.cmd.Process.Kill() // fails only if it has ended
	}
	for _, p := range processes {
		<-p.gone
	}
}
