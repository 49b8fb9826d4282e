//go:build !linux

package hashset

const wordsPerRelease = 1 << 18

func allocateWords(count int) []uint64 { return make([]uint64, count) }

func discardWords(_, _ []uint64) {}

func freeWords([]uint64) {}

func mappedBytes([]uint64) int64 { return 0 }
