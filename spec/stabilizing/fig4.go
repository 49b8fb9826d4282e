//regspec:mutate

package stabilizing

import (
	"slices"

	"github.com/regspec/regspec/model"
)

// triple is what REG[i] holds.
type triple struct {
	v     model.Value
	epoch Epoch
	seq   int
}

// mwmr is p_i in Figure 4. Indexes count from 0.
type mwmr struct {
	config  *Config
	labels  labels
	id      model.ID
	i       int
	REG     []register[triple]
	state   model.Var[process]
	returns func(step *model.Step, v model.Value)
}

type process struct {
	op model.Operation
	// reg has what line 01 or 09 has read so far.
	reg []triple
}

func (p *mwmr) write(step *model.Step, v model.Value) {
	p.collectForWrite(step, process{op: model.Operation{Kind: model.Write, Value: v}})
}

func (p *mwmr) collectForWrite(step *model.Step, s process) {
	if step.At(fig4, 1); len(s.reg) < len(p.REG) {
		p.state.Set(step, s)
		p.REG[len(s.reg)].Read(step, p.id)
		return
	}
	reg, v := slices.Clone(s.reg), s.op.Value
	if step.At(fig4, 2); p.exhausted(reg) {
		step.At(fig4, 3)
		reg[p.i] = triple{v, p.labels.nextEpoch(step, reg), 0}
		model.Emit(step, Opened{p.id, reg[p.i].epoch})
	}
	step.At(fig4, 5)
	epoch, _ := maxEpoch(reg)
	inM := inEpoch(reg, epoch)
	step.At(fig4, 6)
	seqMax := maxSeq(inM)
	step.At(fig4, 7)
	p.REG[p.i].Write(step, p.id, triple{v, epoch, seqMax + 1})
	model.Emit(step, Stamped{p.id, epoch, seqMax + 1})
	p.state.Set(step, process{op: s.op})
}

func (p *mwmr) endWrite(step *model.Step, s process) {
	step.At(fig4, 8)
	p.returns(step, s.op.Value)
}

func (p *mwmr) read(step *model.Step) {
	p.collectForRead(step, process{op: model.Operation{Kind: model.Read}})
}

func (p *mwmr) collectForRead(step *model.Step, s process) {
	if step.At(fig4, 9); len(s.reg) < len(p.REG) {
		p.state.Set(step, s)
		p.REG[len(s.reg)].Read(step, p.id)
		return
	}
	if p.exhausted(s.reg) {
		model.Emit(step, Exhausted{p.id})
	}
	if step.At(fig4, 10); !p.config.SilentReads && p.exhausted(s.reg) {
		step.At(fig4, 11)
		reg := slices.Clone(s.reg)
		reg[p.i] = triple{p.ownValue(reg), p.labels.nextEpoch(step, reg), 0}
		model.Emit(step, Opened{p.id, reg[p.i].epoch})
		p.REG[p.i].Write(step, p.id, reg[p.i])
		p.state.Set(step, process{s.op, reg})
		return
	}
	p.endRead(step, s)
}

func (p *mwmr) endRead(step *model.Step, s process) {
	step.At(fig4, 13)
	epoch, exists := maxEpoch(s.reg)
	if p.config.SilentReads && !exists {
		epoch = leadingEpoch(s.reg)
	}
	inM := inEpoch(s.reg, epoch)
	step.At(fig4, 14)
	seqMax := maxSeq(inM)
	step.At(fig4, 15)
	least := slices.IndexFunc(inM, func(t triple) bool { return t.seq == seqMax })
	step.At(fig4, 16)
	p.returns(step, inM[least].v)
}

// got runs when a swmr_read has returned.
//
//regspec:figure stabilizing/fig4
func (p *mwmr) got(step *model.Step, t triple) {
	s := take(step, p.state)
	if s.reg = append(slices.Clip(s.reg), t); s.op.Kind == model.Write {
		p.collectForWrite(step, s)
	} else {
		p.collectForRead(step, s)
	}
}

// wrote runs when a swmr_write has returned.
//
//regspec:figure stabilizing/fig4
func (p *mwmr) wrote(step *model.Step) {
	if s := take(step, p.state); s.op.Kind == model.Write {
		p.endWrite(step, s)
	} else {
		p.endRead(step, s)
	}
}

// exhausted is the test of lines 02 and 10: no epoch is greatest, or the greatest has no number left.
func (p *mwmr) exhausted(reg []triple) bool {
	epoch, exists := maxEpoch(reg)
	return !exists || maxSeq(inEpoch(reg, epoch)) >= p.config.Bound
}

// inEpoch returns the entries whose indexes are in M, in order.
func inEpoch(reg []triple, epoch Epoch) []triple {
	return slices.DeleteFunc(slices.Clone(reg), func(t triple) bool { return t.epoch != epoch })
}

func maxSeq(entries []triple) (seq int) {
	for _, t := range entries {
		seq = max(seq, t.seq)
	}
	return seq
}

// take returns a process's state and clears it, so that none outlives its operation.
func take[S any](step *model.Step, state model.Var[S]) S {
	var cleared S
	s := state.Get(step)
	state.Set(step, cleared)
	return s
}
