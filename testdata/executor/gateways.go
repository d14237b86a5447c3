package executor

import "slices"

// subsets lists all subsets, the empty one first.
func subsets[T any](items []T) [][]T {
	all := [][]T{nil}
	for _, item := range items {
		for _, subset := range all {
			all = append(all, append(slices.Clone(subset), item))
		}
	}
	return all
}

// branches gives the alternative sets of flows by which a node is left.
func branches(n *node) (alternatives [][]*flow) {
	if len(n.outgoing) == 0 || n.kind == parallelGateway {
		return [][]*flow{n.outgoing}
	}
	if n.kind == exclusiveGateway {
		return slices.Collect(slices.Chunk(n.outgoing, 1))
	}
	var always, optional, otherwise []*flow
	for _, f := range n.outgoing {
		switch {
		case f.isDefault:
			otherwise = append(otherwise, f)
		case f.conditional || n.kind == inclusiveGateway:
			optional = append(optional, f)
		default:
			always = append(always, f)
		}
	}
	for _, chosen := range subsets(optional) {
		if len(chosen) == 0 {
			chosen = otherwise
		}
		// The conditions are taken to be such that some flow is always taken.
		if flows := slices.Concat(always, chosen); len(flows) > 0 {
			alternatives = append(alternatives, flows)
		}
	}
	return alternatives
}

// join takes a token from each incoming flow that has one, and tells whether the gateway may fire.
func join(m marking, gateway *node) (rest marking, ready bool) {
	rest = m
	var filled, empty []*flow
	for _, f := range gateway.incoming {
		if m.has(f) {
			filled = append(filled, f)
			rest = rest.without(on(f))
		} else {
			empty = append(empty, f)
		}
	}
	if gateway.kind == parallelGateway {
		return rest, len(empty) == 0
	}
	// The standard's rule: an inclusive join waits for a token that has a path to an empty flow and none to a filled
	// one. A token at work in a node counts as being on a flow into it.
	for _, t := range m {
		if t.node.parent != gateway.parent || t.node == gateway {
			continue
		}
		paths := downstream(t.node.exits(), gateway)
		reached := func(f *flow) bool { return paths[f] }
		if slices.ContainsFunc(empty, reached) && !slices.ContainsFunc(filled, reached) {
			return rest, false
		}
	}
	return rest, true
}

func (n *node) onlyMerges() bool { return n.kind == exclusiveGateway && len(n.outgoing) == 1 }

// await gives the moves by which a node is chosen at an event-based gateway, or as the start of its pool. It looks
// through further event-based gateways, and exclusive ones that only merge; passed holds those. What waits for
// nothing, such as an exclusive split, may be chosen at any moment.
func (p *pool) await(m marking, n *node, passed []*node) (moves []move) {
	if slices.Contains(passed, n) {
		return nil
	}
	if n.kind != eventGateway && !n.onlyMerges() {
		return p.fire(m, n)
	}
	for _, f := range n.outgoing {
		switch target := f.target; {
		case target.kind == catchEvent, target.onlyMerges(), target.kind == eventGateway,
			target.kind == task && len(target.receives) > 0:
			moves = append(moves, p.await(m, target, append(slices.Clone(passed), n))...)
		default:
			moves = append(moves, move{after: m.with(on(f))})
		}
	}
	return moves
}
