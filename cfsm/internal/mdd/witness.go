package mdd

import "slices"

// Path returns a short path that lies wholly within a set, as indices of the relation's events, and the state in which
// it ends. That state is nil if there is no such path.
//
// The states at a given distance make large diagrams. So it applies the events in turn, each to all that is reached so
// far, until the goal is met. On the way back it leaves out every event that it can do without. The path need not be a
// shortest one; it tends to use the events that are listed first.
func (r *Relation) Path(from, to, within Set) (events, end []int) {
	f := r.forest
	within = r.Backward(to, within)
	reached := []Set{f.Intersection(from, within)} // reached[i+1] adds the image under applied[i]
	var applied []int
	last := reached[0]
	if last == Empty {
		return nil, nil
	}
	for f.Intersection(last, to) == Empty && f.err == nil {
		for i, enabled := range f.Enabled(last, r.events) {
			if !enabled {
				continue
			}
			grown := f.Union(last, f.Intersection(f.Image(last, r.events[i]), within))
			if grown == last {
				continue
			}
			last = grown
			reached = append(reached, last)
			applied = append(applied, i)
			if f.Intersection(last, to) != Empty {
				break
			}
		}
	}
	goal := f.Intersection(last, to)
	goals := []Set{} // where the path must be after each of its events
	for i, event := range slices.Backward(applied) {
		earlier := f.Intersection(goal, reached[i])
		if earlier == Empty {
			events = append(events, event)
			goals = append(goals, goal)
			earlier = f.Intersection(f.Preimage(goal, r.events[event]), reached[i])
		}
		goal = earlier
	}
	slices.Reverse(events)
	slices.Reverse(goals)
	for i, event := range events {
		goal = f.Intersection(f.Image(goal, r.events[event]), goals[i])
	}
	return events, f.Pick(goal)
}

// Bottom returns a bottom component that is reached from a set: states that all reach each other, and nothing else.
// It prefers a state in which no event is enabled.
func (r *Relation) Bottom(from Set) Set {
	f := r.forest
	candidates := r.Forward(from, f.All())
	if dead := f.Difference(candidates, r.Enabling(candidates)); dead != Empty {
		return f.Single(f.Pick(dead))
	}
	for candidates != Empty {
		state := f.Single(f.Pick(candidates))
		ahead := r.Forward(state, f.All())
		candidates = f.Difference(ahead, r.Backward(state, ahead))
		if candidates == Empty {
			return ahead
		}
	}
	return Empty
}

// Endless returns the states from which a path goes on for ever within a set.
func (r *Relation) Endless(within Set) Set {
	f := r.forest
	// Each round takes one step off the finite paths. Without the events that lie on no cycle there are few rounds.
	cyclic := f.Relation(r.repeatable())
	core := within
	for previous := Empty; core != previous && f.err == nil; {
		previous = core
		core = f.Intersection(core, cyclic.Preimage(core))
	}
	return r.Backward(core, within)
}

// repeatable drops events that lie on no cycle. On a cycle, each variable comes to every value that it leaves, and
// leaves every value that it comes to.
func (r *Relation) repeatable() []*Event {
	type value struct {
		level int32
		value int
	}
	events := slices.Clone(r.events)
	entered, left := map[value]bool{}, map[value]bool{}
	returns := func(level int32, s Step) bool {
		return s.From == s.To || entered[value{level, s.From}] && left[value{level, s.To}]
	}
	for count := -1; count != len(events) && r.forest.err == nil; {
		count = len(events)
		r.forest.tick(count)
		clear(entered)
		clear(left)
		for _, e := range events {
			for _, effect := range e.effects {
				for _, step := range effect.steps {
					left[value{effect.level, step.From}] = true
					entered[value{effect.level, step.To}] = true
				}
			}
		}
		events = slices.DeleteFunc(events, func(e *Event) bool {
			return slices.ContainsFunc(e.effects, func(x effect) bool {
				return !slices.ContainsFunc(x.steps, func(s Step) bool { return returns(x.level, s) })
			})
		})
	}
	return events
}
