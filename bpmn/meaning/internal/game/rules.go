package game

import "slices"

// Marking lists the place of each token, in order.
type Marking []Place

func (m Marking) has(p Place) bool {
	_, found := slices.BinarySearch(m, p)
	return found
}

// overflows finds a place with more tokens than the bound.
func (m Marking) overflows(bound int) (Place, bool) {
	for i := bound; i < len(m); i++ {
		if m[i] == m[i-bound] {
			return m[i], true
		}
	}
	return 0, false
}

// rules says which moves a marking enables and what they do.
type rules struct {
	*Net
	takers [][]int
	// upstream holds, for each input of an inclusive join, the places whose tokens can still get there.
	upstream map[Place]map[Place]bool
}

func newRules(n *Net) *rules {
	r := &rules{Net: n, takers: n.Takers(), upstream: map[Place]map[Place]bool{}}
	var givers [][]int
	for join, m := range n.Moves {
		if !m.Inclusive {
			continue
		}
		if givers == nil {
			givers = make([][]int, len(n.home))
			for i, giver := range n.Moves {
				for _, p := range giver.Out {
					givers[p] = append(givers[p], i)
				}
			}
		}
		for _, input := range m.In {
			r.upstream[input] = map[Place]bool{input: true}
			for todo := []Place{input}; len(todo) > 0; todo = todo[1:] {
				for _, i := range givers[todo[0]] {
					for _, p := range slices.Concat(n.Moves[i].In, n.Moves[i].Read) {
						if i != join && !r.upstream[input][p] && !n.idle[p] && n.Inside(p, n.home[input]) {
							r.upstream[input][p], todo = true, append(todo, p)
						}
					}
				}
			}
		}
	}
	return r
}

func (r *rules) enables(m Marking, move *Move) bool {
	if move.Inclusive {
		return r.joins(m, move.In)
	}
	for _, places := range [][]Place{move.In, move.Read} {
		for _, p := range places {
			if !m.has(p) {
				return false
			}
		}
	}
	return !slices.ContainsFunc(move.Absent, m.has) &&
		(move.Empty == 0 || !slices.ContainsFunc(m, func(p Place) bool { return !r.idle[p] && r.Inside(p, move.Empty) }))
}

// joins is the standard's rule: every token that can reach an empty input can also reach a filled one.
func (r *rules) joins(m Marking, inputs []Place) bool {
	for _, token := range m {
		awaited, spare := false, false
		for _, input := range inputs {
			if r.upstream[input][token] {
				awaited, spare = awaited || !m.has(input), spare || m.has(input)
			}
		}
		if awaited && !spare {
			return false
		}
	}
	return slices.ContainsFunc(inputs, m.has)
}

// enabled appends the moves that the marking enables, each once.
func (r *rules) enabled(moves []int, m Marking) []int {
	for at, p := range m {
		if at > 0 && m[at-1] == p {
			continue
		}
		for _, i := range r.takers[p] {
			move := &r.Moves[i]
			first := move.Read
			if len(move.In) > 0 {
				first = move.In
			}
			if first[max(0, slices.IndexFunc(first, m.has))] == p && r.enables(m, move) {
				moves = append(moves, i)
			}
		}
	}
	return moves
}

func (r *rules) fire(m Marking, move *Move) Marking {
	next := append(make(Marking, 0, len(m)+len(move.Out)), m...)
	for _, p := range move.In {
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

// alone tells whether the move's tokens are the only thread.
func (r *rules) alone(m Marking, move *Move) bool {
	others := 0
	for _, p := range m {
		if !r.keeps(p, r.home[move.In[0]]) {
			others++
		}
	}
	return others == len(move.In)
}

// hasty marks the moves that may go first; see the package's documentation. With patient, those that arm a receive
// may not.
func (r *rules) hasty(patient bool) []bool {
	arms := func(p Place) bool {
		return patient && slices.ContainsFunc(r.takers[p], func(i int) bool { return r.Moves[i].Sender != "" })
	}
	private := make([]bool, len(r.home))
	for p, takers := range r.takers {
		private[p] = len(takers) > 0 && !slices.ContainsFunc(takers, func(i int) bool {
			m := &r.Moves[i]
			return m.Visible || m.Pace == Lazy || m.Inclusive || len(m.Read) > 0 || m.Clear != m.Empty ||
				len(takers) > 1 && (len(m.In) > 1 || len(m.Absent) > 0) || slices.ContainsFunc(m.Out, arms)
		})
	}
	// A private place drains if its token can get to the end, or to places that are not private.
	trapped, givers := slices.Clone(private), make([][]int, len(r.home))
	todo := make([]int, len(r.Moves))
	for i := range r.Moves {
		todo[i] = i
		for _, p := range r.Moves[i].Out {
			givers[p] = append(givers[p], i)
		}
	}
	for len(todo) > 0 {
		m := &r.Moves[todo[len(todo)-1]]
		if todo = todo[:len(todo)-1]; slices.ContainsFunc(m.Out, func(p Place) bool { return trapped[p] }) {
			continue
		}
		for _, p := range m.In {
			if trapped[p] {
				trapped[p], todo = false, append(todo, givers[p]...)
			}
		}
	}
	hasty := make([]bool, len(r.Moves))
	for i := range r.Moves {
		in := r.Moves[i].In
		hasty[i] = len(in) > 0 && !slices.ContainsFunc(in, func(p Place) bool { return !private[p] || trapped[p] })
	}
	return hasty
}
