package petri

import "slices"

// cell is a position in a grid.
type cell struct{ column, row int }

// cells gives each place and transition a cell of its own. Every arc points to the right unless it closes a loop, and
// a node stays in the row of its predecessor where that is free.
func (n *Net) cells() (places, transitions []cell) {
	next := n.successors()
	all := make([]cell, len(next))
	placed := make([]bool, len(next))
	freeRow := map[int]int{} // by column
	for _, node := range reversePostorder(next, int(n.Start)) {
		at := &all[node]
		at.row = max(at.row, freeRow[at.column])
		freeRow[at.column] = at.row + 1
		placed[node] = true
		for _, later := range next[node] {
			if placed[later] {
				continue
			}
			if isFirstArc := all[later].column == 0; isFirstArc || at.row < all[later].row {
				all[later].row = at.row
			}
			all[later].column = max(all[later].column, at.column+1)
		}
	}
	return all[:n.Places], all[n.Places:]
}

// successors is the net as a graph, in which the transitions are numbered after the places.
func (n *Net) successors() [][]int {
	next := make([][]int, n.Places+len(n.Transitions))
	for i, t := range n.Transitions {
		node := n.Places + i
		for _, p := range t.In {
			next[p] = append(next[p], node)
		}
		for _, p := range t.Out {
			next[node] = append(next[node], int(p))
		}
	}
	return next
}

// reversePostorder lists all nodes so that only an arc which closes a loop leads to an earlier one.
func reversePostorder(next [][]int, start int) (order []int) {
	seen := make([]bool, len(next))
	var visit func(int)
	visit = func(node int) {
		if seen[node] {
			return
		}
		seen[node] = true
		for _, later := range slices.Backward(next[node]) {
			visit(later)
		}
		order = append(order, node)
	}
	visit(start)
	for node := range next {
		visit(node)
	}
	slices.Reverse(order)
	return order
}
