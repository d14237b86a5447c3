// Package exhibit gathers what the HTML page shows beside the findings: the pictures, and the runs that a reader can
// play. It draws what it can. A page without some picture is still of use, so nothing here is an error.
package exhibit

import (
	"context"
	"strconv"
	"strings"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/conformance/internal/model"
	"github.com/bpmnchor/bpmnchor/conformance/internal/page"
	"github.com/bpmnchor/bpmnchor/conformance/internal/work"
)

// Choreography is a choreography with its layout.
type Choreography struct {
	Document *bpmn.Document
	Element  *bpmn.Collaboration
	Diagram  *bpmn.Diagram
	// Derived says that it was made from the system, and not read from a file.
	Derived bool
	// Counterparts holds the collaboration's message for each of the choreography's that was matched with one.
	Counterparts map[cfsm.Interaction]*meaning.Message
}

// Gather draws a system and a choreography. Either may be nil.
func Gather(ctx context.Context, settings work.Settings, system *model.System, c *Choreography) *page.Exhibit {
	e := &page.Exhibit{}
	if system != nil && !system.Projected {
		for _, source := range system.Sources {
			e.Collaborations = append(e.Collaborations, pictures(ctx, source)...)
		}
		e.Starts = starts(system)
		e.Pools = pools(system)
	}
	if c != nil {
		e.Choreography = playable(ctx, settings, c)
	}
	return e
}

// starts lists where each modelled pool stands before the first step of a run.
func starts(system *model.System) (stands []page.Stand) {
	if system.Machines == nil {
		return nil
	}
	for _, party := range system.Parties {
		if machine := model.Machine(system.Machines, party.Role); machine != nil && !party.BlackBox {
			stands = append(stands, Stand(string(party.Role), machine.States[0].At))
		}
	}
	return stands
}

func pools(system *model.System) map[string][]page.Ref {
	byRole := map[string][]page.Ref{}
	for _, party := range system.Parties {
		if party.Origin != nil {
			byRole[string(party.Role)] = Refs(party.Origin)
		}
	}
	return byRole
}

// Stand says where a pool stands.
func Stand(role string, at []*cfsm.Origin) page.Stand {
	var words []string
	for _, origin := range at {
		switch {
		case origin.Kind != "":
			words = append(words, meaning.Describe(origin))
		case origin.Line > 0: // a machine in a text has lines, but no elements
			words = append(words, "line "+strconv.Itoa(origin.Line))
		}
	}
	return page.Stand{Role: role, At: Refs(at...), Words: strings.Join(words, " and ")}
}

// Refs names elements for the page.
func Refs(origins ...*cfsm.Origin) (refs []page.Ref) {
	for _, origin := range origins {
		refs = append(refs, page.Ref{File: origin.File, ID: origin.ID})
	}
	return refs
}

// playable draws a choreography, and lets the reader play it task by task if its runs can be found.
func playable(ctx context.Context, settings work.Settings, c *Choreography) *page.Choreography {
	picture, err := draw(ctx, c.Document, c.Diagram, ownersIn(c.Document))
	if err != nil {
		return nil
	}
	shown := &page.Choreography{Picture: picture, Derived: c.Derived, Sources: map[string][]page.Ref{}}
	shown.Endings = endingsOf(&c.Element.Graph)
	for node := range c.Element.AllNodes {
		for _, id := range node.Sources {
			shown.Sources[node.ID] = append(shown.Sources[node.ID], page.Ref{ID: id})
		}
	}
	played, err := meaning.Perform(ctx, c.Document, c.Element, settings.Search)
	if err != nil {
		return shown
	}
	runs, taskMessages, err := played.Cues(ctx)
	if err != nil {
		return shown
	}
	shown.Runs = runs
	for _, role := range played.Roles() {
		shown.Roles = append(shown.Roles, string(role))
	}
	for _, m := range taskMessages {
		cue := page.Cue{Task: m.Task, From: string(m.From), To: string(m.To), Message: string(m.Label)}
		shown.Cues = append(shown.Cues, cue)
		if counterpart := c.Counterparts[m.Interaction]; counterpart != nil {
			shown.Sources[m.Task] = append(shown.Sources[m.Task], Refs(model.Path(counterpart)...)...)
		}
	}
	return shown
}
