package petri

import (
	"fmt"
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// simplify removes silent transitions that change no run, and keeps the net free-choice.
func (n *Net) simplify(budget lts.Budget) error {
	for {
		before := len(n.Transitions)
		if err := n.applyRules(budget); err != nil {
			return err
		}
		n.dropSuperfluous()
		if len(n.Transitions) == before {
			break
		}
	}
	n.renumber()
	return nil
}

// applyRules tries each rule on each silent transition. It blanks those that become superfluous instead of deleting
// them, so that the indices in the reducer stay right.
func (n *Net) applyRules(budget lts.Budget) error {
	r := reducer{Net: n}
	r.producers, r.consumers = n.Arcs()
	// Bypassing goes first, so that a silent step into a merge is not mistaken for a choice of its own.
	for _, rule := range []func(int) bool{r.bypass, r.appendToProducer, r.prependToConsumer, r.hoistChoice} {
		for i, t := range n.Transitions {
			if t.Label != lts.Tau || t.blank() {
				continue
			}
			if err := budget.Check(0); err != nil {
				return err
			}
			if rule(i) {
				n.Transitions[i] = Transition{}
			}
		}
	}
	return nil
}

func (t Transition) blank() bool { return t.In == nil }

// dropSuperfluous deletes blank transitions, and silent ones that repeat another or change no marking.
func (n *Net) dropSuperfluous() {
	seen := map[string]bool{}
	n.Transitions = slices.DeleteFunc(n.Transitions, func(t Transition) bool {
		if t.blank() {
			return true
		}
		if t.Label != lts.Tau {
			return false
		}
		key := fmt.Sprint(t.In, t.Out)
		repeated := seen[key]
		seen[key] = true
		return repeated || slices.Equal(t.In, t.Out)
	})
}

// reducer applies rules to the silent transition with a given index. A rule that returns true has made it superfluous,
// and has brought producers and consumers up to date for the places that stay in use.
type reducer struct {
	*Net
	producers, consumers [][]int
}

// replaced returns a new list, since transitions may share their lists of places.
func replaced[T comparable](list []T, old T, with ...T) []T {
	at := slices.Index(list, old)
	return slices.Concat(list[:at], with, list[at+1:])
}

// bypass: the only way on from a place is a silent step to another, so tokens go there at once.
func (r reducer) bypass(i int) bool {
	t := r.Transitions[i]
	if len(t.In) != 1 || len(t.Out) != 1 {
		return false
	}
	from, to := t.In[0], t.Out[0]
	if from == to || len(r.consumers[from]) != 1 {
		return false
	}
	// A fork into both places would put two tokens on one.
	if slices.ContainsFunc(r.producers[from], func(j int) bool { return slices.Contains(r.Transitions[j].Out, to) }) {
		return false
	}
	for _, j := range r.producers[from] {
		r.Transitions[j].Out = replaced(r.Transitions[j].Out, from, to)
	}
	r.producers[to] = replaced(r.producers[to], i, r.producers[from]...)
	if r.Start == from {
		r.Start = to
	}
	return true
}

func (r reducer) isChoice(p Place) bool { return len(r.consumers[p]) > 1 }

// hasOneSource tells whether all tokens on a place come from one transition.
func (r reducer) hasOneSource(p Place) bool { return p != r.Start && len(r.producers[p]) == 1 }

// isLink tells whether a place merely links one transition to one other.
func (r reducer) isLink(p Place) bool {
	return r.hasOneSource(p) && len(r.consumers[p]) == 1 && r.producers[p][0] != r.consumers[p][0]
}

// appendToProducer: a silent fork or end right after a transition becomes part of it.
func (r reducer) appendToProducer(i int) bool {
	t := r.Transitions[i]
	if len(t.In) != 1 || !r.isLink(t.In[0]) {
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
	if len(t.Out) != 1 || !r.isLink(t.Out[0]) {
		return false
	}
	j := r.consumers[t.Out[0]][0]
	// A join that competes for a token is not free-choice.
	if len(r.Transitions[j].In) > 1 && slices.ContainsFunc(t.In, r.isChoice) {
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
	if from == to || !r.hasOneSource(to) || !r.isChoice(to) {
		return false
	}
	for _, j := range r.consumers[to] {
		r.Transitions[j].In = replaced(r.Transitions[j].In, to, from)
	}
	r.consumers[from] = replaced(r.consumers[from], i, r.consumers[to]...)
	return true
}
