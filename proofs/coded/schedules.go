package coded

import (
	"fmt"
	"strings"

	"github.com/regspec/regspec/proofs"
)

// These are runs over Algorithm 2 that are too deep to search for.

func depart(client, server string) string { return client + " sends the token to " + server + "\n" }

func turn(client, server string) string { return server + " returns the token to " + client + "\n" }

func arrive(client, server string) string {
	return client + " gets the token back from " + server + "\n"
}

// calls has a client's tokens go round some servers, one server at a time, that many times.
func calls(count int, client string, servers ...string) string {
	var trips string
	for _, server := range servers {
		trips += depart(client, server) + turn(client, server) + arrive(client, server)
	}
	return strings.Repeat(trips, count)
}

func invoke(client string) string { return client + " invokes\n" }

// wholeWrite is by c1.
func wholeWrite(servers ...string) string {
	return invoke("c1") + calls(4, "c1", servers...)
}

func wholeRead(client string, servers ...string) string {
	return invoke(client) + calls(2, client, servers...)
}

func hears(server, peer string) string { return fmt.Sprintf("%s hears %s\n", server, peer) }

func scheduled(protocol, args string, steps ...string) proofs.Check {
	return proofs.Check{Protocol: protocol, Args: args + " quorums=tokens", Schedule: strings.Join(steps, "")}
}

// slowQuery is a whole read at s1 and s2, whose query s3 answers too. That reply stays in transit.
func slowQuery(client string) string {
	return invoke(client) + depart(client, "s3") + turn(client, "s3") + calls(2, client, "s1", "s2")
}

// lateReply has a reply to one read's query count for the next read's, which misses a write.
func lateReply() proofs.Check {
	return scheduled(unbounded, "n=3 clients=W,RR gossip=none",
		slowQuery("c2"), wholeWrite("s2", "s3"),
		invoke("c2"), calls(1, "c2", "s1"), arrive("c2", "s3"), calls(1, "c2", "s1", "s2"))
}

// lowered has a read finalize a tag at s1 and s3, and the pre-write then reach s3.
func lowered() proofs.Check {
	return scheduled(unbounded, "n=3 clients=W,RR gossip=none",
		invoke("c1"), calls(1, "c1", "s1", "s2"), depart("c1", "s3"), calls(1, "c1", "s1", "s2"), calls(1, "c1", "s1"),
		invoke("c2"), calls(2, "c2", "s1", "s3"),
		invoke("c2"), turn("c1", "s3"), calls(2, "c2", "s2", "s3"))
}

// fallingGossip has gossip give s3 a 'FIN' tag, and a writer a higher 'fin' one. The
// first tag's pre-write then lowers it, and line 88 cannot raise it from 'pre'.
func fallingGossip() proofs.Check {
	return scheduled(unbounded, "n=3 clients=W,W gossip=buffers",
		invoke("c1"), calls(1, "c1", "s1", "s2"), depart("c1", "s3"), calls(3, "c1", "s1", "s2"), hears("s1", "s2"), hears("s3", "s1"),
		invoke("c2"), calls(2, "c2", "s2", "s3"), calls(1, "c2", "s3"), turn("c1", "s3"), hears("s3", "s1"))
}

// outdatedRead breaks section 9 within Definition 15. Five writes end before a read
// begins, the last four at s2 and s3, and a stale reply gives the read the first
// one's tag. Only the records of the third and fifth change after that, and with
// them s1 gains four FINALIZED tags above the read's.
func outdatedRead() proofs.Check {
	twoWrites := func(client string) string {
		return invoke(client) + calls(1, client, "s2", "s3") + calls(1, client, "s1", "s2") + calls(2, client, "s2", "s3") +
			invoke(client) + calls(3, client, "s2", "s3") + depart(client, "s1") + calls(1, client, "s2", "s3")
	}
	return scheduled(unbounded, "n=3 delta=3 concurrent=records clients=WWW,WW,RR gossip=none",
		slowQuery("c3"), wholeWrite("s1", "s2"), twoWrites("c1"), twoWrites("c2"),
		invoke("c3"), calls(1, "c3", "s1"), arrive("c3", "s3"),
		turn("c1", "s1"), turn("c2", "s1"), depart("c3", "s1"), turn("c3", "s1"))
}

