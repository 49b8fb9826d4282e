package main

import (
	"testing"

	"github.com/regspec/regspec/live"
	"github.com/regspec/regspec/proofs"
)

func TestItRunsAsARealRegister(t *testing.T) {
	check := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	cluster, err := live.Create(t.TempDir(), proofs.NewRegistry(paper), live.Plan{Protocol: "abd"})
	check(err)
	for _, name := range cluster.Servers()[1:] {
		server, err := cluster.Serve(name, live.Options{})
		check(err)
		defer server.Close()
	}
	client, err := cluster.Client(live.Options{})
	check(err)
	defer client.Close()
	for _, value := range []string{"first", "\x00second"} {
		check(client.Put(t.Context(), "k", []byte(value)))
		if got, err := client.Get(t.Context(), "k"); err != nil || string(got) != value {
			t.Errorf("wrote %q, and read %q, %v", value, got, err)
		}
	}
}
