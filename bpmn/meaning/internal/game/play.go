package game

import (
	"encoding/binary"
	"errors"
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// TokenBound is how many tokens may wait at one place.
const TokenBound = 3

// Haste says which silent moves go first.
type Haste uint8

const (
	// None interleaves every move. It is the baseline for the others.
	None Haste = iota
	// Steps makes the silent moves that have no alternative.
	Steps
	// Decisions also makes silent choices before anything else, which keeps the runs but not when they branch.
	Decisions
)

// Graph is the reachable markings. Its labels index the net's Moves, and its final state is the empty marking.
type Graph struct {
	lts.Automaton
	Markings []Marking
	// Cut is the state that stands for all markings with more than Bound tokens on a place, or -1. Crowded is such
	// a place.
	Cut, Bound int
	Crowded    Place
}

var errRivalReceives = errors.New("two threads wait for one sender")

// crowdedStates is the size from which a net that multiplies its tokens is played with fewer of them.
const crowdedStates = 4000

var errCrowded = errors.New("too many markings with several tokens on a place")

// Play builds the graph of a settled net. It returns [lts.ErrEntangled] if an Alone move has company.
func (n *Net) Play(budget lts.Budget, start Place, haste Haste) (*Graph, error) {
	r := newRules(n)
	for p := (player{rules: r, haste: haste, hasty: r.hasty(false), wary: haste != None, bound: TokenBound}); ; {
		switch g, err := p.play(budget, start); {
		case errors.Is(err, errRivalReceives):
			p.hasty, p.wary = r.hasty(true), false
		case errors.Is(err, errCrowded):
			p.bound--
		case err == nil && haste != None:
			g.bypass(n)
			return g, nil
		default:
			return g, err
		}
	}
}

type player struct {
	*rules
	haste Haste
	hasty []bool
	// wary says that hasty moves may arm a receive.
	wary  bool
	bound int

	graph  *Graph
	number map[string]int
	key    []byte
	moves  []int
}

func (p *player) play(budget lts.Budget, start Place) (*Graph, error) {
	p.graph, p.number = &Graph{Cut: -1, Bound: p.bound}, map[string]int{}
	p.intern(Marking{start})
	var moves []int
	for s := 0; s < p.graph.Len(); s++ {
		m := p.graph.Markings[s]
		if err := budget.Check(p.graph.Len() * (2 + len(m)/4)); err != nil {
			return nil, err
		}
		if p.graph.Cut >= 0 && p.bound > 1 && p.graph.Len() > crowdedStates {
			return nil, errCrowded
		}
		moves = p.foremost(p.enabled(moves[:0], m))
		for at, i := range moves {
			move := &p.Moves[i]
			if move.Alone && !p.alone(m, move) {
				return nil, lts.ErrEntangled
			}
			if p.wary && move.Sender != "" && slices.ContainsFunc(moves[:at], func(j int) bool {
				return p.Moves[j].Sender == move.Sender && !slices.Equal(p.Moves[j].In, move.In)
			}) {
				return nil, errRivalReceives
			}
			p.graph.AddEdge(s, lts.Label(i), p.intern(p.fire(m, move)))
		}
	}
	return p.graph, nil
}

// foremost narrows enabled moves to those that go first: one that is certain, or else the branches of one decision.
func (p *player) foremost(moves []int) []int {
	if at := p.certain(moves); at >= 0 {
		return moves[at : at+1]
	}
	at := slices.IndexFunc(moves, func(i int) bool { return p.hasty[i] })
	if at < 0 || p.haste != Decisions || p.joining(moves) {
		return moves
	}
	place := p.Moves[moves[at]].In[0]
	return slices.DeleteFunc(moves, func(i int) bool { return !slices.Contains(p.Moves[i].In, place) })
}

func (p *player) joining(moves []int) bool {
	return slices.ContainsFunc(moves, func(i int) bool { return p.Moves[i].Inclusive })
}

// certain finds an enabled move that is made at once, or returns -1.
func (p *player) certain(moves []int) int {
	if at := slices.IndexFunc(moves, func(i int) bool { return p.Moves[i].Pace == Urgent }); at >= 0 || p.haste == None || p.joining(moves) {
		return at
	}
	return slices.IndexFunc(moves, func(i int) bool { return p.hasty[i] && len(p.takers[p.Moves[i].In[0]]) == 1 })
}

// intern makes the certain moves and numbers the marking where they stop.
func (p *player) intern(m Marking) int {
	// Without a cycle no move is made more often than it has tokens; the limit only guards against urgent cycles.
	for range len(p.Moves) * (TokenBound + 1) {
		p.moves = p.enabled(p.moves[:0], m)
		at := p.certain(p.moves)
		if at < 0 {
			break
		}
		m = p.fire(m, &p.Moves[p.moves[at]])
	}
	if crowded, overflows := m.overflows(p.bound); overflows {
		if p.graph.Cut < 0 {
			p.graph.Crowded = crowded
			p.graph.Cut, p.graph.Markings = p.graph.AddState(false), append(p.graph.Markings, nil)
		}
		return p.graph.Cut
	}
	p.key = p.key[:0]
	for _, place := range m {
		p.key = binary.AppendVarint(p.key, int64(place))
	}
	n, known := p.number[string(p.key)]
	if !known {
		n = p.graph.AddState(len(m) == 0)
		p.number[string(p.key)], p.graph.Markings = n, append(p.graph.Markings, m)
	}
	return n
}

// bypass leads edges past the states whose moves are all silent and all come to the same, and drops those states.
func (g *Graph) bypass(n *Net) {
	onward := make([]int, g.Len())
	for s := range onward {
		onward[s] = s
	}
	resolve := func(s int) int {
		for onward[s] != s {
			onward[s] = onward[onward[s]]
			s = onward[s]
		}
		return s
	}
	for s := g.Len() - 1; s > 0; s-- {
		to := s
		for _, e := range g.Edges[s] {
			next := resolve(e.To)
			if n.Moves[e.Label].Visible || to != s && next != s && next != to {
				to = s
				break
			}
			if next != s {
				to = next
			}
		}
		onward[s] = to
	}
	kept, number := &Graph{Cut: -1, Bound: g.Bound, Crowded: g.Crowded}, make([]int, g.Len())
	for s := range g.Edges {
		if resolve(s) == s {
			number[s], kept.Markings = kept.AddState(g.Final[s]), append(kept.Markings, g.Markings[s])
			kept.Edges[number[s]] = g.Edges[s]
		}
	}
	for _, edges := range kept.Edges {
		for i, e := range edges {
			edges[i].To = number[resolve(e.To)]
		}
	}
	if g.Cut >= 0 {
		kept.Cut = number[g.Cut]
	}
	*g = *kept
}
