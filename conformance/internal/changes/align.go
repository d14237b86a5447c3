package changes

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
	"github.com/bpmnchor/bpmnchor/conformance/internal/match"
	"github.com/bpmnchor/bpmnchor/conformance/internal/rule"
)

// alignment says what is the same in two versions, and gives it common names: those of the new version.
type alignment struct {
	versions [2]*version
	budget   lts.Budget
	synonyms match.Synonyms
	keptIDs  bool

	parties []*party
	// partyOf goes by a version's own roles, and partyCalled by the common ones.
	partyOf     [2]map[cfsm.Role]*party
	partyCalled map[cfsm.Role]*party

	// messages and table are indexed by the common labels.
	messages      []*message
	table         []cfsm.Interaction
	messageOf     [2]map[cfsm.Interaction]*message
	messageCalled map[cfsm.Interaction]*message
	// runs holds the conversations with the common labels.
	runs [2]*lts.Nested

	remarks []Remark
}

// party is a party in both versions, or in one.
type party struct {
	index int
	role  cfsm.Role
	in    [2]*meaning.Party
}

func (p *party) isBox(side Side) bool { return p.in[side] != nil && p.in[side].BlackBox }

// message is a message in both versions, or in one.
type message struct {
	cfsm.Interaction
	label    lts.Label
	from, to *party
	in       [2]*meaning.Message
}

func (m *message) isCommon() bool { return m.in[Old] != nil && m.in[New] != nil }

func (m *message) touches(p *party) bool { return m.from == p || m.to == p }

// steps lists the nodes at one party's end. The version must have the message.
func (m *message) steps(side Side, p *party) []*cfsm.Origin {
	if m.from == p {
		return m.in[side].Senders
	}
	return m.in[side].Receivers
}

func align(budget lts.Budget, versions [2]*version, synonyms match.Synonyms) (*alignment, error) {
	a := &alignment{versions: versions, budget: budget, synonyms: synonyms, keptIDs: idsAreKept(versions)}
	if err := a.alignParties(); err != nil {
		return nil, err
	}
	pairs := newPairing(a)
	if err := pairs.byEvidence(); err != nil {
		return nil, err
	}
	if err := pairs.settle(); err != nil {
		return nil, err
	}
	pairs.explain()
	a.nameMessages(pairs)
	for _, side := range sides {
		v := versions[side]
		runs, err := renamed(budget, v.runs, func(l lts.Label) lts.Label { return a.find(side, v.table[l]).label })
		if err != nil {
			return nil, err
		}
		a.runs[side] = runs
	}
	return a, nil
}

func renamed(budget lts.Budget, runs *lts.Nested, rename func(lts.Label) lts.Label) (*lts.Nested, error) {
	if runs.Len() == 0 {
		return runs, nil
	}
	return runs.Rename(budget, rename)
}

func (a *alignment) nameMessages(pairs *pairing) {
	a.messageOf = [2]map[cfsm.Interaction]*message{{}, {}}
	a.messageCalled = map[cfsm.Interaction]*message{}
	add := func(c *candidate) *message {
		m := &message{label: lts.Label(len(a.messages)), from: c.from, to: c.to}
		m.Interaction = cfsm.Interaction{From: c.from.role, To: c.to.role, Label: c.Label}
		for a.messageCalled[m.Interaction] != nil {
			m.Label += " (old)"
		}
		a.messages = append(a.messages, m)
		a.table = append(a.table, m.Interaction)
		a.messageCalled[m.Interaction] = m
		return m
	}
	tie := func(side Side, c *candidate, m *message) {
		m.in[side] = c.Message
		a.messageOf[side][c.Interaction] = m
	}
	twins := pairs.twins(pairs.partner)
	for y, c := range pairs.all[New] {
		if _, isTwin := twins[New][y]; !isTwin {
			tie(New, c, add(c))
		}
	}
	for x, c := range pairs.all[Old] {
		if y := pairs.partner[x]; y != none {
			tie(Old, c, a.messageOf[New][pairs.all[New][y].Interaction])
		} else if _, isTwin := twins[Old][x]; !isTwin {
			tie(Old, c, add(c))
		}
	}
	for side, all := range pairs.all {
		for i, c := range all {
			if original, isTwin := twins[side][i]; isTwin {
				a.adopt(Side(side), c, all[original])
			}
		}
	}
}

// find returns the message that a version has under some name. The parts of a choreography may spell it differently.
func (a *alignment) find(side Side, own cfsm.Interaction) *message {
	if m := a.messageOf[side][own]; m != nil {
		return m
	}
	for i, m := range a.messageOf[side] {
		if i.From == own.From && i.To == own.To && meaning.Key(i.Label) == meaning.Key(own.Label) {
			return m
		}
	}
	panic(fmt.Sprintf("the %s version does not draw the message %s", side, own))
}

// naming maps a version's own messages to their common names.
func (a *alignment) naming(side Side) func(cfsm.Interaction) cfsm.Interaction {
	return func(own cfsm.Interaction) cfsm.Interaction { return a.find(side, own).Interaction }
}

func (a *alignment) remark(severity rule.Severity, format string, args ...any) {
	a.remarks = append(a.remarks, Remark{Severity: severity, Text: fmt.Sprintf(format, args...)})
}

// agreement is the length of a run after which two conversations part, or [everywhere] if they do not.
func agreement(budget lts.Budget, runs [2]*lts.Nested) (int, error) {
	d, err := lts.Compare(budget, runs[Old], runs[New], lts.Equal)
	if d == nil {
		return everywhere, err
	}
	return len(d.Run), err
}

// everywhere exceeds the length of any run.
const everywhere = 1 << 30

// scored is a possible pair of an old and a new thing, by their indices.
type scored struct{ x, y, score int }

// pairOff takes the best pairs first, and of equal ones the earliest. Each thing is in one pair at most.
func pairOff(pairs []scored, take func(scored)) {
	slices.SortStableFunc(pairs, func(p, q scored) int { return cmp.Compare(q.score, p.score) })
	taken := [2]map[int]bool{{}, {}}
	for _, p := range pairs {
		if !taken[Old][p.x] && !taken[New][p.y] {
			taken[Old][p.x] = true
			taken[New][p.y] = true
			take(p)
		}
	}
}

func overlap(x, y []string) bool {
	return slices.ContainsFunc(x, func(item string) bool { return slices.Contains(y, item) })
}
