package store

import (
	"bytes"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"go.etcd.io/bbolt"
)

var (
	owner = Owner{"cluster", "s1"}
	large = strings.Repeat("L", maxInline+1)
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func fresh(t *testing.T) (*Store, string) {
	t.Helper()
	dir := t.TempDir()
	check(t, Create(dir, owner))
	s, err := Open(dir, owner)
	check(t, err)
	t.Cleanup(func() { _ = s.Close() })
	return s, dir
}

func write(s *Store, key string, awaited uint64, blobs ...string) error {
	_, placement, err := s.Load(key)
	if err != nil {
		return err
	}
	return s.Commit([]Change{{Key: key, Record: Record{[]byte("head"), blobs, awaited}, Placement: &placement}})
}

func blobFiles(t *testing.T, s *Store) (names []string) {
	t.Helper()
	entries, err := os.ReadDir(s.blobFolder())
	check(t, err)
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	return names
}

func TestALargeBlobIsWrittenOnceAndRemovedWithItsLastUse(t *testing.T) {
	s, dir := fresh(t)
	check(t, write(s, "k", 1, large))
	check(t, write(s, "k", 0, "small", large+"2", large))
	if names := blobFiles(t, s); !slices.Equal(names, []string{"1", "2"}) {
		t.Errorf("the files are %v", names)
	}
	check(t, write(s, "k", 0, "", large+"2"))
	// A crash leaves a file that was set free, or one that was never committed.
	check(t, errors.Join(os.WriteFile(s.path(1), nil, 0o600), os.WriteFile(s.path(3), nil, 0o600), s.Close()))
	s, err := Open(dir, owner)
	check(t, err)
	defer s.Close()
	record, _, err := s.Load("k")
	check(t, errors.Join(err, s.Verify()))
	if names := blobFiles(t, s); !slices.Equal(names, []string{"2"}) || !slices.Equal(record.Blobs, []string{"", large + "2"}) {
		t.Errorf("the files are %v, for %d blobs", names, len(record.Blobs))
	}
	if totals := s.Totals(); totals.Keys != 1 || totals.Bytes != int64(len(large)+1) {
		t.Errorf("the totals are %+v", totals)
	}
}

func TestAwaitingListsTheKeysThatWaitForAServer(t *testing.T) {
	s, _ := fresh(t)
	check(t, errors.Join(write(s, "a", 3), write(s, "b", 1), write(s, "c", 2), write(s, "d", 2), write(s, "e", 2), write(s, "c", 0)))
	first, err := s.Awaiting(2, "", 2)
	check(t, err)
	second, err := s.Awaiting(2, "d", 2)
	check(t, err)
	if got := fmt.Sprint(first, second); got != "[a d] [e]" {
		t.Errorf("got %s", got)
	}
}

func TestAStoreThatCannotBeTrustedIsRefused(t *testing.T) {
	edit := func(change func(*bbolt.Tx) error) func(string) error {
		return func(path string) error {
			db, err := bbolt.Open(path, 0o600, nil)
			check(t, err)
			return errors.Join(db.Update(change), db.Close())
		}
	}
	for _, c := range []struct {
		want   string
		damage func(path string) error
	}{
		{"it is missing", os.Remove},
		{"damaged: it is empty", func(path string) error { return os.Truncate(path, 0) }},
		{"cut short", func(path string) error { return os.Truncate(path, 2*int64(os.Getpagesize())) }},
		{"cut short", func(path string) error { return os.Truncate(path, 3*int64(os.Getpagesize())) }},
		{"damaged", func(path string) error { return os.WriteFile(path, bytes.Repeat([]byte("text"), 9999), 0o600) }},
		{"1 is missing", func(path string) error { return os.Remove(filepath.Join(path, "..", blobsName, "1")) }},
		{"1 fails its checksum", func(path string) error { return os.Truncate(filepath.Join(path, "..", blobsName, "1"), 9) }},
		{"journal is missing", func(path string) error { return os.Remove(filepath.Join(path, "..", journalName)) }},
		{"journal is cut short", func(path string) error { return os.Truncate(filepath.Join(path, "..", journalName), sectorSize) }},
		{"not a store of regspec", edit(func(tx *bbolt.Tx) error { return tx.DeleteBucket(metaBucket) })},
		{"use a newer regspec", edit(func(tx *bbolt.Tx) error { return tx.Bucket(metaBucket).Put(formatKey, []byte("2")) })},
		{"0 of its 1 keys", edit(func(tx *bbolt.Tx) error { return tx.Bucket(settledBucket).Delete([]byte("k")) })},
		{"another cluster", edit(func(tx *bbolt.Tx) error { return put(tx.Bucket(metaBucket), ownerKey, &Owner{"other", "s1"}) })},
		{"belongs to s2", edit(func(tx *bbolt.Tx) error { return put(tx.Bucket(metaBucket), ownerKey, &Owner{"cluster", "s2"}) })},
	} {
		s, dir := fresh(t)
		check(t, errors.Join(write(s, "k", 0, large), s.Close(), c.damage(filepath.Join(dir, databaseName))))
		if _, err := readBack(dir, "k"); err == nil || !strings.Contains(err.Error(), c.want) || !strings.Contains(err.Error(), dir) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}

func readBack(dir, key string) (Record, error) {
	s, err := Open(dir, owner)
	if err != nil {
		return Record{}, err
	}
	defer s.Close()
	if err := s.Verify(); err != nil {
		return Record{}, err
	}
	record, _, err := s.Load(key)
	return record, err
}

func TestDamageNeverChangesAValue(t *testing.T) {
	s, dir := fresh(t)
	for i := range 30 {
		check(t, write(s, fmt.Sprint("k", i), 0, strings.Repeat(fmt.Sprint(i), 200)))
	}
	check(t, s.Close())
	path := filepath.Join(dir, databaseName)
	sound, err := os.ReadFile(path)
	check(t, err)
	random, refused, page := rand.New(rand.NewPCG(1, 1)), 0, os.Getpagesize()
	for range 200 {
		copied, content := t.TempDir(), slices.Clone(sound)
		content[random.IntN(len(content)/page)*page+random.IntN(1<<random.IntN(12))] ^= 1 << random.IntN(8)
		check(t, errors.Join(os.CopyFS(copied, os.DirFS(dir)), os.WriteFile(filepath.Join(copied, databaseName), content, 0o600)))
		// The last key is the one that a damaged commit could take back.
		if record, err := readBack(copied, "k29"); err != nil {
			refused++
		} else if !slices.Equal(record.Blobs, []string{strings.Repeat("29", 200)}) {
			t.Fatalf("read %.20q", record.Blobs)
		}
	}
	if refused < 10 {
		t.Errorf("only %d damaged stores were refused", refused)
	}
}

func TestOneProcessAtATime(t *testing.T) {
	_, dir := fresh(t)
	if _, err := Open(dir, owner); !errors.Is(err, ErrInUse) {
		t.Errorf("got %v", err)
	}
}

func TestAFullDiskCommitsNothing(t *testing.T) {
	s, dir := fresh(t)
	if _, err := os.Stat("/dev/full"); err != nil {
		t.Skip("this system has no device that is always full")
	}
	check(t, errors.Join(write(s, "k", 0, "old"), os.Symlink("/dev/full", s.path(1))))
	if err := write(s, "k", 0, large); err == nil || !strings.Contains(err.Error(), "the disk is full") {
		t.Errorf("got %v", err)
	}
	check(t, s.Close())
	if record, err := readBack(dir, "k"); err != nil || record.Blobs[0] != "old" {
		t.Errorf("got %.20q, %v", record.Blobs, err)
	}
}
