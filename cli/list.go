package cli

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/regspec/regspec/internal/files"
	"github.com/regspec/regspec/proofs"
)

type listedProtocol struct {
	Name       string         `json:"name"`
	Summary    string         `json:"summary"`
	Params     []proofs.Param `json:"params"`
	Properties []string       `json:"properties"`
	Arbitrary  bool           `json:"arbitrary"`
}

type listedClaim struct {
	ID        string   `json:"id"`
	Statement string   `json:"statement"`
	Corrected string   `json:"corrected,omitempty"`
	Lines     []string `json:"lines"`
}

type listing struct {
	Protocols []listedProtocol `json:"protocols"`
	Claims    []listedClaim    `json:"claims"`
}

func listCommand(registry *proofs.Registry) *cobra.Command {
	var asJSON, messages bool
	var shares string
	cmd := &cobra.Command{
		Use:     "list [PAPER or PROTOCOL]",
		Short:   "List protocols with their parameters, and claims",
		Example: "  regspec list\n  regspec list multiwriter\n  regspec list reference/abd --messages",
		RunE: func(cmd *cobra.Command, args []string) error {
			if messages {
				return listMessages(cmd.OutOrStdout(), registry, args, shares, asJSON)
			}
			if err := cobra.MaximumNArgs(1)(cmd, args); err != nil {
				return err
			}
			found, err := list(registry, args)
			if err != nil {
				return err
			}
			if asJSON {
				return files.Encode(cmd.OutOrStdout(), found)
			}
			found.print(cmd.OutOrStdout())
			return nil
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print one JSON object")
	cmd.Flags().BoolVar(&messages, "messages", false, "show the JSON form of each message of a protocol, which NAME=VALUE may follow")
	cmd.Flags().StringVar(&shares, "shares", shareForms[0], "with --messages, the form of shares and pieces: symbols or bytes")
	return cmd
}

func list(registry *proofs.Registry, args []string) (listing, error) {
	protocols, claims := registry.Protocols(), registry.Claims()
	if len(args) > 0 {
		if paper, err := registry.Paper(args[0]); err == nil {
			protocols, claims = paper.Protocols, paper.Claims
		} else if protocol, err := registry.Protocol(args[0]); err == nil {
			protocols, claims = []proofs.Protocol{protocol}, nil
		} else {
			return listing{}, err
		}
	}
	found := listing{[]listedProtocol{}, []listedClaim{}}
	for _, p := range protocols {
		found.Protocols = append(found.Protocols, listedProtocol{p.Name, p.Summary, p.Params, p.Properties, p.Arbitrary})
	}
	for _, c := range claims {
		found.Claims = append(found.Claims, listedClaim{c.ID, c.Statement, c.Corrected, append([]string{}, c.Lines...)})
	}
	return found, nil
}

func (l listing) print(out io.Writer) {
	style := styleFor(out)
	for _, p := range l.Protocols {
		fmt.Fprintf(out, "%s: %s\n", style.Bold(p.Name), p.Summary)
		var rows [][]string
		for _, param := range p.Params {
			rows = append(rows, []string{"  " + param.Name + "=" + param.Default, param.Help + style.Dim(" ("+param.Valid+")")})
		}
		if p.Arbitrary {
			rows = append(rows, []string{"  --start arbitrary", "from every initial configuration"})
		}
		printTable(out, rows)
		fmt.Fprintf(out, "%s\n\n", wrap("properties: "+strings.Join(p.Properties, ", "), "  "))
	}
	var rows [][]string
	for _, c := range l.Claims {
		if rows = append(rows, []string{c.ID, c.Statement}); c.Corrected != "" {
			rows = append(rows, []string{"", style.Dim("corrected: ") + c.Corrected})
		}
	}
	printTable(out, rows)
}

type listedErratum struct {
	ID         string      `json:"id"`
	Kind       proofs.Kind `json:"kind"`
	Title      string      `json:"title"`
	Lines      []string    `json:"lines"`
	Claims     []string    `json:"claims"`
	Why        string      `json:"why"`
	Repair     string      `json:"repair"`
	Unrepaired bool        `json:"unrepaired,omitempty"`
	Defence    string      `json:"defence,omitempty"`
	Needs      []string    `json:"needs,omitempty"`
}

func errataCommand(registry *proofs.Registry) *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:     "errata [PAPER or ERRATUM…]",
		Short:   "List the defects of the papers",
		Example: "  regspec errata\n  regspec errata multiwriter",
		RunE: func(cmd *cobra.Command, args []string) error {
			errata, err := selectErrata(registry, args)
			if err != nil {
				return err
			}
			summaries := summariesOf(registry, args)
			if asJSON {
				return printErrataJSON(cmd.OutOrStdout(), registry, summaries, errata)
			}
			if printCauses(cmd.OutOrStdout(), summaries...); len(summaries) > 0 {
				fmt.Fprintln(cmd.OutOrStdout())
			}
			if len(errata) == 0 {
				fmt.Fprintln(cmd.OutOrStdout(), "no errata")
			}
			var rows [][]string
			for _, e := range errata {
				if len(args) == 0 {
					rows = append(rows, []string{e.ID, string(e.Kind), e.Title})
					continue
				}
				printErratum(cmd.OutOrStdout(), e)
				fmt.Fprintln(cmd.OutOrStdout())
			}
			printTable(cmd.OutOrStdout(), rows)
			return nil
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print one JSON object")
	return cmd
}

// summariesOf sums up the papers that are named, or all of them, if they have errata.
func summariesOf(registry *proofs.Registry, names []string) (summaries []proofs.Summary) {
	for _, paper := range registry.Papers {
		if len(paper.Errata) > 0 && (len(names) == 0 || slices.Contains(names, paper.Key)) {
			summaries = append(summaries, paper.Summary())
		}
	}
	return summaries
}

func selectErrata(registry *proofs.Registry, names []string) (errata []proofs.Erratum, err error) {
	if len(names) == 0 {
		return registry.Errata(), nil
	}
	for _, name := range names {
		if !strings.Contains(name, "/") {
			paper, err := registry.Paper(name)
			if err != nil {
				return nil, err
			}
			errata = slices.Concat(errata, paper.Errata)
			continue
		}
		erratum, err := registry.Erratum(name)
		if err != nil {
			return nil, err
		}
		errata = append(errata, erratum)
	}
	return errata, nil
}

// printErrataJSON lists each line of a range by its own address.
func printErrataJSON(out io.Writer, registry *proofs.Registry, summaries []proofs.Summary, errata []proofs.Erratum) error {
	listed := []listedErratum{}
	for _, e := range errata {
		lines, err := registry.Lines(e.Lines...)
		if err != nil {
			return err
		}
		addresses := []string{}
		for _, line := range lines {
			addresses = append(addresses, line.String())
		}
		listed = append(listed, listedErratum{e.ID, e.Kind, e.Title, addresses, append([]string{}, e.Claims...), e.Why, e.Repair, e.Unrepaired, e.Defence, e.Needs})
	}
	return files.Encode(out, struct {
		Papers []proofs.Summary `json:"papers,omitempty"`
		Errata []listedErratum  `json:"errata"`
	}{summaries, listed})
}

func printErratum(out io.Writer, e proofs.Erratum) {
	fmt.Fprintf(out, "%s (%s): %s\n", styleFor(out).Bold(e.ID), e.Kind, e.Title)
	paragraphs := []string{e.Why}
	if e.Defence != "" {
		paragraphs = append(paragraphs, "Best defence: "+e.Defence)
	}
	if e.Repair != "" {
		paragraphs = append(paragraphs, "Repair: "+e.Repair)
	}
	if len(e.Needs) > 0 {
		paragraphs = append(paragraphs, "Needed only by the repair of: "+strings.Join(e.Needs, ", "))
	}
	if len(e.Lines) > 0 {
		paragraphs = append(paragraphs, "Lines: "+strings.Join(e.Lines, ", "))
	}
	if len(e.Claims) > 0 && e.Kind.Counts() {
		paragraphs = append(paragraphs, "Breaks: "+strings.Join(e.Claims, ", "))
	}
	for _, paragraph := range paragraphs {
		fmt.Fprintln(out, wrap(paragraph, "  "))
	}
}
