package cfsm

import (
	"errors"
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// synchronousEnough tells whether each machine does in synchronous runs all that it does in any.
func (p *part) synchronousEnough(budget lts.Budget, channels Channels, trim trimming) (bool, error) {
	conditions, err := p.checkCompatibility(budget)
	if err != nil || p.selfMessage() != nil || p.synchronous.partial {
		return false, err
	}
	if conditions.met() && p.safety.Verdict != Unsafe && !p.hasSignals() && !p.hasCut() && p.likeFIFO(channels) {
		return true, nil // for compatible machines that is a theorem, as long as no message can overtake another
	}
	if p.graph == nil {
		return false, lts.ErrLimit
	}
	buffered := trim.buffered(p.graph)
	direct := trim.synchronous(p)
	if buffered.Len() == 0 || direct.Len() == 0 {
		return buffered.Len() == direct.Len(), nil
	}
	for _, d := range p.deterministic {
		all, err := d.projectBuffered(buffered).Minimal(budget)
		if err != nil {
			return false, err
		}
		if covered, err := d.covers(budget, d.projectSynchronous(direct), all); !covered {
			return false, err
		}
	}
	return true, nil
}

// projectBuffered keeps the machine's own actions in runs whose labels are steps.
func (d *deterministic) projectBuffered(runs *lts.Automaton) *lts.Automaton {
	return runs.Relabel(func(l lts.Label) lts.Label {
		if s := &d.part.steps[l]; s.machine != d.index || s.idle {
			return lts.Tau
		}
		return d.part.visibleLabel(l)
	})
}

// projectSynchronous keeps the machine's own actions in runs whose labels are exchanges.
func (d *deterministic) projectSynchronous(runs *lts.Automaton) *lts.Automaton {
	return runs.Relabel(func(l lts.Label) lts.Label {
		e := d.part.synchronous.exchanges[l]
		if label := e.of(d.index); label != stop && !d.part.idles(e.move) {
			return label
		}
		return lts.Tau
	})
}

// covers tells whether each run of all is a run of some, up to swapping steps that commute in the machine.
func (d *deterministic) covers(budget lts.Budget, some, all *lts.Automaton) (bool, error) {
	limits := d.part.limits
	previous := ""
	for range limits.swaps {
		minimal, err := some.Minimal(budget.AtMost(limits.roundGrowth * (all.Len() + some.Len())))
		if errors.Is(err, lts.ErrLimit) {
			break
		}
		if err != nil {
			return false, err
		}
		dump := minimal.String()
		if dump == previous {
			break // swapping adds nothing more
		}
		difference, err := lts.Compare(budget, lts.Flat(all), lts.Flat(minimal), lts.Included)
		if err != nil {
			return false, err
		}
		if difference == nil {
			return true, nil
		}
		if minimal.Len() > limits.totalGrowth*all.Len() {
			break
		}
		budget = budget.AtMost(limits.proofStates)
		previous = dump
		some = d.swapped(minimal)
	}
	return false, nil
}

// swapped adds to runs of the machine those in which neighbouring steps that commute have changed places.
func (d *deterministic) swapped(runs *lts.Automaton) *lts.Automaton {
	// Whether steps commute depends on the machine's state, so first pair each state of the runs with that.
	type pair struct{ inRuns, local int }
	var pairs interner[pair]
	out := &lts.Automaton{}
	pairs.of(pair{})
	for i := 0; i < len(pairs.values); i++ {
		at := pairs.values[i]
		out.AddState(runs.Final[at.inRuns])
		for _, e := range runs.Edges[at.inRuns] {
			out.AddEdge(i, e.Label, pairs.of(pair{inRuns: e.To, local: d.Next(at.local, e.Label)}))
		}
	}
	original := slices.Clone(out.Edges)
	for i, at := range pairs.values {
		for _, first := range original[i] {
			localFirst := lts.Edge{Label: first.Label, To: pairs.values[first.To].local}
			for _, second := range original[first.To] {
				localSecond := d.edge(at.local, second.Label)
				if localSecond.To >= 0 && d.mayOvertake(localSecond, localFirst) {
					middle := out.AddState(false)
					out.AddEdge(i, second.Label, middle)
					out.AddEdge(middle, first.Label, second.To)
				}
			}
		}
	}
	return out
}

// mayOvertake tells whether a run that takes one edge of a state after another also stands for the opposite order.
// "Receive the payment, then send the goods" does not stand for sending first: it says that the sender waits. That
// holds for an open receive too.
func (d *deterministic) mayOvertake(second, first lts.Edge) bool {
	kind := d.action(second.Label).kind
	overtaken := d.action(first.Label).kind
	actsEarly := (kind == Send || kind == Throw) && (overtaken == Receive || overtaken == Catch)
	return first.Label != second.Label && !actsEarly && d.commute(first, second)
}
