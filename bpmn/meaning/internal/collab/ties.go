package collab

import (
	"slices"
	"strings"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/internal/halt"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collect"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/names"
)

// tie is something by which one file can refer to another.
type tie struct {
	sort tieSort
	name string
}

type tieSort uint8

const (
	byMessage tieSort = iota
	bySignal
	byPool
	byID
	byCall
	byDeclaration
)

// Ties is all by which [Resolve] could join a file to others. It may list too much, which only leaves two parts
// together, but never too little.
type Ties struct {
	file string
	// Sends lists the names that the file sends without a flow to a step, and Awaits all those that it waits for.
	Sends, Awaits []string
	// A file is tied to each that offers what it needs.
	needs, offers []tie
	// undrawn lists the catches without a flow.
	undrawn []awaiting
	// quiet says that it has no messages, signals or pools.
	quiet bool
}

// TiesOf outlines a source. Files that hold an element of one declaration belong together; each lists gateways.
func TiesOf(stop *halt.Point, source Source, setting Setting, declarations [][]string) *Ties {
	x := newIndex(stop, []Source{source}, setting)
	t := &Ties{file: source.File, quiet: source.Collaboration == nil}
	drawn, toStep := t.addCollaboration(x, source)
	for _, g := range x.graphs {
		t.offer(byID, g.Element.ID)
		t.offer(byCall, g.Element.ID, g.Element.Name)
		if !drawsPools(x.sources, g.Doc) {
			t.offer(byPool, names.Key(g.Element.Name), names.Key(g.Lane), names.Key(g.Element.ID))
		}
		for _, n := range g.Nodes {
			stop.Check()
			t.addNode(x, n, drawn[n], toStep[n])
			if n.Kind == bpmn.Exclusive {
				t.addDeclared(declarations, &n.Element)
			}
		}
	}
	for ref := range x.regions {
		t.offer(byID, ref.ID)
	}
	return t
}

func (t *Ties) need(sort tieSort, keys ...string) { t.needs = appendTies(t.needs, sort, keys) }

func (t *Ties) offer(sort tieSort, keys ...string) { t.offers = appendTies(t.offers, sort, keys) }

func appendTies(ties []tie, sort tieSort, keys []string) []tie {
	for _, key := range keys {
		if key != "" {
			ties = append(ties, tie{sort: sort, name: key})
		}
	}
	return ties
}

// addCollaboration returns the nodes that have a flow, and those from which one leads to a step.
func (t *Ties) addCollaboration(x *index, source Source) (drawn, toStep map[*flow.Node]bool) {
	drawn, toStep = map[*flow.Node]bool{}, map[*flow.Node]bool{}
	if source.Collaboration == nil {
		return drawn, toStep
	}
	pools := map[string]bool{}
	for _, p := range source.Collaboration.Participants {
		pools[p.ID] = true
		t.offer(byID, p.ID)
		if g := x.processOf(source.Document, p); g != nil {
			t.offer(byPool, names.Key(poolName(names.Of(&p.Element), g)), names.Key(g.Element.ID))
			continue
		}
		t.need(byPool, names.Key(names.Of(&p.Element)))
		if !slices.ContainsFunc(source.Processes, func(own *bpmn.Process) bool { return own.ID == p.Process }) {
			t.need(byID, p.Process)
		}
	}
	for _, f := range source.Collaboration.MessageFlows {
		// What looks loose in this file alone may end in another.
		for _, end := range []Ref{{source.Document, f.Source}, {source.Document, f.Target}} {
			if x.nodes[end] == nil && x.regions[end] == nil && !pools[end.ID] {
				t.need(byID, end.ID)
			}
		}
		seen := x.messageContacts.Seen(f)
		from, to := x.nodes[Ref{source.Document, seen.Source}], x.nodes[Ref{source.Document, seen.Target}]
		drawn[from] = true
		drawn[to] = true
		isCertain := (f.Source == "" || f.Source == seen.Source) && (f.Target == "" || f.Target == seen.Target)
		if to != nil && isCertain {
			toStep[from] = true
		}
	}
	return drawn, toStep
}

