package gmst

import (
	"slices"
	"strconv"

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
	interactions, number := interactionsOf(equations), map[Var]petri.Place{start: 0}
	net := &petri.Net{}
	add := func(label lts.Label, in, out []Var) {
		places := func(vars []Var) (places []petri.Place) {
			for _, v := range vars {
				if _, known := number[v]; !known {
					number[v] = petri.Place(len(number))
				}
				places = append(places, number[v])
			}
			return places
		}
		net.Transitions = append(net.Transitions, petri.Transition{Label: label, In: places(in), Out: places(out)})
	}
	for _, e := range equations {
		switch e.Op {
		case Message:
			label, _ := slices.BinarySearchFunc(interactions, e.Message, cfsm.Interaction.Compare)
			add(lts.Label(label), e.Left, e.Right)
		case Choice, Branch, Merge:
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

// FromNet writes a free-choice net as a global type: a place becomes merges and choices, and a transition becomes
// joins, a message and forks. The net's labels index interactions.
func FromNet(net *petri.Net, interactions []cfsm.Interaction) *Global {
	w := &netWriter{same: map[Var]Var{}}
	type arc struct {
		place      petri.Place
		transition int
	}
	into, from := map[arc]Var{}, map[arc]Var{}
	named := func(arcs map[arc]Var, a arc) Var {
		if arcs[a] == "" {
			arcs[a] = w.fresh()
		}
		return arcs[a]
	}
	start := w.fresh()
	producers, consumers := net.Arcs()
	written := make([]bool, net.Places)
	for i, t := range net.Transitions {
		var in, out []Var
		for _, p := range t.In {
			if in = append(in, named(from, arc{p, i})); written[p] {
				continue
			}
			written[p] = true
			var left, right []Var
			if p == net.Start {
				left = []Var{start}
			}
			for _, j := range producers[p] {
				left = append(left, named(into, arc{p, j}))
			}
			for _, j := range consumers[p] {
				right = append(right, named(from, arc{p, j}))
			}
			w.spread(Choice, w.gather(Merge, left), right)
		}
		for _, p := range t.Out {
			out = append(out, named(into, arc{p, i}))
		}
		at := w.gather(Join, in)
		if t.Label != lts.Tau {
			next := w.fresh()
			w.equations = append(w.equations, Equation{Op: Message, Left: []Var{at}, Right: []Var{next}, Message: interactions[t.Label]})
			at = next
		}
		w.spread(Fork, at, out)
	}
	if len(w.equations) == 0 {
		w.spread(Fork, start, nil)
	}
	return w.finish(start)
}

// netWriter collects binary equations. Variables that turn out to be one edge are recorded in same.
type netWriter struct {
	equations []Equation
	same      map[Var]Var
	count     int
}

func (w *netWriter) fresh() Var {
	w.count++
	return Var(strconv.Itoa(w.count))
}

func (w *netWriter) gather(op Op, vars []Var) Var {
	if len(vars) == 0 {
		return w.fresh()
	}
	at := vars[0]
	for _, v := range vars[1:] {
		next := w.fresh()
		w.equations, at = append(w.equations, Equation{Op: op, Left: []Var{at, v}, Right: []Var{next}}), next
	}
	return at
}

func (w *netWriter) spread(op Op, at Var, vars []Var) {
	if len(vars) == 0 {
		w.equations = append(w.equations, Equation{Op: End, Left: []Var{at}})
		return
	}
	for _, v := range vars[:len(vars)-1] {
		next := w.fresh()
		w.equations, at = append(w.equations, Equation{Op: op, Left: []Var{at}, Right: []Var{v, next}}), next
	}
	if last := w.resolve(vars[len(vars)-1]); last != w.resolve(at) {
		w.same[last] = at
	}
}

func (w *netWriter) resolve(v Var) Var {
	for w.same[v] != "" {
		v = w.same[v]
	}
	return v
}

// finish names the variables x0, x1, ... in the order in which they appear.
func (w *netWriter) finish(start Var) *Global {
	names := map[Var]Var{}
	name := func(v Var) Var {
		if v = w.resolve(v); names[v] == "" {
			names[v] = Var("x" + strconv.Itoa(len(names)))
		}
		return names[v]
	}
	g := &Global{Start: name(start), Equations: w.equations}
	for _, e := range g.Equations {
		for _, side := range [][]Var{e.Left, e.Right} {
			for i, v := range side {
				side[i] = name(v)
			}
		}
	}
	return g
}
