package cfsm

import (
	"math"
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// stop labels the choice of a machine that could act to rest instead. The conditions must see it as a choice.
const stop lts.Label = math.MaxInt32

func stopAction(machine int) action {
	return action{kind: Silent, machine: machine, peer: -1, channel: -1}
}

// deterministic is the minimal deterministic view of one machine. Its labels index the group's actions.
type deterministic struct {
	*lts.Automaton
	part  *part
	index int // of the machine
	// visible is the machine with its silent steps as Tau; subsets is its determinisation, sets the members.
	visible, subsets *lts.Automaton
	sets             [][]int
	// minimal maps the states of subsets to those of the Automaton.
	minimal []int
	// beforeCut holds the states of the Automaton that lack a step because it leads into a Cut state.
	beforeCut map[int]bool
}

// determinise fills p.deterministic, going on from where an earlier call may have run out.
func (p *part) determinise(budget lts.Budget) error {
	if err := p.multiplyOut(budget); err != nil {
		return err
	}
	for i := len(p.deterministic); i < len(p.machines); i++ {
		d, err := newDeterministic(budget, p, i)
		if err != nil {
			return err
		}
		p.deterministic = append(p.deterministic, d)
	}
	return nil
}

func newDeterministic(budget lts.Budget, p *part, machine int) (*deterministic, error) {
	d := &deterministic{part: p, index: machine, visible: p.visible(machine)}
	var err error
	d.subsets, d.sets, err = d.visible.Subsets(budget)
	if err != nil {
		return nil, err
	}
	d.Automaton, err = d.subsets.Minimal(budget)
	if err != nil {
		return nil, err
	}
	// Both automata list their edges in label order, and each subset comes after one that leads to it. So walking
	// them side by side maps every subset.
	d.minimal = make([]int, d.subsets.Len())
	for s, edges := range d.subsets.Edges {
		for i, e := range edges {
			d.minimal[e.To] = d.Edges[d.minimal[s]][i].To
		}
	}
	d.addStops()
	d.findCuts()
	return d, nil
}

func (d *deterministic) findCuts() {
	d.beforeCut = map[int]bool{}
	states := d.part.machines[d.index].States
	meetsCut := func(member int) bool {
		return states[member].Cut || len(d.visible.Edges[member]) < len(states[member].Out)
	}
	for subset, members := range d.sets {
		if slices.ContainsFunc(members, meetsCut) {
			d.beforeCut[d.minimal[subset]] = true
		}
	}
}

// visible labels a machine with its actions, hides its silent steps, and drops those into Cut states.
func (g *group) visible(machine int) *lts.Automaton {
	visible := &lts.Automaton{Final: g.local[machine].Final}
	for _, edges := range g.local[machine].Edges {
		kept := make([]lts.Edge, 0, len(edges))
		for _, e := range edges {
			if !g.machines[machine].States[e.To].Cut {
				kept = append(kept, lts.Edge{Label: g.visibleLabel(e.Label), To: e.To})
			}
		}
		visible.Edges = append(visible.Edges, kept)
	}
	return visible
}

// addStops gives each state that may either rest or act an edge to a state that only rests.
func (d *deterministic) addStops() {
	stopped := -1
	for s := range d.Len() {
		if d.Final[s] && slices.ContainsFunc(d.Edges[s], d.ownMove) {
			if stopped < 0 {
				stopped = d.AddState(true)
			}
			d.AddEdge(s, stop, stopped)
		}
	}
}

// ownMove tells whether the machine can take the edge without waiting for another machine.
func (d *deterministic) ownMove(e lts.Edge) bool {
	return e.Label == stop || !d.part.actions[e.Label].waits()
}

func (d *deterministic) action(label lts.Label) action {
	if label == stop {
		return stopAction(d.index)
	}
	return d.part.actions[label]
}

// edge is the state's edge with that label. Its To is -1 if there is none.
func (d *deterministic) edge(state int, label lts.Label) lts.Edge {
	return lts.Edge{Label: label, To: d.Next(state, label)}
}

// commute is the diamond property: two edges of one state can be taken in either order, with the same result.
func (d *deterministic) commute(a, b lts.Edge) bool {
	after := d.Next(a.To, b.Label)
	return after >= 0 && after == d.Next(b.To, a.Label)
}

// transition finds a transition of the machine that a step of the minimal automaton stands for, if possible in
// that state. For stop, which has none, it makes up a silent one.
func (d *deterministic) transition(state int, label lts.Label) *Transition {
	for s, set := range d.sets {
		if d.minimal[s] != state {
			continue
		}
		for _, member := range set {
			for _, e := range d.part.local[d.index].Edges[member] {
				if step := d.part.steps[e.Label]; step.id == label {
					return step.source
				}
			}
		}
	}
	return &Transition{}
}

// machine writes the view as a machine again, without its shared answers.
func (d *deterministic) machine() *Machine {
	m := &Machine{Role: d.part.machines[d.index].Role, States: make([]State, d.Len())}
	for s, edges := range d.Edges {
		m.States[s].Rest = d.Final[s]
		for _, e := range edges {
			if e.Label == stop {
				continue
			}
			a := d.part.actions[e.Label]
			t := Transition{To: e.To}
			if a.kind.carriesMessage() {
				i := d.part.interactions[a.message]
				t = Transition{Kind: a.kind, Peer: i.To, Label: i.Label, Open: a.channel < 0, To: e.To}
				if a.kind == Receive {
					t.Peer = i.From
				}
			}
			m.States[s].Out = append(m.States[s].Out, t)
		}
	}
	return m
}
