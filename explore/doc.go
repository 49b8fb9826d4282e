// Package explore is the engine. It knows no protocol: it takes a
// [model.System] and searches it exhaustively ([Search]), runs it at random
// ([Simulator]) or replays a counterexample ([Replay]).
//
// Search gives every value of a variable a small number, so that a state is a
// short vector, and runs each rule once for each combination of the values
// that it reads. From then on a successor is a few table look-ups, and its
// fingerprint a few additions. Simulation and replay use none of that: they call
// the plain transition functions, and search reports no counterexample that
// does not replay.
//
// This package has the results, the traces and the replay. The work is done in
// internal packages, each of which uses only those listed before it: plain,
// limits, audit, intern, memos, stepper, hashset, levels, liveness, bfs, star,
// sets and walks.
package explore
