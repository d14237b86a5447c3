package bpmn

import (
	"cmp"
	"slices"
	"strings"
)

// Mend completes a choreography of the document as the schema and viewers require: each activity gets its
// participants and its initiator, and each task its message flows, request first, with their messages. It takes
// what is missing from the task's other references and from the drawing, and fails if that is not enough.
func (d *Document) Mend(c *Collaboration) error {
	m := newMender(d, c)
	if err := m.mendActivities(&c.Graph); err != nil {
		return err
	}
	m.adoptUnusedFlows()
	for _, task := range m.tasks {
		if err := m.mendFlows(task); err != nil {
			return err
		}
	}
	return nil
}

// mender mends one choreography. Its maps are by id, and cover the whole document.
type mender struct {
	*Document
	choreography  *Collaboration
	ids           IDs
	isParticipant map[string]bool
	isMessage     map[string]bool
	flows         map[string]*Flow
	// bands holds the bands that are drawn on each activity.
	bands map[string][]Shape

	// tasks lists the choreography tasks at every depth, and taskFlows the message flows found for each so far.
	tasks     []*Node
	taskFlows map[*Node][]*Flow
}

func newMender(d *Document, c *Collaboration) *mender {
	m := &mender{
		Document:      d,
		choreography:  c,
		ids:           IDs{},
		isParticipant: map[string]bool{},
		isMessage:     map[string]bool{},
		flows:         map[string]*Flow{},
		bands:         map[string][]Shape{},
		taskFlows:     map[*Node][]*Flow{},
	}
	if d.root != nil {
		usedIDs(d.root, m.ids)
	}
	// The ids of messages and flows that an earlier Mend has added are not in the XML.
	for _, message := range d.Messages {
		m.isMessage[message.ID] = true
		m.ids[message.ID] = true
	}
	for _, other := range slices.Concat(d.Choreographies, d.Collaborations) {
		for _, p := range other.Participants {
			m.isParticipant[p.ID] = true
		}
		for _, f := range other.MessageFlows {
			m.flows[f.ID] = f
			m.ids[f.ID] = true
		}
	}
	for _, diagram := range d.Diagrams {
		for _, shape := range diagram.Shapes {
			if shape.Activity != "" {
				m.bands[shape.Activity] = append(m.bands[shape.Activity], shape)
			}
		}
	}
	return m
}

// mendActivities settles who takes part in each activity and who starts it, and collects the tasks. Inner activities
// go first, because a sub-choreography inherits their participants.
func (m *mender) mendActivities(g *Graph) error {
	for _, n := range g.Nodes {
		if err := m.mendActivities(&n.Graph); err != nil {
			return err
		}
		if !n.Kind.HasBands() {
			continue
		}
		flows := m.usableFlows(n)
		n.Participants = m.participantsOf(n, flows)
		n.Initiator = m.initiatorOf(n, flows)
		if len(n.Participants) < 2 {
			return errorAt(m.File, n.Line, "the %s %q needs two participants, but names %d",
				n.Kind.Words(), cmp.Or(n.Name, n.ID), len(n.Participants))
		}
		if n.Kind == ChoreographyTask {
			m.tasks = append(m.tasks, n)
			m.taskFlows[n] = flows
		}
	}
	return nil
}

// usableFlows lists, once each, those of an activity's message flows that exist and join two participants.
func (m *mender) usableFlows(n *Node) (flows []*Flow) {
	for _, id := range n.MessageFlows {
		f := m.flows[id]
		if f == nil || slices.Contains(flows, f) {
			continue
		}
		if m.isParticipant[f.Source] && m.isParticipant[f.Target] && f.Source != f.Target {
			flows = append(flows, f)
		}
	}
	return flows
}

// participantsOf gathers an activity's participants, the most direct evidence first: those that it names, the ends of
// its flows, its bands, and those of the activities inside it. A task takes only the first two.
func (m *mender) participantsOf(n *Node, flows []*Flow) (participants []string) {
	candidates := append(slices.Clone(n.Participants), n.Initiator)
	for _, f := range flows {
		candidates = append(candidates, f.Source, f.Target)
	}
	for _, band := range m.bands[n.ID] {
		candidates = append(candidates, band.Element)
	}
	for _, inner := range n.Nodes {
		candidates = append(candidates, inner.Participants...)
	}
	for _, id := range candidates {
		if n.Kind == ChoreographyTask && len(participants) == 2 {
			break
		}
		if m.isParticipant[id] && !slices.Contains(participants, id) {
			participants = append(participants, id)
		}
	}
	return participants
}

