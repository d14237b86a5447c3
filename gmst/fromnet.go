package gmst

import (
	"strconv"

	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
	"github.com/bpmnchor/bpmnchor/petri"
)

// FromNet writes a free-choice net as a global type: a place becomes merges and choices, and a transition becomes
// joins, a message and forks. The net's labels index interactions.
func FromNet(net *petri.Net, interactions []cfsm.Interaction) *Global {
	w := &netWriter{net: net, interactions: interactions, arcs: map[arc]Var{}, aliases: map[Var]Var{}}
	w.producers, w.consumers = net.Arcs()
	w.start = w.fresh()
	// A place is written just before its first consumer, so that the equations read in the net's order.
	written := make([]bool, net.Places)
	for i, t := range net.Transitions {
		for _, p := range t.In {
			if !written[p] {
				written[p] = true
				w.writePlace(p)
			}
		}
		w.writeTransition(i)
	}
	if len(w.equations) == 0 {
		w.writeEnd(w.start)
	}
	return w.finish()
}

// arc leads from a transition, given by its index, into a place; or else from the place to the transition.
type arc struct {
	place      petri.Place
	transition int
	intoPlace  bool
}

// netWriter collects binary equations, with a variable for each arc of the net.
type netWriter struct {
	net                  *petri.Net
	producers, consumers [][]int
	interactions         []cfsm.Interaction

	start     Var
	equations []Equation
	arcs      map[arc]Var
	// aliases joins variables that turn out to be one edge, like the two arcs of a place that is no merge or choice.
	aliases   map[Var]Var
	variables int
}

func (w *netWriter) fresh() Var {
	w.variables++
	return Var(strconv.Itoa(w.variables))
}

func (w *netWriter) variableOf(a arc) Var {
	if w.arcs[a] == "" {
		w.arcs[a] = w.fresh()
	}
	return w.arcs[a]
}

func (w *netWriter) writePlace(p petri.Place) {
	var in, out []Var
	if p == w.net.Start {
		in = []Var{w.start}
	}
	for _, i := range w.producers[p] {
		in = append(in, w.variableOf(arc{place: p, transition: i, intoPlace: true}))
	}
	for _, i := range w.consumers[p] {
		out = append(out, w.variableOf(arc{place: p, transition: i}))
	}
	merged := w.gather(Merge, in)
	w.spread(Choice, merged, out)
}

func (w *netWriter) writeTransition(i int) {
	t := w.net.Transitions[i]
	var in, out []Var
	for _, p := range t.In {
		in = append(in, w.variableOf(arc{place: p, transition: i}))
	}
	for _, p := range t.Out {
		out = append(out, w.variableOf(arc{place: p, transition: i, intoPlace: true}))
	}
	at := w.gather(Join, in)
	if t.Label != lts.Tau {
		next := w.fresh()
		w.write(Equation{Op: Message, Left: []Var{at}, Right: []Var{next}, Message: w.interactions[t.Label]})
		at = next
	}
	w.spread(Fork, at, out)
}

func (w *netWriter) write(e Equation) { w.equations = append(w.equations, e) }

func (w *netWriter) writeEnd(at Var) { w.write(Equation{Op: End, Left: []Var{at}}) }

// gather merges or joins variables into one, which it returns. For a, b and c it writes "a + b = x, x + c = y".
func (w *netWriter) gather(op Op, vars []Var) Var {
	if len(vars) == 0 {
		return w.fresh()
	}
	at := vars[0]
	for _, v := range vars[1:] {
		next := w.fresh()
		w.write(Equation{Op: op, Left: []Var{at, v}, Right: []Var{next}})
		at = next
	}
	return at
}

// spread chooses or forks from one variable into any number. For a, b and c it writes "at = a + x, x = b + y", and
// makes c an alias of y.
func (w *netWriter) spread(op Op, at Var, vars []Var) {
	if len(vars) == 0 {
		w.writeEnd(at)
		return
	}
	for _, v := range vars[:len(vars)-1] {
		next := w.fresh()
		w.write(Equation{Op: op, Left: []Var{at}, Right: []Var{v, next}})
		at = next
	}
	// Round a silent cycle they are one already, and another alias would keep resolve from ending.
	if last := w.resolve(vars[len(vars)-1]); last != w.resolve(at) {
		w.aliases[last] = at
	}
}

func (w *netWriter) resolve(v Var) Var {
	for w.aliases[v] != "" {
		v = w.aliases[v]
	}
	return v
}

// finish names the variables x0, x1, ... in the order in which they appear.
func (w *netWriter) finish() *Global {
	names := map[Var]Var{}
	nameOf := func(v Var) Var {
		v = w.resolve(v)
		if names[v] == "" {
			names[v] = Var("x" + strconv.Itoa(len(names)))
		}
		return names[v]
	}
	g := &Global{Start: nameOf(w.start), Equations: w.equations}
	for _, e := range g.Equations {
		for i, v := range e.Left {
			e.Left[i] = nameOf(v)
		}
		for i, v := range e.Right {
			e.Right[i] = nameOf(v)
		}
	}
	return g
}
