package executor

import (
	"cmp"
	"slices"
)

// Each instance has a place of its own among the system's pools. Who started it, and under which number, is part of the
// configuration. Pools that start each other in a circle are played side by side too, and so go beyond the bounds.

// maxInstances is how many instances of one pool messages may have started at once.
const maxInstances = 4

// cause is the kind of a start.
type cause int

const (
	plainStart cause = iota
	byPool
	byBlackBox
	byTime
)

// identity says which instance has a place. The zero value is a free place.
type identity struct {
	// starter is one more than the place of the instance that started this one.
	starter int
	number  int
}

// letter is a message on its way.
type letter struct {
	*message
	// place and senderNumber are those of the instance that sent it.
	place, senderNumber int
	// addressee is the number of the only instance that may take it, or 0. starts is one more than the place of the
	// instance that it starts, or 0.
	addressee, starts int
	// hidden has a bit for each place whose instance was started too late for it.
	hidden int
}

func causesOf(n *node) (causes []cause) {
	if n.kind == eventGateway {
		for _, f := range n.outgoing {
			causes = append(causes, causesOf(f.target)...)
		}
		return causes
	}
	for _, m := range n.receives {
		causes = append(causes, map[bool]cause{true: byPool, false: byBlackBox}[m.isQueued()])
	}
	switch {
	case len(causes) > 0:
		return causes
	case n.trigger == "message", n.tag() == "receiveTask":
		return []cause{byBlackBox}
	case n.caused:
		return []cause{byPool}
	case n.trigger == noTrigger:
		return []cause{plainStart}
	}
	return []cause{byTime}
}

func (p *pool) shares() bool {
	return slices.ContainsFunc(p.nodes, func(n *node) bool { return n.sharing != nil })
}

// startReceivers lists the nodes at which a pool waits for its first message or signal.
func (p *pool) startReceivers() (nodes []*node) {
	for _, n := range p.process.starts() {
		if n.kind != eventGateway {
			nodes = append(nodes, n)
			continue
		}
		for _, f := range n.outgoing {
			nodes = append(nodes, f.target)
		}
	}
	return nodes
}

// kindsOfInstance lists the causes that each start an instance of their own. It is empty where all are alternatives.
func (p *pool) kindsOfInstance() (kinds []cause) {
	for _, n := range p.process.starts() {
		causes := causesOf(n)
		if slices.Contains(causes, byTime) && slices.Min(causes) != byTime {
			return nil
		}
		kinds = append(kinds, causes...)
	}
	slices.Sort(kinds)
	kinds = slices.Compact(kinds)
	takesMessage := func(n *node) bool { return len(n.receives) > 0 }
	byMessage := slices.Contains(kinds, byBlackBox) || slices.ContainsFunc(p.startReceivers(), takesMessage)
	if len(kinds) < 2 || kinds[0] == plainStart || !byMessage || p.shares() {
		return nil
	}
	return kinds
}

// markOpeners finds out whether each start message gets an instance of the pool.
func (p *pool) markOpeners() {
	receivers := p.startReceivers()
	var opening []*message
	for _, n := range receivers {
		isReentered := len(n.incoming) > 1 || n.is("instantiate") && !n.isUnconnected()
		if n.caused || n.is("parallelMultiple") || isReentered {
			return
		}
		opening = append(opening, n.queuedMessages()...)
	}
	opening = slices.DeleteFunc(opening, func(m *message) bool { return m.receiver != p })
	takesItLater := func(n *node) bool {
		isOpening := func(m *message) bool { return slices.Contains(opening, m) }
		return !slices.Contains(receivers, n) && slices.ContainsFunc(n.receives, isOpening)
	}
	isAsked := p.serves || slices.Contains(p.kindsOfInstance(), byPool)
	p.onDemand = isAsked && !p.shares() && !slices.ContainsFunc(p.nodes, takesItLater)
	for _, m := range opening {
		m.opens = p.onDemand
	}
}

// leadsTo tells whether one pool starts another, by itself or through others.
func (s *system) leadsTo(from, to *pool) bool {
	started := []string{from.name}
	for i := 0; i < len(started); i++ {
		for _, m := range s.messages {
			if m.opens && m.from == started[i] && !slices.Contains(started[1:], m.to) {
				started = append(started, m.to)
			}
		}
	}
	return slices.Contains(started[1:], to.name)
}

