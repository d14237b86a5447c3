package layout

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/internal/metrics"
)

const (
	// Events, gateways and the height of a task are as bpmn-js makes them.
	eventSize   = 36
	gatewaySize = 50
	taskHeight  = 80
	// taskWidth leaves 90 for text within the padding: about as much as a label gets.
	taskWidth = 110
	// widestTask is the most that a long word or a participant's name can widen a task to: some 45 letters.
	widestTask = 320
	// markerRoom is the height of a line of markers, such as the loop's arrow.
	markerRoom = 16
	// padding parts a border from what is inside it.
	padding = 10
)

// figure is a node with its size. A junction has neither.
type figure struct {
	node          *bpmn.Node
	width, height float64
	// label is the size of the name beside an event or a gateway.
	label      bpmn.Rect
	labelAbove bool
	// above and below are the bands, from the top down.
	above, below []band
	// inner is the content of an expanded activity, and header the height above it.
	inner      *grid
	header     float64
	boundaries []*bpmn.Node
}

func (d *drawing) newFigure(n *bpmn.Node, boundaries []*bpmn.Node) *figure {
	f := &figure{node: n, boundaries: boundaries}
	switch {
	case n.Kind.IsEvent():
		f.width, f.height = eventSize, eventSize
		f.label = metrics.Label(n.Name)
		f.labelAbove = d.messageBelow[n.ID]
	case n.Kind.IsGateway():
		f.width, f.height = gatewaySize, gatewaySize
		f.label = metrics.Label(n.Name)
	default:
		d.sizeActivity(f)
	}
	return f
}

func (d *drawing) sizeActivity(f *figure) {
	n := f.node
	if n.Kind.HasBands() {
		f.above, f.below = d.bands.of(n)
	}
	f.width = f.widthForText()
	var body float64 // the height between the bands
	if len(n.Nodes) == 0 {
		body = f.nameHeight() + padding
	} else {
		f.inner = d.newGrid(&n.Graph)
		d.arrange([]*grid{f.inner}, nil, 0)
		f.width = max(f.width, f.inner.width+4*padding) // twice the padding on each side
		title := f.nameHeight() + 2*padding
		f.header = heightOf(f.above) + title
		body = title + f.inner.height + padding
	}
	// Viewers centre the name in the task, so a marker under it needs the same room above.
	if plainTask := n.Kind == bpmn.ChoreographyTask && n.Loop == bpmn.NoLoop; !plainTask {
		body += 2 * markerRoom
	}
	f.width = even(f.width)
	f.height = even(max(taskHeight, heightOf(f.above)+body+heightOf(f.below)))
	if len(f.boundaries) > 0 {
		// The lower half must reach to where one more event would begin.
		lowerHalf := f.boundaryOffset(len(f.boundaries)) - eventSize/2
		f.height = max(f.height, even(2*lowerHalf))
	}
}

// widthForText is a width at which an activity breaks no word and no participant's name.
func (f *figure) widthForText() float64 {
	width := max(taskWidth, metrics.LongestWord(f.node.Name)+2*padding)
	for _, b := range slices.Concat(f.above, f.below) {
		width = max(width, metrics.Width(b.participant.Name)+2*padding)
	}
	width = min(width, widestTask)
	// A long name first makes the activity wider, to nearly twice the usual, and only then taller.
	const fewLines, wideEnough, step = 3, 200, 10
	for width < wideEnough && len(metrics.Wrap(f.node.Name, width-2*padding)) > fewLines {
		width += step
	}
	return width
}

// nameHeight is the height of an activity's name at its present width.
func (f *figure) nameHeight() float64 { return metrics.Box(f.node.Name, f.width-2*padding).Height }

// boundaryOffset is how far below the activity's centre that of its i-th boundary event sits. They hang on its right
// side, each with its label above its flow.
func (f *figure) boundaryOffset(i int) float64 {
	const gap = padding / 2
	offset := float64(eventSize/2 + gap) // clear of the activity's own flow
	for j, event := range f.boundaries {
		// A label that is taller than the upper half of its event pushes the event down.
		offset += max(0, metrics.Label(event.Name).Height+gap-eventSize/2)
		if j == i {
			break
		}
		offset += eventSize + gap
	}
	return offset
}
