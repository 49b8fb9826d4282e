// Regspec-mutate changes a paper's repaired protocols in one place at a time, and
// lists the changes that no check notices. Run it from the root of a checkout.
package main

import (
	"fmt"
	"os"

	"github.com/regspec/regspec/cmd/regspec-mutate/internal/mutate"
	"github.com/regspec/regspec/proofs/all"
)

func main() {
	if err := mutate.Main(all.Registry(), "./cmd/regspec-mutate", os.Args[1:], os.Stdout); err != nil {
		fmt.Fprintln(os.Stderr, "regspec-mutate:", err)
		os.Exit(2)
	}
}
