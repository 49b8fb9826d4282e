package proofs

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/regspec/regspec/explore"
	"github.com/regspec/regspec/internal/suggest"
	"github.com/regspec/regspec/model"
)

// Registry is everything that one program can check.
type Registry struct {
	Papers []Paper
}

// NewRegistry returns the registry of some papers.
func NewRegistry(papers ...Paper) *Registry { return &Registry{Papers: papers} }

func gather[T any](r *Registry, of func(Paper) []T) []T {
	var all []T
	for _, paper := range r.Papers {
		all = append(all, of(paper)...)
	}
	return all
}

func names[T any](all []T, name func(T) string) []string {
	list := make([]string, len(all))
	for i, x := range all {
		list[i] = name(x)
	}
	return list
}

func find[T any](kind, wanted string, all []T, name func(T) string) (found T, err error) {
	known := names(all, name)
	if at := slices.Index(known, wanted); at >= 0 {
		return all[at], nil
	}
	return found, suggest.Unknown(kind, wanted, known)
}

func protocolName(p Protocol) string { return p.Name }
func claimID(c Claim) string         { return c.ID }
func erratumID(e Erratum) string     { return e.ID }

// Protocols returns every paper's protocols.
func (r *Registry) Protocols() []Protocol {
	return gather(r, func(p Paper) []Protocol { return p.Protocols })
}

// Claims returns every paper's claims.
func (r *Registry) Claims() []Claim { return gather(r, func(p Paper) []Claim { return p.Claims }) }

// Errata returns every paper's errata.
func (r *Registry) Errata() []Erratum { return gather(r, func(p Paper) []Erratum { return p.Errata }) }

// Paper looks a paper up by its key. Here and below, the error suggests a near name.
func (r *Registry) Paper(key string) (Paper, error) {
	return find("paper", key, r.Papers, func(p Paper) string { return p.Key })
}

// Protocol looks a protocol up.
func (r *Registry) Protocol(name string) (Protocol, error) {
	return find("protocol", name, r.Protocols(), protocolName)
}

// Claim looks a claim up.
func (r *Registry) Claim(id string) (Claim, error) { return find("claim", id, r.Claims(), claimID) }

// Erratum looks an erratum up.
func (r *Registry) Erratum(id string) (Erratum, error) {
	return find("erratum", id, r.Errata(), erratumID)
}

// Lines resolves addresses such as "coded/alg3:93", "coded/alg3:90-93" or, for a
// whole figure, "coded/alg3".
func (r *Registry) Lines(addresses ...string) ([]model.Line, error) {
	var lines []model.Line
	for _, address := range addresses {
		id, span, partial := strings.Cut(address, ":")
		figure, err := find("figure", id, gather(r, func(p Paper) []*model.Figure { return p.Figures }), (*model.Figure).ID)
		if err != nil {
			return nil, err
		}
		all := figure.Lines()
		if !partial {
			lines = append(lines, all...)
			continue
		}
		place := func(label string) int {
			return slices.IndexFunc(all, func(l model.Line) bool { return strings.EqualFold(l.Label(), strings.TrimLeft(label, "0")) })
		}
		first, last, isRange := strings.Cut(span, "-")
		if !isRange {
			last = first
		}
		from, to := place(first), place(last)
		if from < 0 || to < from {
			return nil, fmt.Errorf("%s has no line %q: its lines run from %s to %s", id, span, all[0].Label(), all[len(all)-1].Label())
		}
		lines = append(lines, all[from:to+1]...)
	}
	return lines, nil
}

// Repairs returns the errata whose repairs are on in a reading, less some.
func (r *Registry) Repairs(reading Reading, without ...string) ([]string, error) {
	if reading != Printed && reading != Repaired {
		return nil, suggest.Unknown("reading", string(reading), []string{string(Printed), string(Repaired)})
	}
	for _, id := range without {
		if _, err := r.Erratum(id); err != nil {
			return nil, err
		}
	}
	return slices.DeleteFunc(names(r.Errata(), erratumID), func(id string) bool {
		return reading == Printed || slices.Contains(without, id)
	}), nil
}

// Instance is a system, and how to build it again.
type Instance struct {
	System *model.System
	// Origin has every parameter, and only the repairs that matter.
	Origin explore.Origin
	// Notes say how the instance differs from the paper's system.
	Notes []string

	scope  Scope
	search Searcher
	// situations are watched beside the properties, without being their premises.
	situations []string
}

// Build makes the instance that an origin describes.
func (r *Registry) Build(origin explore.Origin) (instance *Instance, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			instance, err = nil, fmt.Errorf("building %s panicked: %s", origin.Protocol, model.Explain(cause))
		}
	}()
	if _, err := r.Protocol(origin.Protocol); err != nil {
		return nil, err
	}
	setup, err := r.setup(origin)
	if err != nil {
		return nil, err
	}
	if origin.Arbitrary && !setup.protocol.Arbitrary {
		return nil, fmt.Errorf("%s has no arbitrary start: its paper assumes a clean one", origin.Protocol)
	}
	for _, property := range origin.Properties {
		if !slices.Contains(setup.protocol.Properties, property) {
			return nil, suggest.Unknown("property", property, setup.protocol.Properties)
		}
	}
	sys, err := setup.protocol.Build(setup)
	if err == nil && sys == nil {
		err = errors.New("its Build returned no system and no error")
	}
	if err == nil {
		err = r.mutate(setup, sys)
	}
	if err == nil && origin.Plain {
		err = sys.DropReductions()
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", origin.Protocol, err)
	}
	origin.Args, origin.Repairs = setup.args(), slices.Sorted(slices.Values(setup.used))
	return &Instance{System: sys, Origin: origin, Notes: setup.notes, scope: setup.scope, search: setup.search}, nil
}

// setup also serves enumerations, which may have no protocol.
func (r *Registry) setup(origin explore.Origin) (*Setup, error) {
	setup := &Setup{
		Arbitrary: origin.Arbitrary, Plain: origin.Plain, Simulated: origin.Simulated, protocol: &Protocol{},
		errata: names(r.Errata(), erratumID), repairs: origin.Repairs, properties: origin.Properties,
	}
	for _, id := range origin.Repairs {
		if !slices.Contains(setup.errata, id) {
			return nil, suggest.Unknown("erratum", id, setup.errata)
		}
	}
	if origin.Protocol != "" {
		protocol, err := r.Protocol(origin.Protocol)
		if err != nil {
			return nil, err
		}
		setup.protocol = &protocol
	}
	return setup, setup.parse(origin.Args)
}
