package node

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/regspec/regspec/cli/internal/child"
	"github.com/regspec/regspec/cli/internal/wire"
	"github.com/regspec/regspec/explore"
	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/proofs"
)

type server struct {
	registry *proofs.Registry
	origin   explore.Origin
	// built has the instances of earlier inits, since most inits repeat one.
	built   map[string]*model.Nodes
	nodes   *model.Nodes
	state   model.NodeState
	started bool
}

const maxBuilt = 64

// Serve answers lines until they end. The origin's Args prevail over those of an init.
func Serve(registry *proofs.Registry, origin explore.Origin, in io.Reader, out io.Writer) error {
	s := &server{registry: registry, origin: origin, built: map[string]*model.Nodes{}}
	lines := bufio.NewScanner(in)
	lines.Buffer(nil, child.MaxLine+1)
	for number := 1; lines.Scan(); number++ {
		text := bytes.TrimSpace(bytes.TrimPrefix(lines.Bytes(), []byte("\uFEFF")))
		if len(text) == 0 {
			continue
		}
		answers, err := s.answer(text)
		if err != nil {
			return fmt.Errorf("line %d: %w", number, err)
		}
		var all []byte
		for _, answer := range answers {
			all = append(append(all, answer.Text()...), '\n')
		}
		if _, err := out.Write(all); err != nil {
			return err
		}
	}
	if errors.Is(lines.Err(), bufio.ErrTooLong) {
		return fmt.Errorf("a line may have at most %d MiB", child.MaxLine>>20)
	}
	return lines.Err()
}

func (s *server) answer(text []byte) (answers []wire.Line, err error) {
	line, err := wire.Parse(text)
	if err != nil {
		return nil, err
	}
	if line.IsInit() {
		return s.start(line)
	}
	if !s.started {
		return nil, errors.New("the first line must be an init")
	}
	e, err := line.AsEvent(s.nodes)
	if err != nil {
		return nil, err
	}
	if e.At != s.state.ID() {
		return nil, fmt.Errorf("it is for %v, and this node is %v", e.At, s.state.ID())
	}
	out, err := Step(s.nodes, s.state, e)
	if err != nil {
		return nil, err
	}
	s.state = out.State
	for _, act := range wire.Acts(out) {
		answer, err := act.Line(s.nodes, e.At)
		if err != nil {
			return nil, err
		}
		answers = append(answers, answer)
	}
	return append(answers, line.Reply(wire.Control{Type: wire.TypeStepOK})), nil
}

func (s *server) start(line wire.Line) ([]wire.Line, error) {
	init, err := line.Init(s.origin.Protocol)
	if err != nil {
		return nil, err
	}
	reply := wire.Control{Type: wire.TypeInitOK, Reusable: true}
	if err := s.deploy(init); err != nil {
		s.started, reply = false, wire.Control{Type: wire.TypeError, Code: wire.NotSupported, Text: err.Error()}
	}
	answer := line.Reply(reply)
	answer.Dest = line.Src
	return []wire.Line{answer}, nil
}

func (s *server) deploy(init wire.Init) error {
	origin := s.origin
	origin.Args = init.Args(origin.Args)
	instance := fmt.Sprintf("%q %s", origin.Args, init.Shares)
	if s.built[instance] == nil {
		d, err := s.registry.Deploy(origin, proofs.DeployOptions{Symbols: init.Shares != wire.Bytes})
		if err != nil {
			return err
		}
		if len(s.built) == maxBuilt {
			clear(s.built)
		}
		s.built[instance] = d.Nodes
	}
	s.nodes = s.built[instance]
	id, err := wire.Member(s.nodes, init.NodeID)
	if err != nil {
		return err
	}
	if servers := wire.Names(s.nodes.Servers()); init.Servers != nil && !slices.Equal(servers, init.Servers) {
		return fmt.Errorf("its own parameters give it the servers %s", strings.Join(servers, ", "))
	}
	s.state, s.started = s.nodes.Initial(id), true
	return nil
}
