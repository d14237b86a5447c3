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
	for _, m := range a.messages {
		if m.in[New] != nil {
			continue
		}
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
	// Parallel branches show one difference after many messages, so each is listed once for what it overtakes.
	examined, listed := map[[2]lts.Label]bool{}, map[[2]lts.Label]bool{}
	w := newWalk()
	report := func(at int, next lts.Label, state int) {
		place := [2]lts.Label{w.last(at), next}
		if examined[place] {
			return
		}
		examined[place] = true
		later := overtaken(own, state, other, w.pairs[at][1], next)
		key := [2]lts.Label{next, later}
		if next == lts.Tau {
			key[1] = w.last(at)
		}
		if !listed[key] {
			listed[key] = true
			changes = append(changes, a.orderChange(side, w.run(at), next, later))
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

// overtaken finds a message that one conversation can have after next, from the state that next leads to, while the
// other cannot get to next without it. It returns Tau if there is none.
func overtaken(own *lts.Automaton, after int, other *lts.Automaton, before int, next lts.Label) lts.Label {
	if next == lts.Tau || !leadsTo(other, before, next, lts.Tau) {
		return lts.Tau
	}
	for _, e := range other.Edges[before] {
		if !leadsTo(other, before, next, e.Label) && leadsTo(own, after, e.Label, lts.Tau) {
			return e.Label
		}
	}
	return lts.Tau
}

// leadsTo tells whether a run from a state can have a label before it has had the one to avoid.
func leadsTo(a *lts.Automaton, state int, label, avoid lts.Label) bool {
	seen := map[int]bool{state: true}
	for todo := []int{state}; len(todo) > 0; todo = todo[1:] {
		for _, e := range a.Edges[todo[0]] {
			if e.Label == label {
				return true
			}
			if e.Label != avoid && !seen[e.To] {
				seen[e.To] = true
				todo = append(todo, e.To)
			}
		}
	}
	return false
}

// orderChange says that next, or with Tau the end, can come after a run. Unless later is Tau, next overtakes that.
func (a *alignment) orderChange(side Side, run []lts.Label, next, later lts.Label) Change {
	name := func(l lts.Label) string { return phrase.Messages(a.table[l]) }
	text := "at the start"
	if len(run) > 0 {
		text = "after " + name(run[len(run)-1])
	}
	switch {
	case next == lts.Tau:
		text = fmt.Sprintf("The %s conversation can end %s, where the %s one cannot.", side, text, side.other())
	case later != lts.Tau:
		text = fmt.Sprintf("In the %s conversation, %s can come before %s, where in the %s one it cannot.",
			side, name(next), name(later), side.other())
	default:
		text = fmt.Sprintf("In the %s conversation, %s can come %s, where in the %s one it cannot.",
			side, name(next), text, side.other())
	}
	if next != lts.Tau {
		run = append(run, next)
	}
	change := Change{Kind: orderKinds[side], Text: text, In: side, Run: a.exchanges(side, run)}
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
