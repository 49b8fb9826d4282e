package liveness

import "slices"

// graph is a directed graph: the successors of v are targets[offsets[v]:offsets[v+1]].
type graph struct {
	offsets []int64
	targets []uint32
}

func (g *graph) size() int { return len(g.offsets) - 1 }

func (g *graph) successors(v uint32) []uint32 { return g.targets[g.offsets[v]:g.offsets[v+1]] }

// cycles returns the strongly connected components that have an edge, within the
// nodes to keep. Each is sorted, and they are ordered by their first node. It
// gives up when stop says so.
func (g *graph) cycles(keep func(v uint32) bool, stop func() bool) [][]uint32 {
	// Tarjan's algorithm without recursion. A node's rank is its order of
	// discovery, lowered to the least rank that it reaches.
	const unseen, finished = 0, ^uint32(0)
	type visit struct {
		node, discovered uint32
		edge             int64
	}
	rank := make([]uint32, g.size())
	for v := range rank {
		if !keep(uint32(v)) {
			rank[v] = finished
		}
	}
	var components [][]uint32
	var path []visit
	var open []uint32
	var clock uint32
	enter := func(v uint32) {
		clock++
		rank[v] = clock
		path, open = append(path, visit{v, clock, g.offsets[v]}), append(open, v)
	}
	// Edges mostly lead to later nodes, so going backwards keeps the paths short.
	for root := len(rank) - 1; root >= 0 && !stop(); root-- {
		if rank[root] != unseen {
			continue
		}
		for enter(uint32(root)); len(path) > 0; {
			if stop() {
				return nil
			}
			top := &path[len(path)-1]
			v, end := top.node, g.offsets[top.node+1]
			for ; top.edge < end && rank[g.targets[top.edge]] != unseen; top.edge++ {
				rank[v] = min(rank[v], rank[g.targets[top.edge]])
			}
			if top.edge < end {
				enter(g.targets[top.edge])
				continue
			}
			if path = path[:len(path)-1]; rank[v] != top.discovered {
				continue
			}
			from := len(open) - 1
			for open[from] != v {
				from--
			}
			for _, member := range open[from:] {
				rank[member] = finished
			}
			if len(open)-from > 1 || slices.Contains(g.successors(v), v) {
				components = append(components, slices.Sorted(slices.Values(open[from:])))
			}
			open = open[:from]
		}
	}
	slices.SortFunc(components, func(a, b []uint32) int { return int(a[0]) - int(b[0]) })
	return components
}

// shortestPath returns the edges, as indices into targets, of a shortest path
// through kept nodes that ends with a wanted edge. There must be one.
func (g *graph) shortestPath(from uint32, keep func(v uint32) bool, wanted func(edge int64) bool) []int64 {
	type arrival struct {
		from uint32
		edge int64
	}
	reached := map[uint32]arrival{from: {}}
	for queue := []uint32{from}; len(queue) > 0; queue = queue[1:] {
		v := queue[0]
		for edge := g.offsets[v]; edge < g.offsets[v+1]; edge++ {
			target := g.targets[edge]
			if !keep(target) {
				continue
			}
			if wanted(edge) {
				path := []int64{edge}
				for ; v != from; v = reached[v].from {
					path = append(path, reached[v].edge)
				}
				slices.Reverse(path)
				return path
			}
			if _, seen := reached[target]; !seen {
				reached[target] = arrival{v, edge}
				queue = append(queue, target)
			}
		}
	}
	return nil
}

func contains(sorted []uint32, v uint32) bool {
	_, found := slices.BinarySearch(sorted, v)
	return found
}
