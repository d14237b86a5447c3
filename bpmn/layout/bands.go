package layout

import (
	"cmp"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/internal/metrics"
)

const (
	// bandHeight holds one line of text.
	bandHeight = 20
	// envelopeRoom is what viewers need beyond a band for an envelope and a name of one line.
	envelopeRoom = 70
)

// band is a participant's strip on a choreography activity.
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

// envelopeHeight is the room that the band needs outside its activity.
func (b band) envelopeHeight() float64 {
	if b.message == "" {
		return 0
	}
	return envelopeRoom + metrics.Label(b.message).Height - metrics.LineHeight
}

func heightOf(bands []band) (height float64) {
	for _, b := range bands {
		height += b.height()
	}
	return height
}

// bandIndex holds what it takes to give an activity its bands.
type bandIndex struct {
	// These are by id.
	participants map[string]*bpmn.Participant
	flows        map[string]*bpmn.Flow
	messageNames map[string]string
	// ranks is by name. Of two participants, the one with the lower rank gets the top band. 0 is no rank yet.
	ranks map[string]int
}

func newBandIndex(doc *bpmn.Document, c *bpmn.Collaboration) *bandIndex {
	x := &bandIndex{
		participants: map[string]*bpmn.Participant{},
		flows:        map[string]*bpmn.Flow{},
		messageNames: map[string]string{},
		ranks:        map[string]int{},
	}
	for _, other := range slices.Concat(doc.Collaborations, doc.Choreographies) {
		for _, p := range other.Participants {
			x.participants[p.ID] = p
		}
		for _, f := range other.MessageFlows {
			x.flows[f.ID] = f
		}
	}
	for _, m := range doc.Messages {
		x.messageNames[m.ID] = m.Name
	}
	for n := range c.AllNodes {
		if n.Kind == bpmn.ChoreographyTask && len(n.Participants) == 2 {
			pair := x.initiatorFirst(n)
			x.rank(pair[0].Name, pair[1].Name)
			x.rank(pair[1].Name, pair[0].Name)
		}
	}
	return x
}

// rank puts a participant, at its first task in the order of the nodes, on the side opposite its partner. It so keeps
// its band wherever the participants fall into two camps. Within a camp, the one that was ranked first is on top.
func (x *bandIndex) rank(name, partner string) {
	const topCamp, bottomCamp = 1, 1 << 20 // the first rank of each: further apart than there can be participants
	if x.ranks[name] != 0 {
		return
	}
	camp := topCamp
	if partnerRank := x.ranks[partner]; topCamp <= partnerRank && partnerRank < bottomCamp {
		camp = bottomCamp
	}
	x.ranks[name] = camp + len(x.ranks)
}

// initiatorFirst lists an activity's participants.
func (x *bandIndex) initiatorFirst(n *bpmn.Node) (list []*bpmn.Participant) {
	for _, id := range n.Participants {
		p := cmp.Or(x.participants[id], &bpmn.Participant{Element: bpmn.Element{ID: id}})
		if id == n.Initiator {
			list = slices.Insert(list, 0, p)
		} else {
			list = append(list, p)
		}
	}
	return list
}

// of returns the bands above and below an activity's name, each from the top down.
func (x *bandIndex) of(n *bpmn.Node) (above, below []band) {
	participants := x.initiatorFirst(n)
	if len(participants) == 2 && x.ranks[participants[0].Name] > x.ranks[participants[1].Name] {
		slices.Reverse(participants)
	}
	var all []band
	for _, p := range participants {
		all = append(all, band{participant: p, message: x.shownMessage(n, p)})
	}
	return all[:len(all)/2], all[len(all)/2:]
}

// shownMessage names what a participant sends in an activity. It is empty if that gets no envelope.
func (x *bandIndex) shownMessage(n *bpmn.Node, sender *bpmn.Participant) (name string) {
	for _, id := range n.MessageFlows {
		if f := x.flows[id]; f != nil && f.Source == sender.ID {
			name = x.messageNames[f.Message]
		}
	}
	// An envelope that only repeats the task's name says nothing.
	if len(n.MessageFlows) == 1 && name == n.Name {
		return ""
	}
	return name
}
