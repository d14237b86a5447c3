package cfsm

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// action is what a transition does, with every name interned.
type action struct {
	kind    Kind
	machine int
	// message numbers the interaction, the answer of an Agree, the signal of a Throw or the event of a Catch.
	message lts.Label
	// peer and channel are -1 where no other machine is involved.
	peer, channel int
	// echo is the peer's message for the same answer.
	echo lts.Label
	// idle says that a silent step goes round a loop in which the machine will never do anything else.
	idle bool
}

// awaits tells whether the action needs a message from another machine.
func (a action) awaits() bool { return a.kind == Receive && a.channel >= 0 }

// posts tells whether the action leaves a message for another machine.
func (a action) posts() bool { return a.kind == Send && a.channel >= 0 }

// waits tells whether the action needs a message or a signal.
func (a action) waits() bool { return a.awaits() || a.kind == Catch }

// hidden tells whether a machine's deterministic view leaves the action out.
func (a action) hidden() bool { return a.kind == Silent && !a.idle }

// step is a compiled transition. Several steps may have the same action.
type step struct {
	action
	id       lts.Label // of the action
	from, to int       // states of the machine
	source   *Transition
	// reliable is false for an Uncaused step, which need not happen.
	reliable bool
	// narrow says that the state of an Agree lacks an answer which the peer can give.
	narrow bool
}

// channel is the buffer from one machine to another.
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
	// hasUncaused says that some step is not reliable.
	hasUncaused bool
	signals
	limits limits
	// crowd is nil unless the machines are the members of one.
	crowd *crowd
}

// slot is where a configuration holds the channel's content.
func (g *group) slot(channel int) int { return len(g.machines) + channel }

// alertSlot is where a configuration counts the event's alerts.
func (g *group) alertSlot(event lts.Label) int { return len(g.machines) + len(g.channels) + int(event) }

// width is the length of a configuration.
func (g *group) width() int { return len(g.machines) + len(g.channels) + len(g.events) }

// onCycle tells whether the machine can come back to the step.
func (g *group) onCycle(s *step) bool { return g.rank[s.machine][s.from] == g.rank[s.machine][s.to] }

func (g *group) entersCut(s *step) bool { return g.machines[s.machine].States[s.to].Cut }

func (g *group) startsInCut() bool {
	return slices.ContainsFunc(g.machines, func(m *Machine) bool { return m.States[0].Cut })
}

func (g *group) hasCut() bool {
	for i := range g.steps {
		if g.entersCut(&g.steps[i]) {
			return true
		}
	}
	return g.startsInCut()
}

// canReach marks the machine's states from which the steps that pass lead to a goal.
func (g *group) canReach(machine int, goal func(state int) bool, passes func(*step) bool) []bool {
	local := g.local[machine]
	goals := make([]bool, local.Len())
	for s := range goals {
		goals[s] = goal(s)
	}
	return withEdges(local, func(l lts.Label) bool { return passes(&g.steps[l]) }).CanReach(goals)
}

// withEdges has the states of an automaton, and those of its edges whose labels are kept.
func withEdges(a *lts.Automaton, kept func(lts.Label) bool) *lts.Automaton {
	out := &lts.Automaton{Edges: make([][]lts.Edge, a.Len()), Final: a.Final}
	for s, edges := range a.Edges {
		for _, e := range edges {
			if kept(e.Label) {
				out.AddEdge(s, e.Label, e.To)
			}
		}
	}
	return out
}

// hasStep tells whether the machine has a step in that state which passes the test.
func (g *group) hasStep(machine, state int, test func(*step) bool) bool {
	for _, e := range g.local[machine].Edges[state] {
		if test(&g.steps[e.Label]) {
			return true
		}
	}
	return false
}

// waitsFor tells whether the machine, in that state, can receive the message from another machine.
func (g *group) waitsFor(machine, state int, message lts.Label) bool {
	for _, e := range g.local[machine].Edges[state] {
		if s := &g.steps[e.Label]; s.awaits() && s.message == message {
			return true
		}
	}
	return false
}

// selfMessage finds a step on a machine's channel to itself. No synchronous run has one, and no theorem covers it.
func (g *group) selfMessage() *step {
	if at := slices.IndexFunc(g.steps, func(s step) bool { return s.peer == s.machine }); at >= 0 {
		return &g.steps[at]
	}
	return nil
}

// visibleLabel turns the label of a step into that of its action, or Tau if that is hidden.
func (g *group) visibleLabel(label lts.Label) lts.Label {
	if g.steps[label].hidden() {
		return lts.Tau
	}
	return g.steps[label].id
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
		s := &g.steps[label]
		run = append(run, Step{Machine: g.machines[s.machine], Transition: s.source})
	}
	return run
}
