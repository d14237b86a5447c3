package executor

import (
	"cmp"
	"slices"
)

// A throw adds an alert for each event that catches its signal, if the event's pool, as it was just before the throw,
// can get there without waiting. After each of its steps a pool loses the alerts that it can no longer get to in that
// way. A pool that listens at an event on alert can only catch, which uses up one alert.

// alert is a thrown signal on its way to one event.
type alert struct {
	pool  int
	event *node
}

func compareAlerts(a, b alert) int {
	return cmp.Or(cmp.Compare(a.pool, b.pool), cmp.Compare(a.event.number, b.event.number))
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

// signalled gives those of a pool's moves that catch a signal now.
func signalled(moves []move, pool int, alerts []alert) (catches []move) {
	for _, m := range moves {
		if m.action == catchSignal && slices.Contains(alerts, alert{pool: pool, event: m.event}) {
			catches = append(catches, m)
		}
	}
	return catches
}

// alertsAfterThrow adds the alerts for a signal that is thrown in a configuration.
func (s *system) alertsAfterThrow(c configuration, code string) []alert {
	alerts := slices.Clone(c.alerts)
	for i, p := range s.pools {
		for _, n := range p.nodes {
			if a := (alert{pool: i, event: n}); n.catchesSignal(code) && s.canUse(c, a) {
				alerts = append(alerts, a)
			}
		}
	}
	slices.SortFunc(alerts, compareAlerts)
	return alerts
}

// usableAlerts drops the alerts that a pool can no longer use. The loss of one may cut off the way to another.
func (s *system) usableAlerts(c configuration, pool int) []alert {
	for _, a := range c.alerts {
		if a.pool != pool {
			continue
		}
		others := c
		others.alerts = withoutFirst(c.alerts, a)
		if !s.canUse(others, a) {
			return s.usableAlerts(others, pool)
		}
	}
	return c.alerts
}

// canUse tells whether a pool has a use for one more alert than it holds.
func (s *system) canUse(c configuration, a alert) bool {
	p := s.pools[a.pool]
	if p.serves && a.event.kind == startEvent && a.event.parent == p.process {
		// The instance waits its turn, like one that a message starts.
		return true
	}
	own := configuration{
		states: []*state{c.states[a.pool]},
		queued: s.lettersFor(c, a.pool),
		alerts: slices.DeleteFunc(slices.Clone(c.alerts), func(other alert) bool { return other.pool != a.pool }),
	}
	question := lookahead{from: string(own.appendKey(nil)), wanted: a}
	if _, known := s.lookaheads[question]; !known {
		s.lookaheads[question] = s.getsTo(own, a)
	}
	return s.lookaheads[question]
}

// lookahead is a question to getsTo.
type lookahead struct {
	from   string
	wanted alert
}

// getsTo tells whether a pool can come to listen at an event without waiting, and with its earlier alerts for that
// event used up. The configuration holds that pool alone.
func (s *system) getsTo(from configuration, wanted alert) bool {
	seen := map[string]bool{}
	for todo := []configuration{from}; len(todo) > 0; {
		c := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		key := string(c.appendKey(nil))
		if seen[key] || c.states[0].overflows {
			continue
		}
		seen[key] = true
		moves := s.pools[wanted.pool].movesFrom(c.states[0])
		if len(signalled(moves, wanted.pool, []alert{wanted})) > 0 && !slices.Contains(c.alerts, wanted) {
			return true
		}
		for _, m := range moves {
			if next, possible := s.withoutWaiting(c, m, moves, wanted); possible {
				todo = append(todo, next)
			}
		}
	}
	return false
}

// withoutWaiting makes one of the moves of a pool on its way to an event, if it needs nothing but what the pool has.
// The way may not lead through a throw of the event's own signal, so "throw S, then catch S" hangs.
func (s *system) withoutWaiting(c configuration, m move, moves []move, wanted alert) (next configuration, can bool) {
	next = c
	next.states = []*state{m.to}
	switch m.action {
	case silent, send:
		return next, true
	case throwSignal:
		return next, m.event.code != wanted.event.code
	case receive:
		letters := s.mayTake(m, c.queued, moves)
		if len(letters) > 0 {
			next.queued = withoutFirst(c.queued, letters[0])
		}
		return next, len(letters) > 0
	case catchSignal:
		next.alerts = withoutFirst(c.alerts, alert{pool: wanted.pool, event: m.event})
		return next, len(next.alerts) < len(c.alerts)
	default:
		return next, false
	}
}
