package cfsm

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// compiler turns the names in a group's machines into numbers.
type compiler struct {
	byRole   map[Role]int
	messages map[Interaction]lts.Label
	routes   interner[route]
	answers  interner[answer]
	actions  interner[action]
	signals  interner[Label]
	events   interner[eventName]
	caught   map[Label]bool
	// wires holds the sends and receives of a crowd, whose roles do not tell their channels.
	wires map[*Transition]wire
}

// eventName identifies an event that catches a signal.
type eventName struct {
	machine int
	signal  Label
	event   string
}

// route identifies a channel. That of a shared decision has a question, and leads from the lower machine number.
type route struct {
	from, to int
	question Label
	// opens says that it holds the start messages of a member of a crowd.
	opens bool
}

// answer identifies one outcome of a shared decision, for both of its machines.
type answer struct {
	lowerMachine int
	question     Label
	text         string
}

// compile makes a group of the machines, with the given numbers for their messages.
func compile(machines []*Machine, messages map[Interaction]lts.Label) *group {
	g, _ := compileWithin(lts.Budget{}, machines, messages) // which never ends
	return g
}

// compileWithin is [compile] for as long as the budget's context lasts.
func compileWithin(budget lts.Budget, machines []*Machine, messages map[Interaction]lts.Label) (*group, error) {
	return newCompiler(machines, messages).group(budget, machines)
}

func newCompiler(machines []*Machine, messages map[Interaction]lts.Label) *compiler {
	return &compiler{byRole: roleIndex(machines), messages: messages, caught: caughtSignals(machines)}
}

func (c *compiler) group(budget lts.Budget, machines []*Machine) (*group, error) {
	g := &group{machines: machines, steps: make([]step, 0, countTransitions(machines)), limits: usualLimits()}
	for p, m := range machines {
		local := &lts.Automaton{}
		for _, state := range m.listed() {
			s := local.AddState(state.Rest)
			local.Edges[s] = make([]lts.Edge, 0, len(state.Out))
		}
		for from, t := range m.transitions {
			if err := budget.Check(0); err != nil {
				return nil, err
			}
			a := c.action(p, m, t)
			local.AddEdge(from, lts.Label(len(g.steps)), t.To)
			uncaused := t.Kind == Silent && t.Occasion == Uncaused
			g.hasUncaused = g.hasUncaused || uncaused
			g.steps = append(g.steps, step{
				action: a, id: lts.Label(c.actions.of(a)), from: from, to: t.To, source: t, reliable: !uncaused,
			})
		}
		rank, _ := local.Components()
		g.local = append(g.local, local)
		g.rank = append(g.rank, rank)
		if m.Threads == nil {
			g.markIdling(p, &c.actions)
		}
	}
	g.actions = c.actions.values
	for _, r := range c.routes.values {
		g.channels = append(g.channels, channel{from: r.from, to: r.to, register: r.question != ""})
	}
	g.markCyclicChannels()
	g.findLastSends()
	if err := g.markNarrowAnswers(budget); err != nil {
		return nil, err
	}
	for _, name := range c.events.values {
		if err := budget.Check(0); err != nil {
			return nil, err
		}
		g.addEvent(name.machine, lts.Label(c.signals.of(name.signal)))
	}
	return g, nil
}

// action compiles a transition of m, which is machine p.
func (c *compiler) action(p int, m *Machine, t *Transition) action {
	a := action{kind: t.Kind, machine: p, peer: -1, channel: -1}
	switch t.Kind {
	case Send, Receive:
		a.message = c.messages[m.Interaction(t)]
		if t.Open {
			break
		}
		if w, isWired := c.wires[t]; isWired {
			a.message, a.peer, a.channel = w.message, w.peer, c.routes.of(w.route)
			break
		}
		a.peer = c.byRole[t.Peer]
		if t.Kind == Send {
			a.channel = c.routes.of(route{from: p, to: a.peer})
		} else {
			a.channel = c.routes.of(route{from: a.peer, to: p})
		}
	case Agree:
		a.peer = c.byRole[t.Peer]
		lower, higher := min(p, a.peer), max(p, a.peer)
		// The "?" keeps even a question without a name apart from the channel for messages.
		a.channel = c.routes.of(route{from: lower, to: higher, question: "?" + t.Label})
		// Each side's answers have their own parity, so a register's head tells who wrote it.
		even := lts.Label(2 * c.answers.of(answer{lowerMachine: lower, question: t.Label, text: t.Answer}))
		a.message, a.echo = even, even+1
		if p != lower {
			a.message, a.echo = a.echo, a.message
		}
	case Mark:
		a.kind = Silent
	case Throw:
		if !c.caught[t.Label] {
			a.kind = Silent
			break
		}
		a.message = lts.Label(c.signals.of(t.Label))
	case Catch:
		a.message = lts.Label(c.events.of(eventName{machine: p, signal: t.Label, event: t.Event}))
	case Silent:
	}
	return a
}

func (g *group) markCyclicChannels() {
	for i := range g.steps {
		if s := &g.steps[i]; (s.posts() || s.kind == Agree) && g.onCycle(s) {
			g.channels[s.channel].cyclic = true
		}
	}
}

func (g *group) markNarrowAnswers(budget lts.Budget) error {
	for i := range g.steps {
		s := &g.steps[i]
		if s.kind != Agree {
			continue
		}
		if err := budget.Check(0); err != nil {
			return err
		}
		s.narrow = slices.ContainsFunc(g.actions, func(theirs action) bool {
			repeats := func(own *step) bool { return own.channel == s.channel && own.echo == theirs.message }
			return theirs.channel == s.channel && theirs.machine == s.peer && !g.hasStep(s.machine, s.from, repeats)
		})
	}
	return nil
}

func (g *group) findLastSends() {
	g.lastSend = map[lts.Label]int{}
	for _, s := range g.steps {
		if !s.posts() {
			continue
		}
		rank := g.rank[s.machine][s.from]
		if last, known := g.lastSend[s.message]; !known || rank < last {
			g.lastSend[s.message] = rank
		}
	}
}

func caughtSignals(machines []*Machine) map[Label]bool {
	caught := map[Label]bool{}
	for _, m := range machines {
		for _, t := range m.transitions {
			if t.Kind == Catch {
				caught[t.Label] = true
			}
		}
	}
	return caught
}

func countTransitions(machines []*Machine) int {
	count := 0
	for _, m := range machines {
		for _, state := range m.States {
			count += len(state.Out)
		}
	}
	return count
}

func numbering(interactions []Interaction) map[Interaction]lts.Label {
	number := make(map[Interaction]lts.Label, len(interactions))
	for n, i := range interactions {
		number[i] = lts.Label(n)
	}
	return number
}

// roleIndex finds the first machine of each role.
func roleIndex(machines []*Machine) map[Role]int {
	index := make(map[Role]int, len(machines))
	for p, m := range slices.Backward(machines) {
		index[m.Role] = p
	}
	return index
}
