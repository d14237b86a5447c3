// Package generate writes BPMN models, without layout: the choreography of a global type, and the pools that play the
// parts of a choreography.
//
// Both go through a [skeleton.Skeleton], take their words from the source through package captions and the source map,
// and get ids from what an element stands for, so that a small change of the source is a small change of the result.
package generate

import (
	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/names"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/skeleton"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/sourcemap"
	"github.com/bpmnchor/bpmnchor/cfsm"
)

// newIDs reserves the id that the writer gives to the root element.
func newIDs() bpmn.IDs { return bpmn.IDs{"bpmnchor-definitions": true} }

// newCollaboration returns a collaboration or choreography, still without an id, that has the source's name and a
// participant for each role. It also returns the id of each, which is that of the source's where that is legal.
func newCollaboration(
	source *sourcemap.Map, roles []cfsm.Role, ids bpmn.IDs,
) (*bpmn.Collaboration, map[cfsm.Role]string) {
	drawn := map[cfsm.Role]*sourcemap.Participant{}
	for _, p := range source.Participants {
		drawn[p.Role] = p
	}
	c := &bpmn.Collaboration{Element: bpmn.Element{Name: source.Origin.Name, Documentation: source.Documentation}}
	idOf := map[cfsm.Role]string{}
	for _, role := range roles {
		p := newParticipant(role, drawn[role], ids)
		c.Participants = append(c.Participants, p)
		idOf[role] = p.ID
	}
	return c, idOf
}

func newParticipant(role cfsm.Role, drawn *sourcemap.Participant, ids bpmn.IDs) *bpmn.Participant {
	p := &bpmn.Participant{Element: bpmn.Element{Name: string(role)}}
	if drawn == nil {
		p.ID = ids.Fresh(skeleton.StableID("Participant", string(role)))
		return p
	}
	p.ID = ids.Fresh(drawn.Origin.ID)
	// A name that only repeats a tool's id would be read back as no name.
	if names.Of(&p.Element) == "" {
		p.ID = ids.Fresh(skeleton.StableID("Participant", string(role)))
	}
	p.Documentation = drawn.Documentation
	p.Multiple = drawn.Multiple
	p.Multiplicity = drawn.Multiplicity
	if p.ID != drawn.Origin.ID {
		p.Sources = []string{drawn.Origin.ID}
	}
	return p
}
