package layout

import (
	"cmp"
	"math"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/internal/metrics"
)

const (
	eventSize, gatewaySize = 36, 50
	taskWidth, taskHeight  = 110, 80
	widestTask             = 320
	bandHeight, markerRoom = 20, 16
	padding                = 10
	// envelopeRoom is what viewers need beyond a band for an envelope and a name of one line.
	envelopeRoom = 70
)

// figure is a node with its size. A junction has neither.
type figure struct {
	node          *bpmn.Node
	width, height float64
	label         bpmn.Rect
	labelAbove    bool
	// above and below are the bands, from the top down.
	above, below []band
	inner        *sheet
	// header is the height above the inner sheet.
	header     float64
	boundaries []*bpmn.Node
}

type band struct {
	participant *bpmn.Participant
	// message is the name beside the envelope, if one is shown.
	message string
}

func (b band) height() float64 {
	if b.participant.Multiple {
		return bandHeight + markerRoom
	}
	return bandHeight
}

func stacked(bands []band) (height float64) {
	for _, b := range bands {
		height += b.height()
	}
	return height
}

// cast knows a document's participants and messages.
type cast struct {
	participants map[string]*bpmn.Participant
	flows        map[string]*bpmn.Flow
	messages     map[string]string
	// level orders participants from the top band to the bottom one.
	level map[string]int
}

func newCast(doc *bpmn.Document, c *bpmn.Collaboration) *cast {
	k := &cast{participants: map[string]*bpmn.Participant{}, flows: map[string]*bpmn.Flow{}, messages: map[string]string{}, level: map[string]int{}}
	for _, other := range slices.Concat(doc.Collaborations, doc.Choreographies) {
		for _, p := range other.Participants {
			k.participants[p.ID] = p
		}
		for _, f := range other.MessageFlows {
			k.flows[f.ID] = f
		}
	}
	for _, m := range doc.Messages {
		k.messages[m.ID] = m.Name
	}
	k.assignLevels(c)
	return k
}

// assignLevels puts each participant, as it first appears, on the side opposite its partner, so that it keeps its
// band wherever the participants fall into two camps.
func (k *cast) assignLevels(c *bpmn.Collaboration) {
	const bottom = 1 << 20
	for n := range c.AllNodes {
		if n.Kind != bpmn.ChoreographyTask || len(n.Participants) != 2 {
			continue
		}
		pair := k.ordered(n)
		for i, p := range pair {
			if k.level[p.Name] != 0 {
				continue
			}
			if other := k.level[pair[1-i].Name]; other == 0 || other > bottom/2 {
				k.level[p.Name] = 1 + len(k.level)
			} else {
				k.level[p.Name] = bottom + len(k.level)
			}
		}
	}
}

// ordered lists an activity's participants, the initiator first.
func (k *cast) ordered(n *bpmn.Node) (list []*bpmn.Participant) {
	for _, id := range n.Participants {
		p := cmp.Or(k.participants[id], &bpmn.Participant{Element: bpmn.Element{ID: id}})
		if list = append(list, p); id == n.Initiator {
			list = slices.Insert(list[:len(list)-1], 0, p)
		}
	}
	return list
}

func (k *cast) bands(n *bpmn.Node) (above, below []band) {
	participants := k.ordered(n)
	if len(participants) == 2 && k.level[participants[0].Name] > k.level[participants[1].Name] {
		slices.Reverse(participants)
	}
	var all []band
	for _, p := range participants {
		b := band{participant: p}
		for _, id := range n.MessageFlows {
			// An envelope that only repeats the task's name says nothing.
			if f := k.flows[id]; f != nil && f.Source == p.ID && (len(n.MessageFlows) > 1 || k.messages[f.Message] != n.Name) {
				b.message = k.messages[f.Message]
			}
		}
		all = append(all, b)
	}
	return all[:len(all)/2], all[len(all)/2:]
}

func even(length float64) float64 { return 2 * math.Ceil(length/2) }

func (d *drawing) newFigure(n *bpmn.Node, boundaries []*bpmn.Node) *figure {
	f := &figure{node: n, boundaries: boundaries}
	switch {
	case n.Kind.IsEvent():
		f.width, f.height, f.label, f.labelAbove = eventSize, eventSize, metrics.Label(n.Name), d.fromBelow[n.ID]
		return f
	case n.Kind.IsGateway():
		f.width, f.height, f.label = gatewaySize, gatewaySize, metrics.Label(n.Name)
		return f
	case n.Kind.HasBands():
		f.above, f.below = d.bands(n)
	}
	f.width = max(taskWidth, metrics.LongestWord(n.Name)+2*padding)
	for _, b := range slices.Concat(f.above, f.below) {
		f.width = max(f.width, metrics.Width(b.participant.Name)+2*padding)
	}
	const fewLines, roomy = 3, 200
	for f.width = min(f.width, widestTask); f.width < roomy && len(metrics.Wrap(n.Name, f.width-2*padding)) > fewLines; {
		f.width += padding
	}
	body := metrics.Box(n.Name, f.width-2*padding).Height + padding
	if len(n.Nodes) > 0 {
		f.inner = d.newSheet(&n.Graph)
		d.arrange([]*sheet{f.inner}, nil, 0)
		f.width = max(f.width, f.inner.width+4*padding)
		f.header = stacked(f.above) + metrics.Box(n.Name, f.width-2*padding).Height + 2*padding
		body = f.header - stacked(f.above) + f.inner.height + padding
	}
	// Viewers centre the name in the task, so a marker under it needs the same room above.
	if n.Loop != bpmn.NoLoop || n.Kind == bpmn.SubChoreography || n.Kind == bpmn.CallChoreography || !n.Kind.HasBands() {
		body += 2 * markerRoom
	}
	f.width, f.height = even(f.width), even(max(taskHeight, body+stacked(f.above)+stacked(f.below)))
	if len(boundaries) > 0 {
		f.height = max(f.height, even(2*(f.boundaryOffset(len(boundaries))-eventSize/2)))
	}
	return f
}

// boundaryOffset is how far below the activity's line its i-th boundary event sits. They hang on its right side,
// each with its label above its flow.
func (f *figure) boundaryOffset(i int) float64 {
	offset := float64(eventSize/2 + padding/2)
	for j, n := range f.boundaries {
		offset += max(0, metrics.Label(n.Name).Height-eventSize/2+padding/2)
		if j == i {
			break
		}
		offset += eventSize + padding/2
	}
	return offset
}

// envelopeHeight is the room beyond the outer one of some bands.
func envelopeHeight(b band) float64 {
	if b.message == "" {
		return 0
	}
	return envelopeRoom + metrics.Label(b.message).Height - metrics.LineHeight
}
