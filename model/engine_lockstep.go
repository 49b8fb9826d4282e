package model

// Lockstep describes a system whose one rule runs the same stages in every step,
// so that a search can keep a set of values for each private variable where it
// would otherwise keep their product.
type Lockstep struct {
	// Rule names the rule. Its choices are those of the stages, in order.
	Rule   string
	Stages []Stage
}

// Stage is part of a [Lockstep] rule. It uses no private variable but its own, which may be nil.
type Stage struct {
	Do      func(*Step)
	Private *Private
}

// Private is a variable that only its owner's stages use, and that properties see in part.
type Private struct {
	// Variable is its place in a [State].
	Variable int
	// View is equal for contents that no property can tell apart.
	View func(Content) string
}
