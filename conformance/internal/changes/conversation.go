package changes

import (
	"errors"
	"fmt"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
	"github.com/bpmnchor/bpmnchor/conformance/internal/diagnose"
	"github.com/bpmnchor/bpmnchor/conformance/internal/finding"
	"github.com/bpmnchor/bpmnchor/conformance/internal/phrase"
	"github.com/bpmnchor/bpmnchor/conformance/internal/rule"
)

const (
	// maxRuns is how many added and lost messages get a run, each of which costs a comparison. More are not read.
	maxRuns = 50
	// maxOrders is how many orders are listed for each version. One moved step can change any number of them.
	maxOrders = 8
	// plainStates is the size up to which blocks and threads are multiplied out, which takes a fraction of a second.
	plainStates = 20_000
)

var (
	messageKinds = [2]Kind{Old: MessageLost, New: MessageAdded}
	orderKinds   = [2]Kind{Old: OrderLost, New: OrderAdded}
	partyKinds   = [2]Kind{Old: PartyLost, New: PartyAdded}
	fates        = [2]string{Old: "lost", New: "added"}
)

// messageChanges lists the messages that only one version has, each with a run that leads to it.
func (a *alignment) messageChanges() (changes []Change, err error) {
	for _, side := range []Side{New, Old} {
		for _, m := range a.messages {
			if m.in[side.other()] != nil {
				continue
			}
			change := Change{Kind: messageKinds[side], Message: m.Interaction, In: side}
			change.Text = fmt.Sprintf("The message %s is %s.", phrase.Messages(m.Interaction), fates[side])
			change.At[side] = a.drawing(side, m)
			if former := a.formerName(m); former != nil {
				change.Text += fmt.Sprintf(` It stands in the place of "%s". If that is only another name for the `+
					"same message, map the two in the configuration.", former.Label)
			}
			if len(changes) < maxRuns {
				if change.Run, err = a.runTo(side, m); err != nil {
					return changes, err
				}
				if change.Run == nil {
					change.Text += " No complete run has it."
				}
			}
			changes = append(changes, change)
		}
	}
	return changes, nil
}

// formerName finds the lost message that had the flow or the steps of an added one.
func (a *alignment) formerName(added *message) *message {
	after := added.in[New]
	if after == nil {
		return nil
	}
	for _, m := range a.messages[len(a.versions[New].Messages):] {
		before := m.in[Old]
		sameFlow := a.keptIDs && overlap(finding.IDs(before.Flows), finding.IDs(after.Flows))
		sameSteps := overlap(keysOf(before.Senders), keysOf(after.Senders)) &&
			overlap(keysOf(before.Receivers), keysOf(after.Receivers))
		if m.from == added.from && m.to == added.to && (sameFlow || sameSteps) {
			return m
		}
	}
	return nil
}

// runTo finds a short run that ends with the message: there the runs part from those in which it has another label.
func (a *alignment) runTo(side Side, m *message) ([]finding.Step, error) {
	without, err := renamed(a.budget, a.runs[side], func(l lts.Label) lts.Label {
		if l == m.label {
			return lts.Label(len(a.messages))
		}
		return l
	})
	if err != nil || without.Len() == 0 {
		return nil, err
	}
	d, err := lts.Compare(a.budget, a.runs[side], without, lts.Included)
	if d == nil {
		return nil, err
	}
	return a.exchanges(side, append(d.Run, m.label)), nil
}

func (a *alignment) exchanges(side Side, run []lts.Label) []finding.Step {
	cast := &meaning.Cast{Messages: map[cfsm.Interaction]*meaning.Message{}}
	interactions := make([]cfsm.Interaction, len(run))
	for i, label := range run {
		interactions[i] = a.table[label]
		cast.Messages[a.table[label]] = a.messages[label].in[side]
	}
	return diagnose.Exchanges(cast, interactions)
}

// orderChanges lists where the messages that both versions have can come in an order that only one of them has.
func (a *alignment) orderChanges() (changes []Change, err error) {
	if a.runs[Old].Len() == 0 || a.runs[New].Len() == 0 {
		return nil, nil // the verdicts say more than the runs that one version cannot complete
	}
	if length, err := agreement(a.budget, a.runs); err != nil || length == everywhere {
		return nil, err
	}
	for _, side := range []Side{New, Old} {
		found, err := a.plainOrders(side)
		if errors.Is(err, lts.ErrLimit) {
			found, err = a.wideOrder(side)
		}
		if err != nil {
			return changes, err
		}
		changes = append(changes, found...)
	}
	return changes, nil
}

// wideOrder finds one difference without multiplying out the blocks.
func (a *alignment) wideOrder(side Side) ([]Change, error) {
	d, err := lts.Compare(a.budget, a.runs[side], a.runs[side.other()], lts.Included)
	if d == nil {
		return nil, err
	}
	a.remark(rule.Note, "The %s conversation is too wide to list every order that only it has.", side)
	expected, _, _ := a.runs[side.other()].After(d.Run)
	isOneSided := func(l lts.Label) bool { return l != lts.Tau && !a.messages[l].isCommon() }
	if isOneSided(d.Next) || slices.ContainsFunc(expected, isOneSided) {
		return nil, nil // the message that is added or lost may be all that differs here
	}
	return []Change{a.orderChange(side, d.Run, d.Next, lts.Tau)}, nil
}

