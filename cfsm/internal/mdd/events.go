package mdd

import (
	"cmp"
	"slices"
)

// Step changes a value. From and To are equal in a step that only tests.
type Step struct{ From, To int }

// Effect is what an event does to one variable: any one of the steps that start at its value.
type Effect struct {
	Variable int
	Steps    []Step
}

// Event applies effects to several variables at once. It is enabled where each of them has a step.
type Event struct {
	effects                    []effect // from the top down
	inverse                    *Event
	opImage, opEnabling, opCan int32
}

type effect struct {
	level int32
	steps []Step // in order
}

// from lists the steps that start at a value.
func (e *effect) from(value int32) []Step {
	first, _ := slices.BinarySearchFunc(e.steps, int(value), func(s Step, v int) int { return s.From - v })
	past := first
	for past < len(e.steps) && e.steps[past].From == int(value) {
		past++
	}
	return e.steps[first:past]
}

// Event compiles effects, each on a variable of its own. With no effect it is always enabled and changes nothing.
func (f *Forest) Event(effects ...Effect) *Event {
	if len(effects) == 0 && len(f.variable) > 0 {
		stay := Effect{Variable: f.variable[0]}
		for value := range f.arcsOf(f.All()) {
			stay.Steps = append(stay.Steps, Step{value, value})
		}
		effects = []Effect{stay}
	}
	compiled := make([]effect, len(effects))
	for i, e := range effects {
		compiled[i] = effect{f.level[e.Variable], slices.Clone(e.Steps)}
	}
	return f.compile(compiled)
}

func (f *Forest) compile(effects []effect) *Event {
	slices.SortFunc(effects, func(x, y effect) int { return cmp.Compare(x.level, y.level) })
	for _, e := range effects {
		slices.SortFunc(e.steps, func(x, y Step) int { return cmp.Or(x.From-y.From, x.To-y.To) })
	}
	return &Event{effects: effects, opImage: f.operation(), opEnabling: f.operation(), opCan: f.operation()}
}

func (f *Forest) inverse(e *Event) *Event {
	if e.inverse == nil {
		effects := make([]effect, len(e.effects))
		for i, forward := range e.effects {
			effects[i] = effect{forward.level, make([]Step, len(forward.steps))}
			for j, step := range forward.steps {
				effects[i].steps[j] = Step{step.To, step.From}
			}
		}
		e.inverse = f.compile(effects)
	}
	return e.inverse
}

func (e *Event) top() int32 { return e.effects[0].level }

// Image returns the states to which the event leads from s.
func (f *Forest) Image(s Set, e *Event) Set { return f.image(s, e, e.effects) }

// Preimage returns the states, reachable or not, from which the event leads into s.
func (f *Forest) Preimage(s Set, e *Event) Set { return f.Image(s, f.inverse(e)) }

// image applies the effects of e that lie at or below the level of s.
func (f *Forest) image(s Set, e *Event, rest []effect) Set {
	if s == Empty || len(rest) == 0 {
		return s
	}
	if result, known := f.recall(e.opImage, s, Empty); known {
		return result
	}
	level, base := f.levelOf(s), len(f.stack)
	for _, a := range f.arcsOf(s) {
		if rest[0].level != level {
			f.push(a.value, f.image(a.child, e, rest))
			continue
		}
		for _, step := range rest[0].from(a.value) {
			f.add(base, int32(step.To), f.image(a.child, e, rest[1:]))
		}
	}
	return f.remember(e.opImage, s, Empty, f.finish(level, base))
}

// Enabling returns the states of s in which the event is enabled.
func (f *Forest) Enabling(s Set, e *Event) Set { return f.enabling(s, e, e.effects) }

func (f *Forest) enabling(s Set, e *Event, rest []effect) Set {
	if s == Empty || len(rest) == 0 {
		return s
	}
	if result, known := f.recall(e.opEnabling, s, Empty); known {
		return result
	}
	level, base := f.levelOf(s), len(f.stack)
	for _, a := range f.arcsOf(s) {
		if rest[0].level != level {
			f.push(a.value, f.enabling(a.child, e, rest))
		} else if len(rest[0].from(a.value)) > 0 {
			f.push(a.value, f.enabling(a.child, e, rest[1:]))
		}
	}
	return f.remember(e.opEnabling, s, Empty, f.finish(level, base))
}

// can tells whether some state of s enables the effects. It builds no node.
func (f *Forest) can(s Set, e *Event, rest []effect) bool {
	if len(rest) == 0 {
		return true
	}
	if result, known := f.recall(e.opCan, s, Empty); known {
		return result != Empty
	}
	here := rest[0].level == f.levelOf(s)
	result := Empty
	for _, a := range f.arcsOf(s) {
		if !here && f.can(a.child, e, rest) || here && len(rest[0].from(a.value)) > 0 && f.can(a.child, e, rest[1:]) {
			result = terminal
			break
		}
	}
	return f.remember(e.opCan, s, Empty, result) != Empty
}

// Enabled tells for each event whether some state of s enables it, in one pass over s.
func (f *Forest) Enabled(s Set, events []*Event) []bool {
	layers := f.layers(s)
	enabled := make([]bool, len(events))
	for i, e := range events {
		enabled[i] = slices.ContainsFunc(layers[e.top()], func(n Set) bool { return f.can(n, e, e.effects) })
	}
	return enabled
}

// Demand is unmet in a state that enables If and none of Then.
type Demand struct {
	If   *Event
	Then []*Event
}

// Unmet returns the states of s in which some demand is unmet, in one pass over s.
func (f *Forest) Unmet(s Set, demands []Demand) Set {
	byLevel := make([][]Demand, len(f.variable))
	for _, d := range demands {
		top := d.If.top()
		for _, e := range d.Then {
			top = min(top, e.top())
		}
		byLevel[top] = append(byLevel[top], d)
	}
	return f.gather(f.operation(), s, func(n Set) (unmet Set) {
		for _, d := range byLevel[f.levelOf(n)] {
			open := f.Enabling(n, d.If)
			for _, e := range d.Then {
				open = f.Difference(open, f.Enabling(open, e))
			}
			unmet = f.Union(unmet, open)
		}
		return unmet
	})
}

// gather unites, over all nodes of s, the states that result from putting local(node) in that node's place.
func (f *Forest) gather(operation int32, s Set, local func(Set) Set) Set {
	if s == Empty || s == terminal {
		return Empty
	}
	if result, known := f.recall(operation, s, Empty); known {
		return result
	}
	base := len(f.stack)
	for _, a := range f.arcsOf(s) {
		f.push(a.value, f.gather(operation, a.child, local))
	}
	below := f.finish(f.levelOf(s), base)
	return f.remember(operation, s, Empty, f.Union(below, local(s)))
}
