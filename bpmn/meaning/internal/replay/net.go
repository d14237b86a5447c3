package replay

import (
	"encoding/binary"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/game"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// move is a move of a token net with its message, or with [lts.Tau].
type move struct {
	*game.Move
	label lts.Label
	// follows says that the move only happens together with another net's send.
	follows bool
	// reach is for an inclusive join: the inputs that a token on each place can get to.
	reach map[game.Place][]game.Place
}

// needs lists the places that the move takes from or reads.
func (m *move) needs() []game.Place {
	if len(m.Read) == 0 {
		return m.In
	}
	return slices.Concat(m.In, m.Read)
}

// net is the token net of a pool or of the diagram. The places from firstBuffer on hold messages that wait.
type net struct {
	role        cfsm.Role
	drawn       *game.Net
	start       game.Place
	firstBuffer game.Place
	moves       []move
	// restarts says that the pool may rest at its start, and returns there when it has ended.
	restarts bool

	// These list moves by place: those that take or read its token, fill it, or depend on it in another way.
	takers, givers, watchers [][]int
	byLabel                  map[lts.Label][]int
	joins, clearers          []int
	hasUrgent                bool
}

// index fills the tables, for so many places.
func (n *net) index(places int) {
	n.takers, n.givers, n.watchers = make([][]int, places), make([][]int, places), make([][]int, places)
	n.byLabel = map[lts.Label][]int{}
	note := func(table [][]int, places []game.Place, i int) {
		for _, p := range places {
			if list := table[p]; len(list) == 0 || list[len(list)-1] != i {
				table[p] = append(list, i)
			}
		}
	}
	for i := range n.moves {
		m := &n.moves[i]
		note(n.takers, m.needs(), i)
		note(n.givers, m.Out, i)
		note(n.watchers, m.Absent, i)
		note(n.watchers, m.AnyOf, i)
		if m.label != lts.Tau {
			n.byLabel[m.label] = append(n.byLabel[m.label], i)
		}
		if m.Inclusive {
			n.joins = append(n.joins, i)
		}
		// A move that has waited for its scope to be empty interrupts nobody.
		if m.Clear != 0 && m.Clear != m.Empty {
			n.clearers = append(n.clearers, i)
		}
		n.hasUrgent = n.hasUrgent || m.Pace == game.Urgent
	}
	for _, join := range n.joins {
		n.moves[join].reach = n.reachOf(join)
	}
}

// reachOf searches backwards from each input of a join, within its scope and not through the join itself.
func (n *net) reachOf(join int) map[game.Place][]game.Place {
	reach := map[game.Place][]game.Place{}
	for _, input := range n.moves[join].In {
		for todo := []game.Place{input}; len(todo) > 0; todo = todo[1:] {
			p := todo[0]
			met := len(reach[p]) > 0 && reach[p][len(reach[p])-1] == input
			if met || !n.isBusy(p) || n.drawn.Home(p) != n.drawn.Home(input) {
				continue
			}
			reach[p] = append(reach[p], input)
			for _, i := range n.givers[p] {
				if i != join {
					todo = append(todo, n.moves[i].needs()...)
				}
			}
		}
	}
	return reach
}

func (n *net) isBusy(p game.Place) bool { return p < n.firstBuffer && n.drawn.KeepsBusy(p) }

func (n *net) isInside(p game.Place, s game.Scope) bool {
	return p < n.firstBuffer && n.drawn.Inside(p, s)
}

// marking lists the place of each token, in order. It is never changed.
type marking []game.Place

func (m marking) has(p game.Place) bool {
	_, found := slices.BinarySearch(m, p)
	return found
}

func (m marking) appendKey(key []byte) []byte {
	key = binary.AppendUvarint(key, uint64(len(m)))
	for _, p := range m {
		key = binary.AppendVarint(key, int64(p))
	}
	return key
}

func (n *net) isFinal(m marking) bool {
	return len(m) == 0 || n.restarts && len(m) == 1 && m[0] == n.start
}

// obstacle is why a move is not enabled. It stays until one of the places gets a token, or the token leaves.
type obstacle struct {
	empty    []game.Place
	token    game.Place
	hasToken bool
}

func inTheWay(p game.Place) obstacle { return obstacle{token: p, hasToken: true} }

// check tells whether a move is enabled, and if not, why.
func (n *net) check(m marking, move *move) (why obstacle, enabled bool) {
	if move.Inclusive {
		return checkJoin(m, move)
	}
	earlier := 0 // tokens that the move takes from the same place
	for i, p := range move.In {
		if earlier++; i == 0 || move.In[i-1] != p {
			earlier = 0
		}
		if first, _ := slices.BinarySearch(m, p); first+earlier >= len(m) || m[first+earlier] != p {
			return obstacle{empty: move.In[i : i+1]}, false
		}
	}
	if i := slices.IndexFunc(move.Read, func(p game.Place) bool { return !m.has(p) }); i >= 0 {
		return obstacle{empty: move.Read[i : i+1]}, false
	}
	if len(move.AnyOf) > 0 && !slices.ContainsFunc(move.AnyOf, m.has) {
		return obstacle{empty: move.AnyOf}, false
	}
	if i := slices.IndexFunc(move.Absent, m.has); i >= 0 {
		return inTheWay(move.Absent[i]), false
	}
	if move.Empty != 0 {
		occupies := func(p game.Place) bool { return n.isBusy(p) && n.isInside(p, move.Empty) }
		if i := slices.IndexFunc(m, occupies); i >= 0 {
			return inTheWay(m[i]), false
		}
	}
	return obstacle{}, true
}

// checkJoin is the standard's rule: every token that can reach an input can reach a filled one.
func checkJoin(m marking, join *move) (why obstacle, enabled bool) {
	for _, p := range m {
		inputs := join.reach[p]
		if len(inputs) > 0 && !slices.ContainsFunc(inputs, m.has) {
			return obstacle{empty: inputs, token: p, hasToken: true}, false
		}
		enabled = enabled || len(inputs) > 0
	}
	return obstacle{empty: join.In}, enabled
}

func (n *net) enables(m marking, i int) bool {
	_, enabled := n.check(m, &n.moves[i])
	return enabled
}

// enabled lists the moves that a marking enables, but for those that need no token.
func (n *net) enabled(m marking) (moves []int) {
	for _, p := range m {
		for _, i := range n.takers[p] {
			if !slices.Contains(moves, i) && n.enables(m, i) {
				moves = append(moves, i)
			}
		}
	}
	return moves
}

// fire returns the marking after an enabled move.
func (n *net) fire(m marking, i int) marking {
	move := &n.moves[i]
	next := append(make(marking, 0, len(m)+len(move.Out)), m...)
	for _, p := range move.In {
		if at, found := slices.BinarySearch(next, p); found {
			next = slices.Delete(next, at, at+1)
		}
	}
	if move.Clear != 0 {
		next = slices.DeleteFunc(next, func(p game.Place) bool { return n.isInside(p, move.Clear) })
	}
	for _, p := range move.Out {
		at, _ := slices.BinarySearch(next, p)
		next = slices.Insert(next, at, p)
	}
	if n.restarts && (len(next) == 0 || next[0] >= n.firstBuffer) {
		next = slices.Insert(next, 0, n.start)
	}
	return next
}

// advance fires a move, and then the urgent ones. It tells visit of each.
func (n *net) advance(m marking, i int, visit func(move int)) marking {
	// Urgent moves form no cycle in any drawing, so the count only guards against a fault.
	for range len(n.moves) * game.TokenBound {
		m = n.fire(m, i)
		visit(i)
		if i = n.urgent(m); i < 0 {
			break
		}
	}
	return m
}

// urgent finds an enabled move that is made at once, or returns -1.
func (n *net) urgent(m marking) int {
	if !n.hasUrgent {
		return -1
	}
	for _, p := range m {
		for _, i := range n.takers[p] {
			if n.moves[i].Pace == game.Urgent && n.enables(m, i) {
				return i
			}
		}
	}
	return -1
}

// mayIdle tells whether the net could go round a loop without messages. Such a pool counts as ended.
func (n *net) mayIdle() bool {
	flows := &lts.Automaton{Edges: make([][]lts.Edge, len(n.takers)+len(n.moves))}
	flows.Final = make([]bool, len(flows.Edges))
	for i, m := range n.moves {
		if m.label != lts.Tau || slices.ContainsFunc(m.In, func(p game.Place) bool { return p >= n.firstBuffer }) {
			continue
		}
		if len(m.In) == 0 {
			return true
		}
		for _, p := range m.In {
			flows.AddEdge(int(p), lts.Tau, len(n.takers)+i)
		}
		for _, p := range m.Out {
			flows.AddEdge(len(n.takers)+i, lts.Tau, int(p))
		}
	}
	return slices.Contains(flows.OnCycle(), true)
}
