package conformance

import (
	"fmt"
	"slices"
	"strings"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/cfsm"
)

// matcher finds which participants and messages of a collaboration are which of a choreography.
type matcher struct {
	*job
	*alphabet
	casts [2]*meaning.Cast
	// roles maps the collaboration's roles to the choreography's.
	roles map[cfsm.Role]cfsm.Role
	// routes holds, for each sender and receiver in the choreography's names, the indices of both sides' messages.
	routes [][2][]int
}

func (j *job) newMatcher(interactions []cfsm.Interaction) *matcher {
	m := &matcher{job: j, alphabet: newAlphabet(interactions, j.plan.Interactions), casts: [2]*meaning.Cast{j.parties.Cast, &j.plan.Cast}}
	var participants, flows []bpmn.Pair
	for _, s := range j.parties.sources {
		if s.Collaboration != nil {
			participants, flows = append(participants, s.Collaboration.ParticipantPairs...), append(flows, s.Collaboration.FlowPairs...)
		}
	}
	m.matchRoles(append(participants, j.plan.choreography.ParticipantPairs...))
	number := map[[2]cfsm.Role]int{}
	for side, messages := range m.messages {
		for n, i := range messages {
			route := [2]cfsm.Role{i.From, i.To}
			if side == actual {
				route = [2]cfsm.Role{m.roles[i.From], m.roles[i.To]}
			}
			if _, known := number[route]; !known {
				number[route], m.routes = len(m.routes), append(m.routes, [2][]int{})
			}
			m.routes[number[route]][side] = append(m.routes[number[route]][side], n)
		}
	}
	m.matchMessages(append(flows, j.plan.choreography.FlowPairs...))
	return m
}

func overlap(x, y []string) bool {
	return slices.ContainsFunc(x, func(id string) bool { return slices.Contains(y, id) })
}

// associated accepts an association either way round, since tools differ in which end they call inner.
func associated(pairs []bpmn.Pair, ours, theirs []string) bool {
	return slices.ContainsFunc(pairs, func(p bpmn.Pair) bool {
		return slices.Contains(ours, p.Outer) && slices.Contains(theirs, p.Inner)
	}) || slices.ContainsFunc(pairs, func(p bpmn.Pair) bool {
		return slices.Contains(ours, p.Inner) && slices.Contains(theirs, p.Outer) && !slices.Contains(theirs, p.Inner)
	})
}

// exported tells whether the choreography was derived from the collaboration, so that equal ids mean something.
func (m *matcher) exported() bool {
	recorded := map[string]bool{}
	for _, message := range m.casts[agreed].Messages {
		for _, id := range message.Sources {
			recorded[id] = true
		}
	}
	for _, message := range m.casts[actual].Messages {
		if slices.ContainsFunc(message.Flows, func(o *cfsm.Origin) bool { return recorded[o.ID] }) {
			return true
		}
	}
	return false
}

func (m *matcher) matchRoles(pairs []bpmn.Pair) {
	m.roles = map[cfsm.Role]cfsm.Role{}
	var left [2][]*meaning.Party
	for side, cast := range m.casts {
		talks := map[cfsm.Role]bool{}
		for i := range cast.Messages {
			talks[i.From], talks[i.To] = true, true
		}
		left[side] = slices.DeleteFunc(slices.Clone(cast.Parties), func(p *meaning.Party) bool { return !talks[p.Role] && p.BlackBox == (side == actual) })
	}
	exported, names := m.exported(), m.options.config().participants
	keys := map[*meaning.Party]string{}
	for _, p := range slices.Concat(left[:]...) {
		keys[p] = meaning.Key(p.Role)
	}
	for _, same := range []func(x, y *meaning.Party) bool{
		func(x, y *meaning.Party) bool { return associated(pairs, x.IDs, y.IDs) },
		func(x, y *meaning.Party) bool { return keys[x] == keys[y] && (x.Origin.Name != "" || !exported) },
		func(x, y *meaning.Party) bool { return exported && overlap(x.IDs, y.IDs) },
		func(x, y *meaning.Party) bool { return keys[x] == keys[y] || names.maps(keys[x], keys[y]) },
	} {
		left[actual] = slices.DeleteFunc(left[actual], func(x *meaning.Party) bool {
			at := slices.IndexFunc(left[agreed], func(y *meaning.Party) bool { return same(x, y) })
			if at >= 0 {
				m.roles[x.Role] = left[agreed][at].Role
				left[agreed] = slices.Delete(left[agreed], at, at+1)
			}
			return at >= 0
		})
	}
	if len(left[actual]) == 1 && len(left[agreed]) == 1 && m.parties.model != nil {
		if x, y := left[actual][0], left[agreed][0]; x.Origin.Name == "" || y.Origin.Name == "" {
			m.roles[x.Role] = y.Role
			m.add(m.finding(Assumption, fmt.Sprintf("%s is taken as the choreography's %s, since one has no name and all others are matched.", x.Role, y.Role), x.Origin, y.Origin))
		}
	}
}

