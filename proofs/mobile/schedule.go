package mobile

// doubleShiftRun needs a delay that is neither 1 nor δ, and so many coincidences that simulation does not find it.
const doubleShiftRun = `
tick: 0 0 0
tick: 0 0 0 0 0 0 0 0 0 0 0 0 0 0
tick: 0 0 0 0 0 0 0 0 0 0 0 0 0 0
tick: 0 0 0 0 0 0 0 0 0 0 0 0 0 0
tick: 0 0 0 0 0 0 0 0 0 0 0 0 0 0
tick: 0 0 0 0 0 0 0 0 0 0 0 0 0 0
tick: 0 0 0 0 0 0 0 0 0 0 0 0 0 1
tick: 0 3 0 0 0 0 0 0 0 3 0 0 0 0 0 0 0 0 0 0 1
tick: 3 3 0 3 3 0 0 0 0 3 3 0 0 0 0 3 3 2 0 0 0 3 3 3 0 0 0 3 3 0 0 0
tick: 3 3 3 3 0 0 0 3 3 0 0 0 0 0 0 0 1 3 3 0 0 0 3 0 0 0 0 0 0
tick: 3 3 3 3 0 0 0 0 0 0 3 3 3 3 3 3 3 3 0 0 0 0 0 0 3 3 3 3 0 0 0 0 0 0 1 3 3 3 3 0 0 0 0 0 0 0 0 0 0 0 0
tick: 3 3 0 0 0 0 0 0 3 3 3 3 0 0 0 0 0 0 0 3 0 0 0 0 0 0 3 3 0 0 0 0 0 0 3 0 0 0 0 0 0
tick: 3 0 0 0 0 0 3 3 0 0 0 0 0 0 0 0 0 0 0 0 3 0 0 0 0 0 3 0 0 0 0 0 0
tick: 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0
tick: 0 0 0 0 0 0 0 0 0 0 3 3 3 3 3 0 0 0
`

// secondShiftRun is the same on a second write, since as printed no server adopts the first from forwards.
const secondShiftRun = `
tick: 0 1 0
tick: 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0
tick: 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0
tick: 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0
tick: 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0
tick: 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0
tick: 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 1
tick: 0 3 0 0 0 0 0 0 0 0 0 3 0 0 0 0 0 0 0 0 0 0 0 0 0 1
tick: 3 3 0 3 3 0 0 0 0 0 3 3 0 0 0 0 0 3 3 2 0 0 0 0 3 3 3 0 0 0 0 3 3 0 0 0 0
tick: 3 3 3 3 0 0 0 0 3 3 0 0 0 0 0 0 0 0 0 1 3 3 0 0 0 0 3 0 0 0 0 0 0 0
tick: 3 3 3 3 0 0 0 0 0 0 0 0 3 3 3 3 3 3 3 3 0 0 0 0 0 0 0 3 3 3 3 0 0 0 0 0 0 0 1 3 3 3 3 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0
tick: 3 3 0 0 0 0 0 0 0 0 3 3 3 3 0 0 0 0 0 0 0 0 3 0 0 0 0 0 0 0 3 3 0 0 0 0 0 0 0 3 0 0 0 0 0 0 0 0
tick: 3 0 0 0 0 0 0 0 3 3 0 0 0 0 0 0 0 0 0 0 0 0 0 0 3 0 0 0 0 0 0 3 0 0 0 0 0 0 0 0
tick: 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0
tick: 0 0 0 0 0 0 0 0 0 0 0 0 0 3 3 3 3 0 0 0 0
`

// overtakenRun has the second WRITE reach a cured server one tick before the forwards of the first, which it missed.
const overtakenRun = `
start: 1; start: 0 0; tick: 0 0 0; tick: 0 0; tick: 0 0; tick: 0 0; tick: 0 0; tick: 0 0; tick: 0 0; tick: 0 0; tick: 0 0; tick: 0 0
tick: 0 0; tick: 0 0; tick: 1 1 1 1 1 0; tick: 0 1 1 1 1 0 1 1 1 0; tick: 0; tick: 0; tick: 0; tick: 0; tick: 0 0; tick: 0 0; tick: 0 0
tick: 0 1 1 1; tick: 1 1 1 1 1 1 1 1; tick: 0 1 1 1 1; tick; tick; tick: 0; tick; tick; tick; tick; tick; tick; tick
`

