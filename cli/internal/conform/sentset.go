package conform

import (
	"hash/maphash"

	"github.com/regspec/regspec/model"
)

// sentSet is a Bloom filter of the messages that were sent, so its size is fixed. It
// never denies one that was. The longer the log, the more it admits that were not.
type sentSet []uint64

const sentBits, sentProbes = 1 << 27, 3

var hashSeed = maphash.MakeSeed()

func newSentSet() sentSet { return make(sentSet, sentBits/64) }

func fingerprint(key string, l link, packet model.Packet) uint64 {
	hash := model.Mix(model.Mix(maphash.String(hashSeed, key), uint64(l.from)<<16|uint64(l.to)), maphash.Bytes(hashSeed, packet.Head))
	for _, blob := range packet.Blobs {
		hash = model.Mix(hash, maphash.String(hashSeed, blob))
	}
	return hash
}

func (s sentSet) add(hash uint64) {
	for probe := range uint64(sentProbes) {
		bit := model.Mix(hash, probe) % sentBits
		s[bit/64] |= 1 << (bit % 64)
	}
}

func (s sentSet) has(hash uint64) bool {
	for probe := range uint64(sentProbes) {
		if bit := model.Mix(hash, probe) % sentBits; s[bit/64]&(1<<(bit%64)) == 0 {
			return false
		}
	}
	return true
}
