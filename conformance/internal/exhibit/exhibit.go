// Package exhibit gathers what the HTML page shows beside the findings: the pictures, and the runs that a reader can
// play. It draws what it can. A page without some picture is still of use, so nothing here is an error.
package exhibit

import (
	"context"
	"slices"
	"strings"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/layout"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/bpmn/svg"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/conformance/internal/finding"
	"github.com/bpmnchor/bpmnchor/conformance/internal/model"
	"github.com/bpmnchor/bpmnchor/conformance/internal/page"
	"github.com/bpmnchor/bpmnchor/conformance/internal/work"
)

// Choreography is a choreography with its layout.
type Choreography struct {
	Document *bpmn.Document
	Element  *bpmn.Collaboration
	Diagram  *bpmn.Diagram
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
	}
	if c != nil {
		picture, err := svg.SVGContext(ctx, c.Document, c.Diagram)
		if err != nil {
			return e
		}
		e.Choreography = &page.Picture{File: c.Document.File, SVG: picture}
		e.Sources = map[string][]string{}
		for node := range c.Element.AllNodes {
			e.Sources[node.ID] = node.Sources
		}
		addRuns(ctx, settings, e, c)
	}
	return e
}

// pictures draws a collaboration from its own layout, or from ours if it has none.
func pictures(ctx context.Context, source meaning.Source) (drawn []page.Picture) {
	models := slices.Concat(source.Collaborations, source.Choreographies)
	for _, diagram := range source.Diagrams {
		showsAnother := slices.ContainsFunc(models, func(c *bpmn.Collaboration) bool {
			return c.ID == diagram.Element && c != source.Collaboration
		})
		if !showsAnother && len(diagram.Shapes) > 0 {
			picture, err := svg.SVGContext(ctx, source.Document, diagram)
			if err != nil {
				return drawn
			}
			drawn = append(drawn, page.Picture{File: source.File, SVG: picture})
		}
	}
	if len(drawn) > 0 || source.Collaboration == nil {
		return drawn
	}
	diagram, err := layout.Diagram(ctx, source.Document, source.Collaboration, 0)
	if err != nil {
		return nil
	}
	picture, err := svg.SVGContext(ctx, source.Document, diagram)
	if err != nil {
		return nil
	}
	return []page.Picture{{File: source.File, SVG: picture}}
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

// Stand says where a pool stands.
func Stand(role string, at []*cfsm.Origin) page.Stand {
	var words []string
	for _, origin := range at {
		words = append(words, meaning.Describe(origin))
	}
	return page.Stand{Role: role, At: finding.IDs(at), Words: strings.Join(words, " and ")}
}

// addRuns lets the reader play the choreography task by task.
func addRuns(ctx context.Context, settings work.Settings, e *page.Exhibit, c *Choreography) {
	played, err := meaning.Perform(ctx, c.Document, c.Element, settings.Search)
	if err != nil {
		return
	}
	runs, taskMessages, err := played.Cues(ctx)
	if err != nil {
		return
	}
	e.Runs = runs
	for _, role := range played.Roles() {
		e.Roles = append(e.Roles, string(role))
	}
	for _, m := range taskMessages {
		cue := page.Cue{Task: m.Task, From: string(m.From), To: string(m.To), Message: string(m.Label)}
		e.Cues = append(e.Cues, cue)
		if counterpart := c.Counterparts[m.Interaction]; counterpart != nil {
			e.Sources[m.Task] = slices.Concat(e.Sources[m.Task], finding.IDs(model.Path(counterpart)))
		}
	}
}
