package collab

import (
	"cmp"
	"maps"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
)

// addImplicitPools makes a pool of each process without one that takes part: it exchanges messages, or its file draws
// no pool at all.
func addImplicitPools(s *poolSet) error {
	x := s.index
	involved := communicating(x)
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
