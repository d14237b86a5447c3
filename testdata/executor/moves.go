package executor

import "slices"

// action is the sort of a move.
type action int

const (
	// silent is a step that needs nothing.
	silent action = iota
	// occur is a timer, a condition or another event that may come at any moment.
	occur
	// escape is an error, escalation or cancellation that nothing throws.
	escape
	send
	receive
	throwSignal
	catchSignal
	// exchange is a send and its receive as one step of a synchronous run.
	exchange
)

// move is a step of one pool.
type move struct {
	action  action
	message *message
	// number, unless 0, is that of the only instance at the other end that is meant. letter is what a receive takes.
	number int
	letter letter
	// event is the node that throws or catches a signal.
	event *node
	// entered is the node whose waiting token the move takes, if any, and via the flow that the token is on.
	entered *node
	via     *flow
	// decision is nil unless the move is a shared decision.
	decision *decision
	after    marking
	// to is the state of after.
	to *state
}

// state is a marking, with its moves once they have been asked for.
type state struct {
	number  int
	marking marking
	moves   []move
	known   bool
	// overflows says that the state is beyond the bound on tokens.
	overflows bool
}

func (p *pool) state(m marking) *state {
	key := m.key()
	if p.states[key] == nil {
		p.states[key] = &state{number: len(p.states), marking: m, overflows: m.overflows()}
	}
	return p.states[key]
}

// rests tells whether a pool has ended, or is free not to start.
func (p *pool) rests(s *state) bool {
	if len(s.marking) == 0 {
		return p.serves
	}
	return s.marking[0].ended
}

func (p *pool) movesFrom(s *state) []move {
	if !s.known {
		s.known = true
		s.moves = p.moves(s.marking)
		for i := range s.moves {
			s.moves[i].to = p.state(s.moves[i].after)
		}
	}
	return s.moves
}

func (p *pool) moves(m marking) (moves []move) {
	if len(m) == 0 {
		return p.startMoves()
	}
	for i, t := range m {
		switch {
		case t.ended || slices.Contains(m[:i], t):
		case t.flow != nil:
			for _, arrival := range p.arrive(m, t) {
				arrival.entered = t.node
				arrival.via = t.flow
				moves = append(moves, arrival)
			}
		default:
			moves = append(moves, p.communicate(m.without(t), t)...)
			moves = append(moves, p.listen(m, t)...)
		}
	}
	return moves
}

// leadingTo makes a move like the given one to each marking.
func leadingTo(markings []marking, like move) (moves []move) {
	for _, m := range markings {
		like.after = m
		moves = append(moves, like)
	}
	return moves
}

// startMoves starts the process together with the event that starts it, so nothing in it listens any earlier.
func (p *pool) startMoves() (moves []move) {
	starts := p.process.starts()
	if len(starts) == 0 {
		return leadingTo(p.work(nil, token{node: p.process}), move{})
	}
	for _, n := range starts {
		if p.only == plainStart || slices.Contains(causesOf(n), p.only) {
			moves = append(moves, p.await(marking{{node: p.process}}, n, nil)...)
		}
	}
	return slices.DeleteFunc(moves, func(m move) bool {
		isAsked := m.action == catchSignal || m.action == receive && m.message.isQueued()
		return p.only != plainStart && isAsked != (p.only == byPool)
	})
}

// arrive gives the moves of a token that waits on a flow.
func (p *pool) arrive(m marking, t token) []move {
	switch n := t.node; n.kind {
	case task, scope:
		return leadingTo(p.enter(m, t), move{})
	case parallelGateway, inclusiveGateway:
		if rest, ready := join(m, n); ready {
			return p.fire(rest, n)
		}
		return nil
	case eventGateway:
		return p.await(m.without(t), n, nil)
	default:
		if n.sharing != nil {
			return decide(m.without(t), n)
		}
		return p.fire(m.without(t), n)
	}
}

// enter starts an activity. A scope, and an activity with boundary events, serves one token at a time.
func (p *pool) enter(m marking, t token) (after []marking) {
	n := t.node
	if _, busy := m.at(n); busy && (n.kind == scope || len(n.boundaries) > 0) {
		return nil
	}
	for _, rest := range take(m.without(t), n, n.integer("startQuantity", 1)-1) {
		after = append(after, p.beginRound(rest, token{node: n})...)
		if n.first("standardLoopCharacteristics").is("testBefore") && !n.isRound {
			after = append(after, p.leave(rest, n)...)
		}
	}
	return after
}

// take gives each way to remove some tokens from the flows into a node.
func take(m marking, n *node, count int) (after []marking) {
	if count <= 0 {
		return []marking{m}
	}
	for _, f := range n.incoming {
		if m.has(f) {
			after = append(after, take(m.without(on(f)), n, count-1)...)
		}
	}
	return after
}

// fire lets an event, a gateway or an awaited task happen. The token that it needs has been taken from the marking.
func (p *pool) fire(m marking, n *node) []move {
	t := token{node: n}
	like := move{action: actionOf(n), event: n}
	isBySignal := like.action == throwSignal || like.action == catchSignal
	if len(n.stages) > 0 && !isBySignal {
		return p.communicate(m, t)
	}
	return leadingTo(p.work(m, t), like)
}

// communicate gives the moves that send or receive a message of a token's stage. The marking lacks the token.
func (p *pool) communicate(m marking, t token) (moves []move) {
	if t.stage == len(t.node.stages) {
		// A task without messages takes a step of its own, so that there is a moment at which it runs.
		return leadingTo(p.finish(m, t), move{action: actionOf(t.node)})
	}
	current := t.node.stages[t.stage]
	if len(current.messages) == 0 && !m.hasTokensIn(t.node) {
		// So does a scope in which nothing has started.
		return leadingTo(p.nextStage(m, t), move{})
	}
	for i, message := range current.messages {
		if t.done&(1<<i) != 0 {
			continue
		}
		next := t
		next.done |= 1 << i
		after := []marking{m.with(next)}
		if current.anyOne || next.done == 1<<len(current.messages)-1 {
			after = p.nextStage(m, t)
		}
		number := max(t.node.numberFor(message.from), t.node.numberFor(message.to))
		moves = append(moves, leadingTo(after, move{action: current.action, message: message, number: number})...)
	}
	return moves
}
