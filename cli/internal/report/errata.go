package report

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/regspec/regspec/proofs"
)

const errataIntroduction = `# Errata

<!-- Generated from the registry by: go test ./cli -run TestErrataPage -update -->

These are the defects that regspec finds in its papers. Each has a witness: a check that is violated
when that one repair is taken out and every other is left in, and also as printed, for the cause that it
names ([the rules](verdicts.md#an-erratum-is-the-papers-own-fault)). ` + "`regspec replay ID`" + ` shows the witness,
` + "`regspec check ID`" + ` runs it without and with the repair, and [the report](report.md) draws it.
`

// ErrataPage returns the manual's page of errata, in Markdown. It runs no check.
func ErrataPage(registry *proofs.Registry) (string, error) {
	papers := slices.DeleteFunc(slices.Clone(registry.Papers), func(p proofs.Paper) bool { return len(p.Errata) == 0 })
	var page strings.Builder
	page.WriteString(errataIntroduction + "\n")
	for _, paper := range papers {
		fmt.Fprintf(&page, "- **%s**: %s\n", paper.Key, markdown(paper.Summary().String()))
	}
	page.WriteString("\n| kind | meaning |\n|---|---|\n")
	for _, kind := range kinds {
		fmt.Fprintf(&page, "| %s | %s |\n", kind, meaning(kind))
	}
	page.WriteString("\n| erratum | kind | what goes wrong |\n|---|---|---|\n")
	for _, paper := range papers {
		for _, e := range gravestFirst(paper.Errata) {
			fmt.Fprintf(&page, "| [%s](#%s) | %s | %s |\n", e.ID, strings.NewReplacer("/", "", ".", "").Replace(e.ID), e.Kind, markdown(e.Title))
		}
	}
	for _, paper := range papers {
		fmt.Fprintf(&page, "\n## %s\n\n%s, \"%s\".\n", paper.Key, markdown(paper.Authors), markdown(paper.Title))
		for _, e := range gravestFirst(paper.Errata) {
			if err := writeErratum(&page, registry, e); err != nil {
				return "", fmt.Errorf("%s: %w", e.ID, err)
			}
		}
	}
	return page.String(), nil
}

func writeErratum(page *strings.Builder, registry *proofs.Registry, e proofs.Erratum) error {
	repair := "Repair"
	if e.Unrepaired {
		repair = "No repair is known"
	} else if e.Kind == proofs.Statement {
		repair = "Correction"
	}
	fmt.Fprintf(page, "\n### %s\n\n**%s: %s.** %s\n\n", e.ID, sentence(string(e.Kind)), markdown(e.Title), markdown(e.Why))
	for _, paragraph := range [][2]string{{"Best defence", e.Defence}, {repair, e.Repair}} {
		if paragraph[1] != "" {
			fmt.Fprintf(page, "**%s.** %s\n\n", paragraph[0], markdown(paragraph[1]))
		}
	}
	if len(e.Needs) > 0 {
		fmt.Fprintf(page, "- Needed only by the repair of `%s`\n", strings.Join(e.Needs, "`, `"))
	}
	if !e.Kind.Counts() {
		e.Claims = nil
	}
	if len(e.Lines) > 0 {
		fmt.Fprintf(page, "- Lines: `%s`\n", strings.ReplaceAll(strings.Join(e.Lines, "`, `"), paperOf(e.ID)+"/", ""))
	}
	for _, id := range e.Claims {
		claim, err := registry.Claim(id)
		if err != nil {
			return err
		}
		if fmt.Fprintf(page, "- Breaks `%s`: %s", shortName(id), markdown(claim.Statement)); claim.Corrected != "" {
			fmt.Fprintf(page, " (corrected: %s)", markdown(claim.Corrected))
		}
		page.WriteString("\n")
	}
	if e.Switch != "" {
		fmt.Fprintf(page, "- Switch in the specification: `%s`\n", e.Switch)
	}
	if e.Kind != proofs.Withdrawn {
		fmt.Fprintf(page, "- Witness: %s\n", witness(e.Witness))
	}
	if e.AsPrinted != nil {
		fmt.Fprintf(page, "- As printed: %s\n", witness(*e.AsPrinted))
	}
	if e.Cause != "" {
		fmt.Fprintf(page, "- Cause: `%s`\n", e.Cause)
	}
	for _, check := range e.Defended {
		fmt.Fprintf(page, "- The defence is run by %s\n", witness(check))
	}
	return nil
}

func witness(check proofs.Check) string {
	text := "a search"
	switch {
	case check.Enumerate != nil:
		text = "an enumeration or a proof"
	case check.Runs > 0:
		text = "seeded runs"
	case check.Schedule != "":
		text = "a stored run"
	}
	if instance := strings.Fields(check.Protocol + " " + check.Args + " " + check.Vary.String()); len(instance) > 0 {
		text += " of `" + strings.Join(instance, " ") + "`"
	}
	if check.Arbitrary {
		text += " from an arbitrary start"
	}
	if check.Property != "" {
		text += ", against `" + check.Property + "`"
	}
	if len(check.Without) > 0 {
		text += ", also without the repair of `" + strings.Join(check.Without, "`, `") + "`"
	}
	return text
}

// markup matches what Markdown could take for syntax within a line. An underscore inside a word is safe.
var markup = regexp.MustCompile("[\\\\`*|<$~]|\\]\\(|\\b_|_\\b")

func markdown(text string) string { return markup.ReplaceAllString(text, `\$0`) }
