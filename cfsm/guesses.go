package cfsm

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// guesses finds the blind choices by which the machine decides which message to expect, at most one for each subset.
//
// It is no guess to stop listening for a message, as after a time-out, a finished task or a terminate event; nor to
// decide whether to send; nor to expect other messages in a handler than beside it.
func (d *deterministic) guesses() []blindChoice {
	loops := d.silentComponents()
	var found []blindChoice
	for subset, members := range d.sets {
		if len(members) == 1 {
			continue
		}
		handled := d.afterHandlers(members)
		for _, e := range d.subsets.Edges[subset] {
			if !d.action(e.Label).waits() {
				continue
			}
			if member, guessed := d.guessAgainst(e.Label, members, handled, loops); guessed {
				found = append(found, blindChoice{subset: subset, member: member, lost: e.Label})
				break
			}
		}
	}
	return found
}

// guessAgainst finds a member of a subset that waits without ever having listened for what another one expects.
func (d *deterministic) guessAgainst(
	awaited lts.Label, members []int, handled map[int]bool, loops silentComponents,
) (member int, guessed bool) {
	var listeners []int
	expected := false
	for _, m := range members {
		for _, e := range d.part.local[d.index].Edges[m] {
			if s := &d.part.steps[e.Label]; s.id == awaited {
				listeners = append(listeners, m)
				expected = expected || !handled[m] && !s.handles()
			}
		}
	}
	if !expected {
		return 0, false
	}
	listened := d.silentlyFrom(listeners, anyStep)
	for _, m := range members {
		waits := !loops.moves[loops.of[m]]
		if waits && !listened[m] && !handled[m] {
			return m, true
		}
	}
	return 0, false
}

// afterHandlers is the set of the members that a handler leads to, with no decision at a gateway in between.
func (d *deterministic) afterHandlers(members []int) map[int]bool {
	var targets []int
	for _, m := range members {
		for _, e := range d.part.local[d.index].Edges[m] {
			if s := &d.part.steps[e.Label]; s.hidden() && s.handles() {
				targets = append(targets, e.To)
			}
		}
	}
	return d.silentlyFrom(targets, func(s *step) bool { return !s.atGateway() })
}

func (s *step) atGateway() bool {
	return s.source.Origin != nil && s.source.Origin.Element == ExclusiveGateway
}

// silentlyFrom is the set of the states to which the silent steps that pass lead from the given ones.
func (d *deterministic) silentlyFrom(states []int, passes func(*step) bool) map[int]bool {
	reached := map[int]bool{}
	for todo := slices.Clone(states); len(todo) > 0; todo = todo[1:] {
		if reached[todo[0]] {
			continue
		}
		reached[todo[0]] = true
		for _, e := range d.part.local[d.index].Edges[todo[0]] {
			if s := &d.part.steps[e.Label]; s.hidden() && passes(s) {
				todo = append(todo, e.To)
			}
		}
	}
	return reached
}

// handles tells whether the step triggers a boundary event or an event sub-process.
func (s *step) handles() bool {
	return !s.reliable || s.source.Origin != nil && s.source.Origin.Handler
}

// suspectChoices lists the blind choices that may be why a group is not safe. A decision not to repeat a step of the
// machine's own is none of them.
func (d *deterministic) suspectChoices() []blindChoice {
	return slices.DeleteFunc(d.blindChoices(), func(choice blindChoice) bool {
		repeats := func(s *step) bool { return s.id == choice.lost && !s.waits() && d.part.onCycle(s) }
		canRepeat := func(member int) bool { return d.part.hasStep(d.index, member, repeats) }
		return slices.ContainsFunc(d.sets[choice.subset], canRepeat)
	})
}