// side is a message with its drawing.
type side struct {
	*meaning.Message
	key          string
	flows, nodes []string
}

// matchMessages goes by associations, names, what an export recorded, and the configuration. Names come before the
// record so that tools which number ids afresh cannot hide two messages that have changed places.
func (m *matcher) matchMessages(pairs []bpmn.Pair) {
	var sides [2][]side
	for s, messages := range m.messages {
		for _, i := range messages {
			drawn := m.casts[s].Messages[i]
			sides[s] = append(sides[s], side{drawn, meaning.Key(i.Label), idsOf(drawn.Flows), idsOf(slices.Concat(drawn.Senders, drawn.Receivers))})
		}
	}
	names := m.options.config().messages
	for _, route := range m.routes {
		named := make(map[string]int, len(route[agreed]))
		for _, y := range route[agreed] {
			named[sides[agreed][y].key] = y
		}
		byName := func(trusted func(side) bool) {
			for _, x := range route[actual] {
				if y, found := named[sides[actual][x].key]; found && trusted(sides[actual][x]) && !m.matched[actual][x] && !m.matched[agreed][y] {
					m.match(x, y)
				}
			}
		}
		if len(pairs) > 0 {
			m.matchBy(route, false, func(x, y int) bool { return associated(pairs, sides[actual][x].flows, sides[agreed][y].flows) })
		}
		// A label that ends in a digit may only be numbered by its position.
		byName(func(x side) bool {
			return x.Named || x.key != "message" && !strings.ContainsAny(x.key[len(x.key)-1:], "0123456789")
		})
		// A recorded flow must still touch one of its nodes. Failing that, all its nodes must be the recorded ones.
		for _, byFlow := range []bool{true, false} {
			m.matchBy(route, true, func(x, y int) bool {
				ours, record := sides[actual][x], sides[agreed][y].Sources
				recorded := overlap(ours.flows, record) && (len(ours.nodes) == 0 || overlap(ours.nodes, record))
				if !byFlow {
					recorded = !ours.Named && len(ours.nodes) > 0 && !m.matched[actual][x] && !m.matched[agreed][y] &&
						!slices.ContainsFunc(ours.nodes, func(id string) bool { return !slices.Contains(record, id) })
				}
				if recorded && ours.Named && ours.key != sides[agreed][y].key {
					m.assume(x, y, "the choreography records that it was made from this flow")
				}
				return recorded
			})
		}
		byName(func(side) bool { return true })
		m.matchBy(route, false, func(x, y int) bool {
			return names.maps(sides[actual][x].key, sides[agreed][y].key) ||
				slices.ContainsFunc(sides[actual][x].flows, func(id string) bool { return names.maps(meaning.Key(id), sides[agreed][y].key) })
		})
	}
}

// matchBy matches the messages of a route that pass a test. With fresh, both must be unmatched so far.
func (m *matcher) matchBy(route [2][]int, fresh bool, same func(x, y int) bool) {
	free := m.unmatched(route)
	if !fresh {
		free[agreed] = route[agreed]
	}
	for _, x := range free[actual] {
		for _, y := range free[agreed] {
			if same(x, y) {
				m.match(x, y)
			}
		}
	}
}

func (m *matcher) unmatched(route [2][]int) (free [2][]int) {
	for s := range route {
		free[s] = slices.DeleteFunc(slices.Clone(route[s]), func(n int) bool { return m.matched[s][n] })
	}
	return free
}

func (m *matcher) assume(x, y int, why string) {
	ours, theirs := m.messages[actual][x], m.messages[agreed][y]
	drawn := m.casts[actual].Messages[ours]
	m.add(m.finding(Assumption, fmt.Sprintf(`%s is taken as the choreography's "%s": %s.`, describeAll([]cfsm.Interaction{ours}), theirs.Label, why),
		slices.Concat(drawn.Flows, drawn.Senders, m.casts[agreed].Messages[theirs].Senders)...))
}
