package mermaid

import (
	"cmp"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
)

// fragmentKind is the keyword that opens a fragment of a sequence diagram.
type fragmentKind string

const (
	altFragment   fragmentKind = "alt"
	optFragment   fragmentKind = "opt"
	parFragment   fragmentKind = "par"
	loopFragment  fragmentKind = "loop"
	breakFragment fragmentKind = "break"
)

// block is a node of the choreography or, if node is nil, a fragment with its sections.
type block struct {
	node     *bpmn.Node
	kind     fragmentKind
	sections []section
}

// section is a sequence of blocks, such as one branch of a fragment. Its label is the condition for taking it.
type section struct {
	label  string
	blocks []block
}

// fragmentOf is a fragment with a single section.
func fragmentOf(kind fragmentKind, label string, blocks []block) block {
	return block{kind: kind, sections: []section{{label: label, blocks: blocks}}}
}

// vertex is a node of the graph under reduction. Once it has been taken out, it has no edges.
type vertex struct {
	*bpmn.Node
	in, out []*edge
}

// edge stands for a part of the choreography with one entry and one exit, and holds that part as blocks.
type edge struct {
	from, to *vertex
	section
	// byDefault marks the default flow of an inclusive split.
	byDefault bool
}

func connect(from, to *vertex, content section) *edge {
	e := &edge{from: from, to: to, section: content}
	from.out = append(from.out, e)
	to.in = append(to.in, e)
	return e
}

func (e *edge) remove() {
	isThis := func(other *edge) bool { return other == e }
	e.from.out = slices.DeleteFunc(e.from.out, isThis)
	e.to.in = slices.DeleteFunc(e.to.in, isThis)
}

// edgeTo returns the first edge from v to the target, or nil.
func (v *vertex) edgeTo(target *vertex) *edge {
	for _, e := range v.out {
		if e.to == target {
			return e
		}
	}
	return nil
}

func (v *vertex) isParallel() bool { return v.Kind == bpmn.Parallel || v.Kind == bpmn.Inclusive }

// isChoice tells whether a token that comes by the vertex's only way in takes one of several ways out.
func (v *vertex) isChoice() bool { return len(v.in) == 1 && len(v.out) > 1 && !v.isParallel() }

// reduction is a choreography's graph while it shrinks to one edge from start to sink.
type reduction struct {
	start *vertex
	inner []*vertex
	// sink follows every end event, so that branches which end apart still meet.
	sink *vertex
}

func newReduction(graph *bpmn.Graph) *reduction {
	sink := &vertex{Node: &bpmn.Node{Kind: bpmn.EndEvent}}
	var vertices []*vertex
	byID := map[string]*vertex{}
	for _, node := range graph.Nodes {
		v := &vertex{Node: node}
		vertices = append(vertices, v)
		byID[node.ID] = v
		if node.Kind == bpmn.EndEvent {
			connect(v, sink, section{})
		}
	}
	for _, flow := range graph.Flows {
		source := byID[flow.Source]
		e := connect(source, byID[flow.Target], section{label: condition(source.Name, flow.Name)})
		e.byDefault = flow.ID == source.Default
	}
	return &reduction{start: vertices[0], inner: vertices[1:], sink: sink}
}

// condition joins a gateway's question and a flow's answer: "In stock? yes".
func condition(question, answer string) string {
	if question == "" || answer == "" {
		return answer
	}
	return question + " " + answer
}

// structure turns a graph whose first node is its only start into blocks, or reports that they do not nest.
func structure(graph *bpmn.Graph) (blocks []block, nests bool) {
	r := newReduction(graph)
	whole := r.start.out[0]
	for whole.to != r.sink {
		// Any branch to an end could be a break, but alt and loop read better. So a break is the last resort.
		if !r.reduceNested() && !r.reduceOneBreak() {
			return nil, false
		}
	}
	return whole.blocks, true
}

// reduceNested tries every rule but break on every vertex, and tells whether any applied.
func (r *reduction) reduceNested() (changed bool) {
	// Later nodes tend to lie inside the blocks that earlier ones open, so going backwards saves passes.
	for _, v := range slices.Backward(r.inner) {
		for r.reduceSequence(v) || r.reduceBranches(v) || r.reduceLoop(v) {
			changed = true
		}
	}
	return changed
}

