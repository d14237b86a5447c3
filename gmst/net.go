package gmst

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
	"github.com/bpmnchor/bpmnchor/petri"
)

// Net has a place for each variable. Its labels index the type's Interactions.
func (g *Global) Net() *petri.Net { return netOf(g.Equations, g.Start) }

// Net has a place for each variable. Its labels index the second result.
func (l *Local) Net() (*petri.Net, []cfsm.Interaction) {
	return netOf(l.Equations, l.Start), interactionsOf(l.Equations)
}

func netOf(equations []Equation, start Var) *petri.Net {
	interactions := interactionsOf(equations)
	number := map[Var]petri.Place{start: 0}
	placesOf := func(vars []Var) (places []petri.Place) {
		for _, v := range vars {
			if _, known := number[v]; !known {
				number[v] = petri.Place(len(number))
			}
			places = append(places, number[v])
		}
		return places
	}
	net := &petri.Net{}
	add := func(label lts.Label, in, out []Var) {
		net.Transitions = append(net.Transitions, petri.Transition{Label: label, In: placesOf(in), Out: placesOf(out)})
	}
	for _, e := range equations {
		switch e.Op {
		case Message:
			label, _ := slices.BinarySearchFunc(interactions, e.Message, cfsm.Interaction.Compare)
			add(lts.Label(label), e.Left, e.Right)
		case Choice, Branch, Merge:
			// One token takes one way, so each way is a transition of its own.
			for _, from := range e.Left {
				for _, to := range e.Right {
					add(lts.Tau, []Var{from}, []Var{to})
				}
			}
		case Fork, Join, End, Link:
			add(lts.Tau, e.Left, e.Right)
		}
	}
	net.Places = len(number)
	return net
}
