package soak

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"hash/fnv"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/regspec/regspec/cli/internal/wire"
	"github.com/regspec/regspec/internal/files"
	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/proofs"
)

// This file keeps the log of messages that `conform --log` reads.

// logStep writes a step, and each timer that fired within it, as a step of its own.
func logStep(log wire.Log, key string, e wire.Event, out model.Output) error {
	all, sent, ended := wire.Acts(out), 0, false
	for i := range len(out.Settled) + 1 {
		until := model.Settled{Sent: len(out.Sent), Ended: out.Ended}
		if i < len(out.Settled) {
			until = out.Settled[i]
		}
		acts := slices.Clip(all[sent:until.Sent])
		if until.Ended && !ended {
			acts = append(acts, all[len(all)-1])
		}
		if err := log.Step(key, e, acts); err != nil {
			return err
		}
		sent, ended, e.Input = until.Sent, until.Ended, model.Input{Kind: model.Tick, Timer: until.Timer}
	}
	return nil
}

func digest(nodes *model.Nodes, s model.NodeState) uint64 {
	saved, _ := nodes.Save(s) // a state that has taken a step is of a process
	hash := fnv.New64a()
	_, _ = io.WriteString(hash, saved.Key())
	return hash.Sum64()
}

// extent is a part of the spool.
type extent struct{ from, to int64 }

// trail is one process's steps on one key, each with the state before it.
type trail struct {
	before []uint64
	steps  []extent
	state  uint64
}

type owner struct {
	id  model.ID
	key string
}

// spool collects the steps on disk. A kill undoes those that were not stored, and
// nothing that they sent has left. So they are taken out, and a restart is a pause in the log too.
type spool struct {
	deployment *proofs.Deployment
	file       *os.File
	out        *bufio.Writer
	size       int64
	trails     map[owner]*trail
	undone     []extent
}

func newSpool(dir string, d *proofs.Deployment) (*spool, error) {
	file, err := os.Create(filepath.Join(dir, "messages"))
	return &spool{deployment: d, file: file, out: bufio.NewWriter(file), trails: map[owner]*trail{}}, err
}

func (s *spool) Write(text []byte) (int, error) {
	s.size += int64(len(text))
	return s.out.Write(text)
}

func (s *spool) add(id model.ID, step loggedStep) error {
	t := s.trails[owner{id, step.Key}]
	if t == nil {
		t = &trail{state: step.Before}
		s.trails[owner{id, step.Key}] = t
		if err := (wire.Log{To: s, Deployment: s.deployment, Shares: wire.Bytes}).Init(step.Key, id); err != nil {
			return err
		}
	}
	for last := len(t.steps) - 1; t.state != step.Before; last-- {
		if last < 0 {
			return fmt.Errorf("%v has come back with a state of %s that it was never in", id, step.Key)
		}
		s.undone = append(s.undone, t.steps[last])
		t.state, t.before, t.steps = t.before[last], t.before[:last], t.steps[:last]
	}
	from := s.size
	_, err := io.WriteString(s, step.Lines)
	t.state, t.before, t.steps = step.After, append(t.before, step.Before), append(t.steps, extent{from, s.size})
	return err
}

// save writes the steps that stand.
func (s *spool) save(path string) error {
	slices.SortFunc(s.undone, func(a, b extent) int { return cmp.Compare(a.from, b.from) })
	var parts []io.Reader
	var at int64
	for _, gap := range append(s.undone, extent{s.size, s.size}) {
		parts, at = append(parts, io.NewSectionReader(s.file, at, gap.from-at)), gap.to
	}
	if err := s.out.Flush(); err != nil {
		return errors.Join(fmt.Errorf("cannot write %s", path), err)
	}
	return files.Copy(path, io.MultiReader(parts...))
}
