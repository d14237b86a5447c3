package cfsm

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// wire is the channel, message and peer of one send or receive of a member.
type wire struct {
	route   route
	message lts.Label
	peer    int
}

// wiring gives each member a machine of its own, with a transition for each member that a step can talk to.
type wiring struct {
	*gathering
	crowd
	labels map[Interaction]lts.Label
	byRole map[Role][]*member
	// takes holds the interactions that each machine receives.
	takes map[*Machine]map[Interaction]bool
	// sent holds the wires of the sends, and incoming the same wires by reader.
	sent     map[address][]wire
	incoming map[address][]wire
	wires    map[*Transition]wire
}

// address is a member's end of an interaction. For a send it has the number of the instance that is meant.
type address struct {
	member  *member
	message Interaction
	number  int
}

// unfold compiles a crowd in which each starter has so many slots for each machine that it starts.
func unfold(budget lts.Budget, templates []*Machine, slots int, interactions []Interaction) (*group, error) {
	gathered, err := gather(budget, templates, slots)
	if err != nil {
		return nil, err
	}
	w := newWiring(gathered, templates, interactions)
	for _, m := range gathered.members {
		if err := budget.Check(0); err != nil {
			return nil, err
		}
		w.addSends(m)
	}
	var machines []*Machine
	for _, m := range gathered.members {
		machines = append(machines, w.machine(m))
		if err := budget.Check(len(w.wires)); err != nil {
			return nil, err
		}
	}
	c := newCompiler(machines, w.labels)
	c.wires = w.wires
	g, err := c.group(budget, machines)
	if err != nil {
		return nil, err
	}
	g.crowd = &w.crowd
	w.noteChannels(c.routes.values)
	if slices.ContainsFunc(gathered.members, func(m *member) bool { return m.spare }) {
		// Ever new instances can throw a signal, although none of them does so twice.
		for i := range g.events {
			g.events[i].cyclic = true
		}
	}
	return g, nil
}

func newWiring(gathered *gathering, templates []*Machine, interactions []Interaction) *wiring {
	w := &wiring{
		gathering: gathered,
		crowd:     crowd{members: gathered.members, table: slices.Clone(interactions)},
		labels:    numbering(interactions),
		byRole:    map[Role][]*member{},
		takes:     map[*Machine]map[Interaction]bool{},
		sent:      map[address][]wire{},
		incoming:  map[address][]wire{},
		wires:     map[*Transition]wire{},
	}
	for label := range interactions {
		w.letters = append(w.letters, letter{shown: lts.Label(label)})
	}
	for _, m := range gathered.members {
		w.byRole[m.template.Role] = append(w.byRole[m.template.Role], m)
	}
	for _, m := range templates {
		w.takes[m] = map[Interaction]bool{}
		for _, t := range m.transitions {
			if t.Kind == Receive {
				w.takes[m][m.Interaction(t)] = true
			}
		}
	}
	return w
}

// inboxRoute is the channel on which all instances of a role get a member's messages, other than those that start one.
func (w *wiring) inboxRoute(sender *member, role Role) route {
	return route{from: sender.index, to: w.byRole[role][0].index}
}

func (w *wiring) addSends(sender *member) {
	for _, t := range sender.template.transitions {
		at := address{member: sender, message: sender.template.Interaction(t), number: t.Instance}
		if t.Kind != Send || t.Open || w.sent[at] != nil {
			continue
		}
		started, number := w.startedBy(sender.template, t)
		for _, slot := range sender.children {
			if slot.template == started && slot.number == number {
				opening := route{from: sender.index, to: slot.index, opens: true}
				w.addLetter(at, opening, letter{readers: []*member{slot}, opens: true})
			}
		}
		if w.sent[at] == nil {
			l := letter{readers: w.readers(at), early: w.canSendEarly(sender.template, at.message)}
			w.addLetter(at, w.inboxRoute(sender, t.Peer), l)
		}
	}
}

