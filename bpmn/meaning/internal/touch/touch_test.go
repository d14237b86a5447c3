package touch

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/bpmnchor/bpmnchor/bpmn"
)

// drawn has three pools, one below the other. The shop has, from the left: a task with a timer on its lower border, two
// tasks 8 apart, and an expanded sub-process with a step close to its right border. A further page draws one more task.
// The bank, whose shape belongs to its process, has a task and a collapsed sub-process. The two steps of that still
// have their shapes.
func drawn() *bpmn.Document {
	node := func(id string, kind bpmn.Kind) *bpmn.Node {
		return &bpmn.Node{Element: bpmn.Element{ID: id}, Kind: kind}
	}
	pool := func(id, process string) *bpmn.Participant {
		return &bpmn.Participant{Element: bpmn.Element{ID: id}, Process: process}
	}
	process := func(id string, nodes ...*bpmn.Node) *bpmn.Process {
		return &bpmn.Process{Element: bpmn.Element{ID: id}, Graph: bpmn.Graph{Nodes: nodes}}
	}
	shape := func(id string, x, y, width, height float64) bpmn.Shape {
		return bpmn.Shape{Element: id, Bounds: bpmn.Rect{X: x, Y: y, Width: width, Height: height}}
	}
	timer, sub := node("timer", bpmn.BoundaryEvent), node("sub", bpmn.SubProcess)
	timer.Host = "wait"
	sub.Nodes = []*bpmn.Node{node("inner", bpmn.SendTask)}
	folded := node("folded", bpmn.SubProcess)
	folded.Nodes = []*bpmn.Node{node("first", bpmn.SendTask), node("second", bpmn.SendTask)}
	labelled := shape("timer", 132, 162, 36, 36)
	labelled.Label = bpmn.Rect{X: 100, Y: 230, Width: 90, Height: 20}
	return &bpmn.Document{
		Collaborations: []*bpmn.Collaboration{{
			Participants: []*bpmn.Participant{pool("Shop", "shop"), pool("Bank", "bank"), pool("Post", "")},
		}},
		Processes: []*bpmn.Process{
			process("shop", node("wait", bpmn.SendTask), timer, node("left", bpmn.SendTask),
				node("right", bpmn.SendTask), sub, node("away", bpmn.SendTask)),
			process("bank", node("pay", bpmn.SendTask), folded),
		},
		Diagrams: []*bpmn.Diagram{
			{Shapes: []bpmn.Shape{
				shape("Shop", 0, 0, 1000, 300), shape("bank", 0, 400, 1000, 200), shape("Post", 0, 600, 1000, 60),
				shape("lane", 30, 0, 970, 300), shape("wait", 100, 100, 100, 80), labelled,
				shape("left", 300, 100, 100, 80), shape("right", 408, 100, 100, 80),
				shape("sub", 600, 50, 300, 200), shape("inner", 792, 100, 100, 80), shape("pay", 100, 450, 100, 80),
				shape("folded", 300, 450, 100, 80),
				shape("first", 120, 440, 100, 80), shape("second", 500, 450, 100, 80),
			}},
			{Shapes: []bpmn.Shape{shape("away", 220, 200, 60, 60)}},
		},
	}
}

