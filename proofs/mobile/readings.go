package mobile

import (
	"github.com/regspec/regspec/proofs"
	spec "github.com/regspec/regspec/spec/mobile"
)

// The values of the parameter ids.
const guessable, secret = "guessable", "secret"

// noLies is a value of the parameter lies.
const noLies = "none"

// repair turns on the switches of the errata that are repaired. With all of them
// on, the repaired algorithm runs in place of Figures 3 to 5.
func (v variant) repair(setup *proofs.Setup, c *spec.Config) {
	all := true
	repaired := func(erratum string) bool {
		on := setup.Repaired(erratum)
		all = all && on
		return on
	}
	c.ReadIDs = repaired(staleReply)
	// A secret identifier is enough by itself.
	c.ListenLate = c.ReadIDs && c.GuessableIDs && repaired(guessedID)
	if v == camSlow {
		c.ResetNumber, c.RecoverEarly, c.ReplyFound = repaired(ownNumber), repaired(lateRecovery), repaired(earlyReply)
		return
	}
	c.ClearForwards, c.KeepWrites = repaired(staleForwards), repaired(undoneWrite)
	c.ShiftOnce, c.AdoptAny, c.ReplyOnAdoption = repaired(doubleShift), repaired(skippedWrite), repaired(silentAdoption)
	c.WipeCured = v == cam && repaired(forgedOld)
	c.KeepThree = (v == cum || c.Period < 2*c.Delta) && repaired(thirdPair)
	c.SmallQuorum = c.Reply > 2*c.F+1 && repaired(echoQuorum)
	if c.Period < 2*c.Delta {
		// With f servers to spare, the figures do without the carried votes.
		c.CarryVotes = v == cam && c.ClearForwards && repaired(camBound) && (c.ListenLate || c.N <= 6*c.F)
		c.EchoTwice = v == cum && repaired(droppedWrite)
	}
	c.Rewritten = all && c.ListenLate && setup.Text("defence") == noDefence
}

// The values of the parameter defence.
const (
	noDefence     = "none"
	onlyCured     = "only-cured"
	clearsAll     = "clears-all"
	startsAtZero  = "starts-at-zero"
	asInCAM       = "reply-as-cam"
	allCorrect    = "all-correct"
	timedAsProved = "timed-as-proved"
)

func (v variant) defences() []string {
	switch v {
	case camSlow:
		return []string{noDefence, allCorrect, timedAsProved}
	case cum:
		return []string{noDefence, onlyCured, clearsAll, startsAtZero, asInCAM}
	}
	return []string{noDefence, onlyCured, clearsAll, startsAtZero}
}

func defend(defence string, c *spec.Config) {
	c.ClearForwards = c.ClearForwards || defence == clearsAll
	c.Defences = spec.Defences{
		OnlyCuredUpdate: defence == onlyCured, StartAtZero: defence == startsAtZero,
		AllBecomeCorrect: defence == allCorrect, TimedAsProved: defence == timedAsProved,
	}
}
