package live_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/regspec/regspec/live"
	"github.com/regspec/regspec/proofs/all"
)

// A whole cluster in one process, as a test would have it.
func Example() {
	dir, err := os.MkdirTemp("", "store")
	if err != nil {
		log.Panic(err)
	}
	defer os.RemoveAll(dir)
	cluster, err := live.Create(dir, all.Registry(), live.Plan{Protocol: "reference/abd"})
	if err != nil {
		log.Panic(err)
	}
	for _, name := range cluster.Servers() {
		server, err := cluster.Serve(name, live.Options{})
		if err != nil {
			log.Panic(err)
		}
		defer server.Close()
	}
	client, err := cluster.Client(live.Options{})
	if err != nil {
		log.Panic(err)
	}
	defer client.Close()

	ctx := context.Background()
	if err := client.Put(ctx, "greeting", []byte("hello")); err != nil {
		log.Panic(err)
	}
	value, err := client.Get(ctx, "greeting")
	fmt.Println(string(value), err)
	_, err = client.Get(ctx, "farewell")
	fmt.Println(err)
	// Output:
	// hello <nil>
	// the key was never written
}
