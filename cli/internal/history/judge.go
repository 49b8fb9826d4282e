package history

import (
	"fmt"
	"runtime/debug"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/regspec/regspec/invariants"
)

// Options say how to judge a file.
type Options struct {
	// Eventually also looks for the operation from which each level holds.
	Eventually bool
	// Timeout is for the whole file, and again for Eventually. Zero means none.
	Timeout time.Duration
	// Workers is how many keys are judged at once. Zero means one.
	Workers int
}

// Judge judges each register at every level. The name is only for the report.
func (f *File) Judge(name string, options Options) (Report, error) {
	largest := 0
	for _, register := range f.registers {
		largest = max(largest, len(register.ops))
	}
	if err := f.memory.nextStage(uint32(largest), judgeBytes); err != nil {
		return Report{}, err
	}
	if options.Workers = max(1, min(options.Workers, len(f.registers))); f.memory.afford(int64(options.Workers*largest)*judgeBytes) != nil {
		options.Workers = 1
	}
	if len(f.lines) >= 2*manyOperations {
		// The operations are most of the heap, and the collector would let it double.
		defer debug.SetGCPercent(debug.SetGCPercent(10))
	}
	report := f.report(name, options)
	if err := f.checkSuspects(report, options); err != nil {
		return Report{}, err
	}
	if f.rival == nil {
		return report, nil
	}
	other := *f
	other.layout = *f.rival
	rival := other.report(name, options)
	for _, level := range slices.Backward(invariants.Levels()) {
		if one, keyed := report.Levels[level.String()], rival.Levels[level.String()]; one != keyed || report.Verdict(level) != rival.Verdict(level) {
			return Report{}, fmt.Errorf("every value written is a pair, nothing says whether it is [key value], and the verdict on %v depends on it: "+
				"use --keys pairs if it is, or --keys none if there is one register", level)
		}
	}
	return report, nil
}

func (f *File) report(name string, options Options) Report {
	report := Report{
		File: name, Format: f.Format, Reading: new(f.Reading), Notes: f.Notes,
		Operations: f.failed + f.keyless, Failed: f.failed, Unfinished: f.keyless,
		Levels: map[string]invariants.Verdict{}, Findings: map[string]Finding{},
	}
	for _, register := range f.registers {
		report.Operations += len(register.ops)
		if register.key != absent {
			report.Keys++
		}
		for i := range register.ops {
			if register.ops[i].Return == invariants.Unfinished {
				report.Unfinished++
			}
		}
	}

	allHold := slices.Repeat([]invariants.Result{{Verdict: invariants.Holds}}, len(invariants.Levels()))
	judge := func(h invariants.History[ref], limits invariants.Limits, levels ...invariants.Level) []invariants.Result {
		results := h.JudgeWithin(limits, levels...)
		if slices.ContainsFunc(results, func(r invariants.Result) bool { return r.Verdict != invariants.Holds }) {
			return results
		}
		return allHold // shared, since there may be millions of keys
	}
	results := eachRegister(f, options, judge, func(r invariants.Result) invariants.Result { return r })
	for _, level := range invariants.Levels() {
		verdict, finding := f.worst(func(register int) invariants.Result { return results[register][level] })
		if report.Levels[level.String()] = verdict; verdict != invariants.Holds {
			report.Findings[level.String()] = finding
		}
	}
	if hint := f.initialHint(report.Findings[invariants.Atomic.String()]); hint != "" && f.initial == nilRef {
		report.Notes = append(slices.Clip(report.Notes), hint)
	}
	if options.Eventually {
		report.Eventually = map[string]Recovery{}
		suffixes := eachRegister(f, options, invariants.History[ref].Eventually, func(s invariants.Suffix) invariants.Result { return s.Result })
		for _, level := range invariants.Levels() {
			report.Eventually[level.String()] = f.recovery(func(register int) invariants.Suffix { return suffixes[register][level] })
		}
	}
	return report
}

// eachRegister gives each register an equal share of the time, so that a hard
// one cannot hide a violation in another. Those that need more then get, one at
// a time, what is left of it and all the memory.
func eachRegister[R any](f *File, options Options,
	judge func(invariants.History[ref], invariants.Limits, ...invariants.Level) []R, result func(R) invariants.Result,
) [][]R {
	answers := make([][]R, len(f.registers))
	free := int64(0)
	if f.memory != 0 {
		free = max((int64(f.memory)-memoryInUse())/4*3, 1<<20) // the rest is for the collector
	}
	run := func(i int, limits invariants.Limits) {
		answers[i] = judge(invariants.History[ref]{Initial: f.initial, Ops: f.registers[i].ops}, limits, invariants.Levels()...)
	}
	timeout := options.Timeout
	deadline := time.Now().Add(timeout)
	share := min(timeout, max(timeout/time.Duration(max(len(answers), 1))*time.Duration(options.Workers), 1))
	var next atomic.Int64
	var workers sync.WaitGroup
	for range options.Workers {
		workers.Go(func() {
			for i := int(next.Add(1)) - 1; i < len(answers); i = int(next.Add(1)) - 1 {
				run(i, invariants.Limits{Timeout: share, MaxMemory: free / int64(options.Workers)})
			}
		})
	}
	workers.Wait()
	for i, answer := range answers {
		left := min(time.Until(deadline), timeout)
		hasMore := func(r R) bool {
			ranOut := result(r)
			return ranOut.Verdict == invariants.Incomplete &&
				(left > share || options.Workers > 1 && strings.HasSuffix(ranOut.Reason, "memory") && (left > 0 || timeout == 0))
		}
		if slices.ContainsFunc(answer, hasMore) {
			run(i, invariants.Limits{Timeout: max(left, 0), MaxMemory: free})
		}
	}
	return answers
}
