// Package review writes the diagnostics that follow from a drawing once it has been understood: mistakes in its flows,
// what was assumed about starts and ends, and the elements whose meaning is only approximated.
//
// It changes no meaning, so a check can be added here without touching any pass. What a pass decides by itself, such
// as that two flows are one, it reports itself.
package review

import (
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collab"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/diag"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
)

// Graph reviews one process or choreography. talks tells whether a node has messages.
func Graph(log *diag.Log, g *flow.Graph, talks func(*flow.Node) bool) {
	g.ReportContacts(log)
	explained := map[*flow.Node]bool{}
	for _, f := range g.Broken {
		g.Halt.Check()
		brokenSequenceFlow(log, g, f)
		explained[f.To] = true
	}
	for _, n := range g.Nodes {
		g.Halt.Check()
		if isUnconnected(n) && !explained[n] {
			unconnectedNode(log, n, talks)
		}
		if n.Reachable() || n.IsCompensation() {
			approximatedElement(log, n, talks)
		}
	}
	missingEndEvents(log, g)
	missingStartEvent(log, g)
}

// Collaboration reviews the messages, the pools and their processes.
func Collaboration(log *diag.Log, pools []*collab.Pool, messages *collab.Messages) {
	talks := func(n *flow.Node) bool { return len(messages.In[n])+len(messages.Out[n]) > 0 }
	loose := findLooseEnds(log, pools, talks)
	talkers := map[*collab.Pool]bool{}
	for _, m := range messages.All {
		talkers[m.From] = true
		talkers[m.To] = true
		messageEnds(log, m, messages, loose)
	}
	loose.report(log, pools, talkers)
	for _, p := range pools {
		pool(log, p, talkers[p])
		for _, g := range p.Graphs {
			for _, n := range g.Nodes {
				g.Halt.Check()
				messageDirection(log, n, len(messages.In[n]) > 0, len(messages.Out[n]) > 0)
			}
			Graph(log, g, talks)
			nonStandard(log, g)
		}
	}
}

func pool(log *diag.Log, p *collab.Pool, talks bool) {
	switch {
	case !talks:
	case p.Implicit && len(p.Graph.Doc.Collaborations) == 0:
		// Engines need no pools.
	case p.Implicit:
		log.About(diag.Assumption, p.Origin, "exchanges messages but has no pool. It is taken as the pool %s.", p.Role)
	case p.Origin.Name == "":
		log.About(diag.Assumption, p.Origin, "has no name. It is shown as %s.", p.Role)
	}
}
