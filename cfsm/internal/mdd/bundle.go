package mdd

import (
	"encoding/binary"
	"slices"
)

// bundle is several wide events on the same variables, with their common beginnings and endings shared. "At least one
// of n branches" is n events of n effects each, but a bundle of 2n nodes.
type bundle struct {
	level  int32
	opFire int32
	forks  []fork
}

// fork is an effect and what follows it, which is nil after the last.
type fork struct {
	*effect
	rest *bundle
}

// wideEvent is the number of effects from which sharing them is worth looking for.
const wideEvent = 8

// bundled takes the wide events that share their variables with another out of a list, and returns their bundles.
func (f *Forest) bundled(events []*Event) (single []*Event, bundles []*bundle) {
	var groups [][]*Event
	for _, e := range events {
		if len(e.effects) < wideEvent {
			single = append(single, e)
			continue
		}
		groups = addToGroup(groups, e, func(other *Event) bool {
			return slices.EqualFunc(e.effects, other.effects, func(x, y effect) bool { return x.level == y.level })
		})
	}
	known := map[string]*bundle{}
	for _, group := range groups {
		if len(group) == 1 {
			single = append(single, group[0])
		} else {
			bundles = append(bundles, f.bundle(group, 0, known))
		}
	}
	return single, bundles
}

func addToGroup(groups [][]*Event, e *Event, alike func(*Event) bool) [][]*Event {
	at := slices.IndexFunc(groups, func(group []*Event) bool { return alike(group[0]) })
	if at < 0 {
		return append(groups, []*Event{e})
	}
	groups[at] = append(groups[at], e)
	return groups
}

// bundle returns the one for the events' effects from a position on.
func (f *Forest) bundle(events []*Event, at int, known map[string]*bundle) *bundle {
	if at == len(events[0].effects) {
		return nil
	}
	f.tick(1)
	var groups [][]*Event
	for _, e := range events {
		groups = addToGroup(groups, e, func(other *Event) bool {
			return slices.Equal(e.effects[at].steps, other.effects[at].steps)
		})
	}
	b := &bundle{level: events[0].effects[at].level}
	key := binary.AppendVarint(nil, int64(b.level))
	for _, group := range groups {
		next := fork{&group[0].effects[at], f.bundle(group, at+1, known)}
		b.forks = append(b.forks, next)
		key = binary.AppendVarint(key, int64(len(next.steps)))
		for _, step := range next.steps {
			key = binary.AppendVarint(binary.AppendVarint(key, int64(step.From)), int64(step.To))
		}
		var rest int32
		if next.rest != nil {
			rest = next.rest.opFire
		}
		key = binary.AppendVarint(key, int64(rest))
	}
	if known[string(key)] == nil {
		b.opFire = f.operation()
		known[string(key)] = b
	}
	return known[string(key)]
}

// fireBundle is [direction.fire] for a bundle.
func (d *direction) fireBundle(s, within Set, b *bundle) Set {
	if b == nil || s == Empty || within == Empty {
		return d.saturate(s, within)
	}
	if result, known := d.recall(b.opFire, s, within); known {
		return result
	}
	level, base := d.levelOf(s), len(d.stack)
	for _, a := range d.arcsOf(s) {
		if b.level != level {
			d.push(a.value, d.fireBundle(a.child, d.child(within, a.value), b))
			continue
		}
		for _, next := range b.forks {
			for _, step := range next.from(a.value) {
				to := int32(step.To)
				d.add(base, to, d.fireBundle(a.child, d.child(within, to), next.rest))
			}
		}
	}
	return d.remember(b.opFire, s, within, d.close(base, within))
}
