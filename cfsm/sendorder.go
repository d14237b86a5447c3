package cfsm

import (
	"context"
	"errors"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// SendOrder is [Analysis.Conversation] in the order of the sends, also where synchronous runs would do. So one message
// comes before another only if the sender of the second waits for something that follows the first. Crossing is set.
func (a *Analysis) SendOrder(ctx context.Context) (*Conversation, error) {
	overlaps, err := a.Overlaps(ctx)
	if err != nil {
		return nil, err
	}
	if overlaps {
		return a.crowdSendOrder(ctx)
	}
	trim := a.trimming(ctx)
	c := &Conversation{Interactions: a.interactions, Crossing: true}
	var parts []*lts.Nested
	for _, p := range a.parts {
		runs, err := p.sent(a.budget(ctx), a.options, trim, c)
		if err != nil {
			return nil, err
		}
		parts = append(parts, runs)
	}
	c.Runs = lts.Interleave(parts...)
	return c, nil
}

// crowdSendOrder is [Analysis.SendOrder] for instances that overlap.
func (a *Analysis) crowdSendOrder(ctx context.Context) (*Conversation, error) {
	usual, err := a.crowdConversation(ctx)
	if err != nil || usual.Crossing {
		return usual, err
	}
	s := &showing{Analysis: a, budget: a.budget(ctx), trim: a.trimming(ctx)}
	if err := s.survey(); err != nil {
		return nil, err
	}
	c, err := s.bySlots(s.budget, everySendOrder)
	if c == nil && err == nil {
		err = lts.ErrLimit
	}
	return c, err
}

// sent returns the group's orders of the sends, and notes their bound in c. They include its usual runs.
func (p *part) sent(budget lts.Budget, options Options, trim trimming, c *Conversation) (*lts.Nested, error) {
	var usual Conversation
	runs, err := p.converse(budget, options, trim, &usual)
	bound := usual.Bound
	if err == nil && !usual.Crossing {
		runs, bound, err = p.sentApart(budget, options, trim)
	}
	c.Bound = max(c.Bound, bound)
	return runs, err
}

// sentApart is [part.sendOrders], on sets wherever the group has them. Partners that answer when they like make the
// order of the sends wide, even if the synchronous runs are not.
func (p *part) sentApart(budget lts.Budget, options Options, trim trimming) (*lts.Nested, int, error) {
	if p.sets != nil {
		if runs, bound, err := p.sets.sendOrders(budget, trim); !errors.Is(err, lts.ErrLimit) {
			return runs, bound, err
		}
		if err := p.prepareListing(budget, options); err != nil {
			return nil, 0, err
		}
	}
	runs, bound, err := p.sendOrders(budget, options, trim)
	return lts.Flat(runs), bound, err
}

// sendOrders is [part.sendOrders] on sets. If messages can pile up, it takes the narrowest buffers that let every send
// happen. Those have room for one message at least, which is the bound.
func (s *sets) sendOrders(budget lts.Budget, t trimming) (runs *lts.Nested, bound int, err error) {
	space, err := s.closedBuffered(budget, t)
	if errors.Is(err, lts.ErrLimit) {
		s.buffered = nil // its buffers have been widened in vain
		var narrow *systemSpace
		if narrow, err = s.searchBuffered(budget, (*systemSpace).exhaustive); err == nil {
			bound = 1
			space, err = s.trim(narrow, t)
		}
	}
	if err != nil {
		return nil, 0, err
	}
	runs, err = space.labelled(func(l link) lts.Label { return s.shown(l.id) }, space.how).Factor(budget)
	return runs, bound, err
}