// onlyPreWrites has s2 miss the last two phases of δ+3 writes, and then answer a reader's query.
func onlyPreWrites() proofs.Check {
	write := invoke("c1") + calls(2, "c1", "s1", "s2") + calls(2, "c1", "s1", "s3")
	return scheduled(unbounded, "n=3 delta=1 concurrent=records clients=WWWWR gossip=none",
		strings.Repeat(write, 4), invoke("c1"), depart("c1", "s2"), turn("c1", "s2"))
}

// resetAfterWrite has all servers gossip one triple while a write at MAXINT is in
// 'pre'. The write returns before s1 hears the last of them, and the reset follows at once.
func resetAfterWrite() proofs.Check {
	return scheduled(bounded, "n=3 delta=2 clients=WWR gossip=buffers",
		wholeWrite("s1", "s2"), invoke("c1"), calls(2, "c1", "s2", "s3"),
		hears("s2", "s1"), hears("s3", "s2"), hears("s1", "s2"), calls(2, "c1", "s2", "s3"),
		hears("s1", "s3"), "the reset takes effect\n", wholeRead("c1", "s1", "s2"))
}

// resetToInitial has two pre-writes reach MAXINT before any tag is finalized.
func resetToInitial() proofs.Check {
	preWrite := func(client string) string {
		return invoke(client) + calls(1, client, "s1", "s2") + calls(1, client, "s1")
	}
	return scheduled(bounded, "n=2 f=0 clients=W,W gossip=buffers", preWrite("c1"), preWrite("c2"), hears("s1", "s2"), hears("s2", "s1"))
}

// missedFINALIZE has s1 miss the last phase of a second write, and get the pre-write of a third.
func missedFINALIZE() proofs.Check {
	return scheduled(unbounded, "n=3 delta=0 clients=WWW gossip=none",
		wholeWrite("s1", "s2"), invoke("c1"), calls(3, "c1", "s1", "s2"), calls(1, "c1", "s2", "s3"),
		invoke("c1"), calls(1, "c1", "s1", "s2"), depart("c1", "s1"), turn("c1", "s1"))
}

// cutShort is a write by c1 whose pre-write reaches only s1, and the restart that follows.
func cutShort() string {
	return invoke("c1") + calls(1, "c1", "s1", "s2") + calls(1, "c1", "s1") + "c1 crashes and restarts\n" + calls(2, "c1", "s1", "s2")
}

// heldInPre is a whole write by c1, of which s1 sees only the pre-write.
func heldInPre() string {
	return invoke("c1") + calls(2, "c1", "s1", "s2") + calls(2, "c1", "s2", "s3")
}

// crowdedOut has s1 hold a returned write in 'pre', and then get the pre-writes of two
// that crashes cut short. If it prunes the first, a read that runs alone finds no share.
func crowdedOut() proofs.Check {
	return scheduled(bounded, "n=3 delta=0 overlap=2 maxint=9 clients=WWWR restarts=2 gossip=none supersedes=node",
		heldInPre(), cutShort(), cutShort(), wholeRead("c1", "s1", "s3"))
}

// crowdedOutOverReset is the same, but the third write overflows. A share that is lost stays so after the reset.
func crowdedOutOverReset() proofs.Check {
	return scheduled(bounded, "n=3 delta=0 maxint=3 clients=WWWR restarts=1 gossip=buffers supersedes=node",
		heldInPre(), cutShort(), invoke("c1"), calls(1, "c1", "s1", "s2"), calls(1, "c1", "s1"),
		hears("s1", "s2"), hears("s2", "s1"), hears("s3", "s2"), hears("s1", "s2"), hears("s1", "s3"),
		"the reset takes effect\n", wholeRead("c1", "s1", "s3"))
}
