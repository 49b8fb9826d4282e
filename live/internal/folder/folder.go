// Package folder makes and reads a cluster's folder: cluster.json, which every
// machine has, and a private part for each server and client.
package folder

import (
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/regspec/regspec/internal/files"
	"github.com/regspec/regspec/live/internal/store"
)

const (
	format     = 1
	configName = "cluster.json"
)

// Config is cluster.json. Only the addresses may be edited.
type Config struct {
	Format   int      `json:"format"`
	Protocol string   `json:"protocol"`
	Args     []string `json:"args"`
	// Addresses are those of s1, s2, ….
	Addresses []string `json:"addresses"`
	// Authority is the certificate, in PEM, that signed those of the members.
	Authority string `json:"authority"`
}

// Folder is a cluster's folder, of which some parts may be on other machines.
type Folder struct {
	Dir string
	Config
}

// Create makes a folder with a part for each member. It appears whole or not at all.
func Create(dir string, config Config, members []string) (*Folder, error) {
	entries, err := os.ReadDir(dir)
	if len(entries) > 0 {
		return nil, fmt.Errorf("%s is not empty: a new cluster needs a folder of its own", dir)
	}
	made := []string{}
	if errors.Is(err, fs.ErrNotExist) {
		made, err = append(made, dir), os.MkdirAll(dir, 0o755)
	}
	if err != nil {
		return nil, err
	}
	f := &Folder{Dir: dir, Config: config}
	f.Format = format
	authority, err := newAuthority()
	if err != nil {
		return nil, err
	}
	f.Authority = string(authority.pem)
	for _, name := range members {
		if err = os.Mkdir(f.Part(name), 0o700); err != nil {
			break
		}
		made = append(made, f.Part(name))
		if err = errors.Join(authority.issue(name, f.Part(name)), store.Create(f.Part(name), f.Owner(name))); err != nil {
			break
		}
	}
	if err == nil {
		err = files.WriteJSON(filepath.Join(dir, configName), f.Config)
	}
	if err == nil {
		return f, store.SyncFolder(dir)
	}
	for _, path := range slices.Backward(made) {
		if path == dir {
			_ = os.Remove(path)
		} else {
			_ = os.RemoveAll(path)
		}
	}
	return nil, err
}

// Open reads a folder's cluster.json.
func Open(dir string) (*Folder, error) {
	path := filepath.Join(dir, configName)
	file, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%s is no cluster's folder: it has no %s. `cluster new` makes one", dir, configName)
	} else if err != nil {
		return nil, err
	}
	defer file.Close()
	config, err := files.ReadVersioned[Config](file, "cluster file", format)
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok && wrong.Field != "" {
		err = fmt.Errorf("its %q cannot be a JSON %s", wrong.Field, wrong.Value)
	} else if err == nil {
		err = checkAddresses(config.Addresses)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return &Folder{Dir: dir, Config: *config}, nil
}

// Part returns the path of a member's part.
func (f *Folder) Part(name string) string { return filepath.Join(f.Dir, name) }

// Has reports whether a member's part is on this machine.
func (f *Folder) Has(name string) bool {
	_, err := os.Stat(f.Part(name))
	return !errors.Is(err, fs.ErrNotExist)
}

// Fingerprint stands for all that the members must agree on.
func (f *Folder) Fingerprint() string {
	agreed := fmt.Sprintf("%q %q %q", f.Protocol, f.Args, strings.Fields(f.Authority))
	return fmt.Sprintf("%x", sha256.Sum256([]byte(agreed)))
}

// Owner returns the owner of a member's store.
func (f *Folder) Owner(name string) store.Owner {
	return store.Owner{Cluster: f.Fingerprint(), Name: name}
}
