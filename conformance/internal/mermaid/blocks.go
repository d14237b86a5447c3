package mermaid

import (
	"cmp"
	"slices"
	"strings"

	"github.com/bpmnchor/bpmnchor/bpmn"
)

// block is a node of the choreography, or a fragment of a sequence diagram with its sections.
type block struct {
	node     *bpmn.Node
	keyword  string
	sections []section
}

type section struct {
	label  string
	blocks []block
}

// edge is a stretch of the graph that has been understood.
type edge struct {
	from, to *vertex
	section
}

type vertex struct {
	*bpmn.Node
	in, out []*edge
}

func connect(from, to *vertex, s section) {
	e := &edge{from, to, s}
	from.out, to.in = append(from.out, e), append(to.in, e)
}

func (e *edge) remove() {
	same := func(other *edge) bool { return other == e }
	e.from.out, e.to.in = slices.DeleteFunc(e.from.out, same), slices.DeleteFunc(e.to.in, same)
}

// structure reduces a graph with one start to a single edge, or reports that its blocks do not nest.
func structure(g *bpmn.Graph) ([]block, bool) {
	end, byID := &vertex{Node: &bpmn.Node{Kind: bpmn.EndEvent}}, map[string]*vertex{}
	var all []*vertex
	for _, n := range g.Nodes {
		byID[n.ID] = &vertex{Node: n}
		if all = append(all, byID[n.ID]); n.Kind == bpmn.EndEvent {
			connect(byID[n.ID], end, section{})
		}
	}
	for _, f := range g.Flows {
		s := section{label: f.Name}
		if question := byID[f.Source].Name; question != "" && f.Name != "" {
			s.label = question + " " + f.Name
		}
		connect(byID[f.Source], byID[f.Target], s)
	}
	start := all[0]
	for start.out[0].to != end {
		changed := false
		for _, v := range slices.Backward(all[1:]) {
			for v.sequence() || v.branches(end) || v.loop(end) {
				changed = true
			}
		}
		if !changed && !slices.ContainsFunc(all[1:], func(v *vertex) bool { return v.exit(end) }) {
			return nil, false
		}
	}
	return start.out[0].blocks, true
}

// sequence takes out a vertex with one edge in and one out.
func (v *vertex) sequence() bool {
	if len(v.in) != 1 || len(v.out) != 1 || v.in[0] == v.out[0] {
		return false
	}
	in, out := v.in[0], v.out[0]
	if !v.Kind.IsGateway() {
		in.blocks = append(in.blocks, block{node: v.Node})
	}
	in.blocks, in.to, out.to.in[slices.Index(out.to.in, out)] = append(in.blocks, out.blocks...), out.to, in
	v.in, v.out = nil, nil
	return true
}

// branches makes one edge of those that lead from a split to the same join.
func (v *vertex) branches(end *vertex) bool {
	for i, first := range v.out {
		same := slices.DeleteFunc(slices.Clone(v.out[i:]), func(e *edge) bool { return e.to != first.to })
		if len(same) < 2 || first.to != end && (v.Kind == bpmn.Parallel) != (first.to.Kind == bpmn.Parallel) {
			continue
		}
		b := block{keyword: "alt"}
		if v.Kind == bpmn.Parallel {
			b.keyword = "par"
		}
		for _, e := range same {
			if b.sections = append(b.sections, e.section); e != first {
				e.remove()
			}
		}
		first.section = section{blocks: []block{b}}
		return true
	}
	return false
}

// loop takes out the edge back to a merge from the choice, or the merge itself, that follows it.
func (v *vertex) loop(end *vertex) bool {
	if len(v.out) != 1 || v.Kind != bpmn.Exclusive {
		return false
	}
	body := v.out[0]
	if body.to == v {
		body.remove()
		connect(v, end, section{blocks: []block{{keyword: "loop", sections: []section{{"for ever", body.blocks}}}}})
		return true
	}
	at := slices.IndexFunc(body.to.out, func(e *edge) bool { return e.to == v })
	if at < 0 || body.to.Kind == bpmn.Parallel || len(body.to.in) > 1 || len(body.to.out) < 2 {
		return false
	}
	back := body.to.out[at]
	back.remove()
	again := block{keyword: "loop", sections: []section{{cmp.Or(back.label, "any number of times"), slices.Concat(back.blocks, body.blocks)}}}
	if len(back.blocks) == 0 {
		again.sections[0].label, body.blocks = strings.TrimSuffix("at least once; again if "+back.label, "; again if "), nil
	}
	body.blocks = append(slices.Clip(body.blocks), again)
	return true
}

// exit turns a choice's edge to the end into a break, if the choice has other edges.
func (v *vertex) exit(end *vertex) bool {
	at := slices.IndexFunc(v.out, func(e *edge) bool { return e.to == end })
	if at < 0 || len(v.out) < 2 || len(v.in) != 1 || v.Kind == bpmn.Parallel {
		return false
	}
	leave := v.out[at]
	leave.remove()
	v.in[0].blocks = append(v.in[0].blocks, block{keyword: "break", sections: []section{{cmp.Or(leave.label, "if it ends here"), leave.blocks}}})
	return true
}