// reduceSequence takes out a vertex with one edge in and one out, and extends the first edge by the second.
func (r *reduction) reduceSequence(v *vertex) bool {
	if len(v.in) != 1 || len(v.out) != 1 {
		return false
	}
	in := v.in[0]
	out := v.out[0]
	if in == out {
		return false
	}
	if !v.Kind.IsGateway() {
		in.blocks = append(in.blocks, block{node: v.Node})
	}
	in.blocks = append(in.blocks, out.blocks...)
	next := out.to
	in.to = next
	next.in[slices.Index(next.in, out)] = in
	v.in = nil
	v.out = nil
	return true
}

// reduceBranches makes one edge, with an alt or a par, of those that lead from a split to the same join.
func (r *reduction) reduceBranches(split *vertex) bool {
	for i, first := range split.out {
		join := first.to
		branches := slices.DeleteFunc(slices.Clone(split.out[i:]), func(e *edge) bool { return e.to != join })
		// The sink closes a split of either kind.
		closesSplit := join == r.sink || join.isParallel() == split.isParallel()
		// "At least one" speaks of all branches of an inclusive split together.
		partial := split.Kind == bpmn.Inclusive && len(branches) < len(split.out)
		if len(branches) < 2 || !closesSplit || partial {
			continue
		}
		fragment := fragmentFor(split, branches)
		for _, branch := range branches[1:] {
			branch.remove()
		}
		first.section = section{blocks: []block{fragment}}
		return true
	}
	return false
}

func fragmentFor(split *vertex, branches []*edge) block {
	if split.Kind == bpmn.Inclusive {
		return selection(branches)
	}
	fragment := block{kind: altFragment}
	if split.isParallel() {
		fragment.kind = parFragment
	}
	for _, branch := range branches {
		fragment.sections = append(fragment.sections, branch.section)
	}
	return fragment
}

// selection writes the branches of an inclusive split as options side by side, and its default as their alternative.
func selection(branches []*edge) block {
	options := block{kind: parFragment}
	var fallback []section
	for _, branch := range branches {
		if branch.byDefault {
			fallback = append(fallback, branch.section)
			continue
		}
		option := fragmentOf(optFragment, branch.label, branch.blocks)
		options.sections = append(options.sections, section{blocks: []block{option}})
	}
	options.sections[0].label = "at least one of these"
	if fallback == nil {
		return options
	}
	return block{kind: altFragment, sections: append([]section{{blocks: []block{options}}}, fallback...)}
}

// reduceLoop takes out an edge back to a merge: from the merge itself, or from the choice that follows it.
func (r *reduction) reduceLoop(merge *vertex) bool {
	if merge.Kind != bpmn.Exclusive || len(merge.out) != 1 {
		return false
	}
	body := merge.out[0]
	if body.to == merge {
		body.remove()
		connect(merge, r.sink, section{blocks: []block{fragmentOf(loopFragment, "for ever", body.blocks)}})
		return true
	}
	back := body.to.edgeTo(merge)
	if back == nil || !body.to.isChoice() {
		return false
	}
	back.remove()
	body.blocks = repetition(body.blocks, back.section)
	return true
}

// repetition is the blocks of a loop that is left between its body and its way back. Mermaid has no such loop, so
// the body is written twice, as body (back body)*, unless the way back is empty.
func repetition(body []block, back section) []block {
	if len(back.blocks) == 0 {
		label := "at least once"
		if back.label != "" {
			label += "; again if " + back.label
		}
		return []block{fragmentOf(loopFragment, label, body)}
	}
	again := fragmentOf(loopFragment, cmp.Or(back.label, "any number of times"), slices.Concat(back.blocks, body))
	return append(slices.Clip(body), again)
}

// reduceOneBreak turns the first edge from a choice to the sink into a break before that choice.
func (r *reduction) reduceOneBreak() bool {
	for _, v := range r.inner {
		exit := v.edgeTo(r.sink)
		if exit == nil || !v.isChoice() {
			continue
		}
		exit.remove()
		before := v.in[0]
		label := cmp.Or(exit.label, "if it ends here")
		before.blocks = append(before.blocks, fragmentOf(breakFragment, label, exit.blocks))
		return true
	}
	return false
}
