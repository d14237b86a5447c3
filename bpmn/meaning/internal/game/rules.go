package game

import "slices"

// rules says which moves a marking enables and what they do.
type rules struct {
	*Net
	consumers, producers [][]int
	// upstream holds, for each input of an inclusive join, the places whose tokens can still get there.
	upstream map[Place]map[Place]bool
}

func newRules(n *Net) *rules {
	r := &rules{Net: n, consumers: n.Consumers(), producers: n.producers(), upstream: map[Place]map[Place]bool{}}
	for join := range n.Moves {
		if !n.Moves[join].Inclusive {
			continue
		}
		for _, input := range n.Moves[join].In {
			r.upstream[input] = r.upstreamOf(input, join)
		}
	}
	return r
}

// upstreamOf searches backwards from an input, within its scope and not through the join itself. The keeper of an
// inner scope stands for the tokens in it.
func (r *rules) upstreamOf(input Place, join int) map[Place]bool {
	r.Halt.Check()
	found := map[Place]bool{input: true}
	for todo := []Place{input}; len(todo) > 0; todo = todo[1:] {
		for _, i := range r.producers[todo[0]] {
			if i == join {
				continue
			}
			for _, p := range slices.Concat(r.Moves[i].In, r.Moves[i].Read) {
				if !found[p] && !r.idle[p] && r.home[p] == r.home[input] {
					found[p] = true
					todo = append(todo, p)
				}
			}
		}
	}
	return found
}

// appendEnabled appends the moves that the marking enables, each once.
func (r *rules) appendEnabled(moves []int, m Marking) []int {
	const tokensPerCheck = 16 // so that a usual marking costs one
	for at, p := range m {
		if at%tokensPerCheck == 0 {
			r.Halt.Check()
		}
		if at > 0 && m[at-1] == p {
			continue
		}
		for _, i := range r.consumers[p] {
			move := &r.Moves[i]
			if firstMarked(m, move) == p && r.enables(m, move) {
				moves = append(moves, i)
			}
		}
	}
	return moves
}

// firstMarked is the one place under which a move with several inputs is listed.
func firstMarked(m Marking, move *Move) Place {
	inputs := move.In
	if len(inputs) == 0 {
		inputs = move.Read
	}
	return inputs[max(0, slices.IndexFunc(inputs, m.has))]
}

func (r *rules) enables(m Marking, move *Move) bool {
	if move.Inclusive {
		return r.enablesJoin(m, move.In)
	}
	needed := 0
	for at, p := range move.In {
		if at > 0 && move.In[at-1] != p {
			needed = 0
		}
		needed++
		if !m.holds(p, needed) {
			return false
		}
	}
	if len(move.AnyOf) > 0 && !slices.ContainsFunc(move.AnyOf, m.has) {
		return false
	}
	for _, p := range move.Read {
		if !m.has(p) {
			return false
		}
	}
	if slices.ContainsFunc(move.Absent, m.has) {
		return false
	}
	return move.Empty == 0 || !r.busy(m, move.Empty)
}

func (r *rules) busy(m Marking, s Scope) bool {
	return slices.ContainsFunc(m, func(p Place) bool { return !r.idle[p] && r.Inside(p, s) })
}

// enablesJoin is the standard's rule: every token that can reach an empty input can also reach a filled one.
func (r *rules) enablesJoin(m Marking, inputs []Place) bool {
	for _, token := range m {
		r.Halt.Check()
		var reachesEmpty, reachesFilled bool
		for _, input := range inputs {
			switch {
			case !r.upstream[input][token]:
			case m.has(input):
				reachesFilled = true
			default:
				reachesEmpty = true
			}
		}
		if reachesEmpty && !reachesFilled {
			return false
		}
	}
	return slices.ContainsFunc(inputs, m.has)
}

// fire returns the marking after an enabled move.
func (r *rules) fire(m Marking, move *Move) Marking {
	next := append(make(Marking, 0, len(m)+len(move.Out)), m...)
	for _, p := range move.In {
		// Only an inclusive join finds an input empty.
		if at, found := slices.BinarySearch(next, p); found {
			next = slices.Delete(next, at, at+1)
		}
	}
	if move.Clear != 0 {
		next = slices.DeleteFunc(next, func(p Place) bool { return r.Inside(p, move.Clear) })
	}
	next = append(next, move.Out...)
	slices.Sort(next)
	return next
}