// makePlaces replaces each pool by the places for its instances, of which the first is the pool itself.
func (s *system) makePlaces(instances map[string]int) {
	var places []*pool
	for _, p := range s.pools {
		first, drawn := len(places), *p
		kinds := p.kindsOfInstance()
		if len(kinds) == 0 {
			kinds = []cause{plainStart}
		}
		for _, kind := range kinds {
			like := drawn
			like.only = kind
			like.states = map[string]*state{}
			like.serves = like.serves || kind == byPool
			like.onDemand = like.onDemand && like.serves
			count := cmp.Or(instances[p.name], 1)
			if like.onDemand {
				count = maxInstances
			}
			for number := 1; number <= count; number++ {
				place := like
				place.number = number
				places = append(places, &place)
			}
		}
		*p = *places[first]
		places[first] = p
	}
	s.pools = places
}

// freePlace finds a place for the instance that a message starts, or gives -1.
func (s *system) freePlace(c configuration, m *message) int {
	for i, p := range s.pools {
		if p.name == m.to && p.onDemand && c.identities[i] == (identity{}) {
			return i
		}
	}
	return -1
}

// post puts the message of a move on its way. It reports false if there is no place for the instance that it starts.
func (s *system) post(c *configuration, place int, m move) bool {
	l := letter{message: m.message, place: place, senderNumber: c.identities[place].number, addressee: m.number}
	c.queued = slices.Clone(c.queued)
	if l.opens {
		started := s.freePlace(*c, m.message)
		if started < 0 {
			return false
		}
		l.starts = started + 1
		l.addressee = 0
		c.identities = slices.Clone(c.identities)
		c.identities[started] = identity{starter: place + 1, number: cmp.Or(m.number, 1)}
		for i, older := range c.queued {
			if compareChannels(older, l) == 0 && !older.opens && !s.pools[place].sendsEarly(older.message) {
				c.queued[i].hidden |= 1 << started
			}
		}
	}
	c.queued = append(c.queued, l)
	slices.SortStableFunc(c.queued, compareChannels)
	return true
}

// sendsEarly tells whether a pool can send a message before it has started its receiver.
func (p *pool) sendsEarly(m *message) bool {
	if early, known := m.early[p.only]; known {
		return early
	}
	g := p.alone()
	beforeStart := g.predecessors(func(e edge) bool {
		return e.action != send || !e.message.opens || e.message.to != m.to
	})
	sendsIt := func(e edge) bool { return e.action == send && e.message == m }
	m.early[p.only] = g.reaching(beforeStart, func(v *vertex) bool { return slices.ContainsFunc(v.edges, sendsIt) })[0]
	return m.early[p.only]
}

// vacate frees the places of the instances of which nothing is left.
func (s *system) vacate(c *configuration) {
	for i, id := range c.identities {
		concerns := func(l letter) bool { return l.place == i || l.starts == i+1 }
		isChild := func(other identity) bool { return other.starter == i+1 }
		if id.starter == 0 || len(c.states[i].marking) > 0 ||
			slices.ContainsFunc(c.queued, concerns) || slices.ContainsFunc(c.identities, isChild) {
			continue
		}
		c.identities = slices.Clone(c.identities)
		c.identities[i] = identity{}
		c.queued = slices.Clone(c.queued)
		for at := range c.queued {
			c.queued[at].hidden &^= 1 << i
		}
		s.vacate(c)
		return
	}
}

// lineage lists an instance, the one that started it, and so on.
func (c configuration) lineage(place int) (places []int) {
	for ; place >= 0; place = c.identities[place].starter - 1 {
		places = append(places, place)
	}
	return places
}

// lettersFor lists the letters that correlation lets an instance take.
func (s *system) lettersFor(c configuration, place int) (letters []letter) {
	for _, l := range c.queued {
		if l.to == s.pools[place].name && s.isFor(c, l, place) {
			letters = append(letters, l)
		}
	}
	return letters
}

func (s *system) isFor(c configuration, l letter, place int) bool {
	if l.starts > 0 {
		return l.starts == place+1
	}
	hasNumber := l.addressee == 0 || l.addressee == c.identities[place].number
	if l.hidden&(1<<place) != 0 {
		return false
	}
	for _, kin := range c.lineage(l.place) {
		p := s.pools[kin]
		if p.name == l.to {
			return kin == place
		}
		isTwin := func(other *pool) bool { return other != p && other.name == p.name }
		if slices.ContainsFunc(s.pools, isTwin) && s.pools[place].onDemand && s.leadsTo(p, l.receiver) {
			return hasNumber && slices.Contains(c.lineage(place), kin)
		}
	}
	return hasNumber
}

// overlaps tells whether a second place of some pool is ever in use.
func (o *Outcome) overlaps() bool {
	for i, p := range o.system.pools {
		isUsed := func(v *vertex) bool { return v.identities[i] != (identity{}) }
		if i > 0 && o.system.pools[i-1].name == p.name && slices.ContainsFunc(o.graph, isUsed) {
			return true
		}
	}
	return false
}
