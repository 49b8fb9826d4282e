package conform

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/regspec/regspec/cli/internal/wire"
	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/proofs"
)

// owner is a process, for one register.
type owner struct{ key, name string }

// logged is how far a process's lines have been read.
type logged struct {
	*tracker
	// event began the current step, at the line began, which is 0 before the first.
	event wire.Event
	began int
}

// logCheck reads a log as some reading of the specification would have it.
type logCheck struct {
	ctx      context.Context
	registry *proofs.Registry
	options  Options
	log      io.ReadSeeker
	without  []string

	// deployment is that of the first init, and forms names what it was built from.
	deployment *proofs.Deployment
	forms      string
	reader     wire.Reader
	processes  map[owner]*logged
	sent       sentSet
	// doubtful is set once a message is received that no earlier line has sent.
	doubtful       bool
	found          *Difference
	entries, steps int64
	ran            model.Coverage
	// followed is the last line that was read with no error.
	followed int
}

// CheckLog looks for the first line of a log that no run of the repaired specification explains.
func CheckLog(ctx context.Context, registry *proofs.Registry, options Options, log io.ReadSeeker) (*Result, error) {
	if _, err := registry.Protocol(options.Protocol); err != nil {
		return nil, err
	}
	c := &logCheck{ctx: ctx, registry: registry, options: options, log: log, sent: newSentSet()}
	err := c.follow()
	if err == nil && c.doubtful {
		err = c.findUnsent()
	}
	gaveUp := ctx.Err() != nil || errors.Is(err, errTooManyWays)
	switch {
	case err != nil && (!gaveUp || c.deployment == nil):
		return nil, err
	case err == nil && c.steps == 0 && c.found == nil:
		return nil, errors.New("the log has no step of any process")
	}
	result := newResult(c.deployment)
	result.Entries, result.Steps = c.entries, c.steps
	if result.Lines, result.Unreached = uncovered(c.ran); c.found != nil {
		result.add(Finding{Errata: c.errata(), Args: result.Args, Difference: c.found})
	}
	if err != nil {
		result.cutShort(err)
	}
	return result, nil
}

// follow holds each process to its own lines.
func (c *logCheck) follow() error {
	c.processes, c.ran = map[owner]*logged{}, model.Coverage{}
	return eachEntry(c.ctx, c.log, func(number int, line wire.Line) error {
		// After a difference, what is sent still matters to the receipts before it.
		if c.found != nil && !c.doubtful {
			return errStop
		}
		c.entries++
		err := c.take(number, line)
		if err == nil {
			c.followed = number
		}
		return err
	})
}

func (c *logCheck) take(number int, line wire.Line) error {
	if line.Event == wire.Receipt && line.IsInit() {
		return c.start(line)
	}
	if c.deployment == nil {
		if err := c.deploy(wire.Init{}); err != nil {
			return err
		}
	}
	if line.Event == wire.Sending {
		return c.send(number, line)
	}
	return c.receive(number, line)
}

func (c *logCheck) deploy(init wire.Init) error {
	args, shares := init.Args(c.options.Args), cmp.Or(init.Shares, c.options.Shares)
	forms := fmt.Sprintf("%q %s", args, shares)
	if c.deployment != nil && (forms == c.forms || init.Params == nil) {
		return nil
	}
	in, err := newInstances(c.registry, c.options.Protocol, shares)
	if err != nil {
		return err
	}
	d, err := in.deploy(args, c.without...)
	switch {
	case err != nil:
		return err
	case c.deployment == nil:
		c.deployment, c.reader = d, wire.Remembering(d.Nodes)
	case !slices.Equal(d.Origin.Args, c.deployment.Origin.Args):
		return fmt.Errorf("this init has the parameters %v, and the lines before it %v: a log is of one instance", d.Origin.Args, c.deployment.Origin.Args)
	}
	c.forms = forms
	return nil
}