// initiatorOf picks the first of these that takes part in an activity: the initiator that it names, one whose band is
// drawn as initiating, the sender of one of its flows, and anyone.
func (m *mender) initiatorOf(n *Node, flows []*Flow) string {
	candidates := []string{n.Initiator}
	for _, band := range m.bands[n.ID] {
		if band.Band == TopInitiating || band.Band == BottomInitiating {
			candidates = append(candidates, band.Element)
		}
	}
	for _, f := range flows {
		candidates = append(candidates, f.Source)
	}
	for _, id := range append(candidates, n.Participants...) {
		if slices.Contains(n.Participants, id) {
			return id
		}
	}
	return n.Initiator
}

// partners are two participants, in no order.
type partners [2]string

func partnersOf(x, y string) partners { return partners{min(x, y), max(x, y)} }

// adoptUnusedFlows gives each task without flows the unused one between its participants that has its name, or else
// the one that no other task could mean.
func (m *mender) adoptUnusedFlows() {
	messageNames := map[string]string{}
	for _, message := range m.Messages {
		messageNames[message.ID] = message.Name
	}
	used := map[*Flow]bool{}
	withoutFlows := map[partners][]*Node{}
	namesakes := map[address][]*Node{}
	for _, task := range m.tasks {
		for _, f := range m.taskFlows[task] {
			used[f] = true
		}
		if len(m.taskFlows[task]) == 0 {
			between := partnersOf(task.Participants[0], task.Participants[1])
			withoutFlows[between] = append(withoutFlows[between], task)
			at := addressOf(between, task.Initiator, task.Name)
			namesakes[at] = append(namesakes[at], task)
		}
	}
	for _, f := range m.choreography.MessageFlows {
		if used[f] {
			continue
		}
		task := taskMeantBy(f, messageNames[f.Message], withoutFlows[partnersOf(f.Source, f.Target)], namesakes)
		sameWay := func(other *Flow) bool { return other.Source == f.Source }
		if task != nil && !slices.ContainsFunc(m.taskFlows[task], sameWay) {
			m.taskFlows[task] = append(m.taskFlows[task], f)
		}
	}
}

// taskMeantBy picks the only candidate, or else the only one that the flow's sender starts and that is named like the
// flow or its message. It is nil if that leaves a doubt.
func taskMeantBy(f *Flow, messageName string, candidates []*Node, namesakes map[address][]*Node) *Node {
	if len(candidates) == 1 {
		return candidates[0]
	}
	between := partnersOf(f.Source, f.Target)
	byFlow, byMessage := addressOf(between, f.Source, f.Name), addressOf(between, f.Source, messageName)
	likeFlow, likeMessage := namesakes[byFlow], namesakes[byMessage]
	if byFlow == byMessage {
		likeMessage = nil
	}
	if len(likeFlow)+len(likeMessage) != 1 {
		return nil
	}
	return slices.Concat(likeFlow, likeMessage)[0]
}

// address is what a message flow can tell of its task.
type address struct {
	between         partners
	initiator, name string
}

// addressOf ignores case. Upper case comes first, since a letter may have two lower forms, as σ and ς.
func addressOf(between partners, initiator, name string) address {
	return address{between: between, initiator: initiator, name: strings.ToLower(strings.ToUpper(name))}
}

// mendFlows leaves a task with a request and at most one reply, in that order, each with a message.
func (m *mender) mendFlows(task *Node) error {
	var request, reply *Flow
	for _, f := range m.taskFlows[task] {
		fits := slices.Contains(task.Participants, f.Source) && slices.Contains(task.Participants, f.Target)
		switch {
		case fits && f.Source == task.Initiator && request == nil:
			request = f
		case fits && f.Source != task.Initiator && reply == nil:
			reply = f
		default:
			return errorAt(m.File, task.Line, "the task %q may carry one message each way between its two "+
				"participants; the flow %q on line %d is not one of those",
				cmp.Or(task.Name, task.ID), cmp.Or(f.Name, f.ID), f.Line)
		}
	}
	if request == nil {
		request = m.newRequest(task)
	}
	m.ensureMessage(request)
	task.MessageFlows = []string{request.ID}
	if reply != nil {
		m.ensureMessage(reply)
		task.MessageFlows = append(task.MessageFlows, reply.ID)
	}
	return nil
}

// newRequest adds a flow from a task's initiator to its other participant.
func (m *mender) newRequest(task *Node) *Flow {
	receiver := task.Participants[0]
	if receiver == task.Initiator {
		receiver = task.Participants[1]
	}
	request := &Flow{
		Element: Element{ID: m.ids.Fresh(task.ID + "_flow"), Line: task.Line},
		Source:  task.Initiator,
		Target:  receiver,
	}
	m.choreography.MessageFlows = append(m.choreography.MessageFlows, request)
	return request
}

// ensureMessage gives a flow without a message a new one, named like the flow.
func (m *mender) ensureMessage(f *Flow) {
	if m.isMessage[f.Message] {
		return
	}
	f.Message = m.ids.Fresh(f.ID + "_message")
	m.Messages = append(m.Messages, &Element{ID: f.Message, Name: f.Name})
	m.isMessage[f.Message] = true
}
