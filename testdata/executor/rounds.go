package executor

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
)

// An activity with several rounds is read as a sub-process that holds a copy of it for each. Two rules of the manual
// are left out: the loop that starts instances, and the pool that treats the instances of another as one.

// marked is an activity whose rounds another pool can notice.
type marked struct {
	*node
	pool     *pool
	messages []*message
	// peers names the pools for whose instances it has a round each.
	peers []string
}

// rounds is how an activity is read.
type rounds struct {
	count int
	// peers names the pools of which round k talks to instance k.
	peers []string
}

// numbers is a choice of how many rounds each activity has, and how many instances each pool.
type numbers struct {
	rounds    map[*element]rounds
	instances map[string]int
	// sampled says that the drawing allows a number above the highest that is tried.
	sampled bool
}

// highestSample is the last number that is tried for "several".
const highestSample = 3

func (n *node) multiInstance() *element { return n.first("multiInstanceLoopCharacteristics") }

func (n *node) cardinality() int {
	if marker := n.multiInstance(); marker != nil && marker.first("loopCardinality") != nil {
		count, _ := strconv.Atoi(strings.Trim(marker.first("loopCardinality").Text, "${}"))
		return count
	}
	return 0
}

// subtree lists a node and all within it.
func (n *node) subtree() []*node {
	all := []*node{n}
	for _, child := range n.children {
		all = append(all, child.subtree()...)
	}
	return all
}

// queuedMessages lists what a node and those within it exchange with modelled pools.
func (n *node) queuedMessages() (all []*message) {
	for _, inner := range n.subtree() {
		all = slices.Concat(all, inner.sends, inner.receives)
	}
	return slices.DeleteFunc(all, func(m *message) bool { return !m.isQueued() })
}

// multiplicity gives the declared limits of a pool's instances. The highest is 1 for a pool without a marker.
func (s *system) multiplicity(name string) (least, most int) {
	const unlimited = 1000
	for e, owner := range s.owners {
		if marker := e.first("participantMultiplicity"); owner == name && marker != nil {
			return max(1, marker.integer("minimum", 1)), marker.integer("maximum", unlimited)
		}
	}
	return 1, 1
}

// hasSeveral tells a pool that is declared multi-instance, or that a multi-instance activity starts.
func (s *system) hasSeveral(p *pool) bool {
	_, most := s.multiplicity(p.name)
	return most > 1 && !p.shares() || slices.ContainsFunc(s.pools, func(other *pool) bool {
		return slices.ContainsFunc(other.nodes, func(n *node) bool {
			opensIt := func(m *message) bool { return m.opens && m.receiver == p && m.sender == other }
			return n.multiInstance() != nil && n.isReachable() && slices.ContainsFunc(n.queuedMessages(), opensIt)
		})
	})
}

// markedIn finds the marked activities in a scope. An activity round it has picked the instance of some pools already.
func (s *system) markedIn(p *pool, outer *node, picked []string) (found []marked) {
	for _, n := range outer.childrenThat((*node).isReachable) {
		a := marked{node: n, pool: p}
		if n.multiInstance() != nil || n.first("standardLoopCharacteristics") != nil {
			a.messages = n.queuedMessages()
		}
		for _, m := range a.messages {
			peer := m.sender
			if peer == p {
				peer = m.receiver
			}
			isKnown := slices.Contains(slices.Concat(picked, a.peers), peer.name)
			if !isKnown && s.hasSeveral(peer) && !s.leadsTo(peer, p) {
				a.peers = append(a.peers, peer.name)
			}
		}
		isNoAnswer := func(m *message) bool { return m.from != a.peers[0] }
		collects := len(a.peers) == 1 && !slices.ContainsFunc(a.messages, isNoAnswer)
		if collects || n.multiInstance() != nil && (len(a.messages) > 0 || slices.ContainsFunc(n.subtree(), s.isFelt)) {
			found = append(found, a)
		} else {
			a.peers = nil
		}
		found = append(found, s.markedIn(p, n, slices.Concat(picked, a.peers))...)
	}
	return found
}

// isFelt tells an escalation, and either end of a signal that is both thrown and caught.
func (s *system) isFelt(n *node) bool {
	if n.kind != throwEvent {
		return n.trigger == signalTrigger && n.caused
	}
	catchesIt := func(p *pool) bool {
		return slices.ContainsFunc(p.nodes, func(other *node) bool { return other.catchesSignal(n.code) })
	}
	return n.trigger == escalationTrigger || n.trigger == signalTrigger && slices.ContainsFunc(s.pools, catchesIt)
}

