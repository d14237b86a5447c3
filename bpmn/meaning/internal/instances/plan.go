package instances

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collab"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collect"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
)

// Plan is what a collaboration, under one reading, says about instances.
type Plan struct {
	// pools lists the modelled ones.
	pools    []*collab.Pool
	messages *collab.Messages
	signals  flow.Signals
	sharing  map[*collab.Pool]bool
	starts   map[*collab.Pool]*starts
	// several marks the pools that are declared to be multi-instance, or that a multi-instance activity starts.
	several map[*collab.Pool]bool
	// activities lists those whose rounds another pool can notice.
	activities []*activity
	classes    []*class
	classOf    map[*collab.Pool]*class
}

// activity is a multi-instance activity, or a loop that stands for one.
type activity struct {
	*flow.Node
	pool *collab.Pool
	// sends and receives are the messages, at any depth, whose other end is modelled.
	sends, receives []*collab.Message
	// peers are the pools for whose instances it has a round each.
	peers []*collab.Pool
	class *class
	// constant is its cardinality if that is honoured, or else 0.
	constant int
}

// New makes the plan.
func New(
	c *collab.Collaboration, messages *collab.Messages, shared collab.SharedDecisions, signals flow.Signals,
) *Plan {
	p := &Plan{
		pools:    collect.Filter(c.Pools, func(pool *collab.Pool) bool { return !pool.BlackBox }),
		messages: messages,
		signals:  signals,
		sharing:  map[*collab.Pool]bool{},
		starts:   map[*collab.Pool]*starts{},
		several:  map[*collab.Pool]bool{},
		classOf:  map[*collab.Pool]*class{},
	}
	for _, decision := range shared {
		p.sharing[decision.Peer] = true
	}
	for _, pool := range p.pools {
		p.starts[pool] = p.startsOf(pool)
	}
	for _, pool := range p.pools {
		p.findSeveral(pool)
	}
	for _, pool := range p.pools {
		p.addActivities(pool, pool.Graph.Top, nil)
	}
	p.dropLoneStarters()
	p.classify()
	return p
}

func (p *Plan) findSeveral(pool *collab.Pool) {
	if pool.Multiple && !p.sharing[pool] {
		p.several[pool] = true
	}
	for n := range pool.Nodes {
		if !n.Loop.Multiple() || !n.Reachable() {
			continue
		}
		for _, m := range collect.Filter(p.activityAt(pool, n).sends, p.Opens) {
			p.several[m.To] = true
		}
	}
}

func (p *Plan) activityAt(pool *collab.Pool, n *flow.Node) *activity {
	a := &activity{Node: n, pool: pool}
	isClosed := func(m *collab.Message) bool { return !m.OpenStart && !m.OpenEnd }
	for inner := range n.Subtree {
		a.sends = collect.AppendNew(a.sends, collect.Filter(p.messages.Out[inner], isClosed)...)
		a.receives = collect.AppendNew(a.receives, collect.Filter(p.messages.In[inner], isClosed)...)
	}
	return a
}

func (a *activity) partners() (pools []*collab.Pool) {
	for _, m := range a.sends {
		pools = collect.AppendNew(pools, m.To)
	}
	for _, m := range a.receives {
		pools = collect.AppendNew(pools, m.From)
	}
	return pools
}

// addActivities looks at some nodes and all that they run. Of the picked pools, an activity round them has already
// picked the instance.
func (p *Plan) addActivities(pool *collab.Pool, nodes []*flow.Node, picked []*collab.Pool) {
	for _, n := range nodes {
		n.Owner.Halt.Check()
		if !n.Reachable() {
			continue
		}
		var peers []*collab.Pool
		if n.Loop != bpmn.NoLoop && n.Kind.IsActivity() && p.find(n) == nil {
			a := p.activityAt(pool, n)
			a.peers = collect.Filter(a.partners(), func(peer *collab.Pool) bool {
				return !slices.Contains(picked, peer) && p.seesSeveral(pool, peer)
			})
			if n.Loop.Multiple() && p.isNoticed(a) || p.standsForEach(a) {
				p.activities = append(p.activities, a)
			}
		}
		if a := p.find(n); a != nil {
			peers = a.peers
		}
		p.addActivities(pool, n.Inner(), slices.Concat(picked, peers))
	}
}

func (p *Plan) find(n *flow.Node) *activity {
	if n.Loop == bpmn.NoLoop {
		return nil
	}
	return collect.Find(p.activities, func(a *activity) bool { return a.Node == n })
}

// seesSeveral tells whether an instance of a pool deals with several of a peer. One that the peer has started deals
// with its starter alone.
func (p *Plan) seesSeveral(pool, peer *collab.Pool) bool {
	return p.several[peer] && (!p.leadsTo(peer, pool) || p.leadsTo(pool, peer))
}

// leadsTo tells whether one pool starts instances of another, by itself or through others.
func (p *Plan) leadsTo(from, to *collab.Pool) bool {
	started := []*collab.Pool{from}
	for i := 0; i < len(started); i++ {
		from.Graph.Halt.Check()
		for _, m := range p.messages.All {
			if m.From == started[i] && p.Opens(m) {
				started = collect.AppendNew(started, m.To)
			}
		}
	}
	return slices.Contains(started[1:], to)
}

// isNoticed tells whether it can matter how many rounds an activity has. It cannot if they only work, or talk to black
// boxes: no round then holds up or sets off anything that one round would not.
func (p *Plan) isNoticed(a *activity) bool {
	return len(a.sends)+len(a.receives) > 0 || a.Contains(func(n *flow.Node) bool {
		return p.hasThrownSignal(n) || n.Throws() && n.Has(bpmn.OnEscalation)
	})
}

// standsForEach tells whether a loop only collects from the instances of one pool, or only starts those of a pool that
// is declared to have several.
func (p *Plan) standsForEach(a *activity) bool {
	if a.Loop.Multiple() || len(a.peers) != 1 || len(a.partners()) != 1 {
		return false
	}
	return len(a.sends) == 0 || len(a.receives) == 0 && a.peers[0].Multiple && collect.All(a.sends, p.Opens)
}

// dropLoneStarters leaves a loop that starts instances as it is drawn, unless its pool goes on to deal with each.
func (p *Plan) dropLoneStarters() {
	isStarter := func(a *activity) bool { return !a.Loop.Multiple() && len(a.sends) > 0 }
	all := slices.Clone(p.activities)
	p.activities = slices.DeleteFunc(p.activities, func(a *activity) bool {
		return isStarter(a) && !slices.ContainsFunc(all, func(other *activity) bool {
			return other.pool == a.pool && !isStarter(other) && slices.Contains(other.peers, a.peers[0])
		})
	})
}

// TreatsAsOne tells whether a pool has no marker towards a peer that is declared to have several instances. It then
// exchanges each message with all of them.
func (p *Plan) TreatsAsOne(pool, peer *collab.Pool) bool {
	return peer.Multiple && p.seesSeveral(pool, peer) && !slices.ContainsFunc(p.activities, func(a *activity) bool {
		return a.pool == pool && slices.Contains(a.peers, peer)
	})
}

// Looped lists the messages of the loops that have a round for each instance.
func (p *Plan) Looped() (messages []*collab.Message) {
	for _, a := range p.activities {
		if !a.Loop.Multiple() {
			messages = slices.Concat(messages, a.sends, a.receives)
		}
	}
	return messages
}

// Counted lists the messages of all activities whose rounds are played.
func (p *Plan) Counted() (messages []*collab.Message) {
	for _, a := range p.activities {
		messages = slices.Concat(messages, a.sends, a.receives)
	}
	return messages
}
