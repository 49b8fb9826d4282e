package history

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/regspec/regspec/invariants"
)

// Options say how to judge a file.
type Options struct {
	// Initial is every register's first value.
	Initial Value
	// Eventually also looks for the operation from which each level holds.
	Eventually bool
	// Limits are for the whole file, and again for Eventually.
	Limits invariants.Limits
}

// Report is the verdicts on one file. Its maps are keyed by the levels' names.
type Report struct {
	File       string                        `json:"file"`
	Error      string                        `json:"error,omitempty"`
	Format     string                        `json:"format,omitempty"`
	Operations int                           `json:"operations"`
	Unfinished int                           `json:"unfinished"`
	Failed     int                           `json:"failed"`
	Keys       int                           `json:"keys,omitempty"`
	Levels     map[string]invariants.Verdict `json:"levels,omitempty"`
	Findings   map[string]Finding            `json:"findings,omitempty"`
	Eventually map[string]Recovery           `json:"eventually,omitempty"`
	Notes      []string                      `json:"notes,omitempty"`
}

// Finding explains a verdict other than holds.
type Finding struct {
	Reason string `json:"reason"`
	// Key is the key that Reason is about, and Keys counts those with the same verdict.
	Key  Value `json:"key,omitempty"`
	Keys int   `json:"keys,omitempty"`
	// Operations cause a violation, in the order they were invoked.
	Operations []Located `json:"operations,omitempty"`
}

// Recovery says from where a level holds to the end of the file.
type Recovery struct {
	Verdict invariants.Verdict `json:"verdict"`
	Reason  string             `json:"reason,omitempty"`
	From    *Located           `json:"from,omitempty"`
	// Reads counts the finished reads from there on, and Skipped those before.
	Reads   int `json:"reads"`
	Skipped int `json:"skipped"`
}

// Located is an operation with its place in the file. Entries count the
// clients' entries from 1. The end is 0 if the operation never finished.
type Located struct {
	Process     string `json:"process"`
	F           string `json:"f"`
	Value       Value  `json:"value,omitempty"`
	Expected    Value  `json:"expected,omitempty"`
	Description string `json:"description"`
	Line        int    `json:"line"`
	EndLine     int    `json:"end_line,omitempty"`
	Entry       int    `json:"entry"`
	EndEntry    int    `json:"end_entry,omitempty"`
	// Culprit marks the operation that cannot be explained.
	Culprit bool `json:"culprit,omitempty"`
	// Failed marks an update that the file says did not happen.
	Failed bool `json:"failed,omitempty"`

	sharesLine bool
}

// Judge judges each register at every level. The name is only for the report.
func (f *File) Judge(name string, options Options) Report {
	report := Report{
		File: name, Format: f.Format, Operations: f.Failed, Failed: f.Failed, Notes: f.Notes,
		Levels: map[string]invariants.Verdict{}, Findings: map[string]Finding{},
	}
	for _, register := range f.Registers {
		report.Operations += len(register.Ops)
		if register.Key != "" {
			report.Keys++
		}
		for _, op := range register.Ops {
			if op.Return == invariants.Unfinished {
				report.Unfinished++
			}
		}
	}

	results := eachRegister(f, options, invariants.History[Value].JudgeWithin, func(r invariants.Result) invariants.Result { return r })
	for _, level := range invariants.Levels() {
		verdict, finding := f.worst(func(register int) invariants.Result { return results[register][level] })
		if report.Levels[level.String()] = verdict; verdict != invariants.Holds {
			report.Findings[level.String()] = finding
		}
	}
	if options.Eventually {
		report.Eventually = map[string]Recovery{}
		suffixes := eachRegister(f, options, invariants.History[Value].Eventually, func(s invariants.Suffix) invariants.Result { return s.Result })
		for _, level := range invariants.Levels() {
			report.Eventually[level.String()] = f.recovery(func(register int) invariants.Suffix { return suffixes[register][level] })
		}
	}
	return report
}

// eachRegister gives each register an equal share of the time, so that a hard
// one cannot hide a violation in another, and then what is left to those that
// need more.
func eachRegister[R any](f *File, options Options,
	judge func(invariants.History[Value], invariants.Limits, ...invariants.Level) []R, result func(R) invariants.Result,
) [][]R {
	answers := make([][]R, len(f.Registers))
	run := func(i int, timeout time.Duration) {
		h := invariants.History[Value]{Initial: options.Initial, Ops: f.Registers[i].Ops}
		answers[i] = judge(h, invariants.Limits{Timeout: timeout, MaxMemory: options.Limits.MaxMemory}, invariants.Levels()...)
	}
	timeout := options.Limits.Timeout
	deadline := time.Now().Add(timeout)
	for i := range answers {
		run(i, min(timeout, max(timeout/time.Duration(len(answers)), 1)))
	}
	for i, answer := range answers {
		incomplete := slices.ContainsFunc(answer, func(r R) bool { return result(r).Verdict == invariants.Incomplete })
		if left := time.Until(deadline); incomplete && left > timeout/time.Duration(len(answers)) {
			run(i, left)
		}
	}
	return answers
}

var bySeverity = []invariants.Verdict{invariants.Holds, invariants.NotCheckable, invariants.Incomplete, invariants.Violated}

// worst returns the worst of the registers' verdicts, and explains the first
// register that has it.
func (f *File) worst(resultOf func(register int) invariants.Result) (invariants.Verdict, Finding) {
	verdict, first, keys := invariants.Holds, 0, 0
	for i := range f.Registers {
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
	register, result := f.Registers[first], resultOf(first)
	finding := Finding{Reason: result.Reason, Key: register.Key}
	if len(f.Registers) > 1 {
		finding.Keys = keys
	}
	for i, index := range result.Ops {
		located := f.locate(register.Ops[index])
		located.Culprit = i == 0
		finding.Operations = append(finding.Operations, located)
	}
	if len(result.Ops) == 1 {
		if update, ok := register.failedSource(register.Ops[result.Ops[0]]); ok {
			located := f.locate(update)
			located.Failed, located.Description = true, located.Description+", failed"
			finding.Reason += fmt.Sprintf(": %v is recorded as failed", update)
			finding.Operations = append(finding.Operations, located)
		}
	}
	slices.SortFunc(finding.Operations, func(a, b Located) int { return cmp.Compare(a.Entry, b.Entry) })
	return verdict, finding
}

// failedSource returns the last failed update that could have given a read a
// value that nothing else writes. Systems often report "fail" when they mean "info".
func (r *Register) failedSource(read operation) (operation, bool) {
	writesIt := func(op operation) bool { return op.Kind != invariants.Read && op.Value == read.Value }
	if read.Kind == invariants.Read && !slices.ContainsFunc(r.Ops, writesIt) {
		for _, update := range slices.Backward(r.FailedUpdates) {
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
	for i, register := range f.Registers {
		for _, op := range register.Ops[:max(suffixOf(i).From, 0)] {
			if finishedRead(op) {
				lastSkipped = max(lastSkipped, op.Call)
			}
		}
	}
	recovery := Recovery{Verdict: verdict}
	for _, register := range f.Registers {
		for _, op := range register.Ops {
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
		Process: op.Client, F: kindNames[op.Kind], Value: op.Value, Expected: op.Expected,
		Description: op.String(), Line: f.lines[call], Entry: call + 1,
	}
	if op.Return != invariants.Unfinished {
		l.EndLine, l.EndEntry = f.lines[op.Return], int(op.Return)+1
	}
	l.sharesLine = call > 0 && f.lines[call-1] == l.Line || call+1 < len(f.lines) && f.lines[call+1] == l.Line
	return l
}
