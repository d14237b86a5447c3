package petri

import (
	"fmt"
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// markable marks the places that a token can reach through the usable transitions, ignoring how many there are.
func (n *Net) markable(usable func(Transition) bool) []bool {
	_, consumers := n.Arcs()
	marked, filled := make([]bool, n.Places), make([]int, len(n.Transitions))
	marked[n.Start] = true
	for todo := []Place{n.Start}; len(todo) > 0; todo = todo[1:] {
		for _, i := range consumers[todo[0]] {
			if filled[i]++; filled[i] < len(n.Transitions[i].In) || !usable(n.Transitions[i]) {
				continue
			}
			for _, p := range n.Transitions[i].Out {
				if !marked[p] {
					marked[p], todo = true, append(todo, p)
				}
			}
		}
	}
	return marked
}

// prune drops the transitions that no token can reach: those after a part that never ends.
func (n *Net) prune() {
	marked := n.markable(func(Transition) bool { return true })
	n.Transitions = slices.DeleteFunc(n.Transitions, func(t Transition) bool {
		return slices.ContainsFunc(t.In, func(p Place) bool { return !marked[p] })
	})
}

// simplify removes silent transitions that change no run, and keeps the net free-choice.
func (n *Net) simplify() {
	for size := -1; size != len(n.Transitions); {
		size = len(n.Transitions)
		r := reducer{Net: n}
		r.producers, r.consumers = n.Arcs()
		// Bypassing goes first, so that a silent step into a merge is not mistaken for a choice of its own.
		for _, rule := range []func(int) bool{r.bypass, r.appendToProducer, r.prependToConsumer, r.hoistChoice} {
			for i := range n.Transitions {
				if t := n.Transitions[i]; t.Label == lts.Tau && t.In != nil && rule(i) {
					n.Transitions[i] = Transition{}
				}
			}
		}
		seen := map[string]bool{}
		n.Transitions = slices.DeleteFunc(n.Transitions, func(t Transition) bool {
			if t.In == nil || t.Label != lts.Tau {
				return t.In == nil
			}
			key := fmt.Sprint(t.In, t.Out)
			repeated := seen[key]
			seen[key] = true
			return repeated || slices.Equal(t.In, t.Out)
		})
	}
	n.renumber()
}

// reducer applies rules to a silent transition. A rule that returns true has made it superfluous.
type reducer struct {
	*Net
	producers, consumers [][]int
}

func replaced[T comparable](list []T, old T, with ...T) []T {
	at := slices.Index(list, old)
	return slices.Concat(list[:at], with, list[at+1:])
}

// bypass: the only way on from a place is a silent step to another, so tokens go there at once.
func (r reducer) bypass(i int) bool {
	t := r.Transitions[i]
	if len(t.In) != 1 || len(t.Out) != 1 || t.In[0] == t.Out[0] || len(r.consumers[t.In[0]]) != 1 {
		return false
	}
	from, to := t.In[0], t.Out[0]
	if slices.ContainsFunc(r.producers[from], func(j int) bool { return slices.Contains(r.Transitions[j].Out, to) }) {
		return false
	}
	for _, j := range r.producers[from] {
		r.Transitions[j].Out = replaced(r.Transitions[j].Out, from, to)
	}
	if r.producers[to] = replaced(r.producers[to], i, r.producers[from]...); r.Start == from {
		r.Start = to
	}
	return true
}

// only tells whether a place merely links one transition to one other.
func (r reducer) only(p Place) bool {
	return len(r.producers[p]) == 1 && len(r.consumers[p]) == 1 && p != r.Start && r.producers[p][0] != r.consumers[p][0]
}

// appendToProducer: a silent fork or end right after a transition becomes part of it.
func (r reducer) appendToProducer(i int) bool {
	t := r.Transitions[i]
	if len(t.In) != 1 || !r.only(t.In[0]) {
		return false
	}
	j := r.producers[t.In[0]][0]
	r.Transitions[j].Out = replaced(r.Transitions[j].Out, t.In[0], t.Out...)
	for _, p := range t.Out {
		r.producers[p] = replaced(r.producers[p], i, j)
	}
	return true
}

// prependToConsumer: a silent join right before a transition becomes part of it.
func (r reducer) prependToConsumer(i int) bool {
	t := r.Transitions[i]
	if len(t.Out) != 1 || !r.only(t.Out[0]) {
		return false
	}
	j := r.consumers[t.Out[0]][0]
	if len(r.Transitions[j].In) > 1 && slices.ContainsFunc(t.In, func(p Place) bool { return len(r.consumers[p]) > 1 }) {
		return false
	}
	r.Transitions[j].In = replaced(r.Transitions[j].In, t.Out[0], t.In...)
	for _, p := range t.In {
		r.consumers[p] = replaced(r.consumers[p], i, j)
	}
	return true
}

// hoistChoice: a choice that only a silent step leads to becomes part of the choice before it.
func (r reducer) hoistChoice(i int) bool {
	t := r.Transitions[i]
	if len(t.In) != 1 || len(t.Out) != 1 {
		return false
	}
	from, to := t.In[0], t.Out[0]
	if from == to || to == r.Start || len(r.producers[to]) != 1 || len(r.consumers[to]) < 2 {
		return false
	}
	for _, j := range r.consumers[to] {
		r.Transitions[j].In = replaced(r.Transitions[j].In, to, from)
	}
	r.consumers[from] = replaced(r.consumers[from], i, r.consumers[to]...)
	return true
}

// renumber drops unused places, and numbers places and transitions in the order in which tokens reach them.
func (n *Net) renumber() {
	_, consumers := n.Arcs()
	number, order := map[Place]Place{n.Start: 0}, []Place{n.Start}
	rename := func(places []Place) []Place {
		var renamed []Place
		for _, p := range places {
			if _, known := number[p]; !known {
				number[p], order = Place(len(order)), append(order, p)
			}
			renamed = append(renamed, number[p])
		}
		return renamed
	}
	var transitions []Transition
	filled := make([]int, len(n.Transitions))
	for at := 0; at < len(order); at++ {
		for _, i := range consumers[order[at]] {
			if filled[i]++; filled[i] == len(n.Transitions[i].In) {
				t := n.Transitions[i]
				transitions = append(transitions, Transition{t.Label, rename(t.In), rename(t.Out)})
			}
		}
	}
	*n = Net{Places: len(order), Transitions: transitions}
}
