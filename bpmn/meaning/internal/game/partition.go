package game

import "slices"

// withoutPassing returns the moves with the places bypassed whose token an eager move only carries on or takes away.
// The moves that did so lose their inputs, and so are never made.
func withoutPassing(r *rules, start Place) []Move {
	eager := eagerMoves(r, true)
	passes := func(p Place) bool {
		if p == start || len(r.consumers[p]) != 1 || !eager[r.consumers[p][0]] {
			return false
		}
		m := &r.Moves[r.consumers[p][0]]
		return len(m.In) == 1 && len(m.Out) <= 1 && len(m.Absent)+len(m.Optional) == 0 && m.Empty == 0
	}
	onward := func(places []Place) (out []Place) {
		for _, p := range places {
			rest := []Place{p}
			for len(rest) == 1 && passes(rest[0]) {
				rest = r.Moves[r.consumers[rest[0]][0]].Out
			}
			out = append(out, rest...)
		}
		return out
	}
	moves := slices.Clone(r.Moves)
	for i, m := range moves {
		if len(m.In) == 1 && passes(m.In[0]) {
			moves[i] = Move{}
			continue
		}
		moves[i].Out = onward(m.Out)
		moves[i].Optional = nil
		for _, group := range m.Optional {
			moves[i].Optional = append(moves[i].Optional, onward(group))
		}
	}
	return moves
}

func (m *Move) inputs() []Place { return slices.Concat(m.In, m.Read) }

func (m *Move) outputs() []Place { return slices.Concat(m.Out, slices.Concat(m.Optional...)) }

// partition gives each place a thread. A token stays in its thread until it forks, joins or meets a token of another
// thread, and the places that keep account of a scope stay with the thread that has entered it.
type partition struct {
	*Net
	// accounting marks the keepers and the idle places.
	accounting []bool
	// head is, for each place, the one with which its thread begins, or unplaced.
	head   []Place
	isHead []bool
}

const unplaced Place = -1

// threadsOf numbers the threads from 0, which is that of the start and of all places outside any scope.
func threadsOf(n *Net, start Place) (threadOf []int, count int, accounting []bool) {
	p := &partition{Net: n, accounting: slices.Clone(n.idle), isHead: make([]bool, len(n.home))}
	for _, s := range n.scopes {
		p.accounting[s.keeper] = true
	}
	order := n.flowOrder(start)
	producers := make([][]int, len(n.home))
	for i := range n.Moves {
		for _, out := range n.Moves[i].outputs() {
			producers[out] = append(producers[out], i)
		}
	}
	// The first pass cannot see along the flows that lead back. Where one brings another thread, it starts again.
	for again := true; again; {
		p.head = slices.Repeat([]Place{unplaced}, len(n.home))
		for _, place := range order {
			p.head[place] = p.headOf(place, start, producers[place])
		}
		again = false
		for _, place := range order {
			if p.headOf(place, start, producers[place]) != p.head[place] && !p.isHead[place] {
				p.isHead[place] = true
				again = true
			}
		}
	}
	threadOf = make([]int, len(n.home))
	number := map[Place]int{}
	for _, place := range order {
		if _, known := number[p.head[place]]; !known {
			number[p.head[place]] = len(number)
		}
		threadOf[place] = number[p.head[place]]
	}
	return threadOf, len(number), p.accounting
}

// headOf is the head on which the moves into a place agree, or else the place itself.
func (p *partition) headOf(place, start Place, producers []int) Place {
	if p.home[place] == 0 {
		return start
	}
	head := unplaced
	for _, i := range producers {
		m := &p.Moves[i]
		inputs := m.inputs()
		if p.accounting[place] {
			inputs = inputs[:1]
		} else if p.forks(m) {
			return place
		}
		for _, in := range inputs {
			switch {
			case p.head[in] == unplaced:
			case head == unplaced:
				head = p.head[in]
			case head != p.head[in]:
				return place
			}
		}
	}
	if head == unplaced || p.isHead[place] {
		return place
	}
	return head
}

// forks tells whether a move leaves several tokens at work, or starts one beside the token that it reads.
func (p *partition) forks(m *Move) bool {
	working := 0
	for _, out := range m.Out {
		if !p.accounting[out] {
			working++
		}
	}
	return working > 1 || len(m.Optional)+len(m.Read) > 0
}

// flowOrder lists the places to which moves lead from the start, each before those that follow it outside loops.
func (n *Net) flowOrder(start Place) []Place {
	consumers := n.Consumers()
	seen := make([]bool, len(n.home))
	var order []Place
	var visit func(Place)
	visit = func(p Place) {
		seen[p] = true
		for _, i := range slices.Backward(consumers[p]) {
			for _, next := range slices.Backward(n.Moves[i].Out) {
				if !seen[next] {
					visit(next)
				}
			}
		}
		order = append(order, p)
	}
	visit(start)
	slices.Reverse(order)
	return order
}
