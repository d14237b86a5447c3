package mdd

import "slices"

// Relation is a choice of events. It remembers its results, so keep it for as long as you ask about those events.
type Relation struct {
	forest            *Forest
	events            []*Event
	forward, backward *direction // each built on first use
}

// direction holds the events of a relation, or their inverses.
type direction struct {
	*Forest
	byTop [][]firing
	// Saturation fires the same events as those that are single, and the first forks of the bundles.
	single                         [][]firing
	forks                          [][]fork
	opSaturate, opStep, opEnabling int32
}

// firing is an event within one direction.
type firing struct {
	*Event
	opFire int32
}

// Relation groups events.
func (f *Forest) Relation(events []*Event) *Relation { return &Relation{forest: f, events: events} }

func (r *Relation) ahead() *direction {
	if r.forward == nil {
		r.forward = r.direct(func(e *Event) *Event { return e })
	}
	return r.forward
}

func (r *Relation) back() *direction {
	if r.backward == nil {
		r.backward = r.direct(r.forest.inverse)
	}
	return r.backward
}

func (r *Relation) direct(turn func(*Event) *Event) *direction {
	f := r.forest
	d := &direction{Forest: f, opSaturate: f.operation(), opStep: f.operation(), opEnabling: f.operation()}
	d.byTop = make([][]firing, len(f.variable))
	for _, e := range r.events {
		d.byTop[e.top()] = append(d.byTop[e.top()], firing{turn(e), f.operation()})
	}
	return d
}

// prepared bundles the events, unless it has.
func (d *direction) prepared() *direction {
	if d.single != nil {
		return d
	}
	d.single, d.forks = slices.Clone(d.byTop), make([][]fork, len(d.byTop))
	isWide := func(e firing) bool { return len(e.effects) >= wideEvent }
	for level, firings := range d.byTop {
		if len(firings) < 2 || !slices.ContainsFunc(firings, isWide) {
			continue
		}
		var events []*Event
		for _, e := range firings {
			events = append(events, e.Event)
		}
		single, bundles := d.bundled(events)
		d.single[level] = nil
		for _, e := range single {
			d.single[level] = append(d.single[level], firing{e, d.operation()})
		}
		for _, b := range bundles {
			d.forks[level] = append(d.forks[level], b.forks...)
		}
	}
	return d
}

// Forward returns the states that are reached from a set on paths that lie wholly within another.
func (r *Relation) Forward(from, within Set) Set { return r.ahead().prepared().saturate(from, within) }

// Backward returns the states that reach a set on paths that lie wholly within another.
func (r *Relation) Backward(to, within Set) Set { return r.back().prepared().saturate(to, within) }

// Image returns the states to which one event leads from s.
func (r *Relation) Image(s Set) Set {
	d := r.ahead()
	return d.each(d.opStep, s, d.Image)
}

// Preimage returns the states, reachable or not, from which one event leads into s.
func (r *Relation) Preimage(s Set) Set {
	d := r.back()
	return d.each(d.opStep, s, d.Image)
}

// Enabling returns the states of s in which some event is enabled.
func (r *Relation) Enabling(s Set) Set {
	d := r.ahead()
	return d.each(d.opEnabling, s, d.Enabling)
}

// each unites the results of all events, and applies each at its own top level.
func (d *direction) each(operation int32, s Set, apply func(Set, *Event) Set) Set {
	return d.gather(operation, s, func(n Set) (result Set) {
		for _, e := range d.byTop[d.levelOf(n)] {
			result = d.Union(result, apply(n, e.Event))
		}
		return result
	})
}

func (d *direction) saturate(s, within Set) Set {
	if s == Empty || within == Empty {
		return Empty
	}
	if s == within {
		return s
	}
	if result, known := d.recall(d.opSaturate, s, within); known {
		return result
	}
	base := len(d.stack)
	for _, a := range d.arcsOf(s) {
		d.push(a.value, d.saturate(a.child, d.child(within, a.value)))
	}
	return d.remember(d.opSaturate, s, within, d.close(base, within))
}

// fire returns the saturated image of s under the effects of e that lie at or below its level.
func (d *direction) fire(s, within Set, e firing, rest []effect) Set {
	if len(rest) == 0 || s == Empty || within == Empty {
		return d.saturate(s, within)
	}
	if result, known := d.recall(e.opFire, s, within); known {
		return result
	}
	level, base := d.levelOf(s), len(d.stack)
	for _, a := range d.arcsOf(s) {
		if rest[0].level != level {
			d.push(a.value, d.fire(a.child, d.child(within, a.value), e, rest))
			continue
		}
		for _, step := range rest[0].from(a.value) {
			to := int32(step.To)
			d.add(base, to, d.fire(a.child, d.child(within, to), e, rest[1:]))
		}
	}
	return d.remember(e.opFire, s, within, d.close(base, within))
}

// close finishes the node whose arcs start at base, and whose children are saturated. It fires the events of that
// level until they add nothing.
func (d *direction) close(base int, within Set) Set {
	level := d.levelOf(within)
	if len(d.byTop[level]) == 0 {
		return d.finish(level, base)
	}
	var buffer [8]int32 // most nodes are narrow, and need no allocation
	todo := buffer[:0]
	for _, a := range d.stack[base:] {
		todo = append(todo, a.value)
	}
	for next := 0; next < len(todo) && d.err == nil; next++ {
		d.tick(1)
		for _, e := range d.forks[level] {
			for _, step := range e.from(todo[next]) {
				i, _ := find(d.stack[base:], todo[next])
				to := int32(step.To)
				fired := d.fireBundle(d.stack[base+i].child, d.child(within, to), e.rest)
				if d.add(base, to, fired) && !slices.Contains(todo[next+1:], to) {
					todo = append(todo, to)
				}
			}
		}
		for _, e := range d.single[level] {
			for _, step := range e.effects[0].from(todo[next]) {
				i, _ := find(d.stack[base:], todo[next])
				to := int32(step.To)
				fired := d.fire(d.stack[base+i].child, d.child(within, to), e, e.effects[1:])
				if d.add(base, to, fired) && !slices.Contains(todo[next+1:], to) {
					todo = append(todo, to)
				}
			}
		}
	}
	return d.finish(level, base)
}
