package exhibit

import (
	"cmp"
	"context"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/layout"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/bpmn/svg"
	"github.com/bpmnchor/bpmnchor/conformance/internal/page"
)

// pictures draws a collaboration from its own layout, or from ours if it has none.
func pictures(ctx context.Context, source meaning.Source) (drawn []page.Picture) {
	owners := ownersIn(source.Document)
	links := linksIn(source.Document)
	jumps := jumpsIn(source.Document)
	for _, diagram := range diagramsOf(ctx, source) {
		picture, err := draw(ctx, source.Document, diagram, owners)
		if err != nil {
			break
		}
		if source.Collaboration != nil {
			picture.Model = source.Collaboration.ID
		}
		picture.Part = partName(source.Document, diagram.Element)
		for _, edge := range diagram.Edges {
			if link, isFlow := links[edge.Element]; isFlow {
				picture.Links = append(picture.Links, link)
			}
		}
		picture.Links = append(picture.Links, jumps...)
		drawn = append(drawn, picture)
	}
	return drawn
}

func diagramsOf(ctx context.Context, source meaning.Source) (diagrams []*bpmn.Diagram) {
	models := slices.Concat(source.Collaborations, source.Choreographies)
	for _, diagram := range source.Diagrams {
		showsAnother := slices.ContainsFunc(models, func(c *bpmn.Collaboration) bool {
			return c.ID == diagram.Element && c != source.Collaboration
		})
		if !showsAnother && len(diagram.Shapes) > 0 {
			diagrams = append(diagrams, diagram)
		}
	}
	if len(diagrams) > 0 || source.Collaboration == nil {
		return diagrams
	}
	ours, err := layout.Diagram(ctx, source.Document, source.Collaboration, 0)
	if err != nil {
		return nil
	}
	return []*bpmn.Diagram{ours}
}

func draw(ctx context.Context, doc *bpmn.Document, d *bpmn.Diagram, owners map[string]string) (page.Picture, error) {
	drawing, err := svg.SVGContext(ctx, doc, d)
	picture := page.Picture{
		File: doc.File, SVG: drawing, Owners: owners, Boxes: map[string]bpmn.Rect{}, Lines: map[string][]bpmn.Point{},
	}
	for _, shape := range d.Shapes {
		if isBand := shape.Activity != ""; !isBand {
			picture.Boxes[shape.Element] = shape.Bounds
		}
	}
	for _, edge := range d.Edges {
		picture.Lines[edge.Element] = edge.Points
	}
	return picture, err
}

// ownersIn gives the pool of each process, the sub-process of each node in one, and the choreography task of each
// message flow.
func ownersIn(doc *bpmn.Document) map[string]string {
	owners := map[string]string{}
	for _, c := range doc.Collaborations {
		for _, pool := range c.Participants {
			owners[pool.Process] = pool.ID
		}
	}
	for _, graph := range graphsIn(doc) {
		for node := range graph.AllNodes {
			for _, inner := range node.Nodes {
				owners[inner.ID] = node.ID
			}
			for _, flow := range node.MessageFlows {
				owners[flow] = node.ID
			}
		}
	}
	return owners
}

func graphsIn(doc *bpmn.Document) (graphs []*bpmn.Graph) {
	for _, process := range doc.Processes {
		graphs = append(graphs, &process.Graph)
	}
	for _, c := range doc.Choreographies {
		graphs = append(graphs, &c.Graph)
	}
	return graphs
}

// linksIn has the flows of the pools, by id.
func linksIn(doc *bpmn.Document) map[string]page.Link {
	links := map[string]page.Link{}
	for _, process := range doc.Processes {
		for graph := range process.Walk {
			for _, f := range graph.Flows {
				links[f.ID] = page.Link{ID: f.ID, Source: f.Source, Target: f.Target}
			}
		}
	}
	for _, c := range doc.Collaborations {
		for _, f := range c.MessageFlows {
			links[f.ID] = page.Link{ID: f.ID, Source: f.Source, Target: f.Target, IsMessage: true}
		}
	}
	return links
}

// jumpsIn lists the ways that a token can take without a flow: to a boundary event, and from link to link. They have
// no id. The page needs them to tell whether there is only one way between two steps.
func jumpsIn(doc *bpmn.Document) (jumps []page.Link) {
	for _, process := range doc.Processes {
		catches := map[string]string{}
		for node := range process.AllNodes {
			if node.Has(bpmn.OnLink) && node.Kind == bpmn.CatchEvent {
				catches[linkName(node)] = node.ID
			}
		}
		for node := range process.AllNodes {
			if node.Host != "" {
				jumps = append(jumps, page.Link{Source: node.Host, Target: node.ID})
			} else if node.Has(bpmn.OnLink) && node.Kind == bpmn.ThrowEvent {
				jumps = append(jumps, page.Link{Source: node.ID, Target: catches[linkName(node)]})
			}
		}
	}
	return jumps
}

func linkName(event *bpmn.Node) string {
	return meaning.Key(cmp.Or(event.Triggers[0].Code, event.Name))
}

// partName names a process or a sub-process. It is empty for anything else.
func partName(doc *bpmn.Document, id string) string {
	for _, process := range doc.Processes {
		if process.ID == id {
			return cmp.Or(process.Name, id)
		}
		for node := range process.AllNodes {
			if node.ID == id {
				return cmp.Or(node.Name, id)
			}
		}
	}
	return ""
}

// Mended draws the files of a repair, and picks the pictures of the same files from those of the model. Both lists
// are empty unless each of the files can be drawn.
func Mended(ctx context.Context, original []page.Picture, files []page.File) (before, after []page.Picture) {
	for _, file := range files {
		own := slices.DeleteFunc(slices.Clone(original), func(p page.Picture) bool { return p.File != file.Name })
		document, err := bpmn.ReadContext(ctx, file.Name, file.Content)
		if err != nil || len(own) == 0 {
			return nil, nil
		}
		source := meaning.Source{Document: document}
		for _, c := range document.Collaborations {
			if c.ID == own[0].Model {
				source.Collaboration = c
			}
		}
		mended := pictures(ctx, source)
		if len(mended) == 0 {
			return nil, nil
		}
		before = append(before, own...)
		after = append(after, mended...)
	}
	return before, after
}
