// Package store keeps one process's records on disk: a bbolt file, a journal of the latest
// commits, and a file for each large blob, which is written once however often its record changes.
package store

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime/debug"
	"sync"
	"sync/atomic"
	"syscall"
	"time"

	"go.etcd.io/bbolt"
	bolterrors "go.etcd.io/bbolt/errors"
)

// Format is the version of the store and of the records in it.
const Format = 1

const (
	databaseName = "store.db"
	blobsName    = "values"
)

// A record that waits for a peer is in the small bucket `unsettled`, and hides an older one in `settled`.
var (
	metaBucket, settledBucket, unsettledBucket = []byte("meta"), []byte("settled"), []byte("unsettled")
	formatKey, ownerKey, ledgerKey             = []byte("format"), []byte("owner"), []byte("ledger")
)

// ErrInUse is the error of opening a store that is open already.
var ErrInUse = errors.New("another process is using it")

// ErrDamaged matches the error of a store that fails a check.
var ErrDamaged = errors.New("it is damaged")

// Owner is the one process that may open a store.
type Owner struct {
	Cluster, Name string
}

// Totals are what a store holds.
type Totals struct {
	_ struct{} `cbor:",toarray"`
	// Bytes is the size of the blobs of so many Keys.
	Keys, Bytes int64
	// MostRecords is the highest [Change.Records] ever committed.
	MostRecords int
}

// ledger changes with every commit.
type ledger struct {
	_      struct{} `cbor:",toarray"`
	Totals Totals
	// LastFile is the highest blob file in use. Garbage are those that the commit set free.
	LastFile uint64
	Garbage  []uint64
	// Generation counts the transactions of bbolt, from 1.
	Generation uint64
}

// Store is open for one process. Only one Commit may run at a time.
type Store struct {
	dir     string
	db      *bbolt.DB
	ledger  atomic.Pointer[ledger]
	journal journal
	// Nothing is written after a commit has failed.
	failed bool

	mu sync.Mutex
	// recent are the journal's records, which hide those in bbolt.
	recent map[string]sealedRecord
}

// Create makes an empty store in a folder that exists.
func Create(dir string, owner Owner) error {
	if err := os.Mkdir(filepath.Join(dir, blobsName), 0o700); err != nil {
		return err
	}
	db, err := bbolt.Open(filepath.Join(dir, databaseName), 0o600, nil)
	if err != nil {
		return err
	}
	err = db.Update(func(tx *bbolt.Tx) error {
		for _, name := range [][]byte{metaBucket, settledBucket, unsettledBucket} {
			if _, err := tx.CreateBucket(name); err != nil {
				return err
			}
		}
		meta := tx.Bucket(metaBucket)
		return errors.Join(meta.Put(formatKey, fmt.Append(nil, Format)), put(meta, ownerKey, &owner), put(meta, ledgerKey, &ledger{Generation: 1}))
	})
	return errors.Join(err, db.Close(), createJournal(dir, owner), SyncFolder(dir))
}

// Open locks a store. It never makes one: a process that has forgotten what it acknowledged must not come back.
func Open(dir string, owner Owner) (*Store, error) {
	s := &Store{dir: dir, recent: map[string]sealedRecord{}}
	var file *os.File
	existing := func(path string, flag int, mode os.FileMode) (_ *os.File, err error) {
		if info, err := os.Stat(path); err == nil && info.Size() == 0 {
			return nil, damaged("it is empty")
		}
		file, err = os.OpenFile(path, flag&^os.O_CREATE, mode)
		return file, err
	}
	err := s.guard(func() (err error) {
		options := &bbolt.Options{Timeout: time.Nanosecond, OpenFile: existing, FreelistType: bbolt.FreelistMapType}
		if s.db, err = bbolt.Open(filepath.Join(dir, databaseName), 0o600, options); err != nil {
			return explainOpen(err)
		}
		if err := s.db.View(func(tx *bbolt.Tx) error { return s.readMeta(tx, file, owner) }); err != nil {
			return err
		}
		if err := s.journal.open(dir, owner); err != nil {
			return err
		}
		if err := s.replay(); err != nil {
			return err
		}
		return s.removeStrays()
	})
	if err == nil {
		return s, nil
	}
	if _ = s.journal.file.Close(); s.db != nil {
		_ = s.db.Close()
	} else if file != nil {
		_ = file.Close()
	}
	return nil, err
}

func explainOpen(err error) error {
	_, isSystem := errors.AsType[syscall.Errno](err)
	_, isDamage := errors.AsType[damage](err)
	switch {
	case errors.Is(err, bolterrors.ErrTimeout):
		return ErrInUse
	case errors.Is(err, fs.ErrNotExist):
		return errors.New("it is missing, and a process that has lost its store cannot come back")
	case isSystem || isDamage:
		return err
	}
	return damaged("%v", err)
}

func (s *Store) readMeta(tx *bbolt.Tx, file *os.File, owner Owner) error {
	if info, err := file.Stat(); err == nil && info.Size() < tx.Size() {
		return damaged("it is cut short, at %d of %d bytes", info.Size(), tx.Size())
	}
	if err := checkRoots(file, s.db.Info().PageSize); err != nil {
		return err
	}
	meta := tx.Bucket(metaBucket)
	if meta == nil || meta.Get(formatKey) == nil {
		return errors.New("it is not a store of regspec")
	}
	if format := meta.Get(formatKey); !bytes.Equal(format, fmt.Append(nil, Format)) {
		return fmt.Errorf("it has format %q, and this release reads %d: use a newer regspec", format, Format)
	}
	found, err := unseal[Owner](ownerKey, meta.Get(ownerKey))
	switch {
	case err != nil:
		return err
	case found.Cluster != owner.Cluster:
		return errors.New("it belongs to another cluster, or the cluster's protocol or parameters were edited")
	case found.Name != owner.Name:
		return fmt.Errorf("it belongs to %s, not to %s", found.Name, owner.Name)
	}
	current, err := unseal[ledger](ledgerKey, meta.Get(ledgerKey))
	s.ledger.Store(current)
	return err
}

// Totals returns what the store held at its last commit.
func (s *Store) Totals() Totals { return s.ledger.Load().Totals }

// Close releases the store.
func (s *Store) Close() (err error) {
	if !s.failed {
		err = s.guard(s.emptyJournal)
	}
	return errors.Join(err, s.journal.file.Close(), s.guard(s.db.Close))
}

type damage string

func (d damage) Error() string { return "it is damaged: " + string(d) }

func (damage) Is(target error) bool { return target == ErrDamaged }

func damaged(format string, args ...any) error { return damage(fmt.Sprintf(format, args...)) }

// guard names the store in an error. bbolt trusts its pages, so damage may show as a panic or a fault.
func (s *Store) guard(do func() error) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		cause := recover()
		if _, isFault := cause.(interface{ Addr() uintptr }); isFault {
			err = damaged("%s is cut short, or has an unreadable page", databaseName)
		} else if cause != nil {
			err = damaged("%v", cause)
		}
		if errors.Is(err, syscall.ENOSPC) || errors.Is(err, syscall.EDQUOT) {
			err = fmt.Errorf("the disk is full: %w", err)
		}
		if err != nil {
			err = fmt.Errorf("the store in %s: %w", s.dir, err)
		}
	}()
	return do()
}