func (w *wiring) addLetter(sent address, r route, l letter) {
	message := lts.Label(len(w.letters))
	l.shown = w.labels[sent.message]
	w.letters = append(w.letters, l)
	w.table = append(w.table, sent.message)
	w.sent[sent] = append(w.sent[sent], wire{route: r, message: message, peer: r.to})
	for _, reader := range l.readers {
		at := address{member: reader, message: sent.message}
		w.incoming[at] = append(w.incoming[at], wire{route: r, message: message, peer: r.from})
	}
}

// readers lists the members that may take a message which starts none.
func (w *wiring) readers(sent address) []*member {
	all := w.byRole[sent.message.To]
	all = narrowed(all, func(m *member) bool { return w.takes[m.template][sent.message] })
	for kin := sent.member; kin != nil; kin = kin.starter {
		if slices.Contains(all, kin) {
			return []*member{kin}
		}
		descends := func(m *member) bool { return m.descendsFrom(kin) }
		// The only instance of a role is a partner to all, whoever started them.
		if len(w.byRole[kin.template.Role]) > 1 && slices.ContainsFunc(all, descends) {
			all = narrowed(all, descends)
			break
		}
	}
	isOther := func(m *member) bool { return sent.number > 0 && m.number != sent.number }
	return slices.DeleteFunc(slices.Clone(all), isOther)
}

// narrowed keeps the members that pass a test, or all if none does.
func narrowed(members []*member, test func(*member) bool) []*member {
	if !slices.ContainsFunc(members, test) {
		return members
	}
	return slices.DeleteFunc(slices.Clone(members), func(m *member) bool { return !test(m) })
}

// canSendEarly tells whether a machine can send a message before it has started any instance of the receiver.
func (w *wiring) canSendEarly(sender *Machine, message Interaction) bool {
	seen := map[int]bool{0: true}
	for todo := []int{0}; len(todo) > 0; todo = todo[1:] {
		for _, t := range sender.States[todo[0]].Out {
			if t.Kind == Send && sender.Interaction(&t) == message {
				return true
			}
			if started, _ := w.startedBy(sender, &t); !seen[t.To] && (started == nil || started.Role != message.To) {
				seen[t.To] = true
				todo = append(todo, t.To)
			}
		}
	}
	return false
}

// machine copies a member's template, with a transition for each wire.
func (w *wiring) machine(m *member) *Machine {
	own := &Machine{Role: m.template.Role, States: slices.Clone(m.template.States)}
	for s, state := range m.template.States {
		var out []Transition
		wires := map[int]wire{}
		for _, t := range state.Out {
			if !t.Kind.carriesMessage() || t.Open {
				out = append(out, t)
				continue
			}
			for _, one := range w.wiresOf(m, &t) {
				wires[len(out)] = one
				out = append(out, t)
			}
		}
		for i, one := range wires {
			w.wires[&out[i]] = one
		}
		own.States[s].Out = out
	}
	return own
}

func (w *wiring) wiresOf(m *member, t *Transition) []wire {
	message := m.template.Interaction(t)
	if t.Kind == Send {
		return w.sent[address{member: m, message: message, number: t.Instance}]
	}
	fromOther := func(one wire) bool {
		sender := w.crowd.members[one.peer]
		return t.Instance > 0 && sender.number != t.Instance && !m.descendsFrom(sender)
	}
	wires := slices.DeleteFunc(slices.Clone(w.incoming[address{member: m, message: message}]), fromOther)
	if len(wires) > 0 {
		return wires
	}
	// A receive that nobody answers still says what the machine waits for.
	sender := w.byRole[t.Peer][0]
	return []wire{{route: w.inboxRoute(sender, m.template.Role), message: w.labels[message], peer: sender.index}}
}

func (w *wiring) noteChannels(routes []route) {
	for channel, r := range routes {
		sender, receiver := w.crowd.members[r.from], w.crowd.members[r.to]
		switch {
		case r.opens:
			receiver.opening = channel
		case r.question == "":
			sender.outboxes = append(sender.outboxes, channel)
			for _, child := range sender.children {
				if child.template.Role == receiver.template.Role {
					child.inbox = channel
				}
			}
		}
	}
}
