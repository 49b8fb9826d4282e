package history

import "github.com/regspec/regspec/invariants"

// Report is the verdicts on one file. Its maps are keyed by the levels' names.
type Report struct {
	File       string                        `json:"file"`
	Error      string                        `json:"error,omitempty"`
	Format     string                        `json:"format,omitempty"`
	Reading    *Reading                      `json:"reading,omitempty"`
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
// clients' entries from 1, in the order that was judged. The end is 0 if the operation never finished.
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

	sharesLine, isRow bool
}
