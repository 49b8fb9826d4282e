// Package cli is the regspec command line, over any registry.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"path/filepath"
	"runtime/debug"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/regspec/regspec/explore"
	"github.com/regspec/regspec/internal/story"
	"github.com/regspec/regspec/proofs"
)

// exitStatus ends a command that has printed its result already.
type exitStatus int

func (s exitStatus) Error() string { return fmt.Sprint("exit status ", int(s)) }

const (
	exitViolated   exitStatus = 1
	exitBadInput   exitStatus = 2
	exitIncomplete exitStatus = 3
)

func statusOf(verdict explore.Verdict) error {
	switch verdict {
	case explore.Violated:
		return exitViolated
	case explore.Incomplete:
		return exitIncomplete
	default:
		return nil
	}
}

// Main runs one command, given without the program's name, and returns the exit
// status: 0 holds or sampled, 1 violated, 2 bad usage or input, 3 incomplete,
// 4 a key that was never written.
func Main(registry *proofs.Registry, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	root := &cobra.Command{
		Use:   "regspec",
		Short: "Run the pseudocode of papers on fault-tolerant registers, and check their claims",
		Example: `  regspec check                        every claim, as printed and repaired
  regspec replay multiwriter/stale-ack  a defect, step by step
  regspec explore multiwriter n=4 f=1   search one instance`,
		Version: version(), SilenceUsage: true, SilenceErrors: true,
	}
	root.AddCommand(
		checkCommand(registry),
		exploreCommand(registry),
		simulateCommand(registry),
		replayCommand(registry),
		xrefCommand(registry),
		listingCommand(registry),
		listCommand(registry),
		errataCommand(registry),
		smtCommand(registry),
		historyCommand(),
		nodeCommand(registry),
		conformCommand(registry),
		reportCommand(registry),
		clusterCommand(registry),
		serveCommand(registry),
		putCommand(registry),
		getCommand(registry),
		soakCommand(registry),
		soakMemberCommand(registry),
	)
	adopt(root, registry)
	root.SetArgs(append([]string{}, args...))
	root.SetIn(stdin)
	out := &checkedWriter{w: stdout}
	root.SetOut(out)
	defer reportBrokenPipes()()
	root.SetErr(stderr)
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		return fmt.Errorf("%w: see %s --help", err, cmd.CommandPath())
	})
	err := root.Execute()
	if failure := out.failure(); errors.Is(failure, syscall.EPIPE) {
		// Whoever closed the pipe has seen enough.
		return int(exitBadInput)
	} else if failure != nil {
		err = fmt.Errorf("cannot write the results: %w", failure)
	}
	if status, ok := errors.AsType[exitStatus](err); ok || err == nil {
		return int(status)
	}
	if panicked, ok := errors.AsType[*explore.PanicError](err); ok {
		fmt.Fprint(stderr, story.Text(panicked.Trace, styleFor(stderr)))
	}
	for line := range strings.Lines("regspec: " + strings.TrimSpace(err.Error())) {
		fmt.Fprintln(stderr, story.Printable(strings.Trim(line, "\n\t")))
	}
	return int(exitBadInput)
}

// adopt fits the help to a program that has other protocols than the examples name.
func adopt(root *cobra.Command, registry *proofs.Registry) {
	if registry == nil || len(os.Args) == 0 {
		return
	}
	if _, err := registry.Paper("multiwriter"); err == nil {
		return
	}
	root.Use, root.Short, root.Example = filepath.Base(os.Args[0]), "Search, simulate and check protocols with regspec", ""
	for _, cmd := range root.Commands() {
		if strings.Contains(cmd.Example, "multiwriter") {
			cmd.Example = ""
		}
	}
}

// interruptible ends on Ctrl-C, so that a command can say how far it came. A second Ctrl-C kills it.
func interruptible(cmd *cobra.Command) (context.Context, context.CancelFunc) {
	ctx, stop := signal.NotifyContext(cmd.Context(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop)
	return ctx, stop
}

func version() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}

// needs requires a first argument, and says what it is.
func needs(what string) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) == 0 {
			return fmt.Errorf("%s needs %s: see %s --help", cmd.Name(), what, cmd.CommandPath())
		}
		return nil
	}
}
