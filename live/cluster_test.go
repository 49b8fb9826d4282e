package live_test

import (
	"bytes"
	"context"
	"crypto/tls"
	"io"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/regspec/regspec/live"
	"github.com/regspec/regspec/live/internal/folder"
	"github.com/regspec/regspec/live/internal/host"
	"github.com/regspec/regspec/live/internal/link"
	"github.com/regspec/regspec/live/internal/wire"
)

func TestABadPlanMakesNothing(t *testing.T) {
	for want, plan := range map[string]live.Plan{
		"bound on delay":        {Protocol: "mobile/cam"},
		"no register":           {Protocol: "reference/twophase"},
		"would not be safe":     {Protocol: "multiwriter", Args: []string{"n=3", "f=1"}},
		"deliberate fault":      {Protocol: "multiwriter", Args: []string{"mutant=any"}},
		"needs 3 hosts, not 2":  {Protocol: "reference/abd", Hosts: []string{"127.0.0.1", "127.0.0.1"}},
		"have the same address": {Protocol: "reference/abd", Hosts: []string{"127.0.0.1:1", "127.0.0.1:2", "127.0.0.1:1"}},
		"should be HOST:PORT":   {Protocol: "reference/abd", Hosts: []string{"127.0.0.1:1", "127.0.0.1:65536", ""}},
	} {
		dir := filepath.Join(t.TempDir(), "store")
		_, err := live.Create(dir, registry, plan)
		wantError(t, err, want)
		if _, err := os.Stat(dir); err == nil {
			t.Errorf("%s: the folder was made", want)
		}
	}
	_, err := live.Create(newRig(t, "reference/abd clients=1").dir, registry, live.Plan{Protocol: "reference/abd"})
	wantError(t, err, "is not empty")
}

func TestHostsWithoutPortsGetTheirOwn(t *testing.T) {
	cluster, err := live.Create(t.TempDir(), registry, live.Plan{Protocol: "reference/abd", Args: []string{"clients=1"}, Hosts: []string{"::1", "localhost:9", "[::1]"}})
	check(t, err)
	if got, want := cluster.Plan().Hosts, []string{"[::1]:7400", "localhost:9", "[::1]:7401"}; !slices.Equal(got, want) {
		t.Errorf("got %v", got)
	}
}

func TestEachMachineNeedsOnlyItsPart(t *testing.T) {
	whole := newRig(t, "reference/abd clients=2")
	config, err := os.ReadFile(filepath.Join(whole.dir, "cluster.json"))
	check(t, err)
	machine := func(name string) *rig {
		dir := t.TempDir()
		check(t, os.WriteFile(filepath.Join(dir, "cluster.json"), config, 0o644))
		check(t, os.Rename(filepath.Join(whole.dir, name), filepath.Join(dir, name)))
		cluster, err := live.Open(dir, registry)
		check(t, err)
		return &rig{cluster, t, dir, map[string]*live.Server{}}
	}
	first := machine("s1").start("s1")
	machine("s3").start("s3")
	client := machine("c2").client(live.Options{})
	check(t, client.Put(patient(t), "k", []byte("four")))
	wantValue(t, client, "k", []byte("four"))
	if s := first.status(); !s[0].Up || s[1].Up || s[1].Error == "" || s[2].Keys != 1 || s[2].Bytes != 4 {
		t.Errorf("the status is %+v", s)
	}
	_, err = first.Serve("s2", live.Options{})
	wantError(t, err, "the part of s2 is not on this machine")
	wantError(t, first.client(live.Options{}).Put(patient(t), "k", nil), "has no part of a writer")
}

