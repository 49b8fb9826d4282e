// Package hints says what a search of the multi-writer register may skip.
// docs/multiwriter.md says why each hint is sound.
package hints

import "github.com/regspec/regspec/model"

// Client is what the hints know of a client.
type Client struct {
	// A write is Reading too, until its line 7 returns.
	Reading, Writing bool
	Upcoming         model.Script
	// Tag is the my_ctr of Algorithm 1. TagsRecur is set if it can go down again.
	Tag       int
	TagsRecur bool
}

// Every operation begins with a read.
func (c Client) readsAreOver() bool { return !c.Reading && len(c.Upcoming) == 0 }

// IgnoresInfo is true if no handler will act on an INFO with the tag.
func (c Client) IgnoresInfo(tag int) bool {
	return c.readsAreOver() || !c.TagsRecur && (tag != c.Tag || !c.Reading)
}

// IgnoresFwd is true if no handler will act on a FWD.
func (c Client) IgnoresFwd() bool { return c.readsAreOver() }

// IgnoresAck is true if no handler will act on a WRITE_ACK.
func (c Client) IgnoresAck() bool { return !c.Writing && c.Upcoming.Count(model.Write) == 0 }

// HastensReads is true if the client's GET_INFO and DONE may arrive at once. After
// its last read, they decide only which dead messages it is sent.
func (c Client) HastensReads() bool { return c.readsAreOver() }

// AbsorbsAck is true if an acknowledgement leaves the client's last operation waiting,
// given how many it lacks. Whichever one ends the wait can still come at any time.
func (c Client) AbsorbsAck(lacking int) bool { return c.Writing && c.readsAreOver() && lacking > 1 }

// Dead tells which of a client's variables are written before they are next read.
type Dead struct {
	// Read is ts_arr, val_arr and my_val, Acks is recv_ack, and Counters is each my_ctr.
	Read, Acks, Counters bool
}

// Dead returns the variables that may be reset.
func (c Client) Dead() Dead {
	return Dead{Read: !c.Reading, Acks: !c.Writing, Counters: !c.Writing && c.readsAreOver()}
}
