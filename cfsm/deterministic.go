package cfsm

import (
	"context"
	"math"
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// stop labels the choice of a machine that could act to rest instead. The conditions must see it as a choice.
const stop lts.Label = math.MaxInt32

// deterministic is the minimal deterministic view of one machine. Its labels index the group's actions.
type deterministic struct {
	*lts.Automaton
	part  *part
	index int
	// visible is the machine with its silent steps as Tau; subsets is its determinisation, sets the members.
	visible, subsets *lts.Automaton
	sets             [][]int
	// minimal maps the states of subsets to those of the Automaton.
	minimal []int
}

func (p *part) determinise(budget lts.Budget) error {
	for i := len(p.deterministic); i < len(p.machines); i++ {
		d := &deterministic{part: p, index: i, visible: &lts.Automaton{Final: p.local[i].Final}}
		for _, edges := range p.local[i].Edges {
			kept := make([]lts.Edge, 0, len(edges))
			for _, e := range edges {
				if e.Label = p.steps[e.Label].id; p.actions[e.Label].kind == Silent {
					e.Label = lts.Tau
				}
				if !p.machines[i].States[e.To].Cut {
					kept = append(kept, e)
				}
			}
			d.visible.Edges = append(d.visible.Edges, kept)
		}
		var err error
		if d.subsets, d.sets, err = d.visible.Subsets(budget); err != nil {
			return err
		}
		if d.Automaton, err = d.subsets.Minimal(budget); err != nil {
			return err
		}
		d.minimal = make([]int, d.subsets.Len())
		for s, edges := range d.subsets.Edges {
			for j, e := range edges {
				d.minimal[e.To] = d.Edges[d.minimal[s]][j].To
			}
		}
		d.addStops()
		p.deterministic = append(p.deterministic, d)
	}
	return nil
}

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
	return e.Label == stop || !d.part.actions[e.Label].awaits()
}

func (d *deterministic) action(label lts.Label) action {
	if label == stop {
		return action{kind: Silent, machine: d.index, peer: -1, channel: -1}
	}
	return d.part.actions[label]
}

// commute is the diamond property.
func (d *deterministic) commute(a, b lts.Edge) bool {
	after := d.Next(a.To, b.Label)
	return after >= 0 && after == d.Next(b.To, a.Label)
}

// transition finds a transition of the machine that a step of the minimal automaton stands for.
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

// blindChoice is a state in which the machine has silently given up an option that it seems to have.
type blindChoice struct {
	subset, member int
	lost           lts.Label
}

// blindChoices finds where the machine differs from its deterministic view. Choosing silently among own moves
// makes no difference, so only states that must wait are compared with their subset.
func (d *deterministic) blindChoices() []blindChoice {
	silent := &lts.Automaton{Edges: make([][]lts.Edge, d.visible.Len()), Final: d.visible.Final}
	for s, edges := range d.visible.Edges {
		for _, e := range edges {
			if e.Label == lts.Tau {
				silent.AddEdge(s, e.Label, e.To)
			}
		}
	}
	component, count := silent.Components()
	moves, rests, offered := make([]bool, count), make([]bool, count), map[[2]int]bool{}
	for s, edges := range d.visible.Edges {
		c := component[s]
		rests[c] = rests[c] || d.visible.Final[s]
		moves[c] = moves[c] || len(edges) < len(d.part.local[d.index].Edges[s])
		for _, e := range edges {
			if e.Label == lts.Tau {
				moves[c] = moves[c] || component[e.To] != c
			} else {
				moves[c], offered[[2]int{c, int(e.Label)}] = moves[c] || d.ownMove(e), true
			}
		}
	}
	var found []blindChoice
	for s, set := range d.sets {
		for _, member := range set {
			c := component[member]
			gone := func(e lts.Edge) bool { return !offered[[2]int{c, int(e.Label)}] }
			lost := slices.IndexFunc(d.subsets.Edges[s], func(e lts.Edge) bool { return gone(e) && !d.ownMove(e) })
			if lost < 0 && !rests[c] {
				lost = slices.IndexFunc(d.subsets.Edges[s], gone)
			}
			if moves[c] || lost < 0 && rests[c] == d.subsets.Final[s] {
				continue
			}
			choice := blindChoice{s, member, stop}
			if lost >= 0 {
				choice.lost = d.subsets.Edges[s][lost].Label
			}
			found = append(found, choice)
			break
		}
	}
	return found
}

// decision finds the silent step by which a blind choice is made, or nil.
func (d *deterministic) decision(choice blindChoice) *Transition {
	local := d.part.local[d.index]
	for at, passed := choice.member, map[int]bool{}; !passed[at]; {
		passed[at] = true
		for _, from := range d.sets[choice.subset] {
			for _, e := range local.Edges[from] {
				if step := d.part.steps[e.Label]; e.To == at && step.kind == Silent && !passed[from] {
					if len(local.Edges[from]) > 1 {
						return step.source
					}
					at = from
				}
			}
		}
	}
	return nil
}

// machine writes the view as a machine again, without its brackets and shared answers.
func (d *deterministic) machine() *Machine {
	m := &Machine{Role: d.part.machines[d.index].Role, States: make([]State, d.Len())}
	for s, edges := range d.Edges {
		m.States[s].Rest = d.Final[s]
		for _, e := range edges {
			if e.Label == stop {
				continue
			}
			a, t := d.part.actions[e.Label], Transition{To: e.To}
			if a.kind == Send || a.kind == Receive {
				i := d.part.interactions[a.message]
				if t = (Transition{Kind: a.kind, Peer: i.To, Label: i.Label, Open: a.channel < 0, To: e.To}); a.kind == Receive {
					t.Peer = i.From
				}
			}
			m.States[s].Out = append(m.States[s].Out, t)
		}
	}
	return m
}

// Automaton returns the minimal automaton of the machine's sends and receives, and the table of its labels.
func (m *Machine) Automaton(ctx context.Context, maxStates int) (*lts.Automaton, []Interaction, error) {
	interactions := (&System{[]*Machine{m}}).Interactions()
	var a lts.Automaton
	for _, state := range m.States {
		a.AddState(state.Rest)
	}
	for from, t := range m.transitions {
		label := lts.Tau
		if t.Kind == Send || t.Kind == Receive {
			n, _ := slices.BinarySearchFunc(interactions, m.Interaction(t), Interaction.Compare)
			label = lts.Label(n)
		}
		if !m.States[t.To].Cut {
			a.AddEdge(from, label, t.To)
		}
	}
	minimal, err := a.Minimal(lts.NewBudget(ctx, maxStates))
	return minimal, interactions, err
}

// MachineOf is the machine that plays the role's side of an automaton whose labels index interactions.
func MachineOf(role Role, a *lts.Automaton, interactions []Interaction) *Machine {
	m := &Machine{Role: role, States: make([]State, max(a.Len(), 1))}
	for s, edges := range a.Edges {
		m.States[s].Rest = a.Final[s]
		for _, e := range edges {
			t := Transition{To: e.To}
			switch {
			case e.Label < lts.Tau:
				t.Kind, t.Bracket = Mark, e.Label
			case e.Label == lts.Tau:
			case interactions[e.Label].From == role:
				t.Kind, t.Peer, t.Label = Send, interactions[e.Label].To, interactions[e.Label].Label
			case interactions[e.Label].To == role:
				t.Kind, t.Peer, t.Label = Receive, interactions[e.Label].From, interactions[e.Label].Label
			}
			m.States[s].Out = append(m.States[s].Out, t)
		}
	}
	return m
}
