package captions

import (
	"cmp"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/internal/halt"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collab"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collect"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/lookahead"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/machines"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/names"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/tokennet"
	"github.com/bpmnchor/bpmnchor/cfsm"
)

// Index is the decisions, timers and messages of a source.
type Index struct {
	halt *halt.Point
	// decisions are filed under each message that can come first after them.
	decisions map[cfsm.Interaction][]*decision
	// decisionsAt has them by gateway.
	decisionsAt map[*flow.Node][]*decision
	// selections are filed like decisions.
	selections map[cfsm.Interaction][]*selection
	// Races are filed under the messages that they compete with, and under those that are sent when they are won.
	racesByRival, racesByAlarm map[cfsm.Interaction][]*race
	sites                      map[cfsm.Interaction][]site
	// waits has, for each message of a choreography, the events that can come last before it. Nil stands for none.
	waits map[cfsm.Interaction][]*flow.Node
	// start is a choreography's one start event, if that has a trigger.
	start *race
	// graphs has the process of each pool, and labels the keys of the names of all messages.
	graphs map[cfsm.Role]*flow.Graph
	labels map[string]bool
}

// decision is a gateway with the outcomes of each of its branches. In a choreography it has no role.
type decision struct {
	role     cfsm.Role
	gateway  *flow.Node
	branches [][]lookahead.Outcome
}

// race is a timer or condition of a pool, with the outcomes of winning.
type race struct {
	role     cfsm.Role
	event    *flow.Node
	outcomes []lookahead.Outcome
}

// site is a move by which a role sends or receives a message.
type site struct {
	role cfsm.Role
	view *lookahead.View
	move int
}

// NewIndex returns the index of no source.
func NewIndex() *Index {
	return &Index{
		decisions:    map[cfsm.Interaction][]*decision{},
		decisionsAt:  map[*flow.Node][]*decision{},
		selections:   map[cfsm.Interaction][]*selection{},
		racesByRival: map[cfsm.Interaction][]*race{},
		racesByAlarm: map[cfsm.Interaction][]*race{},
		sites:        map[cfsm.Interaction][]site{},
		waits:        map[cfsm.Interaction][]*flow.Node{},
		graphs:       map[cfsm.Role]*flow.Graph{},
		labels:       map[string]bool{},
	}
}

// IndexCollaboration indexes the modelled pools.
func IndexCollaboration(stop *halt.Point, in *machines.Interpretation) *Index {
	x := NewIndex()
	x.halt = stop
	for _, m := range in.Messages.All {
		x.labels[names.Key(m.Label)] = true
	}
	for _, p := range in.Processes {
		view := lookahead.New(stop, p.Space.Net)
		x.graphs[p.Pool.Role] = p.Pool.Graph
		x.addSites(view, p.Pool.Role)
		x.addDecisions(view, p.Pool.Role)
		x.addSelections(view)
		x.addRaces(view, p.Pool, in.Messages)
	}
	return x
}

// IndexChoreography indexes the net of a choreography.
func IndexChoreography(stop *halt.Point, net *tokennet.Net) *Index {
	x := NewIndex()
	x.halt = stop
	view := lookahead.New(stop, net)
	x.addSites(view, "")
	x.addDecisions(view, "")
	x.addSelections(view)
	x.addWaits(view)
	return x
}

// addSites counts the messages of a choreography, which has no role, as their senders'.
func (x *Index) addSites(view *lookahead.View, role cfsm.Role) {
	for move := range view.Net.Moves {
		if a := view.Net.Action(move); a.IsMessage() {
			s := site{role: cmp.Or(role, a.Message.From), view: view, move: move}
			x.sites[a.Message] = append(x.sites[a.Message], s)
		}
	}
}

func (x *Index) addDecisions(view *lookahead.View, role cfsm.Role) {
	for place, moves := range view.Consumers {
		n := view.Net.NodeAt[place]
		if n == nil || len(moves) < 2 || !view.Decides(moves[0]) && n.Kind != bpmn.EventBased {
			continue
		}
		d := &decision{role: role, gateway: n}
		x.decisionsAt[n] = append(x.decisionsAt[n], d)
		for _, move := range moves {
			outcomes := view.Through(move)
			d.branches = append(d.branches, outcomes)
			for _, o := range outcomes {
				if o.IsMessage() {
					x.decisions[o.Message] = collect.AppendNew(x.decisions[o.Message], d)
				}
			}
		}
	}
}

func (x *Index) addRaces(view *lookahead.View, pool *collab.Pool, messages *collab.Messages) {
	for move := range view.Net.Moves {
		a := view.Net.Action(move)
		if !view.Net.Moves[move].Raced || a.IsMessage() || a.Node == nil || !a.Node.AwaitsEnvironment() {
			continue
		}
		r := &race{role: pool.Role, event: a.Node, outcomes: view.Through(move)}
		for _, o := range r.outcomes {
			if o.Kind == cfsm.Send {
				x.racesByAlarm[o.Message] = collect.AppendNew(x.racesByAlarm[o.Message], r)
			}
		}
		for _, rival := range slices.Concat(alternativesTo(view, move), cutShortBy(r.event, messages)) {
			if !leadsTo(r.outcomes, rival) {
				x.racesByRival[rival] = collect.AppendNew(x.racesByRival[rival], r)
			}
		}
	}
}

// alternativesTo lists the messages that the token of a move can come to instead, without another timer.
func alternativesTo(view *lookahead.View, move int) []cfsm.Interaction {
	m := &view.Net.Moves[move]
	contested := slices.Concat(m.Read, m.In)[0]
	others := collect.Filter(view.Consumers[contested], func(other int) bool { return other != move })
	var found []cfsm.Interaction
	for _, o := range view.Through(others...) {
		if o.IsMessage() && o.Timer == nil {
			found = append(found, o.Message)
		}
	}
	return found
}

// cutShortBy lists the messages in a boundary event's activity or, for the start event of an event sub-process, in
// the process or sub-process round that.
func cutShortBy(event *flow.Node, messages *collab.Messages) []cfsm.Interaction {
	var watched []*flow.Node
	switch {
	case event.AttachedTo != nil:
		watched = []*flow.Node{event.AttachedTo}
	case event.Origin.Handler && event.Parent != nil && event.Parent.Parent != nil:
		watched = event.Parent.Parent.Children
	case event.Origin.Handler:
		watched = event.Owner.Top
	}
	var found []cfsm.Interaction
	for _, n := range watched {
		for inner := range n.Subtree {
			for _, m := range slices.Concat(messages.In[inner], messages.Out[inner]) {
				found = append(found, m.Interaction())
			}
		}
	}
	return found
}

// namedAfterMessage tells whether an end event has the name of a message, which is common and is no outcome.
func (x *Index) namedAfterMessage(end *flow.Node) bool {
	return end.Has(bpmn.OnMessage) && x.labels[names.Key(end.Name)]
}
