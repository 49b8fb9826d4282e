package star

import "github.com/regspec/regspec/model"

// local is one state of a process: of a leaf, or of the centre for a client.
type local struct {
	place int
	ids   []uint32
}

// localGraph is the states that processes were seen in, up to symmetry, and the steps between them.
type localGraph struct {
	examples table[local]
	edges    table[[2]uint64]
	// next has the edges that were known when the search last started.
	next map[uint64][]uint64
}

func (g *localGraph) register(class uint64, example func() local) {
	if _, known := g.examples.get(class); !known {
		g.examples.put(class, example())
	}
}

func (g *localGraph) link(from, to uint64) {
	if from != to {
		g.edges.put(model.Mix(from, to), [2]uint64{from, to})
	}
}

// settle makes all edges seen so far count.
func (g *localGraph) settle() {
	g.next = map[uint64][]uint64{}
	for edge := range g.edges.all() {
		g.next[edge[0]] = append(g.next[edge[0]], edge[1])
	}
}

// future lists a class and all that follow it, for as long as each passes a test,
// and reports whether all did. It does not go beyond those for which done is true.
func (g *localGraph) future(class uint64, done, passes func(class uint64) bool) ([]uint64, bool) {
	all, seen := []uint64{class}, map[uint64]bool{class: true}
	for i := 0; i < len(all); i++ {
		if done(all[i]) {
			continue
		}
		if !passes(all[i]) {
			return nil, false
		}
		for _, next := range g.next[all[i]] {
			if !seen[next] {
				seen[next], all = true, append(all, next)
			}
		}
	}
	return all, true
}
