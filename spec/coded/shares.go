package coded

import (
	"encoding/binary"

	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/spec/coded/internal/wire"
	"github.com/regspec/regspec/spec/erasure"
)

// This file is Φ and its inverse (section 4.1), and what a client makes of replies.

// MaxTag returns the highest tag among the replies to a query, or else t0.
func MaxTag(replies Replies) (t Tag) {
	for _, reply := range replies {
		t = t.Max(reply.Value.Tag)
	}
	return t
}

// Shares counts the replies that have a word.
func Shares(replies Replies) int {
	return replies.Count(func(reply Reply) bool { return reply.Value.Word != "" })
}

// decode is the inverse of Φ.
func (c *Config) decode(Q Replies) model.Value {
	var words []Word
	for _, reply := range Q {
		words = append(words, reply.Value.Word)
	}
	if c.CorrectsErrors {
		return c.phi.Join(words, c.E)
	}
	// A decoder can only correct as much as its input allows.
	return c.phi.Join(words, min(c.E, (Shares(Q)-c.K)/2))
}

// shamir shares the four bytes of a value.
type shamir struct {
	k       int
	sharing *erasure.Sharing
}

func (s shamir) Split(step *model.Step, secret model.Value) []Word {
	return s.split(secret, step.Random((s.k-1)*wire.SecretSize))
}

func (s shamir) Public(value model.Value, server model.ID) Word {
	fixed, seed := make([]byte, (s.k-1)*wire.SecretSize), model.Mix(uint64(value), 1)
	for i := range fixed {
		fixed[i] = byte(model.Mix(seed, uint64(i)))
	}
	return s.split(value, fixed)[server.Index()]
}

func (s shamir) split(secret model.Value, randomness []byte) (words []Word) {
	shares, err := s.sharing.Split(string(binary.BigEndian.AppendUint32(nil, uint32(secret))), string(randomness))
	if err != nil {
		panic(err) // the lengths are fixed above
	}
	for _, share := range shares {
		words = append(words, Word(share))
	}
	return words
}

func (s shamir) Join(words []Word, e int) model.Value {
	var shares []string
	for _, w := range words {
		shares = append(shares, string(w))
	}
	secret, err := s.sharing.Recover(shares, e)
	if err != nil {
		return model.Bottom
	}
	if value := model.Value(binary.BigEndian.Uint32([]byte(secret))); value >= model.Initial {
		return value
	}
	return model.Forged
}
