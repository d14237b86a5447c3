package amend

import (
	"maps"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
)

// plane is the copy of a diagram that is being amended. It has layers: the top one, named "", and one for each
// collapsed sub-process whose content has shapes in the same diagram. Viewers hide those, so they are in nobody's way.
type plane struct {
	*bpmn.Diagram
	edit
	// entries holds the index of each element's first shape.
	entries map[string]int
	// moved marks the nodes that are to be placed anew, and lost the edges that have nothing left to join.
	moved, lost map[string]bool
	// shown marks the processes and sub-processes whose content is drawn, and open those that are drawn round it.
	shown, open map[string]bool
}

func newPlane(e edit, original, edited *bpmn.Diagram) *plane {
	d := *edited
	d.Shapes, d.Edges = slices.Clone(d.Shapes), slices.Clone(d.Edges)
	p := &plane{
		Diagram: &d, edit: e, entries: map[string]int{},
		moved: map[string]bool{}, lost: map[string]bool{}, shown: map[string]bool{}, open: map[string]bool{},
	}
	p.restore(original)
	for i, s := range slices.Backward(p.Shapes) {
		if s.Activity == "" {
			p.entries[s.Element] = i
		}
	}
	p.findContent()
	return p
}

// restore puts back the shapes and edges that were taken out, each where it stood in the list.
func (p *plane) restore(original *bpmn.Diagram) {
	shapes, edges := map[string]bool{}, map[string]bool{}
	for _, s := range p.Shapes {
		shapes[s.Element] = true
	}
	for _, l := range p.Edges {
		edges[l.Element] = true
	}
	for i, s := range original.Shapes {
		if !shapes[s.Element] && p.before.nodes[s.Element] != nil {
			p.moved[s.Element] = true
			p.Shapes = slices.Insert(p.Shapes, min(i, len(p.Shapes)), s)
		}
	}
	for i, l := range original.Edges {
		if !edges[l.Element] && p.before.flows[l.Element] != nil {
			p.Edges = slices.Insert(p.Edges, min(i, len(p.Edges)), l)
		}
	}
}

func (p *plane) findContent() {
	for id, i := range p.entries {
		owner, isNode := p.before.owners[id]
		if !isNode {
			continue
		}
		p.shown[owner] = true
		// Not every tool says that a sub-process is expanded.
		if j, drawn := p.entries[owner]; drawn && boxOf(p.Shapes[j].Bounds).contains(boxOf(p.Shapes[i].Bounds)) {
			p.open[owner] = true
		}
	}
	for _, n := range p.after.nodeList {
		owner := p.after.owners[n.ID]
		if !p.shown[owner] && p.showsEmpty(owner) {
			p.shown[owner] = true
		}
		i, drawn := p.entries[n.ID]
		hasContent := len(n.Nodes) > 0
		if hasContent && (drawn && p.Shapes[i].Expanded || p.added(n.ID) && p.shown[owner]) {
			p.open[n.ID] = true
		}
	}
}

// showsEmpty tells whether the diagram has a place for a process or sub-process that had no content.
func (p *plane) showsEmpty(owner string) bool {
	hasShape := func(id string) bool { _, drawn := p.entries[id]; return drawn }
	if !p.open[owner] && owner != p.Element && !slices.ContainsFunc(p.after.poolsOf[owner], hasShape) {
		return false
	}
	return !p.before.filled[owner]
}

func (p *plane) layerOf(id string) string {
	if f := p.after.flows[id]; f != nil {
		id = f.Source
	} else if f := p.before.flows[id]; f != nil {
		id = f.Source
	}
	m := p.after
	if p.removed(id) {
		m = p.before
	}
	// No chain of owners is longer than the list of nodes, unless ids are used twice.
	for range m.nodeList {
		if id = m.owners[id]; m.nodes[id] == nil {
			break
		}
		if _, drawn := p.entries[id]; drawn && !p.open[id] && id != p.Element {
			return id
		}
	}
	return ""
}

func (p *plane) editedLayers() []string {
	layers := map[string]bool{}
	for _, n := range p.after.nodeList {
		if p.added(n.ID) || p.moved[n.ID] || p.renamed(n.ID) || figureOf(n) != figureOf(p.before.nodes[n.ID]) {
			layers[p.layerOf(n.ID)] = true
		}
	}
	for _, n := range p.before.nodeList {
		if p.removed(n.ID) {
			layers[p.layerOf(n.ID)] = true
		}
	}
	for _, f := range p.after.flowList {
		if p.added(f.ID) || p.rewired(f.ID) || p.renamed(f.ID) {
			layers[p.layerOf(f.ID)] = true
		}
	}
	return slices.Sorted(maps.Keys(layers))
}
