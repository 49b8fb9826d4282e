package cli

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/regspec/regspec/cli/internal/wire"
	"github.com/regspec/regspec/explore"
	"github.com/regspec/regspec/internal/files"
	"github.com/regspec/regspec/internal/suggest"
	"github.com/regspec/regspec/proofs"
)

// listMessages takes a protocol and its parameters.
func listMessages(out io.Writer, registry *proofs.Registry, args []string, shares string, asJSON bool) error {
	if len(args) == 0 {
		return errors.New("--messages needs a protocol")
	}
	if !slices.Contains(shareForms, shares) {
		return suggest.Unknown("form of shares", shares, shareForms)
	}
	repairs, err := registry.Repairs(proofs.Repaired)
	if err != nil {
		return err
	}
	d, err := registry.Deploy(explore.Origin{Protocol: args[0], Args: args[1:], Repairs: repairs}, proofs.DeployOptions{Symbols: shares == wire.Symbols})
	if err != nil {
		return err
	}
	forms, style := wire.FormsOf(d, shares), styleFor(out)
	if asJSON {
		return files.Encode(out, forms)
	}
	fmt.Fprintf(out, "%s: messages in format %d\n", style.Bold(forms.Protocol), forms.Format)
	fmt.Fprintln(out, `Each is the body of a line {"src": …, "dest": …, "body": …}.`)
	for _, m := range forms.Messages {
		fmt.Fprintf(out, "\n%s, %s to %s\n  %s\n  %s\n", style.Bold(m.Type), m.From, m.To, m.Schema, style.Dim(string(m.Example)))
	}
	fmt.Fprintf(out, "\nBetween a node and %s:\n", wire.Host)
	var rows [][]string
	for _, m := range forms.Control {
		rows = append(rows, []string{"  " + m.From + " to " + m.To, string(m.Example)})
	}
	printTable(out, rows)
	printTimers(out, forms.Timers)
	return nil
}

func printTimers(out io.Writer, timers []wire.Timer) {
	var names []string
	nodes, peers := map[string][]string{}, map[string][]string{}
	with := func(list []string, x string) []string {
		if x == "" || slices.Contains(list, x) {
			return list
		}
		return append(list, x)
	}
	for _, t := range timers {
		names, nodes[t.Name], peers[t.Name] = with(names, t.Name), with(nodes[t.Name], t.Node), with(peers[t.Name], t.Peer)
	}
	if len(names) > 0 {
		fmt.Fprintln(out, "\nTimers:")
	}
	for _, name := range names {
		if fmt.Fprintf(out, "  %q at %s", name, strings.Join(nodes[name], ", ")); len(peers[name]) > 0 {
			fmt.Fprint(out, "; peers ", strings.Join(slices.Sorted(slices.Values(peers[name])), ", "))
		}
		fmt.Fprintln(out)
	}
}
