package store

import (
	"errors"
	"hash/crc32"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"unsafe"
)

// maxInline is the largest blob that stays in its record. bbolt never gives space
// back, and would write a large one again with each neighbour.
const maxInline = 32 << 10

type file struct {
	number   uint64
	checksum uint32
	content  string
}

func find(files []file, content string) (file, bool) {
	for _, f := range files {
		if f.content == content {
			return f, true
		}
	}
	return file{}, false
}

func (s *Store) blobFolder() string { return filepath.Join(s.dir, blobsName) }

func (s *Store) path(number uint64) string {
	return filepath.Join(s.blobFolder(), strconv.FormatUint(number, 10))
}

// writeFile needs no rename: nothing refers to the file until the commit.
func (s *Store) writeFile(number uint64, content string) (file, error) {
	out, err := os.OpenFile(s.path(number), os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o600)
	if err != nil {
		return file{}, err
	}
	if _, err = out.WriteString(content); err == nil {
		err = out.Sync()
	}
	sum := crc32.Checksum(unsafe.Slice(unsafe.StringData(content), len(content)), castagnoli)
	return file{number, sum, content}, errors.Join(err, out.Close())
}

func (s *Store) readFile(blob storedBlob) (file, error) {
	content, err := os.ReadFile(s.path(blob.File))
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return file{}, damaged("%s is missing", s.path(blob.File))
	case err != nil:
		return file{}, err
	case crc32.Checksum(content, castagnoli) != blob.Checksum:
		return file{}, damaged("%s fails its checksum", s.path(blob.File))
	}
	return file{blob.File, blob.Checksum, unsafe.String(unsafe.SliceData(content), len(content))}, nil
}

func (s *Store) findFiles(blobs []storedBlob) error {
	for _, blob := range blobs {
		if blob.File == 0 {
			continue
		}
		if _, err := os.Stat(s.path(blob.File)); errors.Is(err, fs.ErrNotExist) {
			return damaged("%s is missing", s.path(blob.File))
		}
	}
	return nil
}

func (s *Store) removeGarbage() error {
	for _, number := range s.ledger.Load().Garbage {
		if err := os.Remove(s.path(number)); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return nil
}

// removeStrays clears up after a crash just before a commit, or just after one.
func (s *Store) removeStrays() error {
	for number := s.ledger.Load().LastFile + 1; os.Remove(s.path(number)) == nil; {
		number++
	}
	return s.removeGarbage()
}

// SyncFolder makes the names in a folder durable.
func SyncFolder(path string) error {
	if runtime.GOOS == "windows" {
		return nil // It cannot sync a folder.
	}
	folder, err := os.Open(path)
	if err != nil {
		return err
	}
	return errors.Join(folder.Sync(), folder.Close())
}