func TestAFolderThatWasTamperedWithIsRefused(t *testing.T) {
	other := newRig(t, "reference/abd clients=1").dir
	replace := func(old, with string) func(string) error {
		return func(dir string) error {
			text, err := os.ReadFile(filepath.Join(dir, "cluster.json"))
			check(t, err)
			return os.WriteFile(filepath.Join(dir, "cluster.json"), bytes.Replace(text, []byte(old), []byte(with), 1), 0o644)
		}
	}
	for want, tamper := range map[string]func(dir string) error{
		"use a newer regspec":    replace(`"format": 1`, `"format": 2`),
		"not a cluster file":     replace(`{`, `[`),
		"5 servers, but 3":       replace(`"n=3"`, `"n=5"`),
		"parameters were edited": replace(`"f=1"`, `"f=0"`),
		"chmod 600":              func(dir string) error { return os.Chmod(dir+"/s1/key.pem", 0o640) },
		"another cluster,":       func(dir string) error { return os.Rename(other+"/s2/store.db", dir+"/s1/store.db") },
		"another cluster or member": func(dir string) error {
			check(t, os.RemoveAll(dir+"/s1"))
			return os.Rename(dir+"/s2", dir+"/s1")
		},
	} {
		dir := newRig(t, "reference/abd clients=1").dir
		check(t, tamper(dir))
		cluster, err := live.Open(dir, registry)
		if err == nil {
			_, err = cluster.Serve("s1", live.Options{})
		}
		wantError(t, err, want)
	}
}

func TestAFullDiskStopsAServerBeforeItAcknowledges(t *testing.T) {
	if _, err := os.Stat("/dev/full"); err != nil {
		t.Skip("this system has no device that is always full")
	}
	r := newRig(t, "reference/abd clients=1").start("s1", "s2")
	check(t, os.Symlink("/dev/full", filepath.Join(r.dir, "s1", "values", "1")))
	ctx, cancel := context.WithCancel(patient(t))
	failure := make(chan error, 1)
	go func() {
		failure <- r.servers["s1"].Wait()
		cancel()
	}()
	client := r.client(live.Options{})
	wantError(t, client.Put(ctx, "k", noise(1, 1<<20)), "no answer from s1")
	wantError(t, <-failure, "s1", "the disk is full")
	r.start("s1")
	wantValue(t, client, "k", noise(1, 1<<20))
}

func TestBadInputCostsItsConnectionAndNothingMore(t *testing.T) {
	r := newRig(t, "reference/abd clients=2").start("s1", "s2")
	client, address := r.client(live.Options{As: "c1"}), r.Plan().Hosts[0]
	check(t, client.Put(patient(t), "k", []byte("kept")))
	identity := func(dir, name string) (*tls.Config, wire.Hello) {
		opened, err := folder.Open(dir)
		check(t, err)
		config, err := opened.TLS(name)
		check(t, err)
		return config, host.Hello(opened)
	}
	member, hello := identity(r.dir, "c2")

	plain, err := net.Dial("tcp", address)
	check(t, err)
	defer plain.Close()
	_, _ = plain.Write([]byte("GET / HTTP/1.0\r\n\r\n"))
	_, _ = io.ReadAll(plain)

	stranger, _ := identity(newRig(t, "reference/abd clients=2").dir, "c2")
	stranger.RootCAs = member.RootCAs
	if _, _, err := wire.Dial(patient(t), stranger, "s1", address, hello); err == nil || strings.Contains(err.Error(), "refuses") {
		t.Errorf("another cluster's certificate gives %v", err)
	}
	_, _, err = wire.Dial(patient(t), member, "s2", address, hello)
	wantError(t, err, "valid for s1, not s2")
	peer, _ := identity(r.dir, "s3")
	_, _, err = wire.Dial(patient(t), peer, "s1", address, hello)
	wantError(t, err, "no link from s3 to s1")
	newer := hello
	newer.Format++
	_, _, err = wire.Dial(patient(t), member, "s1", address, newer)
	wantError(t, err, "speaks format")

	for _, frame := range []wire.Frame{
		{},
		{Key: "k", Reply: &link.Reply[wire.Packet]{Seq: 1}},
		{Key: "k", Request: &link.Request[wire.Packet]{Seq: 1, Floor: 7}},
		{Key: "k", Request: &link.Request[wire.Packet]{Seq: 1, Message: wire.Packet{Head: []byte("no message")}}},
	} {
		conn, _, err := wire.Dial(patient(t), member, "s1", address, hello)
		check(t, err)
		conn.Send(frame)
		_ = conn.Run(func(answer wire.Frame, _ bool) error {
			t.Errorf("%+v was answered with %+v", frame, answer)
			return io.EOF
		})
	}
	wantValue(t, client, "k", []byte("kept"))
}
