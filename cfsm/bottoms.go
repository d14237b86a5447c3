package cfsm

// bottoms returns the strongly connected components that no edge leaves, each with its states in order.
// Every fair run ends up in one of them, and then takes all of its edges.
func (x *graph) bottoms() [][]int {
	component, count := x.Components()
	hasExit := make([]bool, count)
	for s, edges := range x.Edges {
		for _, e := range edges {
			if component[e.To] != component[s] {
				hasExit[component[s]] = true
			}
		}
	}
	var bottoms [][]int
	index := map[int]int{}
	for s, c := range component {
		if hasExit[c] {
			continue
		}
		if _, known := index[c]; !known {
			index[c] = len(bottoms)
			bottoms = append(bottoms, nil)
		}
		bottoms[index[c]] = append(bottoms[index[c]], s)
	}
	return bottoms
}

// movers marks the machines that take a step from one of the states.
func (x *graph) movers(states []int) []bool {
	moves := make([]bool, len(x.machines))
	for _, s := range states {
		for _, e := range x.Edges[s] {
			moves[x.steps[e.Label].machine] = true
		}
	}
	return moves
}