// fewEchoesRun has a write cross a move with k=2, and the agent then take one of the five servers that have it.
const fewEchoesRun = `
start: 2; start: 0 0; tick: 0 0; tick: 0; tick: 0; tick: 1 1 1; tick: 0 0 0 0 0 0 0 0 0 0 0 1 0 0; tick: 0 0 0 0 0 1 0 0
tick: 0 0 0 0 0 0 0; tick: 0; tick: 1 0 0 0 0 0 0 0; tick: 0; tick: 0 0; tick: 0 0 0 0 0 0 0 0; tick: 0; tick: 0; tick: 0; tick: 0 0
tick: 0 0 0 0 0 0 0 1 1 1; tick: 0 0 0 0 0 0 0 0 0 0 0 0 0 0; tick: 0 0 0 0 0 0 0 0; tick; tick: 0 0; tick: 0 0 0 0 0 0 0; tick; tick; tick
`

// thirdPairRun is the first counterexample of a simulation, which took 109,568 runs.
const thirdPairRun = `
start: 1
start: 0 1
tick: 2 0 0
tick: 0 1 1 1 1 1 1
tick: 0 0 0 0 0 0 0
tick: 0
tick: 0
tick: 0
tick: 1 1 1
tick: 1 1 0 0 1 1
tick: 4
tick: 1
tick: 1 1 1 0 0 1 0 0 1 0 1 0 0 1 0 0
tick: 1 1 1
tick: 0 0 0 1 1 0
tick: 0
tick
tick
tick: 0
tick
`

// sevenServersRun has one forward come early to two servers and late to the rest, so that those two lose a write for a period.
const sevenServersRun = `
tick: 0 0 0
tick: 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0
tick: 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0
tick: 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0
tick: 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 1 0
tick: 0 3 0 0 0 3 0 0 0 0 0 0 0 0 0 0 0 3 0 0 0 3 0 0 0 0 0 0 0
tick: 3 3 3 3 3 3 3 3 0 0 0 0 0 0 3 3 3 3 3 3 3 3 3 3 3 3 3 3 3 3 0 0 0 0 0 0 3 3 3 3 3 3 3 3 0 0 0 0 0 0 3 3 3 3 3 3 3 3 0 0 0 0 0 0 3 3 3 3 3 3 3 3 0 0 0 0 0 0 3 3 3 3 3 3 3 3 0 0 0 0 0 0 0
tick: 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0
tick: 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0
tick: 3 3 3 0 0 0 0 0 3 3 3 3 3 3 0 0 0 0 0 3 3 3 0 0 0 0 0 3 3 3 0 0 0 0 0 0 3 3 0 0 0 0 0 0 3 3 0 0 0 0 0 0
tick: 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0
tick: 3 3 3 3 3 3 0 0 0 0 0 0 3 3 3 3 3 3 0 0 0 0 0 0 3 3 3 3 3 3 3 3 3 3 3 3 0 0 0 0 0 0 3 3 3 3 3 3 0 0 0 0 0 0 3 3 3 3 3 3 0 0 0 0 0 0 3 3 3 3 3 3 0 0 0 0 0 0 0
tick: 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0
tick: 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0
tick: 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 1
tick: 3 0 0 0 3 0 0 0 3 3 0 0 0 3 0 0 0 3 0 0 0 3 0 0 0 0 0 0 0 0 0
tick: 3 3 3 3 3 3 0 0 0 0 0 0 3 3 3 3 3 3 0 0 0 0 0 0 3 3 3 3 3 3 0 0 0 0 0 0 3 3 3 3 3 3 3 3 3 3 3 3 0 0 0 0 0 0 3 3 3 3 3 3 0 0 0 0 0 0 3 3 3 3 3 3 0 0 0 0 0 0 0 0 0 0 0 0
tick: 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0
tick: 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0
tick: 3 3 3 3 3 3 0 0 0 0 0 3 3 3 3 3 3 0 0 0 0 0 3 3 3 3 3 3 0 0 0 0 0 3 3 3 3 3 3 3 3 3 3 3 3 0 0 0 0 0 3 3 3 3 3 3 0 0 0 0 0 3 3 3 3 3 3 0 0 0 0 0 3 3 3 3 3 3 0 0 0 0 0 0
tick: 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 3 3 3 3 3 3 3 3 3 0 0 0 0 0 0
tick: 3 3 3 3 3 3 0 0 0 0 0 0 3 3 3 3 3 3 0 0 0 0 0 0 3 3 3 3 3 3 0 0 0 0 0 0 3 3 3 3 3 3 0 0 0 0 0 0 3 3 3 3 3 3 3 3 3 3 3 3 0 0 0 0 0 0 3 3 3 3 3 3 0 0 0 0 0 0 0 0 0 0 0 0
tick: 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0
`

