package store

import (
	"maps"
	"slices"

	"go.etcd.io/bbolt"

	"github.com/regspec/regspec/live/internal/codec"
)

// entry is one commit.
type entry struct {
	_       struct{} `cbor:",toarray"`
	Ledger  *ledger
	Records []sealedRecord
}

type sealedRecord struct {
	_       struct{} `cbor:",toarray"`
	Key     string
	Sealed  []byte
	Awaited uint64
}

// Commit makes all of the changes durable, or none. After an error the store must be closed.
func (s *Store) Commit(changes []Change) error {
	err := s.guard(func() error {
		before := s.ledger.Load()
		next := &ledger{Totals: before.Totals, LastFile: before.LastFile, Generation: before.Generation}
		e := entry{Ledger: next, Records: make([]sealedRecord, len(changes))}
		for i, change := range changes {
			stored, err := s.place(change, next)
			if err != nil {
				return err
			}
			e.Records[i] = sealedRecord{Key: change.Key, Sealed: seal([]byte(change.Key), &stored), Awaited: stored.Awaited}
		}
		if next.LastFile != before.LastFile {
			if err := SyncFolder(s.blobFolder()); err != nil {
				return err
			}
		}
		if err := s.write(e); err != nil {
			return err
		}
		return s.removeGarbage()
	})
	s.failed = s.failed || err != nil
	return err
}

func (s *Store) write(e entry) error {
	encoded := codec.Encode(&e, 0)
	if !s.journal.fits(len(encoded)) {
		return s.checkpoint(e)
	}
	if err := s.journal.append(e.Ledger.Generation, encoded); err != nil {
		return err
	}
	s.remember(e)
	return nil
}

func (s *Store) remember(e entry) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, record := range e.Records {
		s.recent[record.Key] = record
	}
	s.ledger.Store(e.Ledger)
}

// checkpoint takes the journal's records and one more commit into bbolt. The new generation empties the journal.
func (s *Store) checkpoint(last entry) error {
	records, next := s.journalled(), *last.Ledger
	for _, record := range last.Records {
		records[record.Key] = record
	}
	next.Generation++
	err := s.db.Update(func(tx *bbolt.Tx) error {
		settled, unsettled := tx.Bucket(settledBucket), tx.Bucket(unsettledBucket)
		for _, name := range slices.Sorted(maps.Keys(records)) {
			key, bucket := []byte(name), unsettled
			if records[name].Awaited == 0 {
				if err := unsettled.Delete(key); err != nil {
					return err
				}
				bucket = settled
			}
			if err := bucket.Put(key, records[name].Sealed); err != nil {
				return err
			}
		}
		return put(tx.Bucket(metaBucket), ledgerKey, &next)
	})
	if err != nil {
		return err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	clear(s.recent)
	s.journal.used = 0
	s.ledger.Store(&next)
	return nil
}

func (s *Store) journalled() map[string]sealedRecord {
	s.mu.Lock()
	defer s.mu.Unlock()
	return maps.Clone(s.recent)
}

func (s *Store) emptyJournal() error {
	if s.journal.used == 0 {
		return nil
	}
	return s.checkpoint(entry{Ledger: s.ledger.Load()})
}

// replay takes in the commits that a crash left in the journal.
func (s *Store) replay() error {
	entries, err := s.journal.read(s.ledger.Load().Generation)
	if err != nil {
		return err
	}
	for _, encoded := range entries {
		var e entry
		if err := codec.DecodeStored(encoded, &e); err != nil {
			return damaged("its journal: %v", err)
		}
		s.remember(e)
	}
	return s.emptyJournal()
}
