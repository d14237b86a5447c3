package cfsm

import (
	"fmt"
	"maps"
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// naive explores every step of a system by the definitions, without compiling it and without a reduction.
type naive struct {
	*System
	channels Channels
	// synchronous lets only the matching receive follow a send.
	synchronous bool

	graph      lts.Automaton // its labels index moves
	moves      []move
	situations []situation
}

type move struct {
	machine int
	*Transition
}

type naiveEvent struct {
	machine int
	signal  Label
	name    string
}

// situation is a configuration. Its maps have no empty entry, so that equal ones print alike.
type situation struct {
	at      []int
	queues  map[[2]Role][]Label
	alerts  map[naiveEvent]int
	answers []naiveAnswer // given by one machine and not yet by the other; there is one question
}

type naiveAnswer struct {
	machine int
	text    string
}

func (s situation) clone() situation {
	return situation{slices.Clone(s.at), maps.Clone(s.queues), maps.Clone(s.alerts), slices.Clone(s.answers)}
}

// naiveLoad is the most that may pile up anywhere before the exploration gives up, and naiveStates its most states.
const naiveLoad, naiveStates = 3, 600

func (s situation) overloaded() bool {
	load := len(s.answers)
	for _, queue := range s.queues {
		load = max(load, len(queue))
	}
	for _, count := range s.alerts {
		load = max(load, count)
	}
	return load > naiveLoad
}

// exploreNaively returns nil if the system is too large.
func exploreNaively(s *System, channels Channels, synchronous bool) *naive {
	n := &naive{System: s, channels: channels, synchronous: synchronous}
	start := situation{at: make([]int, len(s.Machines)), queues: map[[2]Role][]Label{}, alerts: map[naiveEvent]int{}}
	n.situations = []situation{start}
	number := map[string]int{fmt.Sprint(start): 0}
	for i := 0; i < len(n.situations); i++ {
		here := n.situations[i]
		if here.overloaded() || i > naiveStates {
			return nil
		}
		n.graph.AddState(n.complete(here))
		for _, m := range n.enabled(here) {
			next := n.after(here, m)
			key := fmt.Sprint(next)
			if _, known := number[key]; !known {
				number[key] = len(n.situations)
				n.situations = append(n.situations, next)
			}
			n.graph.AddEdge(i, lts.Label(len(n.moves)), number[key])
			n.moves = append(n.moves, m)
		}
	}
	return n
}

func (n *naive) state(s situation, machine int) State {
	return n.Machines[machine].States[s.at[machine]]
}

func (n *naive) offered(s situation, machine int) (moves []move) {
	out := n.state(s, machine).Out
	for i := range out {
		moves = append(moves, move{machine, &out[i]})
	}
	return moves
}

func (m move) event() naiveEvent { return naiveEvent{m.machine, m.Label, m.Event} }

func (n *naive) route(m move) [2]Role {
	i := n.Machines[m.machine].Interaction(m.Transition)
	return [2]Role{i.From, i.To}
}

func (n *naive) onAlert(s situation, machine int) bool {
	return slices.ContainsFunc(n.offered(s, machine), func(m move) bool { return m.Kind == Catch && n.possible(s, m) })
}

func (n *naive) complete(s situation) bool {
	for p := range n.Machines {
		if !n.state(s, p).Rest || n.onAlert(s, p) {
			return false
		}
	}
	return len(s.queues) == 0
}

func (n *naive) enabled(s situation) (moves []move) {
	for p := range n.Machines {
		for _, m := range n.offered(s, p) {
			heldBack := m.Kind != Catch && n.onAlert(s, p) || n.synchronous && len(s.queues) > 0 && m.Kind != Receive
			if !heldBack && n.possible(s, m) {
				moves = append(moves, m)
			}
		}
	}
	return moves
}

func (n *naive) possible(s situation, m move) bool {
	switch m.Kind {
	case Catch:
		return s.alerts[m.event()] > 0
	case Agree:
		return len(s.answers) == 0 || s.answers[0].machine == m.machine || s.answers[0].text == m.Answer
	case Receive:
		queue := s.queues[n.route(m)]
		at := slices.Index(queue, m.Label)
		if at <= 0 || n.channels != Mailbox {
			return at == 0 || at > 0 && n.channels == Unordered
		}
		return !slices.ContainsFunc(n.offered(s, m.machine), func(other move) bool {
			return other.Kind == Receive && other.Peer == m.Peer && slices.Contains(queue[:at], other.Label)
		})
	default:
		return true
	}
}

// advance moves the machine, and takes away the message or alert that the move needs.
func (n *naive) advance(s situation, m move) situation {
	s = s.clone()
	s.at[m.machine] = m.To
	if m.Kind == Catch {
		s.alerts[m.event()]--
	}
	if route := n.route(m); m.Kind == Receive {
		at := slices.Index(s.queues[route], m.Label)
		s.queues[route] = slices.Concat(s.queues[route][:at], s.queues[route][at+1:])
	}
	maps.DeleteFunc(s.alerts, func(_ naiveEvent, count int) bool { return count == 0 })
	maps.DeleteFunc(s.queues, func(_ [2]Role, queue []Label) bool { return len(queue) == 0 })
	return s
}

func (n *naive) after(before situation, m move) situation {
	s := n.advance(before, m)
	switch m.Kind {
	case Send:
		s.queues[n.route(m)] = append(slices.Clone(s.queues[n.route(m)]), m.Label)
	case Agree:
		if len(s.answers) > 0 && s.answers[0].machine != m.machine {
			s.answers = s.answers[1:]
		} else {
			s.answers = append(s.answers, naiveAnswer{m.machine, m.Answer})
		}
	case Throw:
		for e, instantiating := range n.events() {
			more := before.clone()
			more.alerts[e]++
			if e.signal == m.Label && (instantiating || n.takesAll(more, e, map[string]bool{})) {
				s.alerts[e]++
			}
		}
	default:
	}
	for n.dropAnAlert(s, m.machine) {
		continue
	}
	return s
}

func (n *naive) dropAnAlert(s situation, machine int) bool {
	for e, instantiating := range n.events() {
		if e.machine == machine && !instantiating && s.alerts[e] > 0 && !n.takesAll(s, e, map[string]bool{}) {
			s.alerts[e]--
			maps.DeleteFunc(s.alerts, func(_ naiveEvent, count int) bool { return count == 0 })
			return true
		}
	}
	return false
}

// events tells for each event whether it is Instantiating.
func (n *naive) events() map[naiveEvent]bool {
	events := map[naiveEvent]bool{}
	for p, machine := range n.Machines {
		for _, t := range machine.transitions {
			if e := (move{p, t}).event(); t.Kind == Catch {
				events[e] = events[e] || t.Occasion == Instantiating
			}
		}
	}
	return events
}

// takesAll tells whether the event's machine can take all its alerts without waiting.
func (n *naive) takesAll(s situation, e naiveEvent, seen map[string]bool) bool {
	if s.alerts[e] == 0 {
		return true
	}
	key := fmt.Sprint(s)
	if seen[key] {
		return false
	}
	seen[key] = true
	return slices.ContainsFunc(n.offered(s, e.machine), func(m move) bool {
		waits := m.Occasion == Awaited || m.Occasion == Uncaused || m.Kind != Agree && !n.possible(s, m)
		throwsIt := m.Kind == Throw && m.Label == e.signal
		return !waits && !throwsIt && n.takesAll(n.advance(s, m), e, seen)
	})
}

// unsafe tells whether, from some situation, reliable steps lead only round and round while something is wrong.
func (n *naive) unsafe() bool {
	reliable := withEdges(&n.graph, func(l lts.Label) bool { return n.moves[l].Occasion != Uncaused })
	component, count := reliable.Components()
	members := make([][]situation, count)
	taken := make([][]move, count)
	left := make([]bool, count)
	for s, edges := range reliable.Edges {
		c := component[s]
		members[c] = append(members[c], n.situations[s])
		for _, e := range edges {
			taken[c] = append(taken[c], n.moves[e.Label])
			left[c] = left[c] || component[e.To] != c
		}
	}
	for c := range count {
		if !left[c] && (n.leavesUnread(members[c][0], taken[c]) || n.someoneStuck(members[c], taken[c])) {
			return true
		}
	}
	return false
}

func (n *naive) leavesUnread(s situation, taken []move) bool {
	for route, queue := range s.queues {
		for _, label := range queue {
			reads := func(m move) bool { return m.Kind == Receive && n.route(m) == route && m.Label == label }
			if !slices.ContainsFunc(taken, reads) {
				return true
			}
		}
	}
	return false
}

func (n *naive) someoneStuck(loop []situation, taken []move) bool {
	for p := range n.Machines {
		own := slices.DeleteFunc(slices.Clone(taken), func(m move) bool { return m.machine != p })
		inVain := func(m move) bool {
			caught := func(other move) bool { return other.Kind == Catch && other.event() == m.event() }
			return m.Kind == Receive || m.Kind == Catch && !slices.ContainsFunc(own, caught)
		}
		waits := func(s situation) bool { return slices.ContainsFunc(n.offered(s, p), inVain) }
		blocked := slices.ContainsFunc(loop, func(s situation) bool { return n.state(s, p).Blocked })
		rests := slices.ContainsFunc(loop, func(s situation) bool { return n.state(s, p).Rest })
		talks := slices.ContainsFunc(own, func(m move) bool { return m.Kind.carriesMessage() })
		if blocked || !rests && !talks && (len(own) == 0 || slices.ContainsFunc(loop, waits)) {
			return true
		}
	}
	return false
}

// sends labels the graph with the messages that are sent.
func (n *naive) sends() *lts.Automaton {
	number := numbering(n.Interactions())
	return n.graph.Relabel(func(l lts.Label) lts.Label {
		if m := n.moves[l]; m.Kind == Send {
			return number[n.Machines[m.machine].Interaction(m.Transition)]
		}
		return lts.Tau
	})
}

// endWhereIdle lets a run end too where a machine that does not rest can only go round a silent loop.
func (n *naive) endWhereIdle() {
	for i, s := range n.situations {
		ends := len(s.queues) == 0
		for p := range n.Machines {
			ends = ends && (n.state(s, p).Rest && !n.onAlert(s, p) || n.onlyLoops(p, s.at[p]))
		}
		n.graph.Final[i] = ends
	}
}

func (n *naive) onlyLoops(machine, from int) bool {
	m := n.Machines[machine]
	steps := &lts.Automaton{}
	for range m.States {
		steps.AddState(false)
	}
	for s, step := range m.transitions {
		if step.Occasion != Uncaused {
			steps.AddEdge(s, lts.Tau, step.To)
		}
	}
	seen := func(step Transition) bool {
		catches := func(_ State, other *Transition) bool { return other.Kind == Catch && other.Label == step.Label }
		return step.Kind != Silent && (step.Kind != Throw || has(n.System, catches))
	}
	return !slices.ContainsFunc(steps.Closure(from), func(s int) bool {
		state := m.States[s]
		returns := len(steps.Edges[s]) > 0 && slices.Contains(steps.Closure(s), from)
		return !returns || state.Rest || state.Blocked || slices.ContainsFunc(state.Out, seen)
	})
}