// agreesWith tells whether two activities must have one number.
func (a marked) agreesWith(b marked) bool {
	if slices.Contains(a.peers, b.pool.name) || slices.Contains(b.peers, a.pool.name) {
		return false
	}
	return overlap(a.peers, b.peers) || a.pool != b.pool && overlap(a.messages, b.messages)
}

func overlap[T comparable](some, others []T) bool {
	return slices.ContainsFunc(some, func(item T) bool { return slices.Contains(others, item) })
}

// numbersFor gives the numbers of a sample. In sample 0, one stands for all.
func (s *system) numbersFor(sample int) numbers {
	var all []marked
	for _, p := range s.pools {
		all = append(all, s.markedIn(p, p.process, nil)...)
	}
	chosen := numbers{rounds: map[*element]rounds{}, instances: map[string]int{}}
	for _, a := range all {
		kin := []marked{a}
		for i := 0; i < len(kin); i++ {
			for _, b := range all {
				isIt := func(known marked) bool { return known.node == b.node }
				if kin[i].agreesWith(b) && !slices.ContainsFunc(kin, isIt) {
					kin = append(kin, b)
				}
			}
		}
		least, most, guessed := s.limitsOf(kin)
		size := min(max(sample, least), most)
		r := rounds{count: cmp.Or(a.cardinality(), size)}
		if sample == 0 {
			size, r.count = 1, 1
		}
		if r.count == size {
			r.peers = a.peers
		}
		for _, peer := range a.peers {
			chosen.instances[peer] = size
		}
		chosen.rounds[a.element] = r
		chosen.sampled = chosen.sampled || guessed || most > max(least, highestSample)
	}
	return chosen
}

// limitsOf gives the number that some activities can have. It is guessed if one starts instances by another's number.
func (s *system) limitsOf(kin []marked) (least, most int, guessed bool) {
	least, most = 1, 1000
	onlyCollects := true
	for _, a := range kin {
		onlyCollects = onlyCollects && a.multiInstance() == nil && a.messages[0].sender.onDemand
		for _, peer := range a.peers {
			if low, high := s.multiplicity(peer); high > 1 {
				least, most = max(least, low), min(most, high)
			}
		}
	}
	constant := 0
	for _, a := range kin {
		if count := a.cardinality(); count >= least && count <= most {
			constant = max(constant, count)
		}
		starts := func(m *message) bool { return m.opens && m.sender == a.pool }
		guessed = guessed || a.cardinality() == 0 && slices.ContainsFunc(a.messages, starts)
	}
	switch {
	case constant > 0:
		return constant, constant, guessed
	case onlyCollects:
		return 1, 1, false
	}
	return least, most, false
}

// addRounds reads an activity that has rounds, and returns the node that stands for it in its scope.
func (r *graphReader) addRounds(e *element, k kind, outer *node, chosen rounds) *node {
	whole := outer
	if chosen.count > 1 {
		whole = r.newNode(&element{Attributes: e.Attributes}, scope, outer)
	}
	marker := e.first("multiInstanceLoopCharacteristics")
	var last *node
	for number := 1; number <= chosen.count; number++ {
		n := r.addNode(e, k, whole)
		n.isRound = true
		n.numbers = map[string]int{}
		for _, peer := range chosen.peers {
			n.numbers[peer] = number
		}
		if chosen.count == 1 {
			return n
		}
		whole.children = append(whole.children, n)
		if last != nil && (marker == nil || marker.is("isSequential")) {
			r.connect(last, n)
		}
		last = n
		if marker != nil && marker.first("completionCondition") != nil {
			last = r.addCompletion(n)
		}
	}
	return whole
}

// addCompletion lets a round end all others, and returns the node from which it goes on instead.
func (r *graphReader) addCompletion(round *node) *node {
	test := r.newNode(&element{}, exclusiveGateway, round.parent)
	complete, onward := r.implicitEnd(round.parent), r.implicitEnd(round.parent)
	complete.trigger = terminateTrigger
	r.connect(round, test)
	r.connect(test, complete)
	r.connect(test, onward)
	return onward
}

// numberFor is the instance of a pool that the node talks to, or 0 for any.
func (n *node) numberFor(peer string) int {
	if n == nil {
		return 0
	}
	return cmp.Or(n.numbers[peer], n.parent.numberFor(peer))
}
