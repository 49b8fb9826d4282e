package explore_test

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/regspec/regspec/explore"
	"github.com/regspec/regspec/explore/internal/intern"
	"github.com/regspec/regspec/model"
)

// A maker draws a value of one generated type, with the servers named by order.
// The text is the value written out by the test itself, and equal only for equal values.
type maker func(random *rand.Rand, order []model.ID) (value any, text string)

type member struct{ value any }

func (m member) Compare(other member) int { return cmp.Compare(model.Key(m), model.Key(other)) }

func makeInt(random *rand.Rand, _ []model.ID) (any, string) {
	n := random.IntN(3)
	return n, fmt.Sprint(n)
}

func makeID(random *rand.Rand, order []model.ID) (any, string) {
	id := append([]model.ID{model.Nobody, model.Client(0)}, order...)[random.IntN(len(order)+2)]
	return id, "#" + id.String()
}

func makeIDs(random *rand.Rand, order []model.ID) (any, string) {
	var set model.Set[model.ID]
	for _, id := range order {
		if random.IntN(3) == 0 {
			set = set.With(id)
		}
	}
	return set, fmt.Sprint("ids", set)
}

func makeString(random *rand.Rand, _ []model.ID) (any, string) {
	text := []string{"", "\x00", "\x01"}[random.IntN(3)]
	return text, fmt.Sprintf("%q", text)
}

func makeLookalike(random *rand.Rand, _ []model.ID) (any, string) {
	type phase struct{}
	if random.IntN(2) == 0 {
		type phase struct{}
		return phase{}, "inner"
	}
	return phase{}, "outer"
}

func makeMany(random *rand.Rand, order []model.ID, count int, part maker) (values []any, texts []string) {
	for range count {
		value, text := part(random, order)
		values, texts = append(values, value), append(texts, text)
	}
	return values, texts
}

// newMaker draws a type.
func newMaker(types *rand.Rand, depth int) maker {
	if depth == 0 || types.IntN(5) == 0 {
		return []maker{makeInt, makeInt, makeID, makeID, makeIDs, makeIDs, makeString, makeLookalike}[types.IntN(8)]
	}
	a, b, c := newMaker(types, depth-1), newMaker(types, depth-1), newMaker(types, 0)
	kind := types.IntN(8)
	return func(random *rand.Rand, order []model.ID) (any, string) {
		switch kind {
		case 0:
			values, texts := makeMany(random, order, random.IntN(3), a)
			return values, "[" + strings.Join(texts, ",") + "]"
		case 1:
			values, texts := makeMany(random, order, random.IntN(3), a)
			var set model.Set[member]
			for _, value := range values {
				set = set.With(member{value})
			}
			return set, "{" + strings.Join(slices.Compact(slices.Sorted(slices.Values(texts))), ",") + "}"
		case 2:
			each, texts := make(model.PerServer[any], len(order)), make([]string, len(order))
			for _, id := range order {
				each[id.Index()], texts[id.Index()] = a(random, order)
			}
			return each, "<" + strings.Join(texts, ",") + ">"
		case 3:
			if random.IntN(2) == 0 {
				return (*any)(nil), "nil"
			}
			value, text := a(random, order)
			return &value, "&" + text
		case 4:
			return []maker{a, b}[random.IntN(2)](random, order)
		}
		return makeStruct(random, order, c, a, b)
	}
}

// makeStruct gives each field the static type of its value.
func makeStruct(random *rand.Rand, order []model.ID, parts ...maker) (any, string) {
	var fields []reflect.StructField
	var values []reflect.Value
	var texts []string
	for i, part := range parts {
		value, text := part(random, order)
		fields = append(fields, reflect.StructField{Name: fmt.Sprint("F", i), Type: reflect.TypeOf(value)})
		values, texts = append(values, reflect.ValueOf(value)), append(texts, text)
	}
	made := reflect.New(reflect.StructOf(fields)).Elem()
	for i, value := range values {
		made.Field(i).Set(value)
	}
	return made.Interface(), "(" + strings.Join(texts, ",") + ")"
}

// drawn is a system whose initial states are some drawn ones in every order of the servers.
type drawn struct {
	system          *model.System
	states, classes map[string]bool
}