func TestWhatALooseEndTouches(t *testing.T) {
	const sequence, message = false, true
	for name, c := range map[string]struct {
		isMessage      bool
		source, target string
		line           []float64
		want           string
	}{
		"within reach":               {sequence, "wait", "", []float64{200, 140, 290, 140}, "wait>left"},
		"out of reach":               {sequence, "wait", "", []float64{200, 140, 289, 140}, "wait>"},
		"an id of nothing":           {sequence, "wait", "gone", []float64{200, 140, 300, 140}, "wait>left"},
		"both ends":                  {sequence, "", "", []float64{200, 140, 300, 140}, "wait>left"},
		"two steps":                  {sequence, "wait", "", []float64{200, 140, 404, 100}, "wait>"},
		"beside its other end":       {sequence, "left", "", []float64{400, 140, 406, 140}, "left>right"},
		"a stub":                     {sequence, "wait", "", []float64{200, 140, 208, 140}, "wait>"},
		"a stub without ends":        {sequence, "", "", []float64{200, 140, 208, 140}, ">"},
		"a loop":                     {sequence, "wait", "", []float64{200, 140, 240, 60, 150, 100}, "wait>wait"},
		"out of a boundary event":    {sequence, "", "left", []float64{150, 180, 300, 140}, "timer>left"},
		"beside a boundary event":    {sequence, "", "left", []float64{174, 180, 300, 140}, "wait>left"},
		"into a boundary event":      {sequence, "left", "", []float64{300, 140, 150, 180}, "left>wait"},
		"a label":                    {sequence, "left", "", []float64{300, 140, 150, 240}, "left>"},
		"another page":               {sequence, "left", "", []float64{300, 140, 250, 230}, "left>"},
		"another pool":               {sequence, "wait", "", []float64{110, 180, 110, 450}, "wait>"},
		"a sub-process's border":     {sequence, "right", "", []float64{508, 140, 892, 140}, "right>sub"},
		"a sub-process's inside":     {sequence, "right", "", []float64{508, 140, 700, 140}, "right>"},
		"a step of a sub-process":    {sequence, "right", "", []float64{508, 140, 792, 140}, "right>"},
		"a message to a step":        {message, "pay", "", []float64{150, 450, 350, 185}, "pay>left"},
		"a message to an inner step": {message, "pay", "", []float64{150, 450, 893, 140}, "pay>inner"},
		"a message to a timer":       {message, "pay", "", []float64{150, 450, 150, 180}, "pay>wait"},
		"a message to a pool":        {message, "pay", "", []float64{150, 450, 150, 305}, "pay>Shop"},
		"a message to two steps":     {message, "pay", "", []float64{150, 450, 404, 180}, "pay>"},
		"a message to two pools":     {message, "wait", "", []float64{110, 180, 500, 600}, "wait>"},
		"a message to a neighbour":   {message, "pay", "", []float64{150, 530, 150, 600}, "pay>Post"},
		"a message to its own pool":  {message, "wait", "", []float64{200, 140, 300, 140}, "wait>"},
		"a step over a hidden one":   {message, "wait", "", []float64{150, 180, 150, 450}, "wait>pay"},
		"a hidden step":              {message, "wait", "", []float64{150, 180, 550, 450}, "wait>Bank"},
		"a collapsed sub-process":    {message, "wait", "", []float64{150, 180, 350, 490}, "wait>folded"},
		"a message without ends":     {message, "", "", []float64{350, 620, 350, 180}, "Post>left"},
	} {
		t.Run(name, func(t *testing.T) {
			doc, contacts := drawn(), Contacts{}
			f := &bpmn.Flow{Element: bpmn.Element{ID: "flow"}, Source: c.source, Target: c.target}
			edge := bpmn.Edge{Element: f.ID}
			for point := range slices.Chunk(c.line, 2) {
				edge.Points = append(edge.Points, bpmn.Point{X: point[0], Y: point[1]})
			}
			doc.Diagrams[0].Edges = []bpmn.Edge{edge}
			if c.isMessage {
				doc.Collaborations[0].MessageFlows = []*bpmn.Flow{f}
				contacts.MessageFlows(nil, doc, doc.Collaborations[0], func(id string) bool { return id == "" })
			} else {
				// Where the file lists a flow does not matter.
				doc.Processes[1].Flows = []*bpmn.Flow{f}
				contacts.SequenceFlows(nil, doc)
			}
			assert.Equal(t, c.want, contacts.Seen(f).Source+">"+contacts.Seen(f).Target)
			assert.Equal(t, [2]string{c.source, c.target}, [2]string{f.Source, f.Target}, "the document's own flow")
			if contact, touches := contacts[f]; touches && !c.isMessage {
				assert.Same(t, &doc.Processes[0].Graph, contact.Home)
			}
		})
	}
}
