package history

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/regspec/regspec/invariants"
)

var kindNames = [...]string{invariants.Read: "read", invariants.Write: "write", invariants.CompareAndSet: "cas"}

var bySeverity = []invariants.Verdict{invariants.Holds, invariants.NotCheckable, invariants.Incomplete, invariants.Violated}

// worst returns the worst of the registers' verdicts, and explains the first
// register that has it.
func (f *File) worst(resultOf func(register int) invariants.Result) (invariants.Verdict, Finding) {
	verdict, first, keys := invariants.Holds, 0, 0
	for i := range f.registers {
		v := resultOf(i).Verdict
		if slices.Index(bySeverity, v) > slices.Index(bySeverity, verdict) {
			verdict, first, keys = v, i, 0
		}
		if v == verdict {
			keys++
		}
	}
	if verdict == invariants.Holds {
		return verdict, Finding{}
	}
	register, result := f.registers[first], resultOf(first)
	finding := Finding{Reason: f.values.expand(result.Reason), Key: f.values.text(register.key)}
	if len(f.registers) > 1 {
		finding.Keys = keys
	}
	for i, index := range result.Ops {
		located := f.locate(register.ops[index])
		located.Culprit = i == 0
		finding.Operations = append(finding.Operations, located)
	}
	if len(result.Ops) == 1 {
		if update, ok := f.failedSource(register, register.ops[result.Ops[0]]); ok {
			located := f.locate(update)
			located.Failed, located.Description = true, located.Description+", failed"
			finding.Reason += f.values.expand(fmt.Sprintf(": %v is recorded as failed", update))
			finding.Operations = append(finding.Operations, located)
		}
	}
	slices.SortFunc(finding.Operations, func(a, b Located) int { return cmp.Compare(a.Entry, b.Entry) })
	return verdict, finding
}

// initialHint is for a read of what a store often gives for a key never written.
func (f *File) initialHint(finding Finding) string {
	if len(finding.Operations) != 1 || !strings.HasSuffix(finding.Reason, "never written") {
		return ""
	}
	value := cmp.Or(finding.Operations[0].Expected, finding.Operations[0].Value)
	if !slices.Contains([]Value{"0", "-1", `""`, "false", "[]", "{}"}, value) && new(vocabulary).peek([]byte(value)) != notFound {
		return ""
	}
	return fmt.Sprintf("if a register starts as %v, say so with --initial", value)
}

// failedSource returns the last failed update that could have given a read a
// value that nothing else writes. Systems often report "fail" when they mean "info".
func (f *File) failedSource(r register, read operation) (operation, bool) {
	writesIt := func(op operation) bool { return op.Kind != invariants.Read && op.Value == read.Value }
	if read.Kind == invariants.Read && !slices.ContainsFunc(r.ops, writesIt) {
		for _, update := range slices.Backward(f.failedUpdates[r.key]) {
			if writesIt(update) && update.Call < read.Return {
				return update, true
			}
		}
	}
	return operation{}, false
}

// recovery finds the first operation of the file that comes after every read
// that some register has to skip.
func (f *File) recovery(suffixOf func(register int) invariants.Suffix) Recovery {
	verdict, finding := f.worst(func(register int) invariants.Result { return suffixOf(register).Result })
	if verdict != invariants.Holds {
		return Recovery{Verdict: verdict, Reason: finding.sentence()}
	}
	lastSkipped := int64(-1)
	for i, register := range f.registers {
		from := suffixOf(i).From
		for _, op := range register.ops {
			if finishedRead(op) && op.Call < register.ops[from].Call {
				lastSkipped = max(lastSkipped, op.Call)
			}
		}
	}
	recovery := Recovery{Verdict: verdict}
	for _, register := range f.registers {
		for _, op := range register.ops {
			if op.Call > lastSkipped && (recovery.From == nil || int(op.Call) < recovery.From.Entry) {
				recovery.From = new(f.locate(op))
			}
			if finishedRead(op) && op.Call > lastSkipped {
				recovery.Reads++
			} else if finishedRead(op) {
				recovery.Skipped++
			}
		}
	}
	return recovery
}

// finishedRead includes a compare-and-set, which has read its expected value.
func finishedRead(op operation) bool {
	return op.Kind != invariants.Write && op.Return != invariants.Unfinished
}

func (f *File) locate(op operation) Located {
	call := int(op.Call)
	l := Located{
		Process: op.Client, F: kindNames[op.Kind], Value: f.values.text(op.Value), Expected: f.values.text(op.Expected),
		Description: f.values.expand(op.String()), isRow: f.rows, Line: int(f.lines[call]), Entry: call + 1,
	}
	if op.Return != invariants.Unfinished {
		l.EndLine, l.EndEntry = int(f.lines[op.Return]), int(op.Return)+1
	}
	if line := f.lines[call]; f.rows {
		l.sharesLine = len(f.lines) > 2 && !slices.ContainsFunc(f.lines, func(other uint32) bool { return other != line })
	} else {
		l.sharesLine = call > 0 && f.lines[call-1] == line || call+1 < len(f.lines) && f.lines[call+1] == line
	}
	return l
}