func draw(seed uint64) drawn {
	types := rand.New(rand.NewPCG(seed, 1))
	sys := model.NewSystem(2 + types.IntN(2))
	servers, c1 := sys.Servers(), model.Client(0)
	sys.Symmetric(servers...)
	orders := [][]model.ID{{servers[0], servers[1]}, {servers[1], servers[0]}}
	if len(servers) == 3 {
		a, b, c := servers[0], servers[1], servers[2]
		orders = [][]model.ID{{a, b, c}, {a, c, b}, {b, a, c}, {b, c, a}, {c, a, b}, {c, b, a}}
	}
	// All variables hold one type, so that only their salts keep them apart.
	part := newMaker(types, 1+types.IntN(2))
	owners := func(order []model.ID) (all [][]model.ID) {
		for _, id := range order {
			all = append(all, []model.ID{id}, []model.ID{id, c1}, []model.ID{c1, id})
		}
		return append(all, nil, []model.ID{c1})
	}
	var variables []model.Var[any]
	for _, of := range owners(servers) {
		variables = append(variables, model.NewVar[any](sys, "x", nil, of...))
	}
	d, starts := drawn{sys, map[string]bool{}, map[string]bool{}}, [][]any(nil)
	for state := range uint64(30) {
		var texts []string
		var renamings [][]any
		for _, order := range orders {
			random, values, text := rand.New(rand.NewPCG(seed, 2+state)), make([]any, len(variables)), make([]string, len(variables))
			for range 1 + random.IntN(2) {
				of := owners(order)[random.IntN(len(variables))]
				at := slices.IndexFunc(owners(servers), func(other []model.ID) bool { return slices.Equal(of, other) })
				values[at], text[at] = part(random, order)
			}
			texts, renamings = append(texts, strings.Join(text, "|")), append(renamings, values)
		}
		if !canRename(sys, variables, renamings[0]) {
			continue
		}
		for _, text := range texts {
			d.states[text] = true
		}
		d.classes[slices.Min(texts)], starts = true, append(starts, renamings...)
	}
	starts = append(starts, make([]any, len(variables)))
	d.states["none"], d.classes["none"] = true, true
	sys.Start(model.Nobody, func(step *model.Step) {
		for i, value := range model.Pick(step, starts) {
			variables[i].Set(step, value)
		}
	})
	return d
}

// canRename is false of a state that relates three servers at once, which a search refuses.
func canRename(sys *model.System, variables []model.Var[any], values []any) bool {
	machine := sys.NewMachine(false)
	machine.Fire(func(step *model.Step) {
		for i, value := range values {
			variables[i].Set(step, value)
		}
	}, nil)
	for i, content := range machine.State() {
		if _, err := sys.Terms(i, content, sys.Servers()); err != nil {
			return false
		}
	}
	return true
}

func TestStatesShareAFingerprintExactlyIfTheyAreRenamings(t *testing.T) {
	var states, classes int
	for seed := range seeds(150) {
		d := draw(seed)
		states, classes = states+len(d.states), classes+len(d.classes)
		if got := search(t, d.system, explore.Options{Workers: 1}).States; got != int64(len(d.classes)) {
			t.Fatalf("seed %d: %d states up to symmetry, want %d", seed, got, len(d.classes))
		}
		if got := search(t, d.system, explore.Options{Workers: 1, NoSymmetry: true}).States; got != int64(len(d.states)) {
			t.Fatalf("seed %d: %d states, want %d", seed, got, len(d.states))
		}
	}
	if !testing.Short() && (classes < 2000 || states < 2*classes) {
		t.Errorf("the generator gives only %d states in %d classes", states, classes)
	}
}

func TestAnExactSearchNeedsNoLuck(t *testing.T) {
	intern.FingerprintBits = 3
	defer func() { intern.FingerprintBits = ^uint64(0) }()
	for seed := range uint64(40) {
		d := draw(seed)
		for symmetric, want := range map[bool]int{true: len(d.classes), false: len(d.states)} {
			if got := search(t, d.system, explore.Options{Exact: true, NoSymmetry: !symmetric}); got.States != int64(want) || got.MissChance != 0 {
				t.Fatalf("seed %d, symmetric=%v: %d states with the chance %g of a miss, want %d", seed, symmetric, got.States, got.MissChance, want)
			}
		}
	}
}

// A field's place must not read as another field's number, nor an owner as a value.
func TestPlacesNumbersAndOwnersStayApart(t *testing.T) {
	type coordinator struct {
		term   int
		heard  model.Set[model.ID]
		leader model.ID
	}
	sys := model.NewSystem(2)
	s1, s2, c1 := model.Server(0), model.Server(1), model.Client(0)
	sys.Symmetric(s1, s2)
	c := model.NewVar(sys, "", coordinator{}, c1)
	ready := map[model.ID]model.Var[bool]{s1: model.NewVar(sys, "", false, s1), s2: model.NewVar(sys, "", false, s2)}
	sys.Start(model.Nobody, func(step *model.Step) {
		c.Set(step, coordinator{step.Choose(4), model.NewSet(model.Pick(step, sys.Servers())), model.Pick(step, sys.Servers())})
		ready[model.Pick(step, sys.Servers())].Set(step, true)
	})
	if got := search(t, sys, explore.Options{}).States; got != 16 {
		t.Errorf("%d states, want 16", got)
	}

	type outbox struct {
		peer model.ID
		held []int
	}
	sys = model.NewSystem(1)
	own, link := model.NewVar(sys, "", outbox{c1, []int{7}}, s1), model.NewVar(sys, "", []int{}, s1, c1)
	sys.Add(model.Rule{Name: "flushes", Do: func(step *model.Step) {
		own.Set(step, outbox{peer: c1})
		link.Set(step, []int{7})
	}})
	if got := search(t, sys, explore.Options{}).States; got != 2 {
		t.Errorf("%d states, want 2", got)
	}
}
