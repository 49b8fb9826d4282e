package store

import (
	"encoding/binary"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
)

// A bbolt transaction writes several pages and syncs twice. A small commit goes to the journal
// instead, with one write and one sync, and the first that does not fit takes them all into bbolt.
//
// The journal has a fixed size. Each sector has the generation of the ledger that it follows, and
// a checksum of its own: a crash can leave a commit with sectors missing, but only damage spoils one.
const (
	journalName                = "journal"
	sectorSize, journalSectors = 512, 128
	stampSize, lengthSize      = 8, 4
	payloadSize                = sectorSize - stampSize - 4
)

type journal struct {
	file *os.File
	// owner is in every checksum.
	owner Owner
	// used counts the sectors of the present generation.
	used int
}

func sectorsFor(length int) int { return (lengthSize + length + payloadSize - 1) / payloadSize }

func createJournal(dir string, owner Owner) error {
	file, err := os.OpenFile(filepath.Join(dir, journalName), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if err != nil {
		return err
	}
	j := journal{file: file, owner: owner}
	return errors.Join(j.append(0, make([]byte, journalSectors*payloadSize-lengthSize)), file.Close())
}

func (j *journal) open(dir string, owner Owner) (err error) {
	j.owner = owner
	if j.file, err = os.OpenFile(filepath.Join(dir, journalName), os.O_RDWR, 0); errors.Is(err, fs.ErrNotExist) {
		return damaged("its journal is missing")
	}
	return err
}

func (j *journal) checksum(place int, sector []byte) uint32 {
	return checksum([]byte(j.owner.Cluster+j.owner.Name), sector[:stampSize+payloadSize]) + uint32(place)
}

func (j *journal) fits(length int) bool { return j.used+sectorsFor(length) <= journalSectors }

// append makes an entry durable.
func (j *journal) append(generation uint64, entry []byte) error {
	first, sectors := j.used, make([]byte, sectorsFor(len(entry))*sectorSize)
	for sector := range slices.Chunk(sectors, sectorSize) {
		binary.BigEndian.PutUint64(sector, generation)
		payload := sector[stampSize:][:payloadSize]
		if j.used == first {
			binary.BigEndian.PutUint32(payload, uint32(len(entry)))
			payload = payload[lengthSize:]
		}
		entry = entry[copy(payload, entry):]
		binary.BigEndian.PutUint32(sector[stampSize+payloadSize:], j.checksum(j.used, sector))
		j.used++
	}
	if _, err := j.file.WriteAt(sectors, int64(first*sectorSize)); err != nil {
		return err
	}
	return syncData(j.file)
}

// read returns the whole entries of a generation, and counts a torn one among the used sectors.
func (j *journal) read(generation uint64) (entries [][]byte, err error) {
	content := make([]byte, journalSectors*sectorSize)
	if _, err := j.file.ReadAt(content, 0); errors.Is(err, io.EOF) {
		return nil, damaged("its journal is cut short")
	} else if err != nil {
		return nil, err
	}
	var unbroken []byte
	for place := range journalSectors {
		sector := content[place*sectorSize:][:sectorSize]
		switch stamp := binary.BigEndian.Uint64(sector); {
		case binary.BigEndian.Uint32(sector[stampSize+payloadSize:]) != j.checksum(place, sector):
			return nil, damaged("sector %d of its journal fails its checksum", place)
		case stamp > generation:
			return nil, damaged("%s is older than its journal", databaseName)
		case stamp == generation:
			if j.used = place + 1; len(unbroken) == place*payloadSize {
				unbroken = append(unbroken, sector[stampSize:][:payloadSize]...)
			}
		}
	}
	for len(unbroken) > 0 {
		length := int(binary.BigEndian.Uint32(unbroken))
		if length > len(unbroken)-lengthSize {
			break
		}
		entries, unbroken = append(entries, unbroken[lengthSize:][:length]), unbroken[sectorsFor(length)*payloadSize:]
	}
	return entries, nil
}
