package soak

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"os"
	"sync"

	"github.com/regspec/regspec/live"
	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/proofs"
)

// MemberCommand is the argument with which soak starts its own program, which is then to call [Member].
const MemberCommand = "soak-member"

// memberMark is in a member's environment.
const memberMark = "REGSPEC_SOAK_MEMBER"

// deployed gives package live the handlers of any reading.
type deployed struct{ *proofs.Deployment }

func (d deployed) Nodes(string, []string) (*model.Nodes, []string, error) {
	return d.Deployment.Nodes, d.Origin.Args, nil
}

// reporter writes each report at once, so that a kill loses none.
type reporter struct {
	mu  sync.Mutex
	out *json.Encoder
}

func (r *reporter) tell(news report) {
	r.mu.Lock()
	defer r.mu.Unlock()
	_ = r.out.Encode(news) // if soak has gone, the input ends too
}

// Member runs one server or client of a soak, until its input ends.
func Member(registry *proofs.Registry, stdin io.Reader, stdout io.Writer) error {
	orders, soak := json.NewDecoder(stdin), &reporter{out: json.NewEncoder(stdout)}
	var b brief
	if os.Getenv(memberMark) == "" {
		return errors.New("only soak runs this command")
	}
	if err := orders.Decode(&b); err != nil {
		return fmt.Errorf("reading the brief: %w", err)
	}
	d, err := registry.Deploy(b.Origin, proofs.DeployOptions{})
	if err != nil {
		return err
	}
	cluster, err := live.Open(b.Dir, deployed{d})
	if err != nil {
		return err
	}
	t := newTamperer(d, b, soak)
	options := live.Options{Log: slog.New(warnings{soak}), Step: t.step, Intercept: t.intercept}
	var client *live.Client
	stopped := make(chan error, 2)
	if b.Self.IsServer() {
		server, err := cluster.Serve(b.Self.String(), options)
		if err != nil {
			return err
		}
		go func() { stopped <- server.Wait() }()
	} else {
		options.As = b.Self.String()
		if client, err = cluster.Client(options); err != nil {
			return err
		}
	}
	go func() {
		for o := (order{}); orders.Decode(&o) == nil; o = (order{}) {
			if o.Operate != nil {
				go func(o order) {
					t.gate.admit(model.Nobody)
					soak.tell(perform(client, o))
				}(o)
			} else {
				soak.tell(t.obey(o))
			}
		}
		// Soak kills its members, so it has been killed itself, and cannot clear up.
		stopped <- os.RemoveAll(b.Dir)
	}()
	return <-stopped
}

func perform(client *live.Client, o order) report {
	answer := report{Number: o.Number}
	var bytes []byte
	var err error
	if o.Operate.Kind == model.Write {
		err = client.Put(context.Background(), o.Key, []byte(spell(o.Operate.Value)))
	} else if bytes, err = client.Get(context.Background(), o.Key); err == nil {
		answer.Value = parse(string(bytes))
	}
	switch {
	case errors.Is(err, live.ErrNotFound):
		answer.Value = model.Initial
	case errors.Is(err, live.ErrGarbage):
		answer.Value = model.Forged
	case errors.Is(err, live.ErrAborted):
		answer.Aborted = true
	case err != nil:
		answer.Error = err.Error()
	}
	return answer
}

// warnings passes on what the runtime complains of.
type warnings struct{ soak *reporter }

func (warnings) Enabled(_ context.Context, level slog.Level) bool { return level >= slog.LevelWarn }
func (w warnings) WithAttrs([]slog.Attr) slog.Handler             { return w }
func (w warnings) WithGroup(string) slog.Handler                  { return w }

func (w warnings) Handle(_ context.Context, record slog.Record) error {
	w.soak.tell(report{Warning: record.Message})
	return nil
}
