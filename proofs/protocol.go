package proofs

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/regspec/regspec/explore"
	"github.com/regspec/regspec/internal/suggest"
	"github.com/regspec/regspec/model"
)

// Protocol builds the instances of one system.
type Protocol struct {
	Name, Summary string
	// Params have defaults that finish in seconds.
	Params []Param
	// Properties are all that Build can declare. The first is the default.
	Properties []string
	// Arbitrary is set if Build honours [Setup.Arbitrary].
	Arbitrary bool
	// Build returns an error for parameters that make no sense together.
	Build func(setup *Setup) (*model.System, error)
	// Serving says how it runs as real processes.
	Serving Serving
}

// Param is a parameter of a protocol. Make one with [Int], [Derived], [Choice] or [Clients].
type Param struct {
	Name string `json:"name"`
	Help string `json:"help"`
	// Default is a value, or the formula of a derived one.
	Default string `json:"default"`
	// Valid describes the values allowed.
	Valid string `json:"valid"`

	derive func(*Setup) int
	parse  func(text string) (string, error)
}

// Int returns a whole-number parameter from least to most.
func Int(name, help string, byDefault, least, most int) Param {
	return Param{
		Name: name, Help: help, Default: strconv.Itoa(byDefault), Valid: fmt.Sprintf("%d to %d", least, most),
		parse: func(text string) (string, error) {
			value, err := strconv.Atoi(text)
			if err != nil || value < least || value > most {
				return "", fmt.Errorf("%s is a whole number from %d to %d", name, least, most)
			}
			return strconv.Itoa(value), nil
		},
	}
}

// Derived is [Int] with a default that follows from the parameters listed before
// it. The formula shows that default in help, as in "3f+1".
func Derived(name, help, formula string, derive func(*Setup) int, least, most int) Param {
	param := Int(name, help, 0, least, most)
	param.Default, param.derive = formula, derive
	return param
}

// Choice returns a parameter that is one of some words, by default the first.
func Choice(name, help string, options ...string) Param {
	valid := strings.Join(options, ", ")
	return Param{Name: name, Help: help, Default: options[0], Valid: valid, parse: func(text string) (string, error) {
		if !slices.Contains(options, text) {
			return "", fmt.Errorf("%s is one of %s", name, valid)
		}
		return text, nil
	}}
}

// Clients returns the parameter "clients", a workload such as "WW,R".
func Clients(byDefault string) Param {
	return Param{
		Name: "clients", Help: "each client's operations", Default: byDefault, Valid: "R and W, with commas between clients",
		parse: func(text string) (string, error) {
			workload, err := model.ParseWorkload(text)
			return workload.String(), err
		},
	}
}

// Setup is what a protocol is told of the instance to build. Asking it for a
// parameter, a property or an erratum that is not declared panics.
type Setup struct {
	// Arbitrary asks for every initial configuration, and Plain for no reductions.
	Arbitrary, Plain bool
	// Simulated is set if the system will not be searched, so it may keep real
	// bytes or a whole history.
	Simulated bool

	protocol   *Protocol
	given      map[string]string
	values     map[string]string
	errata     []string
	repairs    []string
	properties []string
	// used are the repairs that are on and were asked about.
	used []string
	// mutant is the deliberate fault that is on, and mutants those that were asked about.
	mutant  string
	mutants []string
	scope   Scope
	notes   []string
	search  Searcher
	// workload, in a deployment, stands for the parameter "clients".
	workload model.Workload
}

// Text returns a parameter's value.
func (s *Setup) Text(name string) string {
	value, ok := s.values[name]
	if !ok {
		panic(fmt.Sprintf("the protocol has no parameter %q", name))
	}
	return value
}

// Int returns a whole-number parameter's value.
func (s *Setup) Int(name string) int { return must(strconv.Atoi(s.Text(name))) }

// Given returns the whole number that the user gave for a parameter, if any. It
// lets a [Derived] default follow from a parameter listed after it.
func (s *Setup) Given(name string) (int, bool) {
	value, err := strconv.Atoi(s.given[name])
	return value, err == nil
}

// Workload returns the parameter "clients".
func (s *Setup) Workload() model.Workload {
	if s.workload != nil {
		return slices.Clone(s.workload)
	}
	return must(model.ParseWorkload(s.Text("clients")))
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// Repaired reports whether an erratum's repair is on. Ask only about those that
// matter to the instance, so that readings which agree can share a search.
func (s *Setup) Repaired(erratum string) bool {
	if !slices.Contains(s.errata, erratum) {
		panic(suggest.Unknown("erratum", erratum, s.errata))
	}
	on := slices.Contains(s.repairs, erratum)
	if on && !slices.Contains(s.used, erratum) {
		s.used = append(s.used, erratum)
	}
	return on
}

// Wants reports whether any of the properties will be checked. A property whose
// monitor adds to the state should be declared only then.
func (s *Setup) Wants(properties ...string) bool {
	wanted := false
	for _, property := range properties {
		if !slices.Contains(s.protocol.Properties, property) {
			panic(suggest.Unknown("property", property, s.protocol.Properties))
		}
		wanted = wanted || s.wants(property)
	}
	return wanted
}

func (s *Setup) wants(property string) bool { return slices.Contains(s.properties, property) }

// Searcher searches one system, as [explore.Search] does.
type Searcher func(context.Context, explore.Options) (*explore.Result, error)

// SearchWith has the instance searched by a method of its own, such as [explore.SearchSets].
func (s *Setup) SearchWith(search Searcher) { s.search = search }

// parse gives each parameter its value from args, or else its default.
func (s *Setup) parse(args []string) error {
	var names []string
	for _, param := range s.protocol.Params {
		names = append(names, param.Name)
	}
	given := map[string]string{}
	for _, arg := range args {
		name, text, ok := strings.Cut(arg, "=")
		if !ok {
			return fmt.Errorf("%q is not of the form NAME=VALUE: the parameters are %s", arg, strings.Join(names, ", "))
		}
		if !slices.Contains(names, name) && name != mutantParam {
			return suggest.Unknown("parameter", name, names)
		}
		if _, twice := given[name]; twice {
			return fmt.Errorf("the parameter %s is given twice", name)
		}
		given[name] = text
	}
	s.given, s.values = given, map[string]string{}
	if !slices.Contains(names, mutantParam) {
		s.mutant = given[mutantParam]
	}
	for _, param := range s.protocol.Params {
		text, ok := given[param.Name]
		if !ok {
			if text = param.Default; param.derive != nil {
				text = strconv.Itoa(param.derive(s))
			}
		}
		value, err := param.parse(text)
		if err != nil {
			return fmt.Errorf("%s=%q: %w", param.Name, text, err)
		}
		s.values[param.Name] = value
	}
	return nil
}

func (s *Setup) args() []string {
	var args []string
	for _, param := range s.protocol.Params {
		args = append(args, param.Name+"="+s.values[param.Name])
	}
	if s.mutant != "" {
		args = append(args, mutantParam+"="+s.mutant)
	}
	return args
}
