package replay

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/game"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/names"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/tokennet"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// alphabet numbers messages as they are met.
type alphabet struct {
	labels   map[cfsm.Interaction]lts.Label
	messages []cfsm.Interaction
}

func (a *alphabet) label(message cfsm.Interaction) lts.Label {
	label, known := a.labels[message]
	if !known {
		label = lts.Label(len(a.messages))
		a.labels[message] = label
		a.messages = append(a.messages, message)
	}
	return label
}

// spelling is equal for messages that a diagram does not tell apart.
func spelling(i cfsm.Interaction) [3]string {
	return [3]string{names.Key(i.From), names.Key(i.To), names.Key(i.Label)}
}

// netOf labels a token net. Its sends lead, and so do its receives from a black box.
func netOf(drawn *tokennet.Net, label func(cfsm.Interaction) lts.Label) *net {
	n := &net{drawn: &drawn.Net, start: drawn.Start, firstBuffer: game.Place(drawn.PlaceCount())}
	n.moves = make([]move, len(drawn.Moves))
	for i := range drawn.Moves {
		n.moves[i] = move{Move: &drawn.Moves[i], label: lts.Tau}
		if a := drawn.Action(i); a.IsMessage() {
			n.moves[i].label = label(a.Message)
			n.moves[i].follows = a.Kind == cfsm.Receive && !a.Open
		}
	}
	n.index(drawn.PlaceCount())
	return n
}

func poolNet(pool Pool, a *alphabet) *net {
	n := netOf(pool.Net, a.label)
	n.role = pool.Role
	// A black box supplies whatever is awaited, so a pool that one can start does start, and only once.
	open := func(i int) bool { return pool.Net.Action(i).Open }
	n.restarts = pool.Passive && !slices.ContainsFunc(n.takers[n.start], open)
	return n
}

// sendOnce is the net of a message that no step sends or receives.
func sendOnce(message cfsm.Interaction, a *alphabet) *net {
	n := &net{role: message.From, drawn: &game.Net{}, firstBuffer: 1}
	n.start = n.drawn.Place(0)
	n.moves = []move{{Move: &game.Move{In: []game.Place{n.start}}, label: a.label(message)}}
	n.index(1)
	return n
}

// buffered returns a net that takes each message into a place of its own as it is sent, and receives it from there
// in silence. With single, it takes none while another of the same sender waits.
func (n *net) buffered(a *alphabet, single bool) *net {
	b := &net{role: n.role, drawn: n.drawn, start: n.start, firstBuffer: n.firstBuffer, restarts: n.restarts}
	b.moves = slices.Clone(n.moves)
	var incoming []lts.Label
	channels := map[cfsm.Role][]game.Place{}
	for i, m := range n.moves {
		if !m.follows {
			continue
		}
		at := slices.Index(incoming, m.label)
		if at < 0 {
			at = len(incoming)
			incoming = append(incoming, m.label)
			sender := a.messages[m.label].From
			channels[sender] = append(channels[sender], n.firstBuffer+game.Place(at))
		}
		receive := *m.Move
		b.moves[i] = move{Move: &receive, label: lts.Tau}
		receive.In = append([]game.Place{n.firstBuffer + game.Place(at)}, m.In...)
	}
	for at, label := range incoming {
		buffer := n.firstBuffer + game.Place(at)
		arrival := move{Move: &game.Move{Out: []game.Place{buffer}}, label: label, follows: true}
		if single {
			arrival.Absent = channels[a.messages[label].From]
		}
		b.moves = append(b.moves, arrival)
	}
	b.index(int(n.firstBuffer) + len(incoming))
	return b
}

// troupe is some nets that play together.
type troupe struct {
	nets []*net
	// receiver gives the net that follows each label. awaited marks the labels that need one.
	receiver map[lts.Label]int
	awaited  map[lts.Label]bool
}

func newTroupe(nets []*net, awaited map[lts.Label]bool) *troupe {
	t := &troupe{nets: nets, receiver: map[lts.Label]int{}, awaited: awaited}
	for at, n := range nets {
		for _, m := range n.moves {
			if m.follows {
				t.receiver[m.label] = at
			}
		}
	}
	return t
}

// step is a move of one net.
type step struct{ net, move int }

// noStep stands for the partner of a move that needs none.
var noStep = step{net: -1}

// partners lists the ways in which a step can happen: with which receive, or with noStep.
func (t *troupe) partners(markings []marking, s step) (found []step) {
	m := &t.nets[s.net].moves[s.move]
	if m.follows || !t.nets[s.net].enables(markings[s.net], s.move) {
		return nil
	}
	if !t.awaited[m.label] {
		return []step{noStep}
	}
	at, exists := t.receiver[m.label]
	if !exists {
		return nil
	}
	for _, i := range t.nets[at].byLabel[m.label] {
		if t.nets[at].enables(markings[at], i) {
			found = append(found, step{at, i})
		}
	}
	return found
}

func (t *troupe) start() []marking {
	markings := make([]marking, len(t.nets))
	for i, n := range t.nets {
		markings[i] = marking{n.start}
	}
	return markings
}

func (t *troupe) isFinal(markings []marking) bool {
	for i, n := range t.nets {
		if !n.isFinal(markings[i]) {
			return false
		}
	}
	return true
}
