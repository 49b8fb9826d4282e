package conform

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/regspec/regspec/cli/internal/child"
	"github.com/regspec/regspec/cli/internal/wire"
	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/proofs"
)

// implementation is the processes of the command under test. Each starts when a run first needs it.
type implementation struct {
	ctx      context.Context
	command  []string
	role     Role
	shares   string
	patience time.Duration

	deployment *proofs.Deployment
	processes  map[model.ID]*process
	lastID     int64
}

type process struct {
	*child.Process
	// reusable is its promise that another init starts it afresh.
	reusable, initialized bool
}

// refusal is a node declining an instance.
type refusal struct{ why string }

func (r *refusal) Error() string { return "the node declines the instance: " + r.why }

func (m *implementation) plays(id model.ID) bool {
	return m.role == Both || (m.role == Server) == id.IsServer()
}

// reset begins another run.
func (m *implementation) reset(d *proofs.Deployment) {
	m.deployment = d
	m.stop(func(p *process) bool { return !p.reusable })
	for _, p := range m.processes {
		p.initialized = false
	}
}

func (m *implementation) close() { m.stop(func(*process) bool { return true }) }

func (m *implementation) stop(ends func(*process) bool) {
	var ending []*child.Process
	maps.DeleteFunc(m.processes, func(_ model.ID, p *process) bool {
		if ends(p) {
			ending = append(ending, p.Process)
		}
		return slices.Contains(ending, p.Process)
	})
	child.Stop(ending...)
}

func (m *implementation) step(e wire.Event) (acts []wire.Act, err error) {
	if err := m.initialize(e.At); err != nil {
		return nil, err
	}
	nodes := m.deployment.Nodes
	input, err := e.Line(nodes)
	if err != nil {
		return nil, err
	}
	err = m.exchange(e.At, input, func(line wire.Line, c wire.Control) (bool, error) {
		if c.Type == wire.TypeStepOK {
			return true, nil
		}
		act, err := line.AsAct(nodes)
		acts = append(acts, act)
		return false, err
	})
	return acts, err
}

func (m *implementation) initialize(id model.ID) error {
	if m.processes[id] == nil {
		started, err := child.Start(id.String(), m.command)
		if err != nil {
			return err
		}
		m.processes[id] = &process{Process: started}
	}
	p := m.processes[id]
	if p.initialized {
		return nil
	}
	var refused error
	err := m.exchange(id, wire.InitLine(m.deployment, id, m.shares), func(_ wire.Line, c wire.Control) (bool, error) {
		switch {
		case c.Type == wire.TypeInitOK:
			p.reusable, p.initialized = c.Reusable, true
		case c.Type == wire.TypeError && c.Code == wire.NotSupported:
			refused = &refusal{child.Excerpt([]byte(c.Text))}
		default:
			return false, fmt.Errorf("an init is answered by one init_ok to %s, and no step goes on after its step_ok", wire.Host)
		}
		return true, nil
	})
	if failure, ok := errors.AsType[*child.Failure](err); ok && failure.Cause == child.Dies && !p.reusable {
		failure.Cause = child.NoStart
	}
	return errors.Join(err, refused)
}

// exchange gives take the body of a line to the host, and else an empty one.
func (m *implementation) exchange(id model.ID, input wire.Line, take func(wire.Line, wire.Control) (last bool, err error)) error {
	m.lastID++
	err := m.processes[id].Exchange(m.ctx, m.patience, input.Numbered(m.lastID).Text(), func(text []byte) (bool, error) {
		line, err := wire.Parse(text)
		if err != nil {
			return false, fmt.Errorf("%w\nstandard output is for messages only: log to standard error", plainly(err))
		}
		var c wire.Control
		if line.Dest == wire.Host {
			c, err = line.Control()
		}
		switch {
		case err != nil:
			return false, plainly(err)
		case line.Src != input.Dest:
			return false, fmt.Errorf("its src must be %q", input.Dest)
		case c.Type == wire.TypeStepOK && c.InReplyTo != nil && *c.InReplyTo != m.lastID:
			return false, fmt.Errorf("this step_ok does not answer the line with msg_id %d", m.lastID)
		}
		return take(line, c)
	})
	if err != nil {
		delete(m.processes, id)
	}
	if failure, ok := errors.AsType[*child.Failure](err); ok && failure.Cause == child.Hangs {
		awaited := wire.TypeStepOK
		if input.IsInit() {
			awaited = wire.TypeInitOK
		}
		failure.Detail = fmt.Sprintf("it has not ended its step after %v. Does it print %s, and flush?", m.patience, awaited)
	}
	return err
}
