package history

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/regspec/regspec/invariants"
)

type operation = invariants.Operation[Value]

// File is a history as it was read.
type File struct {
	// Format is "EDN", "JSON" or "Jepsen log".
	Format string
	// Registers has one register for each key, in the order they appear.
	Registers []*Register
	// Failed counts the operations that did not happen.
	Failed int
	// Notes are things that the reader should know the verdict to rest on.
	Notes []string

	lines []int // of each client entry; an operation's times index this
}

// Register is the operations on one key. Their times count the clients'
// entries from 0, in the order of the file.
type Register struct {
	// Key is empty in a history without keys.
	Key Value
	Ops []operation
	// FailedUpdates did not happen, which explains why their values are missing.
	FailedUpdates []operation
}

// Read reads a history in any of the formats, which it detects from the
// content. An error names the line and the cause.
func Read(r io.Reader) (*File, error) {
	decoded, err := decode(r)
	if err != nil {
		return nil, err
	}
	b := builder{registers: map[Value]*Register{}, processes: map[string]*process{}, running: map[slot]int{}}
	if b.file.Format, err = readEntries(&window{reader: decoded, line: 1}, &b); err != nil {
		return nil, err
	}
	return b.finish()
}

// phase is an entry's type.
type phase uint8

const (
	invoked phase = iota
	succeeded
	failed
	unknown
)

func parsePhase(raw []byte) (phase, error) {
	var lower [len("invoke")]byte
	switch string(name(raw, lower[:0])) {
	case "invoke":
		return invoked, nil
	case "ok":
		return succeeded, nil
	case "fail":
		return failed, nil
	case "info":
		return unknown, nil
	}
	return 0, fmt.Errorf("unknown type %s: use invoke, ok, fail or info", show(raw))
}

var kindNames = [...]string{invariants.Read: "read", invariants.Write: "write", invariants.CompareAndSet: "cas"}

func parseKind(raw []byte) (invariants.Kind, error) {
	var lower [len("compare-and-set")]byte
	switch string(name(raw, lower[:0])) {
	case "read":
		return invariants.Read, nil
	case "write":
		return invariants.Write, nil
	case "cas", "compare-and-set":
		return invariants.CompareAndSet, nil
	}
	return 0, fmt.Errorf("unknown operation %s: a register has read, write and cas", show(raw))
}

// builder pairs invocations with completions.
type builder struct {
	file       File
	registers  map[Value]*Register
	processes  map[string]*process
	running    map[slot]int // to an index into the register's operations
	otherLines int          // of a log, without an operation
	firstOther int
	tuples     bool // a read was invoked with [key nil]
	lastTime   uint64
	backwards  int // the first line whose time is less than the one before
}

type process struct {
	name string
	last *Register // of its latest invocation
}

// slot holds at most one running operation.
type slot struct {
	process  *process
	register *Register
}

func (b *builder) add(e *entry) error {
	if e.format != nil && string(e.format) != strconv.Itoa(formatVersion) {
		return fmt.Errorf("the file has format version %s, and this regspec reads version %d", show(e.format), formatVersion)
	}
	switch {
	case e.process == nil || isNil(e.process):
		return errors.New("the entry has no process")
	case bytes.EqualFold(bare(e.process), []byte("nemesis")):
		return nil
	case e.phase == nil:
		return errors.New("the entry has no type (invoke, ok, fail or info)")
	case e.f == nil:
		return errors.New("the entry has no f (read, write or cas)")
	}
	phase, err := parsePhase(e.phase)
	if err != nil {
		return err
	}
	kind, err := parseKind(e.f)
	if err != nil {
		return err
	}
	at, err := b.slotOf(e, phase)
	if err != nil {
		return err
	}
	b.checkTime(e)
	b.file.lines = append(withRoom(b.file.lines, 1), e.line)
	if phase == invoked {
		return b.invoke(e, at, kind)
	}
	return b.complete(e, at, kind, phase)
}

func (b *builder) skip(line int) {
	b.otherLines++
	b.firstOther = cmp.Or(b.firstOther, line)
}

func (b *builder) now() int64 { return int64(len(b.file.lines) - 1) }

func (b *builder) checkTime(e *entry) {
	if b.backwards != 0 || !isDigits(e.time) {
		return
	}
	if time, err := strconv.ParseUint(string(e.time), 10, 64); err == nil {
		if time < b.lastTime {
			b.backwards = e.line
		}
		b.lastTime = time
	}
}

func (b *builder) slotOf(e *entry, phase phase) (slot, error) {
	p := b.processes[string(bare(e.process))]
	if p == nil {
		p = &process{name: show(bare(e.process))}
		b.processes[string(bare(e.process))] = p
	}
	var key Value
	if e.key != nil && !isNil(e.key) {
		var err error
		if key, err = canonical(e.key, e.json); err != nil {
			return slot{}, err
		}
	} else if phase != invoked && p.last != nil {
		if _, keyless := b.running[slot{p, b.registers[""]}]; !keyless {
			return slot{p, p.last}, nil
		}
	}
	register := b.registers[key]
	if register == nil {
		register = &Register{Key: key}
		b.registers[key] = register
		b.file.Registers = append(b.file.Registers, register)
	}
	return slot{p, register}, nil
}

