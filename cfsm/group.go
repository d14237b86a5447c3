package cfsm

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// action is what a transition does, with every name interned.
type action struct {
	kind    Kind
	machine int
	// message numbers the interaction, or the answer of an Agree, or is the bracket of a Mark.
	message lts.Label
	// peer and channel are -1 where no other machine is involved.
	peer, channel int
	// echo is the peer's message for the same answer.
	echo lts.Label
}

// awaits tells whether the action needs a message from another machine.
func (a action) awaits() bool { return a.kind == Receive && a.channel >= 0 }

// posts tells whether the action leaves a message for another machine.
func (a action) posts() bool { return a.kind == Send && a.channel >= 0 }

type step struct {
	action
	id       lts.Label // of the action
	from, to int
	source   *Transition
}

type channel struct {
	from, to int
	// register says that the channel holds answers that one machine has given and the other has not yet.
	register bool
	// cyclic says that the sender can write to it again and again.
	cyclic bool
}

// group is a connected set of machines, compiled for searching.
type group struct {
	machines []*Machine
	// local holds each machine as an automaton whose labels index steps.
	local    []*lts.Automaton
	steps    []step
	actions  []action
	channels []channel
	// rank orders each machine's states so that no step leads higher; lastSend is a message's lowest sending rank.
	rank     [][]int
	lastSend map[lts.Label]int
}

// split parts the system into groups of machines that share a channel or a message.
func (s *System) split(interactions []Interaction) []*group {
	number := numbering(interactions)
	byRole, user := roleIndex(s.Machines), map[Interaction]int{}
	var links lts.Automaton
	for range s.Machines {
		links.AddState(false)
	}
	linked := map[[2]int]bool{}
	link := func(p, q int) {
		if !linked[[2]int{p, q}] {
			linked[[2]int{p, q}] = true
			links.AddEdge(p, 0, q)
			links.AddEdge(q, 0, p)
		}
	}
	for p, m := range s.Machines {
		for _, t := range m.transitions {
			if t.Kind == Silent || t.Kind == Mark {
				continue
			}
			if !t.Open {
				link(p, byRole[t.Peer])
			}
			if q, used := user[m.Interaction(t)]; used {
				link(p, q)
			}
			user[m.Interaction(t)] = p
		}
	}
	component, count := links.Components()
	members := make([][]*Machine, count)
	for p, m := range s.Machines {
		members[component[p]] = append(members[component[p]], m)
	}
	groups := make([]*group, count)
	for i, machines := range members {
		groups[i] = compile(machines, number)
	}
	return groups
}

func numbering(interactions []Interaction) map[Interaction]lts.Label {
	number := make(map[Interaction]lts.Label, len(interactions))
	for n, i := range interactions {
		number[i] = lts.Label(n)
	}
	return number
}

func roleIndex(machines []*Machine) map[Role]int {
	index := make(map[Role]int, len(machines))
	for p, m := range slices.Backward(machines) {
		index[m.Role] = p
	}
	return index
}

// interner numbers values in the order in which it meets them.
type interner[T comparable] struct {
	number map[T]int
	values []T
}

func (in *interner[T]) of(value T) int {
	n, known := in.number[value]
	if !known {
		if in.number == nil {
			in.number = map[T]int{}
		}
		n = len(in.values)
		in.number[value], in.values = n, append(in.values, value)
	}
	return n
}

func compile(machines []*Machine, number map[Interaction]lts.Label) *group {
	type route struct {
		from, to int
		question Label
	}
	type answer struct {
		machine  int
		question Label
		text     string
	}
	var (
		routes  interner[route]
		answers interner[answer]
		actions interner[action]
	)
	g, byRole := &group{machines: machines, lastSend: map[lts.Label]int{}}, roleIndex(machines)
	size := 0
	for _, m := range machines {
		for _, state := range m.States {
			size += len(state.Out)
		}
	}
	g.steps = make([]step, 0, size)
	for p, m := range machines {
		local := &lts.Automaton{}
		for _, state := range m.States {
			s := local.AddState(state.Rest)
			local.Edges[s] = make([]lts.Edge, 0, len(state.Out))
		}
		for from, t := range m.transitions {
			a, q := action{kind: t.Kind, machine: p, peer: -1, channel: -1}, byRole[t.Peer]
			switch t.Kind {
			case Send, Receive:
				a.message = number[m.Interaction(t)]
				if t.Open {
					break
				}
				if a.peer = q; t.Kind == Send {
					a.channel = routes.of(route{from: p, to: q})
				} else {
					a.channel = routes.of(route{from: q, to: p})
				}
			case Agree:
				a.peer, a.channel = q, routes.of(route{min(p, q), max(p, q), "?" + t.Label})
				// Each side's answers have their own parity, so a register's head tells who wrote it.
				n := lts.Label(2 * answers.of(answer{min(p, q), t.Label, t.Answer}))
				if a.message, a.echo = n, n+1; p > q {
					a.message, a.echo = n+1, n
				}
			case Mark:
				a.message = t.Bracket
			case Silent:
			}
			local.AddEdge(from, lts.Label(len(g.steps)), t.To)
			g.steps = append(g.steps, step{a, lts.Label(actions.of(a)), from, t.To, t})
		}
		rank, _ := local.Components()
		g.local, g.rank = append(g.local, local), append(g.rank, rank)
	}
	g.actions = actions.values
	for _, r := range routes.values {
		g.channels = append(g.channels, channel{from: r.from, to: r.to, register: r.question != ""})
	}
	for _, s := range g.steps {
		rank := g.rank[s.machine]
		if (s.posts() || s.kind == Agree) && rank[s.from] == rank[s.to] {
			g.channels[s.channel].cyclic = true
		}
		if last, known := g.lastSend[s.message]; s.posts() && (!known || rank[s.from] < last) {
			g.lastSend[s.message] = rank[s.from]
		}
	}
	return g
}

// mightSend is false only if the sender, in that state, can never send the message again.
func (g *group) mightSend(sender, state int, message lts.Label) bool {
	last, sent := g.lastSend[message]
	return sent && g.rank[sender][state] >= last
}

// run turns the labels of a path into steps.
func (g *group) run(path []lts.Label) []Step {
	run := make([]Step, 0, len(path))
	for _, label := range path {
		if s := g.steps[label]; s.kind != Mark {
			run = append(run, Step{g.machines[s.machine], s.source})
		}
	}
	return run
}
