package changes

import (
	"fmt"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
	"github.com/bpmnchor/bpmnchor/conformance/internal/finding"
	"github.com/bpmnchor/bpmnchor/conformance/internal/model"
	"github.com/bpmnchor/bpmnchor/conformance/internal/outcome"
	"github.com/bpmnchor/bpmnchor/conformance/internal/phrase"
	"github.com/bpmnchor/bpmnchor/conformance/internal/rule"
)

// warnOfNewTurns remarks on each pool that can go first although it exchanges its messages with an old black box in an
// order that the box has never had. That rests on the channels, which nothing shows for a box.
func (c *comparison) warnOfNewTurns() error {
	examined := map[[2]*party]bool{}
	for _, m := range c.messages {
		for _, pair := range [][2]*party{{m.from, m.to}, {m.to, m.from}} {
			box, pool := pair[0], pair[1]
			goesFirst := c.judged[c.all(Old).upgrading(pool)].Works == outcome.Yes
			if !m.isCommon() || examined[pair] || !box.isBox(Old) || !goesFirst {
				continue
			}
			examined[pair] = true
			if err := c.warnOfNewTurn(box, pool); err != nil {
				return err
			}
		}
	}
	return nil
}

func (c *comparison) warnOfNewTurn(box, pool *party) (err error) {
	var dialogues [2]*lts.Automaton
	for _, side := range sides {
		if dialogues[side], err = c.dialogue(boxVersion{box, side}, pool); dialogues[side] == nil {
			return err
		}
	}
	before, after := dialogues[Old], dialogues[New]
	w := newWalk()
	for at := 0; at < len(w.pairs); at++ {
		if err := c.budget.Check(len(w.pairs)); err != nil {
			return err
		}
		s, t := w.pairs[at][Old], w.pairs[at][New]
		for _, e := range after.Edges[t] {
			if next := before.Next(s, e.Label); next >= 0 {
				w.reach(at, e.Label, next, e.To)
				continue
			}
			m, due := c.messages[e.Label], overtaken(after, e.To, before, s, e.Label)
			// A pool that is ready for either order leaves the choice to the box.
			if due == lts.Tau || m.from == box && after.Next(t, due) >= 0 {
				continue
			}
			c.remark(rule.Warning, "%s puts %s before %s, but the old part of %s has them only the other way round. "+
				"That works only if a message that comes early can wait until it is read.",
				pool.role, phrase.Messages(m.Interaction), phrase.Messages(c.table[due]), box.role)
			return nil
		}
	}
	return nil
}

// dialogue is a box's part with only those messages that it exchanges with one pool in both versions, or nil.
func (c *comparison) dialogue(box boxVersion, pool *party) (*lts.Automaton, error) {
	flat, err := c.flatPart(box)
	if flat == nil {
		return nil, err
	}
	return flat.Relabel(func(l lts.Label) lts.Label {
		if m := c.messages[l]; m.isCommon() && m.touches(pool) {
			return l
		}
		return lts.Tau
	}).Minimal(c.budget)
}

// misfit finds a fault that no run shows: a message from a border that its receiver does not know, or one that a pool
// and a black box exchange a different number of times, since a conversation shows one round for all.
func (c *comparison) misfit(s stage) *finding.Finding {
	for _, m := range c.messages {
		sender, receiver := s.of(m.from), s.of(m.to)
		if m.isLoose(sender, m.from) && m.in[receiver] == nil {
			text := fmt.Sprintf(`%s sends "%s" from its border, but the %s %s does not know that message.`,
				m.From, m.Label, receiver, m.To)
			return new(finding.New(rule.OrphanMessage, text, model.Path(m.in[sender])...))
		}
		if !m.marksDiffer() || sender == receiver {
			continue
		}
		box, side := m.to, receiver
		if !box.isBox(side) {
			box, side = m.from, sender
		}
		// An upgraded box that is ready for several rounds can also serve one.
		if box.isBox(side) && (side == Old || !m.in[side].Multiple()) {
			many := map[bool]string{true: "once for each of several instances", false: "once"}
			text := fmt.Sprintf("%s is exchanged %s, but the %s part of %s has it %s.", phrase.Messages(m.Interaction),
				many[m.in[side.other()].Multiple()], side, box.role, many[m.in[side].Multiple()])
			return new(finding.New(rule.MarkerMismatch, text, model.Path(m.in[side.other()])...))
		}
	}
	return nil
}
