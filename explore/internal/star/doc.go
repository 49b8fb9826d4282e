// Package star searches a system whose clients talk to servers that do not talk
// to each other. It decides safety and reachability.
//
// A server with its links is a leaf, and all else is the centre. Given what the
// centre has done, the leaves are independent, and four reductions follow:
//
//   - Sets. A node is the centre and, for each leaf, the set of states that it may
//     be in. It stands for every combination, and each of those is reachable. A step
//     that changes only a leaf grows its set and makes no node.
//   - Bursts. A step that changes only a client's own state, and takes at most a
//     message from a channel, commutes with all that does not involve that client.
//     So after one it is that client's turn, until it takes a step of another kind.
//   - Subsumption. A node is dropped if another has the same centre and larger sets.
//   - Dead messages. A message is dropped if it has no effect in any state that its
//     receiver is seen to reach from the present one. What is seen comes from the
//     search itself, which runs again whenever it has revived a message that it dropped.
//
// What a step reads and writes is learned from running it. Where that breaks a
// premise above, the search starts again without the reduction, or gives up.
package star
