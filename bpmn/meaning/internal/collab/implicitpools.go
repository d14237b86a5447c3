package collab

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collect"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
)

// addImplicitPools makes a pool of each process without one that takes part: it exchanges messages, or its file draws
// no pool at all.
func addImplicitPools(s *poolSet) error {
	x := s.index
	involved := communicating(x)
	called := map[*flow.Graph]bool{}
	for _, g := range x.graphs {
		for _, n := range g.Nodes {
			callee := x.callee(n)
			if callee == nil || callee == g {
				continue
			}
			called[callee] = true
			if involved[callee] && x.poolOf[callee] == nil {
				involved[g] = true
			}
		}
	}
	// Processes that others call come last, as a new pool may own them by then.
	callers := collect.Filter(x.graphs, func(g *flow.Graph) bool { return !called[g] })
	callees := collect.Filter(x.graphs, func(g *flow.Graph) bool { return called[g] })
	for _, g := range slices.Concat(callers, callees) {
		takesPart := involved[g] || !drawsPools(x.sources, g.Doc)
		if x.poolOf[g] != nil || !takesPart {
			continue
		}
		pool, err := s.add(g.Doc, g.Element, g)
		if err != nil {
			return err
		}
		pool.Implicit = true
		pool.Origin.Kind = "process"
		s.resolveCalls(pool)
	}
	return nil
}

// communicating marks the processes that a message flow touches, or that share a message with another.
func communicating(x *index) map[*flow.Graph]bool {
	found := map[*flow.Graph]bool{}
	touch := func(ref Ref) {
		if n := lookUp(x.nodes, ref, x.sources); n != nil {
			found[n.Owner] = true
		}
		if g := lookUp(x.regions, ref, x.sources); g != nil {
			found[g] = true
		}
	}
	for _, s := range x.sources {
		if s.Collaboration == nil {
			continue
		}
		for _, f := range s.Collaboration.MessageFlows {
			touch(Ref{s.Document, f.Source})
			touch(Ref{s.Document, f.Target})
		}
	}
	for _, pair := range messageRefPairs(x) {
		found[pair.sender.Owner] = true
		found[pair.receiver.Owner] = true
	}
	return found
}

func drawsPools(sources []Source, doc *bpmn.Document) bool {
	return slices.ContainsFunc(sources, func(s Source) bool {
		return s.Document == doc && s.Collaboration != nil && len(s.Collaboration.Participants) > 0
	})
}