func (b *builder) invoke(e *entry, at slot, kind invariants.Kind) error {
	if i, busy := b.running[at]; busy {
		return fmt.Errorf("process %s invokes an operation while its last one, from line %d, has no ok, fail or info",
			at.process.name, b.file.lines[at.register.Ops[i].Call])
	}
	op := operation{Client: at.process.name, Kind: kind, Call: b.now(), Return: invariants.Unfinished}
	if kind != invariants.Read {
		if err := setValue(&op, e); err != nil {
			return err
		}
	} else if len(e.value) > 0 && e.value[0] == '[' && setValue(&op, e) == nil {
		_, value, _ := op.Value.pair()
		b.tuples = b.tuples || value == Nil
	}
	b.running[at], at.process.last = len(at.register.Ops), at.register
	at.register.Ops = append(withRoom(at.register.Ops, 1), op)
	return nil
}

func (b *builder) complete(e *entry, at slot, kind invariants.Kind, phase phase) error {
	i, busy := b.running[at]
	if !busy {
		return fmt.Errorf("process %s completes a %s that it did not invoke", at.process.name, kindNames[kind])
	}
	delete(b.running, at)
	op := &at.register.Ops[i]
	switch {
	case op.Kind != kind:
		return fmt.Errorf("process %s completes a %s, but invoked a %s on line %d",
			at.process.name, kindNames[kind], kindNames[op.Kind], b.file.lines[op.Call])
	case phase == unknown:
		return nil
	case phase == failed:
		op.Return = -b.now() // negative until setAsideFailures
		return nil
	}
	op.Return = b.now()
	if kind == invariants.Read {
		return setValue(op, e)
	}
	if e.value == nil || isNil(e.value) {
		return nil
	}
	echo := *op
	if err := setValue(&echo, e); err != nil || echo == *op {
		return err
	}
	return fmt.Errorf("%v from line %d completes with another value, %s", op, b.file.lines[op.Call], show(e.value))
}

func setValue(op *operation, e *entry) error {
	if e.value == nil {
		return fmt.Errorf("the %s has no value", kindNames[op.Kind])
	}
	value, err := canonical(e.value, e.json)
	if op.Value = value; err != nil || op.Kind != invariants.CompareAndSet {
		return err
	}
	var ok bool
	if op.Expected, op.Value, ok = value.pair(); !ok {
		return fmt.Errorf("the value of a cas must be [expected new], not %v", value)
	}
	return nil
}

func (b *builder) finish() (*File, error) {
	f := &b.file
	switch {
	case len(f.lines) == 0 && b.otherLines > 0:
		return nil, atLine(b.firstOther, errors.New("the file has no operations: expected Jepsen EDN, JSON, or log lines such as \"0 :invoke :read nil\""))
	case len(f.lines) == 0:
		return nil, errors.New("the file has no operations")
	}
	if keyless := b.registers[""]; keyless != nil && len(f.Registers) > 1 {
		f.Notes = append(f.Notes, "the operations without a key are judged as one more register")
	} else if keyless != nil && b.tuples {
		if err := f.splitTuples(); err != nil {
			return nil, err
		}
	}
	f.setAsideFailures()
	if b.otherLines > 0 {
		f.Notes = append(f.Notes, fmt.Sprintf("skipped %s without an operation, starting with line %d", count(b.otherLines, "line"), b.firstOther))
	}
	if !slices.ContainsFunc(f.Registers, func(r *Register) bool { return slices.ContainsFunc(r.Ops, finishedRead) }) {
		f.Notes = append(f.Notes, "no read finished, so nothing could violate a level")
	}
	if b.backwards != 0 {
		f.Notes = append(f.Notes, fmt.Sprintf("the time field goes backwards on line %d; the order of the file is what counts", b.backwards))
	}
	return f, nil
}

func (f *File) setAsideFailures() {
	for _, register := range f.Registers {
		happened := register.Ops[:0]
		for _, op := range register.Ops {
			if op.Return > 0 {
				happened = append(happened, op)
				continue
			}
			f.Failed++
			if op.Return = -op.Return; op.Kind != invariants.Read {
				register.FailedUpdates = append(register.FailedUpdates, op)
			}
		}
		register.Ops = happened
	}
}

// splitTuples reads each value as [key value], the form of jepsen.independent.
func (f *File) splitTuples() error {
	ops := f.Registers[0].Ops
	registers := map[Value]*Register{}
	f.Registers = nil
	for _, op := range ops {
		key, value, ok := op.Value.pair()
		switch {
		case op.Kind == invariants.CompareAndSet:
			key, op.Expected = op.Expected, key
		case op.Kind == invariants.Read && !ok && op.Return < 0:
			f.Failed++
			continue
		case op.Kind == invariants.Read && !ok && op.Return == invariants.Unfinished:
			continue
		}
		if !ok {
			return atLine(f.lines[op.Call], fmt.Errorf("reads are invoked with [key nil], but %v has no key in its value", op))
		}
		if registers[key] == nil {
			registers[key] = &Register{Key: key}
			f.Registers = append(f.Registers, registers[key])
		}
		op.Value = value
		registers[key].Ops = append(registers[key].Ops, op)
	}
	f.Notes = append(f.Notes, "values are read as [key value], because reads are invoked with [key nil]")
	return nil
}

func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
