package collab

import (
	"cmp"
	"maps"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collect"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
)

// addImplicitPools makes a pool of each process without one that takes part: it exchanges messages, or its file draws
// no pool at all.
func addImplicitPools(s *poolSet) error {
	x := s.index
	involved := maps.Clone(s.drawnOn)
	addNamesakes(x, involved)
	addCallers(x, involved)
	// Processes that others call come later, as a new pool may own them by then.
	for _, g := range callersFirst(x) {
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

// addCallers marks the processes that call a marked one without a pool, directly or through others.
func addCallers(x *index, marked map[*flow.Graph]bool) {
	callers := map[*flow.Graph][]*flow.Graph{}
	for _, g := range x.graphs {
		for _, callee := range x.callees(g) {
			callers[callee] = append(callers[callee], g)
		}
	}
	for todo := slices.Collect(maps.Keys(marked)); len(todo) > 0; todo = todo[1:] {
		if x.poolOf[todo[0]] != nil {
			continue
		}
		for _, caller := range callers[todo[0]] {
			if !marked[caller] {
				marked[caller] = true
				todo = append(todo, caller)
			}
		}
	}
}

// callersFirst lists each process before those that it calls, as far as recursion allows, and else by name.
func callersFirst(x *index) []*flow.Graph {
	var finished []*flow.Graph
	seen := map[*flow.Graph]bool{}
	var visit func(g *flow.Graph)
	visit = func(g *flow.Graph) {
		if seen[g] {
			return
		}
		seen[g] = true
		for _, callee := range slices.SortedFunc(slices.Values(x.callees(g)), byName) {
			visit(callee)
		}
		finished = append(finished, g)
	}
	for _, g := range slices.Backward(slices.SortedStableFunc(slices.Values(x.graphs), byName)) {
		visit(g)
	}
	slices.Reverse(finished)
	return finished
}

// byName orders processes in a way that does not depend on their order in the files.
func byName(x, y *flow.Graph) int {
	return cmp.Or(cmp.Compare(x.Element.Name, y.Element.Name), cmp.Compare(x.Element.ID, y.Element.ID))
}

// drawnOn marks the processes that a message flow touches.
func drawnOn(x *index) map[*flow.Graph]bool {
	found := map[*flow.Graph]bool{}
	touch := func(ref Ref) {
		x.halt.Check()
		if n := lookUp(x.nodes, ref, x.sources); n != nil {
			found[n.Owner] = true
		} else if g := lookUp(x.regions, ref, x.sources); g != nil {
			found[g] = true
		}
	}
	for _, s := range x.sources {
		if s.Collaboration == nil {
			continue
		}
		for _, listed := range s.Collaboration.MessageFlows {
			f := x.messageContacts.Seen(listed)
			touch(Ref{s.Document, f.Source})
			touch(Ref{s.Document, f.Target})
		}
	}
	return found
}

// addNamesakes marks the processes that send a message which another awaits, and those others.
func addNamesakes(x *index, marked map[*flow.Graph]bool) {
	var ends []Endpoint
	for _, g := range x.graphs {
		if !x.foreign(g) {
			for _, n := range g.Nodes {
				ends = append(ends, Endpoint{Node: n})
			}
		}
	}
	for _, t := range topicsOf(ends) {
		all := slices.Concat(t.throws, t.catches)
		inOneProcess := collect.All(all, func(e Endpoint) bool { return e.Node.Owner == all[0].Node.Owner })
		if len(t.throws) == 0 || len(t.catches) == 0 || inOneProcess {
			continue
		}
		for _, e := range all {
			marked[e.Node.Owner] = true
		}
	}
}

func drawsPools(sources []Source, doc *bpmn.Document) bool {
	return slices.ContainsFunc(sources, func(s Source) bool {
		return s.Document == doc && s.Collaboration != nil && len(s.Collaboration.Participants) > 0
	})
}