func (t *Ties) addNode(x *index, n *flow.Node, drawn, toStep bool) {
	t.offer(byID, n.ID)
	t.quiet = t.quiet && !n.SendsMessage() && !n.AwaitsMessage() && !n.Has(bpmn.OnSignal)
	if name := n.Sends.Name; name != "" && !toStep {
		t.Sends = append(t.Sends, name)
		t.need(byMessage, names.Key(name))
	}
	if name := n.Awaits.Name; name != "" {
		t.Awaits = append(t.Awaits, name)
		t.offer(byMessage, names.Key(name))
		if !drawn && n.Reachable() {
			t.undrawn = append(t.undrawn, awaitingAt(n))
		}
	}
	for _, trigger := range n.SignalTriggers() {
		add := t.offer
		if n.Throws() {
			add = t.need
		}
		add(bySignal, names.Key(trigger.Code), names.Key(n.Origin.Name))
	}
	if x.regions[Ref{n.Owner.Doc, n.Calls}] == nil {
		t.need(byCall, n.Calls)
	}
}

func (t *Ties) addDeclared(declarations [][]string, e *bpmn.Element) {
	means := func(spec string) bool {
		// "Pool/Name" also means the gateway Name.
		return spec == e.ID || e.Name != "" && (names.Same(spec, e.Name) ||
			strings.HasSuffix(names.Key(spec), "/"+names.Key(e.Name)))
	}
	for _, specs := range declarations {
		if slices.ContainsFunc(specs, means) {
			t.quiet = false
			t.need(byDeclaration, specs[0])
			t.offer(byDeclaration, specs[0])
		}
	}
}

// Split groups the files of a project, by their numbers, into parts that never talk to each other. A file that is only
// called, and has no messages of its own, ties no callers together: it goes with each of them.
func Split(project []*Ties) [][]int {
	offering := map[tie][]int{}
	for i, t := range project {
		for _, offer := range t.offers {
			if known := offering[offer]; len(known) == 0 || known[len(known)-1] != i {
				offering[offer] = append(known, i)
			}
		}
	}
	calls := make([][]int, len(project))
	for i, t := range project {
		for _, need := range t.needs {
			if need.sort == byCall {
				calls[i] = append(calls[i], offering[need]...)
			}
		}
	}
	talks := talking(project, calls)
	parts := collect.Partition[int]{}
	helper := make([]bool, len(project))
	for i, t := range project {
		for _, need := range t.needs {
			for _, other := range offering[need] {
				if need.sort == byCall && !talks[other] {
					helper[other] = true
				} else {
					parts.Union(i, other)
				}
			}
		}
	}
	return withCallees(parts, calls, helper)
}

// talking marks the files that are not quiet, or call one that is not.
func talking(project []*Ties, calls [][]int) []bool {
	callers := make([][]int, len(project))
	talks := make([]bool, len(project))
	var todo []int
	for i, t := range project {
		for _, callee := range calls[i] {
			callers[callee] = append(callers[callee], i)
		}
		if !t.quiet {
			talks[i] = true
			todo = append(todo, i)
		}
	}
	for ; len(todo) > 0; todo = todo[1:] {
		for _, caller := range callers[todo[0]] {
			if !talks[caller] {
				talks[caller] = true
				todo = append(todo, caller)
			}
		}
	}
	return talks
}

// withCallees lists each class with all that it calls. Helpers lead a part only if they are in none by then.
func withCallees(classes collect.Partition[int], calls [][]int, helper []bool) (parts [][]int) {
	members := map[int][]int{}
	for i := range calls {
		members[classes.Find(i)] = append(members[classes.Find(i)], i)
	}
	covered := make([]bool, len(calls))
	for _, helpersTurn := range []bool{false, true} {
		for i := range calls {
			if covered[i] || helper[i] != helpersTurn {
				continue
			}
			var part []int
			inPart := map[int]bool{}
			for todo := []int{i}; len(todo) > 0; todo = todo[1:] {
				if file := todo[0]; !inPart[file] {
					inPart[file] = true
					covered[file] = true
					part = append(part, file)
					todo = append(todo, calls[file]...)
					if file == i || helper[file] {
						todo = append(todo, members[classes.Find(file)]...)
					}
				}
			}
			slices.Sort(part)
			parts = append(parts, part)
		}
	}
	slices.SortFunc(parts, slices.Compare)
	return parts
}

// unservedElsewhere lists the catches outside the sources whose message no file of the project sends.
func unservedElsewhere(project []*Ties, sources []Source) (unserved []awaiting) {
	here, sent := map[string]bool{}, map[tie]bool{}
	for _, s := range sources {
		here[s.File] = true
	}
	for _, t := range project {
		for _, need := range t.needs {
			sent[need] = true
		}
	}
	for _, t := range project {
		for _, catch := range t.undrawn {
			if !here[t.file] && !sent[tie{sort: byMessage, name: names.Key(catch.name)}] {
				unserved = append(unserved, catch)
			}
		}
	}
	return unserved
}
