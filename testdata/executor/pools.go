package executor

import (
	"cmp"
	"errors"
	"slices"
)

// pool is a participant with a process.
type pool struct {
	name    string
	process *node
	nodes   []*node
	// serves says that only other pools start this one. It may never start, and starts again after each end.
	serves bool
	// onDemand says that each start message gets an instance of its own instead.
	onDemand bool
	// only is the cause of the starts that this place uses, or plainStart for all. number is that of its instance,
	// unless a message gives one.
	only   cause
	number int
	// states holds each marking that has been met, by its key.
	states map[string]*state
}

// system is all that a search plays.
type system struct {
	*document
	options Options
	pools   []*pool
	// owners gives the name of the participant for each participant element and each pool's process.
	owners   map[*element]string
	messages []*message
	rounds   map[*element]rounds
	// lookaheads holds the answers of getsTo.
	lookaheads map[lookahead]bool
}

func (s *system) addPool(name string, process *element, uncallable map[*element]bool) *pool {
	reader := &graphReader{document: s.document, uncallable: uncallable, rounds: s.rounds}
	root := reader.newNode(process, scope, nil)
	reader.fill(root, process)
	p := &pool{name: name, process: root, nodes: reader.nodes, states: map[string]*state{}}
	s.pools = append(s.pools, p)
	return p
}

func readCollaboration(doc *document, options Options, rounds map[*element]rounds) (*system, error) {
	collaboration := doc.root.first("collaboration")
	if collaboration == nil {
		return nil, errors.New("the file has no collaboration")
	}
	s := &system{document: doc, options: options, owners: map[*element]string{}, lookaheads: map[lookahead]bool{}}
	s.rounds = rounds
	for _, participant := range collaboration.all("participant") {
		process := doc.follow(participant, "processRef")
		s.owners[participant] = cmp.Or(participant.get("name"), process.get("name"), participant.get("id"))
		if process != nil {
			s.owners[process] = s.owners[participant]
		}
	}
	isPool := map[*element]bool{}
	for _, process := range doc.root.all("process") {
		standsAlone := s.owners[process] == "" && !s.isCalled(process)
		if standsAlone && s.hasMessages(process, collaboration, map[*element]bool{}) {
			s.owners[process] = cmp.Or(process.get("name"), process.get("id"))
		}
		isPool[process] = s.owners[process] != ""
	}
	for _, process := range doc.root.all("process") {
		if isPool[process] && slices.ContainsFunc(process.Children, isFlowNode) {
			s.addPool(s.owners[process], process, isPool)
		}
	}
	s.readMessageFlows(collaboration.all("messageFlow"))
	s.joinByName()
	s.shareDecisions(options.Shared)
	s.prepare()
	return s, nil
}

// readChoreography makes one pool that sends all the messages to black boxes.
func readChoreography(doc *document) (*system, error) {
	choreography := doc.root.first("choreography")
	if choreography == nil {
		return nil, errors.New("the file has no choreography")
	}
	s := &system{document: doc}
	p := s.addPool("", choreography, map[*element]bool{choreography: true})
	s.prepare()
	for _, n := range p.nodes {
		switch n.kind {
		case eventGateway:
			n.kind = exclusiveGateway
		case task:
			// Nothing interrupts a task here, so it needs no step to be entered. That keeps wide diagrams small.
			n.kind = catchEvent
		default:
		}
		for _, reference := range n.all("messageFlowRef") {
			e := doc.byID[reference.Text]
			from, to := doc.follow(e, "sourceRef").get("name"), doc.follow(e, "targetRef").get("name")
			m := s.message(message{from: from, to: to, name: cmp.Or(s.nameOf(e), n.get("name"))})
			// The initiator's message comes first, wherever it is listed.
			position := len(n.stages)
			if e.get("sourceRef") == n.get("initiatingParticipantRef") {
				position = 0
			}
			n.stages = slices.Insert(n.stages, position, stage{messages: []*message{m}, action: send})
		}
	}
	return s, nil
}

func isFlowNode(e *element) bool {
	_, found := kinds[e.tag()]
	return found
}

func (s *system) isCalled(process *element) bool {
	for _, e := range s.byID {
		if s.calledBy(e) == process {
			return true
		}
	}
	return false
}

// hasMessages tells whether a flow ends at an element, or it names a message. What it holds or calls counts too.
func (s *system) hasMessages(e, collaboration *element, seen map[*element]bool) bool {
	if e == nil || seen[e] {
		return false
	}
	seen[e] = true
	endsHere := func(flow *element) bool { return s.follow(flow, "sourceRef") == e || s.follow(flow, "targetRef") == e }
	within := func(inner *element) bool { return s.hasMessages(inner, collaboration, seen) }
	namesOne := e.get("messageRef") != "" || setting(e) != ""
	return namesOne || slices.ContainsFunc(collaboration.all("messageFlow"), endsHere) ||
		within(s.calledBy(e)) || slices.ContainsFunc(e.Children, within)
}

// topOf returns the process, or other child of the root, that holds an element.
func (s *system) topOf(e *element) *element {
	for e != nil && s.parent[e] != s.root {
		e = s.parent[e]
	}
	return e
}

// prepare works out what follows from the whole drawing.
func (s *system) prepare() {
	for _, p := range s.pools {
		for _, n := range p.nodes {
			n.stages = stagesOf(n, s.options)
			if n.kind == throwEvent && n.isEscape() && n.isReachable() {
				n.catcher = catcherOf(n)
			}
			if n.catcher != nil {
				n.catcher.caused = true
			}
			if n.kind == throwEvent && n.trigger == signalTrigger {
				s.causeSignal(n.code)
			}
		}
	}
	for _, p := range s.pools {
		starts := p.process.starts()
		p.serves = len(starts) > 0 && !slices.ContainsFunc(starts, startsUnasked)
		p.markOpeners()
	}
}

// starts lists the alternative ways to start a pool's process.
func (n *node) starts() []*node {
	return n.childrenThat(func(child *node) bool {
		return child.kind == startEvent || child.is("instantiate") && child.isUnconnected()
	})
}

// startsUnasked tells whether a start can happen without a message or signal from a modelled pool.
func startsUnasked(n *node) bool {
	if n.kind == eventGateway {
		return slices.ContainsFunc(n.outgoing, func(f *flow) bool { return startsUnasked(f.target) })
	}
	if len(n.receives) == 0 {
		return !n.caused
	}
	return slices.ContainsFunc(n.receives, func(m *message) bool { return m.sender == nil })
}
