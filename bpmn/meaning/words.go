package meaning

import (
	"cmp"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/gmst"
)

// words finds the source's questions, answers, timers and outcomes for the gateways and events of a choreography.
// It goes by the messages that come next, and says nothing where that leaves a doubt.
type words struct {
	// decisions and races are filed under each message that can come first after them.
	decisions map[cfsm.Interaction][]*decision
	races     map[cfsm.Interaction][]*race
	// alarms files each race under what its winner sends.
	alarms  map[cfsm.Interaction][]*race
	sites   map[cfsm.Interaction][]site
	actors  map[cfsm.Role]*actor
	labels  map[string]bool
	starter cfsm.Role
}

// site is a move that sends or receives a message.
type site struct {
	role cfsm.Role
	view *outlook
	move int
}

// decision is a gateway with the outcomes of each of its branches.
type decision struct {
	role     cfsm.Role
	node     *node
	branches [][]outcome
}

func newWords(model *Model) *words {
	w := &words{
		decisions: map[cfsm.Interaction][]*decision{}, races: map[cfsm.Interaction][]*race{},
		sites: map[cfsm.Interaction][]site{}, actors: map[cfsm.Role]*actor{}, labels: map[string]bool{},
		alarms: map[cfsm.Interaction][]*race{},
	}
	if model == nil {
		return w
	}
	for i := range model.Messages {
		w.labels[Key(i.Label)] = true
	}
	for _, a := range model.version.actors {
		w.actors[a.Role] = a
		w.read(a.net, a)
	}
	return w
}

// read files the words of a pool's net or, without an actor, of a choreography's.
func (w *words) read(net *builder, a *actor) {
	view, role := newOutlook(net), cfsm.Role("")
	if a != nil {
		role = a.Role
	}
	for i := range view.Moves {
		if act := view.act(i); act.talks() {
			w.sites[act.message] = append(w.sites[act.message], site{cmp.Or(role, act.message.From), view, i})
		} else if a != nil && view.Moves[i].Raced && act.node != nil && act.node.waits() {
			w.addRace(a, view, i)
		}
	}
	for place, takers := range view.takers {
		if n := view.stands[place]; len(takers) > 1 && n != nil && (view.decides(takers[0]) || n.Kind == bpmn.EventBased) {
			w.addDecision(&decision{role: role, node: n}, view, takers)
		}
	}
}

func (a act) talks() bool { return a.kind == cfsm.Send || a.kind == cfsm.Receive }

func (w *words) addDecision(d *decision, view *outlook, moves []int) {
	for _, move := range moves {
		d.branches = append(d.branches, view.after(move))
		for _, o := range d.branches[len(d.branches)-1] {
			if o.act.talks() {
				w.decisions[o.act.message] = appendNew(w.decisions[o.act.message], d)
			}
		}
	}
}

func (w *words) annotate(s *skeleton) {
	if first, _ := s.start.out[0].first(); len(first) > 0 && !slices.ContainsFunc(first, func(i cfsm.Interaction) bool { return i.From != first[0].From }) {
		if w.starter = first[0].From; w.actors[w.starter] != nil {
			if alternatives, _ := starts(w.actors[w.starter].chart.top); len(alternatives) == 1 && alternatives[0].Kind == bpmn.StartEvent {
				s.start.adopt(alternatives[0])
			}
		}
	}
	for _, v := range s.vertices() {
		if v.op == gmst.Choice {
			w.choice(v, true)
		}
	}
	for _, v := range s.vertices() {
		if v.op == gmst.End {
			// A message end event is often named after its message, which is no outcome.
			if n := w.ending(v); n != nil && (!n.Has(bpmn.OnMessage) || !w.labels[Key(n.Name)]) {
				v.adopt(n)
			}
		}
	}
}

// annotatePool gives a projected pool the choreography's words for its own decisions and its ends.
func (w *words) annotatePool(s *skeleton) {
	for _, v := range s.vertices() {
		if v.op == gmst.Choice && v.node.Kind == bpmn.Exclusive {
			if match := w.match(v); match != nil {
				match.apply(v)
			}
		} else if v.op == gmst.End {
			if n := w.ending(v); n != nil {
				v.adopt(n)
			}
		}
	}
}

func (m *match) apply(v *vertex) {
	v.adopt(m.node)
	for i, a := range v.out {
		if a.outcome = cmp.Or(m.endings[i], a.outcome); m.node.Kind != bpmn.EventBased {
			a.label = m.answers[i]
		}
	}
}

// adopt gives the vertex the words of a node.
func (v *vertex) adopt(n *node) {
	v.node.Name, v.node.Documentation, v.node.Sources = n.origin.Name, n.Documentation, []string{n.ID}
}

func (w *words) choice(v *vertex, mayRace bool) {
	// Where the rival message runs in parallel, a race shows only as a choice between the timer's branch and nothing.
	timed := mayRace && (w.placeTimers(v, w.races) || len(v.out) == 2 && slices.ContainsFunc(v.out, (*arc).idle) && w.match(v) == nil && w.placeTimers(v, w.alarms))
	match := w.match(v)
	if match != nil && (!timed || match.node.Kind == bpmn.EventBased) {
		match.apply(v)
	}
	var senders []cfsm.Role
	for _, a := range v.out {
		if a.idle() {
			return // an event-based gateway cannot wait for nothing
		}
		first, _ := a.first()
		if len(first) > 0 && !slices.ContainsFunc(first, func(i cfsm.Interaction) bool { return slices.Contains(senders, i.From) }) {
			senders = append(senders, first[0].From)
		}
	}
	if timed || len(senders) > 1 && (match == nil || match.node.Kind == bpmn.EventBased) {
		v.node.Kind = bpmn.EventBased
	}
}

// soleEnding is the named end event among the outcomes, if they agree on one.
func soleEnding(outcomes []outcome) (end *node) {
	for _, o := range outcomes {
		if n := o.act.node; !o.act.talks() && n.Kind == bpmn.EndEvent {
			if end != nil && Key(end.origin.Name) != Key(n.origin.Name) {
				return nil
			}
			end = n
		}
	}
	if end == nil || end.origin.Name == "" {
		return nil
	}
	return end
}

// ending finds the end event that follows the last messages: in the pool that began the conversation if it took
// part, else in the receiver's, else in the sender's.
func (w *words) ending(v *vertex) *node {
	if a := v.in[0]; a.outcome != nil || a.from.op == gmst.Link {
		return a.outcome
	}
	last, _ := v.nearest(false)
	for _, whose := range []func(cfsm.Interaction) cfsm.Role{
		func(cfsm.Interaction) cfsm.Role { return w.starter },
		func(i cfsm.Interaction) cfsm.Role { return i.To },
		func(i cfsm.Interaction) cfsm.Role { return i.From },
	} {
		var outcomes []outcome
		for _, task := range last {
			for _, s := range w.sites[task.messages[0]] {
				if s.role == whose(task.messages[0]) {
					outcomes = append(outcomes, s.view.ahead(s.view.Moves[s.move].Out...)...)
				}
			}
		}
		if end := soleEnding(outcomes); end != nil {
			return end
		}
	}
	return nil
}