// These came from simulations. Each fails both as printed and with every other
// repair, and passes in both once its own repair is added.
const (
	staleForwardsRun = `
start: 1; start: 1 1; tick: 0 1 0; tick: 1 1 0; tick: 0; tick: 0; tick: 1 1 1 0; tick: 0; tick: 0; tick: 0; tick: 1 1 0; tick: 0
tick: 0; tick: 0; tick: 0; tick: 0 0; tick: 1 0; tick: 1 0; tick: 1 0; tick: 0; tick: 1 1 0; tick: 1 0; tick: 1 0; tick: 1 1 1
tick: 0 0 0 0 0; tick; tick; tick: 1; tick: 1 1 0 1 0 1; tick; tick; tick; tick; tick; tick; tick
`
	forgedOldRun = `
start: 2; start: 1 1; tick: 2 0 0; tick: 1 0 1 1 1 0; tick: 1 0 1 0; tick: 0 0; tick: 0 0; tick: 1 0 0; tick: 1 1 1 0
tick: 1 1 0 0 0 1 0 0 1 1 0; tick: 1 1 0 0 0 0; tick: 3 0; tick: 0 1 0 0 1 0; tick: 0 1 0 1 1 0; tick: 1 1 1 1
tick: 1 0 1 1 1 0 0 0 0 0; tick: 1 0 1 1 0 0; tick; tick; tick; tick: 3; tick: 0 1 1 1 0; tick
`
	firstWriteRun = `
start: 1; start: 0 2; tick: 4 1 1 0 0; tick: 0 0; tick: 0 1 0; tick: 0 0; tick: 1 0 0; tick: 0 1 0; tick: 0 1 0; tick: 1 1 1 1 0
tick: 1 1 1 1 0 0; tick: 0; tick: 0; tick: 1 0; tick: 1 0; tick: 0 0; tick: 1 0 1 0; tick: 1 1 0 0; tick: 0 0; tick: 0 1 0
tick: 0 1 0; tick: 0 1 1 1; tick: 0 1 1 1 0 1 1 0; tick: 1 0; tick: 1 0; tick: 1 0; tick: 1 0; tick: 0; tick: 0; tick: 1 1 0
tick: 1 0; tick: 1 1 0; tick: 0; tick: 0
`
	silentAdoptionRun = `
start: 1; start: 1 2; tick: 2 0 1 1 0; tick: 1 0 0; tick: 1 0 0; tick: 0 0; tick: 0 0; tick: 1 0 1 0; tick: 1 1 0 1 1 0
tick: 1 1 0 0; tick: 0 0; tick: 0 0; tick: 1 1 1 0; tick: 1 1 0 1 0 2 0; tick: 0; tick: 0; tick: 0; tick: 0; tick: 1 1 0; tick: 0
tick: 1 1 1; tick: 1 1 0 1 0; tick; tick; tick: 2; tick; tick; tick; tick; tick; tick
`
	lateRecoveryRun = `
start: 1; start: 1 1; tick: 1 1 0 0; tick: 0 0; tick: 1 1 0 1 1 1 1 0; tick: 0 1 0; tick: 1 0 0; tick: 1 0 0; tick: 0 0; tick: 0 0
tick: 0 1 0; tick: 0 0; tick: 0 1 0; tick: 0 1 0; tick: 0 1 1 1; tick: 0 1 1 0 1 0; tick: 1 1 1; tick: 1 0 0 1; tick; tick: 1
tick: 0; tick: 0; tick: 1 0; tick: 1 0; tick: 0; tick: 0; tick: 0; tick: 0; tick: 1 1 0; tick: 1 0; tick: 0
`
)
