package mdd

// Release frees the nodes that were built since Nodes returned mark, but for those of the sets to keep, which it
// renumbers. Older sets stay as they are, and every other set becomes meaningless.
func (f *Forest) Release(mark int, keep ...*Set) {
	if mark >= len(f.nodes) {
		return
	}
	const needed = terminal // any number but Empty, until the node has its new one
	number := make([]Set, len(f.nodes))
	for _, s := range keep {
		number[*s] = needed
	}
	// A node is younger than its children, so one pass marks and one pass moves.
	for s := len(f.nodes) - 1; s >= mark; s-- {
		if number[s] == needed {
			for _, a := range f.arcsOf(Set(s)) {
				number[a.child] = needed
			}
		}
	}
	for s := range mark {
		number[s] = Set(s)
	}
	nodes, arcs := f.nodes[:mark], f.arcs[:f.nodes[mark].first]
	for s := mark; s < len(f.nodes); s++ {
		if number[s] == Empty {
			continue
		}
		first := len(arcs)
		for _, a := range f.arcsOf(Set(s)) {
			arcs = append(arcs, arc{a.value, number[a.child]})
		}
		number[s] = Set(len(nodes))
		nodes = append(nodes, node{f.nodes[s].level, int32(first), int32(len(arcs))})
	}
	f.nodes, f.arcs = nodes, arcs
	for _, s := range keep {
		*s = number[*s]
	}
	clear(f.memos)
	clear(f.unique)
	f.index()
}
