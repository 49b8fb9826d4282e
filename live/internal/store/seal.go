package store

import (
	"encoding/binary"
	"hash/crc32"
	"hash/fnv"
	"os"

	"go.etcd.io/bbolt"

	"github.com/regspec/regspec/live/internal/codec"
)

// bbolt has no checksum over its data, so each value ends in one, which covers its key too.

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

func checksum(key, body []byte) uint32 {
	return crc32.Update(crc32.Checksum(key, castagnoli), castagnoli, body)
}

func seal[T any](key []byte, value *T) []byte {
	body := codec.Encode(value, crc32.Size)
	return binary.BigEndian.AppendUint32(body, checksum(key, body))
}

func put[T any](bucket *bbolt.Bucket, key []byte, value *T) error {
	return bucket.Put(key, seal(key, value))
}

func unseal[T any](key, sealed []byte) (*T, error) {
	end := len(sealed) - crc32.Size
	if end < 0 || checksum(key, sealed[:end]) != binary.BigEndian.Uint32(sealed[end:]) {
		return nil, damaged("the record of %.60q fails its checksum", key)
	}
	value := new(T)
	if err := codec.DecodeStored(sealed[:end], value); err != nil {
		return nil, damaged("the record of %.60q: %v", key, err)
	}
	return value, nil
}

// checkRoots checks both of bbolt's meta pages. If the newer is damaged, bbolt takes it for
// a torn write and opens the older, which would undo an acknowledged commit in silence.
// What matters of each lies within one sector, so no crash tears it.
func checkRoots(file *os.File, pageSize int) error {
	const headerSize, fieldsSize = 16, 56
	for page := range 2 {
		var root [fieldsSize + 8]byte
		if _, err := file.ReadAt(root[:], int64(page*pageSize+headerSize)); err != nil {
			return err
		}
		sum := fnv.New64a()
		sum.Write(root[:fieldsSize])
		if sum.Sum64() != binary.NativeEndian.Uint64(root[fieldsSize:]) {
			return damaged("its page %d fails its checksum", page)
		}
	}
	return nil
}
