package executor

import "slices"

// A throw puts every event that catches its signal on alert. An event stays on alert for as long as its pool listens
// at it, or can get there without waiting for anything. Once the pool listens at it, the catch goes before all other
// moves of that pool, and ends the alert. Otherwise the signal is lost.

// alert is an event that a thrown signal can still reach.
type alert struct {
	pool  int
	event *node
}

func (n *node) catchesSignal(code string) bool {
	return n.kind != throwEvent && n.trigger == signalTrigger && n.code == code && code != ""
}

func (s *system) causeSignal(code string) {
	for _, p := range s.pools {
		for _, n := range p.nodes {
			if n.catchesSignal(code) {
				n.caused = true
			}
		}
	}
}

// alertsAfter gives the alerts after a move that has led to the given states, in the order of pools and nodes.
func (s *system) alertsAfter(before []alert, made move, states []*state) (after []alert) {
	if len(before) == 0 && made.action != throwSignal {
		return nil
	}
	for i, p := range s.pools {
		for _, n := range p.nodes {
			candidate := alert{pool: i, event: n}
			thrown := made.action == throwSignal && n.catchesSignal(made.event.code)
			caught := made.action == catchSignal && made.event == n
			if (thrown || slices.Contains(before, candidate) && !caught) && p.signalsAhead(states[i])[n] {
				after = append(after, candidate)
			}
		}
	}
	return after
}

// signalsAhead finds the signal events at which a pool can come to listen without waiting for anything.
func (p *pool) signalsAhead(from *state) map[*node]bool {
	if from.ahead != nil {
		return from.ahead
	}
	from.ahead = map[*node]bool{}
	seen := map[*state]bool{from: true}
	for todo := []*state{from}; len(todo) > 0; todo = todo[1:] {
		for _, m := range p.movesFrom(todo[0]) {
			if m.action == catchSignal {
				from.ahead[m.event] = true
			}
			needsNothing := m.action == silent || m.action == send || m.action == throwSignal
			if needsNothing && !seen[m.to] && !m.to.overflows {
				seen[m.to] = true
				todo = append(todo, m.to)
			}
		}
	}
	return from.ahead
}

// signalled gives those of a pool's moves that catch a signal now.
func signalled(moves []move, pool int, alerts []alert) (catches []move) {
	for _, m := range moves {
		if m.action == catchSignal && slices.Contains(alerts, alert{pool: pool, event: m.event}) {
			catches = append(catches, m)
		}
	}
	return catches
}