func (c *logCheck) start(line wire.Line) error {
	init, err := line.Init(c.options.Protocol)
	if err == nil {
		err = c.deploy(init)
	}
	if err != nil {
		return err
	}
	delete(c.processes, owner{line.Key, line.Dest})
	_, _, err = c.process(line.Key, line.Dest)
	return err
}

func (c *logCheck) process(key, name string) (*logged, model.ID, error) {
	id, err := wire.Member(c.deployment.Nodes, name)
	if err == nil && c.processes[owner{key, name}] == nil {
		c.processes[owner{key, name}] = &logged{tracker: newTracker(c.deployment.Nodes, id), event: wire.Event{At: id}}
	}
	return c.processes[owner{key, name}], id, err
}

func (c *logCheck) receive(number int, line wire.Line) error {
	p, _, err := c.process(line.Key, line.Dest)
	if err != nil || c.found != nil {
		return err
	}
	e, err := line.AsEvent(c.reader)
	if err != nil {
		return err
	}
	if !p.end() {
		c.differ(number, line.Key, p, "")
		return nil
	}
	if c.sent != nil && !c.doubtful && e.Input.Kind == model.Receive {
		c.doubtful = !c.sent.has(fingerprint(line.Key, link{e.Input.Peer, e.At}, e.Input.Packet))
	}
	p.event, p.began = e, number
	if err := p.begin(e); errors.Is(err, errTooManyWays) {
		return err
	} else if err != nil {
		c.differ(number, line.Key, p, err.Error())
		return nil
	}
	c.steps++
	c.ran.Add(p.left[0].lines)
	return nil
}

func (c *logCheck) send(number int, line wire.Line) error {
	p, id, err := c.process(line.Key, line.Src)
	if err != nil {
		return err
	}
	act, err := line.AsAct(c.reader)
	if err != nil {
		return err
	}
	if c.sent != nil {
		c.sent.add(fingerprint(line.Key, link{id, act.To}, act.Packet))
	}
	if c.found != nil {
		return nil
	}
	if cited := len(p.left[0].lines); !p.see(act) {
		c.differ(number, line.Key, p, "")
	} else if lines := p.left[0].lines; len(lines) > cited {
		c.ran.Add(lines[cited:])
	}
	return nil
}

func (c *logCheck) differ(number int, key string, p *logged, why string) {
	c.found = describe(c.deployment.Nodes, p.event, p.shown, p.allowed)
	c.found.Step, c.found.Line, c.found.Key, c.found.Why = p.began, number, key, why
	if p.began == 0 {
		c.found.Input = Said{Text: c.found.Process + " starts"}
	}
}

// findUnsent reads the log again, now that all that was sent is known. A process that logs nothing may have sent anything.
func (c *logCheck) findUnsent() error {
	return eachEntry(c.ctx, c.log, func(number int, line wire.Line) error {
		if c.found != nil && number >= c.found.Line {
			return errStop
		}
		if line.Event != wire.Receipt || c.processes[owner{line.Key, line.Src}] == nil || line.IsInit() {
			return nil
		}
		e, err := line.AsEvent(c.reader)
		if err == nil && !c.sent.has(fingerprint(line.Key, link{e.Input.Peer, e.At}, e.Input.Packet)) {
			c.differ(number, line.Key, &logged{&tracker{}, e, number}, fmt.Sprintf("no line has %s send that message", line.Src))
		}
		return err
	})
}

// errata returns the one erratum without whose repair the line is explained, and the most after it.
func (c *logCheck) errata() []string {
	errata, reach := []string{}, c.found.Line
	for _, id := range c.deployment.Origin.Repairs {
		if c.found.Why != "" {
			break
		}
		other := &logCheck{ctx: c.ctx, registry: c.registry, options: c.options, log: c.log, without: []string{id}}
		// An error takes nothing from the lines that were explained before it.
		err := other.follow()
		unexplained := other.followed + 1
		if other.found != nil {
			unexplained = other.found.Line
		} else if err == nil {
			return []string{id}
		}
		if unexplained > reach {
			errata, reach = []string{id}, unexplained
		}
	}
	return errata
}
