package meaning

import (
	"fmt"
	"hash/fnv"
	"slices"
	"strings"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/gmst"
)

// skeleton is a global type as a graph whose gateways have any number of branches.
type skeleton struct{ start *vertex }

type vertex struct {
	// op is Link for the start and for events.
	op       gmst.Op
	messages []cfsm.Interaction
	in, out  []*arc
	// node is the drawing of the vertex, without its id. A start that stands for several start events has none.
	node *bpmn.Node
}

type arc struct {
	from, to *vertex
	label    string
	// outcome names the end that the branch leads to.
	outcome *node
}

var kindOf = map[gmst.Op]bpmn.Kind{
	gmst.Message: bpmn.ChoreographyTask, gmst.Fork: bpmn.Parallel, gmst.Join: bpmn.Parallel,
	gmst.Choice: bpmn.Exclusive, gmst.Merge: bpmn.Exclusive, gmst.End: bpmn.EndEvent, gmst.Link: bpmn.CatchEvent,
}

func newVertex(op gmst.Op) *vertex { return &vertex{op: op, node: &bpmn.Node{Kind: kindOf[op]}} }

func connect(from, to *vertex) {
	a := &arc{from: from, to: to}
	from.out, to.in = append(from.out, a), append(to.in, a)
}

func without(arcs []*arc, a *arc) []*arc {
	return slices.DeleteFunc(arcs, func(other *arc) bool { return other == a })
}

func (a *arc) remove() { a.from.out, a.to.in = without(a.from.out, a), without(a.to.in, a) }

// redirect makes the arc end at another vertex.
func (a *arc) redirect(to *vertex) {
	a.to.in = without(a.to.in, a)
	a.to, to.in = to, append(to.in, a)
}

// bypass takes out a vertex with one arc in and one out.
func (v *vertex) bypass() {
	in, out := v.in[0], v.out[0]
	in.to, out.to.in[slices.Index(out.to.in, out)] = out.to, in
	v.in, v.out = nil, nil
}

func newSkeleton(g *gmst.Global) *skeleton {
	s := &skeleton{start: newVertex(gmst.Link)}
	s.start.node.Kind = bpmn.StartEvent
	vertices, reader := make([]*vertex, len(g.Equations)), map[gmst.Var]int{}
	for i, e := range g.Equations {
		for _, v := range e.Left {
			reader[v] = i
		}
	}
	type edge struct {
		from *vertex
		name gmst.Var
	}
	for todo := []edge{{s.start, g.Start}}; len(todo) > 0; todo = todo[1:] {
		i := reader[todo[0].name]
		if e := g.Equations[i]; vertices[i] == nil {
			if vertices[i] = newVertex(e.Op); e.Op == gmst.Message {
				vertices[i].messages = []cfsm.Interaction{e.Message}
			}
			vertices[i].node.Line = e.Line
			for _, name := range e.Right {
				todo = append(todo, edge{vertices[i], name})
			}
		}
		connect(todo[0].from, vertices[i])
	}
	for s.tidy() {
	}
	return s
}

// vertices lists the graph depth first.
func (s *skeleton) vertices() (all []*vertex) {
	seen := map[*vertex]bool{}
	for todo := []*vertex{s.start}; len(todo) > 0; {
		v := todo[len(todo)-1]
		if todo = todo[:len(todo)-1]; seen[v] {
			continue
		}
		seen[v], all = true, append(all, v)
		for _, a := range slices.Backward(v.out) {
			todo = append(todo, a.to)
		}
	}
	return all
}

// tidy removes the gateways and branches that have no purpose, and reports whether it found any.
func (s *skeleton) tidy() (changed bool) {
	for _, v := range s.vertices()[1:] {
		if len(v.in) == 0 {
			continue
		}
		before := len(v.in) + len(v.out)
		switch v.op {
		case gmst.Choice, gmst.Fork:
			v.absorbSplits()
			v.dropEmptyBranches()
		case gmst.Merge, gmst.Join:
			v.yieldToJoin()
		default:
		}
		if v.op != gmst.Message && len(v.in) == 1 && len(v.out) == 1 {
			v.bypass()
		}
		changed = changed || len(v.in)+len(v.out) != before
	}
	return changed
}