// plainOrders walks one conversation beside the other, in which the messages that only it has are hidden.
func (a *alignment) plainOrders(side Side) (changes []Change, err error) {
	budget := a.budget.AtMost(plainStates)
	own, err := a.runs[side].Flatten(budget)
	if err != nil {
		return nil, err
	}
	other, err := a.commonRuns(budget, side.other())
	if err != nil {
		return nil, err
	}
	said := map[[2]lts.Label]bool{}
	w := newWalk()
	// report notes a difference, unless one with the same two messages has been noted.
	report := func(at int, next lts.Label, state int) {
		key := [2]lts.Label{w.last(at), next}
		if said[key] || len(changes) > maxOrders {
			return
		}
		said[key] = true
		change := a.orderChange(side, w.run(at), next, overtaken(own, state, other, w.pairs[at][1], next))
		if !slices.ContainsFunc(changes, func(known Change) bool { return known.Text == change.Text }) {
			changes = append(changes, change)
		}
	}
	isCommon := func(e lts.Edge) bool { return a.messages[e.Label].isCommon() }
	for at := 0; at < len(w.pairs) && len(changes) <= maxOrders; at++ {
		if err := a.budget.Check(len(w.pairs)); err != nil {
			return nil, err
		}
		s, t := w.pairs[at][0], w.pairs[at][1]
		if own.Final[s] && !other.Final[t] {
			report(at, lts.Tau, s)
		}
		// What lies on a branch that a one-sided message opens belongs to that message, and is no further change.
		hasOtherWay := own.Final[s] || slices.ContainsFunc(own.Edges[s], isCommon)
		for _, e := range own.Edges[s] {
			switch next := other.Next(t, e.Label); {
			case next >= 0:
				w.reach(at, e.Label, e.To, next)
			case isCommon(e):
				report(at, e.Label, e.To)
			case !hasOtherWay:
				w.reach(at, e.Label, e.To, t)
			}
		}
	}
	if len(changes) > maxOrders {
		a.remark(rule.Note, "More orders are %s than the %d that are listed.", fates[side], maxOrders)
	}
	return changes[:min(len(changes), maxOrders)], nil
}

func (a *alignment) commonRuns(budget lts.Budget, side Side) (*lts.Automaton, error) {
	flat, err := a.runs[side].Flatten(budget)
	if err != nil {
		return nil, err
	}
	return flat.Relabel(func(l lts.Label) lts.Label {
		if a.messages[l].isCommon() {
			return l
		}
		return lts.Tau
	}).Minimal(budget)
}

// overtaken finds a message that comes after next in one conversation, from the state that next leads to, and before
// it in the other. It returns Tau if there is none.
func overtaken(own *lts.Automaton, after int, other *lts.Automaton, before int, next lts.Label) lts.Label {
	leadsTo := func(a *lts.Automaton, state int, label lts.Label) bool {
		offers := make([]bool, a.Len())
		for s := range offers {
			offers[s] = a.Next(s, label) >= 0
		}
		return a.CanReach(offers)[state]
	}
	for _, e := range other.Edges[before] {
		if next != lts.Tau && leadsTo(other, e.To, next) && leadsTo(own, after, e.Label) {
			return e.Label
		}
	}
	return lts.Tau
}

// orderChange says that next, or with Tau the end, can come after a run. Unless it is Tau, it then precedes later.
func (a *alignment) orderChange(side Side, run []lts.Label, next, later lts.Label) Change {
	name := func(l lts.Label) string { return phrase.Messages(a.table[l]) }
	var text string
	switch {
	case next == lts.Tau && len(run) == 0:
		text = "the conversation can end without any message"
	case next == lts.Tau:
		text = "the conversation can end with " + name(run[len(run)-1])
	case later != lts.Tau:
		text = name(next) + " can come before " + name(later)
	case len(run) == 0:
		text = name(next) + " can come first"
	default:
		text = name(next) + " can follow " + name(run[len(run)-1])
	}
	if next != lts.Tau {
		run = append(run, next)
	}
	change := Change{Kind: orderKinds[side], In: side, Run: a.exchanges(side, run)}
	change.Text = fmt.Sprintf("An order is %s: %s.", fates[side], text)
	if len(run) > 0 {
		last := a.messages[run[len(run)-1]]
		change.Message = last.Interaction
		change.At[side] = a.drawing(side, last)
	}
	return change
}

// markerChanges lists the parties and messages that are multi-instance in one version only, or within other limits.
func (a *alignment) markerChanges() (changes []Change) {
	only := func(inNew bool) string {
		if inNew {
			return "is multi-instance in the new version only."
		}
		return "is multi-instance in the old version only."
	}
	for _, p := range a.parties {
		if !p.marksDiffer() {
			continue
		}
		text := fmt.Sprintf("%s %s", p.role, only(p.in[New].Multiple))
		if p.in[Old].Multiple == p.in[New].Multiple {
			text = fmt.Sprintf("%s has other limits on the number of its instances.", p.role)
		}
		changes = append(changes, Change{Kind: MarkerChanged, Text: text, Party: p.role, At: p.origins()})
	}
	for _, m := range a.messages {
		if m.marksDiffer() {
			text := fmt.Sprintf("The message %s %s", phrase.Messages(m.Interaction), only(m.in[New].Multiple()))
			at := [2][]*cfsm.Origin{a.drawing(Old, m), a.drawing(New, m)}
			changes = append(changes, Change{Kind: MarkerChanged, Text: text, Message: m.Interaction, At: at})
		}
	}
	return changes
}

func (p *party) marksDiffer() bool {
	before, after := p.in[Old], p.in[New]
	return before != nil && after != nil &&
		(before.Multiple != after.Multiple || before.Multiplicity != after.Multiplicity)
}

func (m *message) marksDiffer() bool {
	return m.isCommon() && m.in[Old].Multiple() != m.in[New].Multiple()
}

func (p *party) origins() (at [2][]*cfsm.Origin) {
	for side, drawn := range p.in {
		if drawn != nil {
			at[side] = []*cfsm.Origin{drawn.Origin}
		}
	}
	return at
}
