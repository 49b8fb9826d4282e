package model

// blueprint is what the environments tell [System.Nodes] of a system's processes.
type blueprint struct {
	programs map[ID]*program
	links    map[[2]ID]Links
	timed    bool
	carried  []Message
	binary   bool
}

// program is one process's code, with its state's type hidden. Only a client has invoke.
type program struct {
	initial Content
	script  Script
	invoke  func(s Content, step *Step, op Operation) Content
	receive func(s Content, step *Step, from ID, m Message) Content
	timers  []ownStep

	// These are as in [Hosting], or nil.
	corrupt func(s Content, step *Step) Content
	lies    func(s Content, from ID, honest Message) []Message
	count   func(s Content) (int, string)
}

// Timer names a step that a process takes of its own accord, as a [Rule] is named.
type Timer struct {
	Name string
	Peer ID
}

// String returns the name, and the peer if there is one.
func (t Timer) String() string { return Rule{Name: t.Name, Peer: t.Peer}.String() }

type ownStep struct {
	Timer
	do func(s Content, step *Step) Content
	// due is nil if only the state's having changed says when the step is worth taking.
	due func(s Content) bool
}

func (b *blueprint) add(id ID, p *program) {
	if b.programs == nil {
		b.programs = map[ID]*program{}
	}
	b.programs[id] = p
}

func (b *blueprint) connect(from, to ID, kind Links) {
	if b.links == nil {
		b.links = map[[2]ID]Links{}
	}
	b.links[[2]ID{from, to}] = kind
}

func boxed[T any](value T) Content { return &box[T]{value} }

// unboxed is the one downcast of a program, whose own code made the content.
func unboxed[T any](content Content) T { return content.(*box[T]).value } //nolint:forcetypeassert

// Carries names messages that the processes send too rarely for [System.Nodes] to meet them in a few runs.
func (sys *System) Carries(examples ...Message) {
	sys.blueprint.carried = append(sys.blueprint.carried, examples...)
}

// CarriesBytes says that the strings in messages are shares or pieces, which JSON then has in base64.
func (sys *System) CarriesBytes() { sys.blueprint.binary = true }
