package store

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// crashed copies a store that is open, and replaces one of its files.
func crashed(t *testing.T, dir, name string, content []byte) string {
	t.Helper()
	copied := t.TempDir()
	check(t, errors.Join(os.CopyFS(copied, os.DirFS(dir)), os.WriteFile(filepath.Join(copied, name), content, 0o600)))
	return copied
}

func contentOf(t *testing.T, dir, name string) []byte {
	t.Helper()
	content, err := os.ReadFile(filepath.Join(dir, name))
	check(t, err)
	return content
}

func TestEveryCommitOutlivesACrash(t *testing.T) {
	s, dir := fresh(t)
	random, values, awaited := rand.New(rand.NewPCG(1, 1)), map[string]string{}, map[string]bool{}
	agrees := func(s *Store) {
		t.Helper()
		waiting, err := s.Awaiting(1, "", 99)
		check(t, err)
		for key, value := range values {
			record, _, err := s.Load(key)
			if check(t, err); !slices.Equal(record.Blobs, []string{value}) || slices.Contains(waiting, key) != awaited[key] {
				t.Fatalf("%s has %.20q, and %v are waiting", key, record.Blobs, waiting)
			}
		}
	}
	for i := range 60 {
		key, bit := fmt.Sprint("k", random.IntN(6)), random.Uint64N(2)
		values[key], awaited[key] = fmt.Sprint(i, strings.Repeat(".", random.IntN(1<<(9+random.IntN(8))))), bit == 1
		check(t, write(s, key, bit, values[key]))
		agrees(s)
		again, err := Open(crashed(t, dir, journalName, contentOf(t, dir, journalName)), owner)
		check(t, err)
		agrees(again)
		check(t, errors.Join(again.Verify(), again.Close()))
	}
	if generation := s.ledger.Load().Generation; generation < 3 || generation > 20 {
		t.Errorf("the journal was in its generation %d", generation)
	}
}

func TestATornCommitIsUndoneAndStaysSo(t *testing.T) {
	s, dir := fresh(t)
	check(t, write(s, "k", 0, "old"))
	before, value := contentOf(t, dir, journalName), strings.Repeat("n", 2*sectorSize)
	check(t, write(s, "k", 0, value))
	after := contentOf(t, dir, journalName)
	const whole = 0b111
	for written := range whole + 1 {
		torn, want := slices.Clone(before), "old"
		for i := range 3 {
			if at := (1 + i) * sectorSize; written>>i&1 == 1 {
				copy(torn[at:], after[at:at+sectorSize])
			}
		}
		if written == whole {
			want = value
		}
		copied := crashed(t, dir, journalName, torn)
		again, err := Open(copied, owner)
		check(t, err)
		// A later commit must not join up with what is left of the torn one.
		check(t, write(again, "other", 0, "x"))
		record, err := readBack(crashed(t, copied, journalName, contentOf(t, copied, journalName)), "k")
		if check(t, errors.Join(err, again.Close())); !slices.Equal(record.Blobs, []string{want}) {
			t.Errorf("with the sectors %03b the key has %.20q", written, record.Blobs)
		}
	}
}

func TestDamageToTheJournalIsNotTakenForATornCommit(t *testing.T) {
	s, dir := fresh(t)
	older := contentOf(t, dir, databaseName)
	check(t, errors.Join(write(s, "k", 0, "old"), s.emptyJournal(), write(s, "k", 0, "new")))
	refused := func(name string, content []byte, want string) {
		t.Helper()
		if _, err := readBack(crashed(t, dir, name, content), "k"); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	for _, at := range []int{0, stampSize - 1, stampSize + lengthSize - 1, 40, sectorSize - 1} {
		content := contentOf(t, dir, journalName)
		content[at] ^= 2
		refused(journalName, content, "sector 0 of its journal fails its checksum")
	}
	refused(journalName, make([]byte, journalSectors*sectorSize), "fails its checksum")
	refused(databaseName, older, "older than its journal")
}
