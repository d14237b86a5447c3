package network

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/internal/mdd"
)

// game is two networks in one forest. The first moves, and the second must follow. A state of the forest is a pair.
type game struct {
	*mdd.Forest
	first, second *Space
	joint         [][]*mdd.Event // by move of the first: that move together with each answer
	reached       mdd.Set
	good          mdd.Set // the pairs that are not dropped
	drops         []drop
}

// drop is one step towards the greatest simulation.
type drop struct {
	before mdd.Set // the good pairs before it
	lost   mdd.Set // the pairs in which the move has no answer
	move   int     // of the first network, or ending
}

const ending = -1

func newGame(a, b Network, check func(states int) error) (*game, error) {
	b = b.shifted(len(a.Final))
	answers := b.byLabel()
	var touched [][]int
	for _, answer := range answers[Silent] {
		touched = append(touched, b.Moves[answer].components())
	}
	for _, m := range a.Moves {
		if m.Label == Silent || answers[m.Label] == nil {
			touched = append(touched, m.components())
			continue
		}
		for _, answer := range answers[m.Label] {
			touched = append(touched, append(m.components(), b.Moves[answer].components()...))
		}
		if len(touched) > maxJointMoves {
			return nil, ErrUndecided
		}
	}
	sizes := append(a.sizes(), b.sizes()...)
	f := mdd.New(sizes, mdd.Order(len(sizes), touched), check)
	g := &game{Forest: f, first: newSpace(f, a, 0), second: newSpace(f, b, len(a.Final))}
	g.joint = make([][]*mdd.Event, len(a.Moves))
	for i, m := range a.Moves {
		for _, answer := range answers[m.Label] {
			if m.Label != Silent {
				g.joint[i] = append(g.joint[i], f.Event(slices.Concat(m.Effects, b.Moves[answer].Effects)...))
			}
		}
	}
	events := slices.Concat(g.first.eventsOf(Silent), g.second.eventsOf(Silent), slices.Concat(g.joint...))
	g.reached = f.Relation(events).Forward(g.initial(), f.All())
	for _, side := range []*Space{g.first, g.second} {
		if side.network.Completing {
			// No state that trimming drops leads to one that it keeps, so it can be done after the search.
			side.explore()
			g.reached = f.Intersection(g.reached, side.Kept)
		}
	}
	g.good = g.reached
	return g, f.Err()
}

func (g *game) initial() mdd.Set { return g.Intersection(g.first.initial, g.second.initial) }

func (g *game) won() bool { return g.Meets(g.initial(), g.good) }

// Meets tells whether two sets share a pair.
func (g *game) Meets(a, b mdd.Set) bool { return g.first.Meets(a, b) }

// plainlyWon is a cheap sufficient test. If from every pair the second network can silently get to where it offers
// all that the first does, then the reached pairs are a simulation as they stand.
func (g *game) plainlyWon() bool {
	if g.second.trimmed {
		return false // what it offers may lead to a state that is not kept
	}
	var demands []mdd.Demand
	for i, m := range g.first.network.Moves {
		if m.Label != Silent {
			demands = append(demands, mdd.Demand{If: g.first.events[i], Then: g.second.eventsOf(m.Label)})
		}
	}
	endsAlone := g.Difference(g.Intersection(g.reached, g.first.Final), g.second.Final)
	unmet := g.Union(g.Unmet(g.reached, demands), endsAlone)
	return g.won() && g.second.silent.Backward(g.Difference(g.reached, unmet), g.reached) == g.reached
}

// refine drops pairs until the rest is a simulation, or until enough says so.
func (g *game) refine(enough func() bool) {
	g.demand(ending, g.Intersection(g.good, g.first.Final), g.Intersection(g.reached, g.second.Final))
	var moves []int
	for i, m := range g.first.network.Moves {
		if m.Label != Silent {
			moves = append(moves, i)
		}
	}
	checked := slices.Repeat([]int{-1}, len(g.joint)) // by move: the number of drops when it was last looked at
	mark := g.Nodes()
	live := mark
	for before := -1; before != len(g.drops) && g.Err() == nil; {
		before = len(g.drops)
		// Losses travel against the moves. Turning round each time serves moves that are listed either way.
		slices.Reverse(moves)
		for _, move := range moves {
			if enough() {
				return
			}
			if checked[move] != len(g.drops) {
				checked[move] = len(g.drops)
				g.demandMove(move)
			}
			if g.Nodes() > live+max(spareNodes, live/2) {
				g.release(mark)
				live = g.Nodes()
			}
		}
	}
}

// spareNodes, some 15 MB, are allowed to pile up. Freeing them also forgets results that may be of use again.
const spareNodes = 1 << 19

func (g *game) release(mark int) {
	keep := []*mdd.Set{&g.good}
	for i := range g.drops {
		keep = append(keep, &g.drops[i].before, &g.drops[i].lost)
	}
	g.Release(mark, keep...)
}

func (g *game) demandMove(move int) {
	asked := g.Enabling(g.good, g.first.events[move])
	if g.first.trimmed {
		asked = g.Intersection(asked, g.Preimage(g.first.Kept, g.first.events[move]))
	}
	answered := mdd.Empty
	for _, joint := range g.joint[move] {
		answered = g.Union(answered, g.Preimage(g.good, joint))
	}
	g.demand(move, asked, answered)
}

// demand drops the asked pairs from which the second network cannot silently get to an answered one, and all pairs
// from which the first can silently get to those.
func (g *game) demand(move int, asked, answered mdd.Set) {
	lost := g.Difference(asked, answered)
	if lost != mdd.Empty {
		lost = g.Difference(lost, g.second.silent.Backward(answered, g.reached))
	}
	if lost != mdd.Empty {
		g.drops = append(g.drops, drop{before: g.good, lost: lost, move: move})
		g.good = g.Difference(g.good, g.first.silent.Backward(lost, g.good))
	}
}

// suspect returns a run of the first network that the second is likely to lack. It plays the moves for which pairs
// were dropped, each time against the state of the second network that held out longest.
func (g *game) suspect() (run []int) {
	theirs := g.second.Start()
	pairs := g.Intersection(theirs, g.first.initial)
	for met := map[mdd.Set]bool{}; !met[pairs] && !g.Meets(pairs, g.good); {
		met[pairs] = true
		last, _ := slices.BinarySearchFunc(g.drops, pairs, func(d drop, pairs mdd.Set) int {
			if g.Meets(d.before, pairs) {
				return -1
			}
			return 1
		})
		if last == 0 {
			break
		}
		d := g.drops[last-1]
		losing := g.Intersection(g.first.silent.Forward(pairs, d.before), d.lost)
		if d.move == ending || losing == mdd.Empty {
			break
		}
		label := g.first.network.Moves[d.move].Label
		run = append(run, label)
		theirs = g.second.Step(theirs, label)
		ours := g.Pick(g.Image(losing, g.first.events[d.move]))
		if ours == nil {
			break
		}
		conditions := make([]mdd.Condition, len(g.first.network.Final))
		for c := range conditions {
			conditions[c] = mdd.Condition{Variable: c, Values: ours[c : c+1]}
		}
		pairs = g.Where(theirs, conditions...)
	}
	return run
}
