package cli

import (
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/regspec/regspec/internal/files"
	"github.com/regspec/regspec/internal/xref"
	"github.com/regspec/regspec/proofs"
)

func xrefCommand(registry *proofs.Registry) *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:     "xref LINE or CLAIM",
		Short:   "Go from a line, a claim or an erratum to the Go source, the claims and the errata",
		Example: "  regspec xref multiwriter/alg2:12\n  regspec xref multiwriter/alg1:20-24\n  regspec xref multiwriter/lemma-5.3",
		Args:    cobra.MatchAll(needs("a line or a claim"), cobra.MaximumNArgs(1)),
		RunE: func(cmd *cobra.Command, args []string) error {
			index, err := xref.New(registry)
			if err != nil {
				return err
			}
			entry, err := index.Lookup(args[0])
			if err != nil {
				return err
			}
			if asJSON {
				return files.Encode(cmd.OutOrStdout(), entry)
			}
			printEntry(cmd.OutOrStdout(), registry, index, entry)
			return nil
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print one JSON object")
	return cmd
}

func printEntry(out io.Writer, registry *proofs.Registry, index *xref.Index, entry xref.Entry) {
	style := styleFor(out)
	if len(entry.Locations) == 0 {
		fmt.Fprintln(out, "no code cites this: it is a declaration, a blank or an end")
	}
	var first, shown xref.Location
	for _, at := range entry.Locations {
		if at.File != shown.File || at.Line > shown.Line+1 || at.Line < first.Line {
			fmt.Fprintln(out, style.Bold(fmt.Sprint(at.File, ":", at.Line)))
			first, shown = at, xref.Location{File: at.File, Line: at.Line - 1}
		}
		source := index.Files[at.File]
		for last := index.LastLine(at); shown.Line < last; shown.Line++ {
			fmt.Fprintln(out, style.Dim(fmt.Sprintf("%5d", shown.Line+1)), strings.ReplaceAll(source[shown.Line], "\t", "    "))
		}
	}
	rows := [][]string{{""}}
	for _, id := range entry.Claims {
		claim, _ := registry.Claim(id) // the index gives known ids
		if rows = append(rows, []string{"claim", id, claim.Statement}); claim.Corrected != "" {
			rows = append(rows, []string{"", "", "corrected: " + claim.Corrected})
		}
	}
	for _, id := range entry.Errata {
		erratum, _ := registry.Erratum(id)
		rows = append(rows, []string{string(erratum.Kind), id, erratum.Title})
	}
	printTable(out, rows)
}
