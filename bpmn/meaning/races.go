package meaning

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/gmst"
)

// race is a timer or condition with the outcomes of winning.
type race struct {
	role     cfsm.Role
	event    *node
	outcomes []outcome
}

// addRace files a race under the messages that it competes with.
func (w *words) addRace(a *actor, view *outlook, move int) {
	r := &race{a.Role, view.act(move).node, view.after(move)}
	m := &view.Moves[move]
	rivals := slices.DeleteFunc(slices.Clone(view.takers[slices.Concat(m.Read, m.In)[0]]), func(other int) bool { return other == move })
	var against []cfsm.Interaction
	for _, o := range view.after(rivals...) {
		if o.act.talks() && o.timer == nil {
			against = append(against, o.act.message)
		}
	}
	interrupted := a.chart.top
	if r.event.host != nil {
		interrupted = []*node{r.event.host}
	} else if r.event.Kind != bpmn.StartEvent || r.event.parent == nil {
		interrupted = nil
	}
	for _, n := range interrupted {
		for inner := range n.within {
			for _, message := range slices.Concat(a.version.in[inner], a.version.out[inner]) {
				against = append(against, message.interaction())
			}
		}
	}
	for _, o := range r.outcomes {
		if o.act.kind == cfsm.Send {
			w.alarms[o.act.message] = appendNew(w.alarms[o.act.message], r)
		}
	}
	for _, i := range against {
		if !leadsTo(r.outcomes, i) {
			w.races[i] = appendNew(w.races[i], r)
		}
	}
}

func leadsTo(outcomes []outcome, i cfsm.Interaction) bool {
	return slices.ContainsFunc(outcomes, func(o outcome) bool { return o.act.talks() && o.act.message == i })
}

// idle tells whether a branch comes to an end or a join without a task or an event.
func (a *arc) idle() bool {
	to := a.to
	if to.op == gmst.Merge {
		to = to.out[0].to
	}
	return to.op == gmst.End || to.op == gmst.Join
}

// placeTimers puts an event before the branches that a timer or condition wins, and reports whether there was one.
func (w *words) placeTimers(v *vertex, filed map[cfsm.Interaction][]*race) (placed bool) {
	var races []*race
	for _, a := range v.out {
		first, _ := a.first()
		for _, i := range first {
			races = appendNew(races, filed[i]...)
		}
	}
	for _, r := range races {
		won := slices.DeleteFunc(slices.Clone(v.out), func(a *arc) bool { return a.to.op == gmst.Link || !r.wins(a) })
		if len(won) == 0 || len(won) == len(v.out) {
			continue
		}
		event := newVertex(gmst.Link)
		event.adopt(r.event)
		event.node.Triggers = []bpmn.Trigger{{Kind: bpmn.OnCondition}}
		if r.event.Has(bpmn.OnTimer) {
			event.node.Triggers[0].Kind = bpmn.OnTimer
		}
		after := event
		if connect(v, event); len(won) > 1 {
			after = newVertex(gmst.Choice)
			connect(event, after)
		}
		for _, a := range won {
			v.out, a.from, after.out, a.outcome = without(v.out, a), after, append(after.out, a), soleEnding(r.outcomes)
		}
		if placed = true; after != event {
			w.choice(after, false)
		}
	}
	return placed
}

func (r *race) wins(a *arc) bool {
	first, ends := a.first()
	if len(first) == 0 {
		return ends && slices.ContainsFunc(r.outcomes, func(o outcome) bool { return !o.act.talks() })
	}
	own := slices.DeleteFunc(first, func(i cfsm.Interaction) bool { return i.From != r.role && i.To != r.role })
	return len(own) > 0 && !slices.ContainsFunc(own, func(i cfsm.Interaction) bool { return !leadsTo(r.outcomes, i) })
}
