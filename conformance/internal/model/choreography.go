package model

import (
	"context"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
	"github.com/bpmnchor/bpmnchor/conformance/internal/input"
	"github.com/bpmnchor/bpmnchor/conformance/internal/work"
	"github.com/bpmnchor/bpmnchor/gmst"
	"github.com/bpmnchor/bpmnchor/gmst/classic"
	"github.com/bpmnchor/bpmnchor/petri"
)

// Choreography is an agreed conversation with its runs. A global type is drawn as a choreography first.
type Choreography struct {
	*meaning.Performance
	Input    *input.Parsed
	Document *bpmn.Document
	Element  *bpmn.Collaboration
	// Global is the type that the choreography was drawn from, if any.
	Global *gmst.Global
}

// ReadChoreography plays a choreography or global type; the style is for drawing the latter. An error may come with a
// choreography that has its Cast alone.
func ReadChoreography(
	ctx context.Context, settings work.Settings, selection input.Selection, style meaning.Style,
) (*Choreography, error) {
	in := selection.Inputs[0]
	c := &Choreography{Input: in, Document: in.Document, Element: selection.Choreography, Global: in.Global}
	var err error
	if in.Classic != nil {
		c.Global, err = generalised(settings.Budget(ctx), in.Classic)
		if err != nil {
			return nil, err
		}
	}
	if c.Global != nil {
		interactions := c.Global.Interactions()
		renamed := Renamed(c.Global, interactions, meaning.Spell(interactions))
		c.Document, err = meaning.DrawContext(ctx, renamed, nil, style)
		if err != nil {
			return nil, err
		}
		c.Document.File = in.Name
		c.Element = c.Document.Choreographies[0]
	}
	settings.Announce("playing the choreography")
	c.Performance, err = meaning.Perform(ctx, c.Document, c.Element, settings.Search)
	if c.Performance == nil {
		return nil, err
	}
	return c, err
}

// StuckEnds lists the ends at which a derived diagram says that a run has not completed.
func (c *Choreography) StuckEnds() (ends []*cfsm.Origin) {
	for n := range c.Element.AllNodes {
		if n.Stuck {
			ends = append(ends, &cfsm.Origin{ID: n.ID, Name: n.Name, Kind: "end", File: c.Document.File, Line: n.Line})
		}
	}
	return ends
}

// generalised returns a generalised type with the runs of a classical one.
func generalised(budget lts.Budget, global *classic.Global) (*gmst.Global, error) {
	runs, interactions := global.Runs()
	minimal, err := runs.Minimal(budget)
	if err != nil {
		return nil, err
	}
	net, err := petri.Synthesise(budget, lts.Flat(minimal))
	if err != nil {
		return nil, err
	}
	return gmst.FromNet(net, interactions), nil
}

// Renamed returns the type with each of the sorted interactions replaced by the name at its index.
func Renamed(global *gmst.Global, interactions, names []cfsm.Interaction) *gmst.Global {
	renamed := &gmst.Global{Start: global.Start, Equations: slices.Clone(global.Equations)}
	for i, equation := range renamed.Equations {
		if at, found := IndexOf(interactions, equation.Message); found {
			renamed.Equations[i].Message = names[at]
		}
	}
	return renamed
}

// WellFormed is nil for a well-formed global type, and never for a choreography that was drawn in BPMN.
func (c *Choreography) WellFormed(ctx context.Context, maxStates int) error {
	switch {
	case c.Input.Classic != nil:
		return c.Input.Classic.WellFormed(ctx)
	case c.Input.Global != nil:
		return c.Input.Global.WellFormed(ctx, maxStates)
	}
	return gmst.ErrIllFormed
}

// Projection is a pool for each participant of a choreography.
type Projection struct {
	Document *bpmn.Document
	System   *System
	// StateByState lists the roles that are drawn without parallel gateways.
	StateByState []cfsm.Role
}

// Project draws the choreography's pools, and reads them back as machines. A pool whose parallel gateways make it
// choose blindly is drawn again state by state, which is longer but never blind.
func Project(ctx context.Context, settings work.Settings, c *Choreography) (*Projection, error) {
	compact, err := project(ctx, settings, c, nil)
	if err != nil {
		return nil, err
	}
	// A pool that decides which branches to take commits itself in silence too, which is harmless if all is safe.
	// A limit is reported when the system is verified.
	analysis := compact.System.Analysis
	objections, _ := analysis.Objections(ctx)
	best := compact
	if guessing := blindRoles(objections); len(guessing) > 0 {
		if best, err = project(ctx, settings, c, guessing); err != nil {
			return nil, err
		}
	}
	if best.System.Analysis.Safety(ctx).Verdict != cfsm.Unsafe {
		return best, nil
	}
	violations, _ := analysis.Compatibility(ctx)
	if blind := blindRoles(violations); len(blind) > len(best.StateByState) {
		return project(ctx, settings, c, blind)
	}
	return best, nil
}

// blindRoles lists those who make a blind choice, each once.
func blindRoles(violations []cfsm.Violation) (roles []cfsm.Role) {
	for _, violation := range violations {
		if violation.Condition == cfsm.BlindChoice && !slices.Contains(roles, violation.Machine.Role) {
			roles = append(roles, violation.Machine.Role)
		}
	}
	return roles
}

func project(
	ctx context.Context, settings work.Settings, c *Choreography, stateByState []cfsm.Role,
) (*Projection, error) {
	document, err := c.Project(ctx, "", stateByState)
	if err != nil {
		return nil, err
	}
	source := meaning.Source{Document: document, Collaboration: document.Collaborations[0]}
	pools, err := meaning.Interpret(ctx, []meaning.Source{source}, meaning.Options{Options: settings.Search})
	if err != nil {
		return nil, err
	}
	system := systemOf(pools)
	system.Cast = &c.Cast // findings point into the choreography, which is what the user has
	system.Projected = true
	system.FromBPMN = c.Input.Document != nil
	return &Projection{Document: document, System: system, StateByState: stateByState}, nil
}
