package soak

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/regspec/regspec/explore"
	"github.com/regspec/regspec/invariants"
	"github.com/regspec/regspec/model"
)

// Result is what a soak found.
type Result struct {
	Format   int      `json:"format"`
	Protocol string   `json:"protocol"`
	Args     []string `json:"args"`
	Repairs  []string `json:"repairs"`
	Notes    []string `json:"notes,omitempty"`
	// Steered is the erratum whose witness was played.
	Steered string          `json:"steered,omitempty"`
	Seed    uint64          `json:"seed"`
	Seconds float64         `json:"seconds"`
	Level   string          `json:"level"`
	Verdict explore.Verdict `json:"verdict"`
	// Why explains any verdict but sampled. A violation is on a Key, among the Culprits.
	Why      string   `json:"why,omitempty"`
	Key      string   `json:"key,omitempty"`
	Culprits []string `json:"culprits,omitempty"`
	// Operations have ended and were judged. LoneReads are the Reads among them that overlap no write.
	Operations int `json:"operations"`
	Reads      int `json:"reads"`
	LoneReads  int `json:"lone_reads"`
	Keys       int `json:"keys"`
	// Faults counts what happened, of each kind that could.
	Faults   map[Fault]int  `json:"faults"`
	Warnings map[string]int `json:"warnings,omitempty"`

	record *record
}

// result judges the history, however the soak has ended. A violation stands in any case.
func (s *soak) result(ended error, took time.Duration) (*Result, error) {
	origin := s.Deployment.Origin
	r := &Result{
		Format: 1, Protocol: origin.Protocol, Args: origin.Args, Repairs: append([]string{}, origin.Repairs...), Notes: slices.Concat(s.Notes, s.notes), Steered: s.steered, Seed: s.Seed,
		Seconds: took.Round(time.Millisecond).Seconds(), Level: s.Level.String(), Verdict: explore.Sampled,
		Keys: len(s.record.keys), Faults: s.faults, Warnings: s.warnings, record: s.record,
	}
	for _, fault := range s.allowed() {
		r.Faults[fault] += 0
	}
	for _, key := range s.record.keys {
		r.judge(key, s.Level)
	}
	_, isStall := errors.AsType[stalled](ended)
	switch {
	case r.Verdict == explore.Violated:
	case ended != nil && !isStall:
		return nil, ended
	case ended != nil:
		r.Verdict, r.Why = explore.Incomplete, ended.Error()
	case r.Reads == 0:
		r.Verdict, r.Why = explore.Incomplete, "no read has ended, so nothing could have been wrong"
	}
	return r, nil
}

func (r *Result) judge(key string, level invariants.Level) {
	h := r.record.history(key)
	r.count(h.Ops)
	switch judged := h.Judge(level); {
	case judged.Verdict == invariants.Holds || r.Verdict == explore.Violated:
	case judged.Verdict == invariants.Violated:
		r.Verdict, r.Why, r.Key = explore.Violated, judged.Reason, key
		for _, at := range slices.Sorted(slices.Values(judged.Ops)) {
			op, end := h.Ops[at], "never"
			if op.Return != invariants.Unfinished {
				end = fmt.Sprint("at ", op.Return)
			}
			r.Culprits = append(r.Culprits, fmt.Sprintf("%v begins at %d, and ends %s", op, op.Call, end))
		}
	default:
		r.Verdict, r.Why = explore.Incomplete, judged.Reason
	}
}

// count takes operations in the order of their calls.
func (r *Result) count(ops []invariants.Operation[model.Value]) {
	nextWrite, calls := invariants.Unfinished, make([]int64, len(ops))
	for i, op := range slices.Backward(ops) {
		if calls[i] = nextWrite; op.Kind == invariants.Write {
			nextWrite = op.Call
		}
	}
	var writesEnd int64
	for i, op := range ops {
		if op.Return != invariants.Unfinished {
			r.Operations++
		}
		if op.Kind == invariants.Write {
			writesEnd = max(writesEnd, op.Return)
		} else if r.Reads++; writesEnd < op.Call && op.Return < calls[i] {
			r.LoneReads++
		}
	}
}

// History returns the judged operations as JSON Lines, one in each row, for `history`.
func (r *Result) History() []byte {
	type row struct {
		invariants.Operation[model.Value]
		key string
	}
	var rows []row
	for _, key := range r.record.keys {
		for _, op := range r.record.history(key).Ops {
			rows = append(rows, row{op, key})
		}
	}
	slices.SortFunc(rows, func(a, b row) int { return cmp.Compare(a.Call, b.Call) })
	var text bytes.Buffer
	// A write that a kill cut short overlaps its client's next operation, which then gets a new name.
	type owner struct{ client, key string }
	busyUntil, lives, version := map[owner]int64{}, map[owner]int{}, `, "regspec": 1`
	for _, op := range rows {
		o, kind, value, end := owner{op.Client, op.key}, model.Read, op.Value.String(), "null"
		if op.Call < busyUntil[o] {
			lives[o]++
		}
		if busyUntil[o] = op.Return; lives[o] > 0 {
			op.Client += fmt.Sprint("-", lives[o]+1)
		}
		if op.Kind == invariants.Write {
			kind = model.Write
		}
		if op.Value == model.Initial {
			value = "null"
		} else if op.Value < model.Initial {
			value = strconv.Quote(value)
		}
		if op.Return != invariants.Unfinished {
			end = fmt.Sprint(op.Return)
		}
		fmt.Fprintf(&text, `{"process": %q, "key": %q, "f": %q, "value": %s, "call": %d, "return": %s%s}`+"\n", op.Client, op.key, kind, value, op.Call, end, version)
		version = ""
	}
	return text.Bytes()
}
