package store

import (
	"errors"
	"slices"

	"go.etcd.io/bbolt"
)

// Record is all that a process keeps for one key.
type Record struct {
	Head  []byte
	Blobs []string
	// Awaited has a bit for each server from which the record waits to hear.
	Awaited uint64
}

// Placement is where a key's record is. Load gives it, and each Commit of that key updates it.
type Placement struct {
	exists bool
	bytes  int64
	files  []file
}

// Change replaces a key's record.
type Change struct {
	Key       string
	Record    Record
	Placement *Placement
	// Records is what the protocol counts in the state.
	Records int
}

type storedRecord struct {
	_       struct{} `cbor:",toarray"`
	Head    []byte
	Blobs   []storedBlob
	Awaited uint64
}

// storedBlob is in a file, or else Inline.
type storedBlob struct {
	_        struct{} `cbor:",toarray"`
	Inline   string
	File     uint64
	Checksum uint32
}

// Load returns a key's record, which has no Head if there is none. It must not run during a Commit of that key.
func (s *Store) Load(key string) (record Record, placement Placement, err error) {
	err = s.guard(func() error {
		stored, err := s.lookUp(key)
		if stored == nil {
			return err
		}
		placement.exists = true
		record = Record{Head: stored.Head, Blobs: make([]string, len(stored.Blobs)), Awaited: stored.Awaited}
		for i, blob := range stored.Blobs {
			if record.Blobs[i] = blob.Inline; blob.File != 0 {
				f, err := s.readFile(blob)
				if err != nil {
					return err
				}
				record.Blobs[i], placement.files = f.content, append(placement.files, f)
			}
			placement.bytes += int64(len(record.Blobs[i]))
		}
		return nil
	})
	return record, placement, err
}

func (s *Store) lookUp(key string) (stored *storedRecord, err error) {
	name := []byte(key)
	s.mu.Lock()
	recent, isRecent := s.recent[key]
	s.mu.Unlock()
	if isRecent {
		return unseal[storedRecord](name, recent.Sealed)
	}
	err = s.db.View(func(tx *bbolt.Tx) (err error) {
		sealed := tx.Bucket(unsettledBucket).Get(name)
		if sealed == nil {
			sealed = tx.Bucket(settledBucket).Get(name)
		}
		if sealed != nil {
			stored, err = unseal[storedRecord](name, sealed)
		}
		return err
	})
	return stored, err
}

// place writes the large blobs that the key's record did not have, and enters the change in the ledger.
func (s *Store) place(change Change, next *ledger) (storedRecord, error) {
	old := *change.Placement
	now := Placement{exists: true}
	stored := storedRecord{Head: change.Record.Head, Blobs: make([]storedBlob, len(change.Record.Blobs)), Awaited: change.Record.Awaited}
	for i, blob := range change.Record.Blobs {
		if now.bytes += int64(len(blob)); len(blob) <= maxInline {
			stored.Blobs[i].Inline = blob
			continue
		}
		f, found := find(old.files, blob)
		if !found {
			var err error
			next.LastFile++
			if f, err = s.writeFile(next.LastFile, blob); err != nil {
				return stored, err
			}
		}
		// Keeping the record's own string lets the next comparison end at its address.
		f.content = blob
		stored.Blobs[i], now.files = storedBlob{File: f.number, Checksum: f.checksum}, append(now.files, f)
	}
	for _, f := range old.files {
		if !slices.ContainsFunc(now.files, func(kept file) bool { return kept.number == f.number }) {
			next.Garbage = append(next.Garbage, f.number)
		}
	}
	if !old.exists {
		next.Totals.Keys++
	}
	next.Totals.Bytes += now.bytes - old.bytes
	next.Totals.MostRecords = max(next.Totals.MostRecords, change.Records)
	*change.Placement = now
	return stored, nil
}

// Awaiting returns, in order, up to limit keys after a given one whose records wait for any of some servers.
func (s *Store) Awaiting(servers uint64, after string, limit int) (keys []string, err error) {
	recent := s.journalled()
	err = s.guard(func() error {
		return s.db.View(func(tx *bbolt.Tx) error {
			cursor := tx.Bucket(unsettledBucket).Cursor()
			for key, sealed := cursor.Seek([]byte(after + "\x00")); key != nil && len(keys) < limit; key, sealed = cursor.Next() {
				stored, err := unseal[storedRecord](key, sealed)
				if err != nil {
					return err
				}
				if _, hidden := recent[string(key)]; !hidden && stored.Awaited&servers != 0 {
					keys = append(keys, string(key))
				}
			}
			return nil
		})
	})
	for key, record := range recent {
		if key > after && record.Awaited&servers != 0 {
			keys = append(keys, key)
		}
	}
	slices.Sort(keys)
	return keys[:min(len(keys), limit)], err
}

// Verify reads every record of a store just opened, and checks that its files are there. Their content is checked when it is loaded.
func (s *Store) Verify() error {
	return s.guard(func() error {
		return s.db.View(func(tx *bbolt.Tx) error {
			settled, unsettled, keys := tx.Bucket(settledBucket), tx.Bucket(unsettledBucket), int64(0)
			check := func(key, sealed []byte) error {
				stored, err := unseal[storedRecord](key, sealed)
				if keys++; err != nil {
					return err
				}
				if unsettled.Get(key) == nil && settled.Get(key) == nil {
					return damaged("its index does not lead to %.60q", key)
				}
				return s.findFiles(stored.Blobs)
			}
			err := errors.Join(unsettled.ForEach(check), settled.ForEach(func(key, sealed []byte) error {
				if unsettled.Get(key) != nil {
					return nil
				}
				return check(key, sealed)
			}))
			if wanted := s.Totals().Keys; err == nil && keys != wanted {
				return damaged("it has %d of its %d keys", keys, wanted)
			}
			return err
		})
	})
}
