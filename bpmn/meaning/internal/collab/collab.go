// Package collab resolves the drawing of a collaboration, from one file or several, into pools and the message flows
// between them.
//
// [Resolve] settles what has one answer: which pool runs which process, where each flow ends, and which flows only
// repeat others. Files are joined by the names of pools and messages. Whatever is mended or assumed on the way goes
// into the log. Which flows are one message can depend on a reading, so [Collaboration.Messages] is a step of its own.
package collab

import (
	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/internal/halt"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collect"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/names"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/sourcemap"
	"github.com/bpmnchor/bpmnchor/cfsm"
)

// Collaboration is the resolved drawing of one system.
type Collaboration struct {
	// SourceMap has no Messages until a reading has been chosen.
	SourceMap *sourcemap.Map
	Sources   []Source
	// Pools are in the order of their roles. Flows are in that of their routes.
	Pools []*Pool
	Flows []*MessageFlow
	// Halt is for all passes over the collaboration.
	Halt *halt.Point

	index *index
	// drawn has the broken and the repeated message flows too.
	drawn []*MessageFlow
}

// Resolve joins the sources. It fails with a [bpmn.Error] if two files give one pool different processes.
func Resolve(stop *halt.Point, sources []Source) (*Collaboration, error) {
	return Setting{}.Resolve(stop, sources)
}

// Resolve joins the sources with what the setting says about them. Their order does not matter.
func (s Setting) Resolve(stop *halt.Point, sources []Source) (*Collaboration, error) {
	sources = collect.SortedBy(sources, func(source Source) string { return source.File })
	c := &Collaboration{SourceMap: newSourceMap(sources), Sources: sources, Halt: stop}
	c.index = newIndex(stop, sources, s)
	log := &c.SourceMap.Log
	set := &poolSet{index: c.index, log: log, drawnOn: drawnOn(c.index)}
	if err := set.addDrawn(); err != nil {
		return nil, err
	}
	if err := addImplicitPools(set); err != nil {
		return nil, err
	}
	assignRoles(stop, set.pools)
	c.Pools = collect.SortedBy(set.pools, func(p *Pool) cfsm.Role { return p.Role })
	for _, p := range c.Pools {
		c.SourceMap.Participants = append(c.SourceMap.Participants, p.Participant)
	}

	c.drawn = drawnFlows(log, c.index)
	flows := joinByName(c, unbroken(log, c.drawn))
	for _, route := range byRoute(flows) {
		c.Flows = append(c.Flows, dropDuplicates(stop, log, joinHalves(stop, log, route))...)
	}
	markCrossings(c)
	reportCalls(c)
	reportSharedIDs(c)
	return c, nil
}

// newSourceMap lets the first collaboration stand for the whole system.
func newSourceMap(sources []Source) *sourcemap.Map {
	m := &sourcemap.Map{Origin: cfsm.Origin{File: sources[0].File, Kind: "collaboration"}}
	for _, s := range sources {
		if s.Collaboration != nil && m.Origin.ID == "" {
			m.Origin = *names.Origin(s.File, "collaboration", &s.Collaboration.Element)
			m.Documentation = s.Collaboration.Documentation
		}
	}
	return m
}

// Messages groups the flows into messages. The flows of a fan are one message if united says so.
func (c *Collaboration) Messages(united func(Fan) bool) *Messages {
	return groupFlows(c.Halt, c.Flows, united)
}

// Pool finds a pool by its role, or returns nil.
func (c *Collaboration) Pool(role cfsm.Role) *Pool {
	return collect.Find(c.Pools, func(p *Pool) bool { return p.Role == role })
}

// Elements marks the ids of a pool, of its processes, nodes and sequence flows, and of the message flows that touch it.
func (c *Collaboration) Elements(role cfsm.Role) map[string]bool {
	own := map[string]bool{}
	pool := c.Pool(role)
	if pool == nil {
		return own
	}
	for ref, p := range c.index.borders {
		if p == pool {
			own[ref.ID] = true
		}
	}
	for _, g := range pool.Graphs {
		own[g.Element.ID] = true
		for _, f := range g.Broken {
			own[f.ID] = true
		}
	}
	for n := range pool.Nodes {
		own[n.ID] = true
		for _, f := range n.Out {
			own[f.ID] = true
		}
	}
	for _, f := range c.drawn {
		if f.From.Pool == pool || f.To.Pool == pool {
			own[f.Ref.ID] = true
		}
	}
	return own
}

// PoolOf is the pool that runs the node, or nil.
func (c *Collaboration) PoolOf(n *flow.Node) *Pool { return c.index.poolOf[n.Owner] }

// IsPool tells whether an id of the document stands for a pool.
func (c *Collaboration) IsPool(doc *bpmn.Document, id string) bool {
	return c.index.borders[Ref{Doc: doc, ID: id}] != nil
}

// NodeCount counts the nodes of all processes in the sources.
func (c *Collaboration) NodeCount() int { return len(c.index.nodes) }

// Select lists the collaborations of a file that are worth analysing: those with message flows, or else the one with
// the most pools. Tools add empty ones for further pages.
func Select(doc *bpmn.Document) []*bpmn.Collaboration {
	found := collect.Filter(doc.Collaborations, func(c *bpmn.Collaboration) bool { return len(c.MessageFlows) > 0 })
	if len(found) > 0 || len(doc.Collaborations) == 0 {
		return found
	}
	return collect.SortedBy(doc.Collaborations, func(c *bpmn.Collaboration) int { return -len(c.Participants) })[:1]
}