func (v *vertex) absorbSplits() {
	for i := 0; i < len(v.out); {
		next := v.out[i].to
		if next.op != v.op {
			i++
			continue
		}
		for _, a := range next.out {
			a.from = v
		}
		v.out, next.in, next.out = slices.Replace(v.out, i, i+1, next.out...), nil, nil
	}
}

// dropEmptyBranches keeps one of several equal ways to do nothing, and none where a parallel branch does nothing.
func (v *vertex) dropEmptyBranches() {
	seen, ends := map[*vertex]bool{}, false
	for _, a := range slices.Clone(v.out) {
		spare := v.op == gmst.Choice && (seen[a.to] && a.to.op == gmst.Merge || ends && a.to.op == gmst.End) ||
			v.op == gmst.Fork && (seen[a.to] && a.to.op == gmst.Join || a.to.op == gmst.End && len(v.out) > 1)
		if seen[a.to], ends = true, ends || a.to.op == gmst.End; spare {
			a.remove()
		}
	}
}

// yieldToJoin hands the arcs of a merge or join to one of its kind that follows, or gives each merged arc its own end.
func (v *vertex) yieldToJoin() {
	out := v.out[0]
	if out.to == v || out.to.op != v.op && (v.op != gmst.Merge || out.to.op != gmst.End) {
		return
	}
	out.remove()
	for _, a := range v.in {
		if a.to = out.to; out.to.op == gmst.End {
			a.to = newVertex(gmst.End)
		}
		a.to.in = append(a.to.in, a)
	}
	v.in = nil
}

// nearest lists the tasks that come first after a vertex, or last before it, itself included. It also reports
// whether the end or the start comes without a task.
func (v *vertex) nearest(forward bool) (tasks []*vertex, open bool) {
	seen := map[*vertex]bool{}
	for todo := []*vertex{v}; len(todo) > 0; todo = todo[1:] {
		at, arcs := todo[0], todo[0].in
		if forward {
			arcs = at.out
		}
		switch {
		case seen[at]:
		case at.op == gmst.Message:
			tasks = append(tasks, at)
		default:
			open = open || len(arcs) == 0
			for _, a := range arcs {
				if forward {
					todo = append(todo, a.to)
				} else {
					todo = append(todo, a.from)
				}
			}
		}
		seen[at] = true
	}
	return tasks, open
}

// first lists the messages with which a branch can begin.
func (a *arc) first() (messages []cfsm.Interaction, ends bool) {
	tasks, ends := a.to.nearest(true)
	for _, task := range tasks {
		messages = append(messages, task.messages[0])
	}
	return messages, ends
}

// graph gives the nodes ids that depend only on the messages near them, so that a small change stays small.
func (s *skeleton) graph(ids bpmn.IDs, owner string) bpmn.Graph {
	var g bpmn.Graph
	twins := map[string]int{}
	vertices := slices.DeleteFunc(s.vertices(), func(v *vertex) bool { return v.node == nil })
	for _, v := range vertices {
		stem, forward := "Gateway", v.op != gmst.End && v.op != gmst.Join
		if v.node.Kind.IsActivity() {
			stem = "Task"
		} else if v.node.Kind.IsEvent() {
			stem = "Event"
		}
		facts := []string{owner, fmt.Sprint(v.op)}
		if tasks, _ := v.nearest(forward); v != s.start {
			for _, task := range tasks {
				facts = append(facts, task.messages[0].String())
			}
		}
		slices.Sort(facts[2:])
		id := stableID(stem, facts...)
		if twins[id]++; twins[id] > 1 {
			id = fmt.Sprint(id, "_", twins[id])
		}
		v.node.ID, g.Nodes = ids.Fresh(id), append(g.Nodes, v.node)
	}
	for _, v := range vertices {
		for _, a := range v.out {
			id := ids.Fresh(stableID("Flow", v.node.ID, a.to.node.ID))
			g.Flows = append(g.Flows, &bpmn.Flow{Element: bpmn.Element{ID: id, Name: a.label}, Source: v.node.ID, Target: a.to.node.ID})
		}
	}
	return g
}

func stableID(stem string, facts ...string) string {
	hash := fnv.New32a()
	_, _ = hash.Write([]byte(strings.Join(facts, "\n")))
	return fmt.Sprintf("%s_%08x", stem, hash.Sum32())
}
