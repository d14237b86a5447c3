package executor

import (
	"cmp"
	"slices"
)

// sharing makes an exclusive gateway one side of a shared decision.
type sharing struct{ pair, side int }

// decision is a branch that one side has taken, and the other has yet to take.
type decision struct {
	sharing
	label string
}

func (s *system) shareDecisions(pairs [][2]string) {
	for _, p := range s.pools {
		for _, n := range p.nodes {
			for pair, ids := range pairs {
				if side := slices.Index(ids[:], n.get("id")); side >= 0 {
					n.sharing = &sharing{pair: pair, side: side}
				}
			}
		}
	}
}

// decide gives the moves of a gateway that shares its decisions. Its token has been taken from the marking.
func decide(m marking, gateway *node) (moves []move) {
	for _, f := range gateway.outgoing {
		taken := &decision{sharing: *gateway.sharing, label: f.label}
		moves = append(moves, move{after: m.with(on(f)), decision: taken})
	}
	return moves
}

// precedent finds the oldest decision of the other side that this side has not followed yet.
func (d decision) precedent(open []decision) (decision, bool) {
	for _, other := range open {
		if other.pair == d.pair && other.side != d.side {
			return other, true
		}
	}
	return decision{}, false
}

func (d decision) agreesWith(open []decision) bool {
	precedent, found := d.precedent(open)
	return !found || precedent.label == d.label
}

// settle gives the decisions that are open after this one.
func (d decision) settle(open []decision) []decision {
	if precedent, found := d.precedent(open); found {
		return withoutFirst(open, precedent)
	}
	open = slices.Concat(open, []decision{d})
	slices.SortStableFunc(open, func(a, b decision) int { return cmp.Compare(a.pair, b.pair) })
	return open
}
