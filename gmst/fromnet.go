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
	w := &netWriter{net: net, interactions: interactions, arcs: map[arc]variable{}}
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

// variable numbers a variable until it gets its name.
type variable int

// draft is an equation over such numbers.
type draft struct {
	op          Op
	left, right []variable
	label       lts.Label // of a message
}

// netWriter collects binary equations, with a variable for each arc of the net.
type netWriter struct {
	net                  *petri.Net
	producers, consumers [][]int
	interactions         []cfsm.Interaction

	start     variable
	equations []draft
	arcs      map[arc]variable
	// aliases joins variables that turn out to be one edge, like the two arcs of a place that is no merge or choice.
	// Any other is its own alias.
	aliases []variable
}

func (w *netWriter) fresh() variable {
	v := variable(len(w.aliases))
	w.aliases = append(w.aliases, v)
	return v
}

func (w *netWriter) variableOf(a arc) variable {
	v, known := w.arcs[a]
	if !known {
		v = w.fresh()
		w.arcs[a] = v
	}
	return v
}

func (w *netWriter) writePlace(p petri.Place) {
	var in, out []variable
	if p == w.net.Start {
		in = []variable{w.start}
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
	var in, out []variable
	for _, p := range t.In {
		in = append(in, w.variableOf(arc{place: p, transition: i}))
	}
	for _, p := range t.Out {
		out = append(out, w.variableOf(arc{place: p, transition: i, intoPlace: true}))
	}
	at := w.gather(Join, in)
	if t.Label != lts.Tau {
		next := w.fresh()
		w.write(draft{op: Message, left: []variable{at}, right: []variable{next}, label: t.Label})
		at = next
	}
	w.spread(Fork, at, out)
}

func (w *netWriter) write(e draft) { w.equations = append(w.equations, e) }

func (w *netWriter) writeEnd(at variable) { w.write(draft{op: End, left: []variable{at}}) }

// gather merges or joins variables into one, which it returns. For a, b and c it writes "a + b = x, x + c = y".
func (w *netWriter) gather(op Op, vars []variable) variable {
	if len(vars) == 0 {
		return w.fresh()
	}
	at := vars[0]
	for _, v := range vars[1:] {
		next := w.fresh()
		w.write(draft{op: op, left: []variable{at, v}, right: []variable{next}})
		at = next
	}
	return at
}

// spread chooses or forks from one variable into any number. For a, b and c it writes "at = a + x, x = b + y", and
// makes c an alias of y.
func (w *netWriter) spread(op Op, at variable, vars []variable) {
	if len(vars) == 0 {
		w.writeEnd(at)
		return
	}
	for _, v := range vars[:len(vars)-1] {
		next := w.fresh()
		w.write(draft{op: op, left: []variable{at}, right: []variable{v, next}})
		at = next
	}
	// Round a silent cycle they are one already, and another alias would keep resolve from ending.
	if last := w.resolve(vars[len(vars)-1]); last != w.resolve(at) {
		w.aliases[last] = at
	}
}

// resolve follows aliases, and halves the way for the next time.
func (w *netWriter) resolve(v variable) variable {
	for w.aliases[v] != v {
		w.aliases[v] = w.aliases[w.aliases[v]]
		v = w.aliases[v]
	}
	return v
}

// finish names the variables x0, x1, ... in the order in which they appear.
func (w *netWriter) finish() *Global {
	names := make([]Var, len(w.aliases))
	named := 0
	namesOf := func(variables ...variable) (list []Var) {
		for _, v := range variables {
			v = w.resolve(v)
			if names[v] == "" {
				names[v] = Var("x" + strconv.Itoa(named))
				named++
			}
			list = append(list, names[v])
		}
		return list
	}
	g := &Global{Start: namesOf(w.start)[0], Equations: make([]Equation, len(w.equations))}
	for i, d := range w.equations {
		g.Equations[i] = Equation{Op: d.op, Left: namesOf(d.left...), Right: namesOf(d.right...)}
		if d.op == Message {
			g.Equations[i].Message = w.interactions[d.label]
		}
	}
	return g
}
