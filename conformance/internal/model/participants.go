package model

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
	"github.com/bpmnchor/bpmnchor/conformance/internal/work"
)

// Processes that form one participant run side by side, and their messages to each other wait like any others. So each
// is a machine of its own, and only the conversation is told in terms of the participant.

// participantsOf gives the participant of each party that belongs to one. The configured table is keyed by the ids
// and names of processes and pools. A pool that has a participant's name belongs to it too.
func participantsOf(system *System, configured map[string]string) map[cfsm.Role]cfsm.Role {
	if len(configured) == 0 {
		return nil
	}
	processOf := map[[2]string]string{}
	for _, source := range system.Sources {
		if source.Collaboration != nil {
			for _, p := range source.Collaboration.Participants {
				processOf[[2]string{source.File, p.ID}] = p.Process
			}
		}
	}
	participants := map[cfsm.Role]cfsm.Role{}
	inUse := map[string]cfsm.Role{}
	for _, party := range system.Parties {
		of := func(name string) string { return configured[meaning.Key(name)] }
		process := processOf[[2]string{party.Origin.File, party.Origin.ID}]
		if name := cmp.Or(of(process), of(party.Origin.ID), of(string(party.Role))); name != "" {
			inUse[meaning.Key(name)] = cmp.Or(inUse[meaning.Key(name)], cfsm.Role(name))
			participants[party.Role] = inUse[meaning.Key(name)]
		}
	}
	for _, party := range system.Parties {
		if namesake := inUse[meaning.Key(party.Role)]; namesake != "" && participants[party.Role] == "" {
			participants[party.Role] = namesake
		}
	}
	return participants
}

// IsGrouped tells whether some of the parties form a participant.
func (s *System) IsGrouped() bool { return len(s.participants) > 0 }

// AsParticipants is the system as its partners see it: with one party for each participant, and without the messages
// inside one. It only serves for its cast and its conversation. Without such participants it is the system itself.
func (s *System) AsParticipants(ctx context.Context, settings work.Settings) (*System, error) {
	if !s.IsGrouped() {
		return s, nil
	}
	conversation, err := s.Conversation(ctx)
	if err != nil {
		return nil, err
	}
	grouped := &System{Cast: s.GroupedCast(), Machines: s.Machines, Sources: s.Sources, FromBPMN: true}
	grouped.conversation, err = s.groupedConversation(settings.Budget(ctx), conversation)
	return grouped, err
}

func (s *System) participant(role cfsm.Role) cfsm.Role { return cmp.Or(s.participants[role], role) }

// seen is a message between participants. It is not seen if it stays inside one.
func (s *System) seen(i cfsm.Interaction) (_ cfsm.Interaction, isSeen bool) {
	i.From = s.participant(i.From)
	i.To = s.participant(i.To)
	return i, i.From != i.To
}

// GroupedCast has one party for each participant, and only the messages between them.
func (s *System) GroupedCast() *meaning.Cast {
	cast := *s.Cast
	parties := map[cfsm.Role]*meaning.Party{}
	for _, member := range s.Parties {
		role := s.participant(member.Role)
		party := parties[role]
		if party == nil {
			parties[role] = new(*member)
			parties[role].Role = role
			continue
		}
		party.IDs = slices.Concat(party.IDs, member.IDs)
		party.BlackBox = party.BlackBox && member.BlackBox
		party.Passive = party.Passive && member.Passive
		party.Multiple = party.Multiple && member.Multiple
	}
	cast.Parties = slices.SortedFunc(maps.Values(parties), func(x, y *meaning.Party) int {
		return cmp.Compare(x.Role, y.Role)
	})
	cast.Messages = map[cfsm.Interaction]*meaning.Message{}
	for _, i := range slices.SortedFunc(maps.Keys(s.Messages), cfsm.Interaction.Compare) {
		drawn := s.Messages[i]
		seen, isSeen := s.seen(i)
		if known := cast.Messages[seen]; known != nil {
			known.Flows = slices.Concat(known.Flows, drawn.Flows)
			known.Senders = slices.Concat(known.Senders, drawn.Senders)
			known.Receivers = slices.Concat(known.Receivers, drawn.Receivers)
		} else if isSeen {
			cast.Messages[seen] = new(*drawn)
		}
	}
	return &cast
}

func (s *System) groupedConversation(budget lts.Budget, c *cfsm.Conversation) (*cfsm.Conversation, error) {
	grouped := *c
	var all []cfsm.Interaction
	for _, i := range c.Interactions {
		if seen, isSeen := s.seen(i); isSeen {
			all = append(all, seen)
		}
	}
	slices.SortFunc(all, cfsm.Interaction.Compare)
	grouped.Interactions = slices.Compact(slices.Clone(all))
	runs := c.Runs
	if runs.Len() == 0 {
		return &grouped, nil
	}
	// The branches of a block must not come to share a label, nor to have none.
	if len(grouped.Interactions) < len(c.Interactions) {
		flat, err := runs.Flatten(budget)
		if err != nil {
			return nil, err
		}
		runs = lts.Flat(flat)
	}
	var err error
	grouped.Runs, err = runs.Rename(budget, func(label lts.Label) lts.Label {
		if standstill := int(label) - len(c.Interactions); standstill >= 0 {
			return lts.Label(len(grouped.Interactions) + standstill)
		}
		seen, isSeen := s.seen(c.Interactions[label])
		if !isSeen {
			return lts.Tau
		}
		at, _ := IndexOf(grouped.Interactions, seen)
		return lts.Label(at)
	})
	return &grouped, err
}
