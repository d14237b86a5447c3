package conformance

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/layout"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/bpmn/svg"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/conformance/internal/page"
)

// Page renders results as one HTML page that needs nothing else. It has pictures for those that were made with
// [Options.Illustrate].
func Page(results ...*Result) []byte {
	exhibits := make([]*page.Exhibit, len(results))
	for i, r := range results {
		e := &page.Exhibit{}
		if r.exhibit != nil {
			*e = *r.exhibit
		}
		e.File, e.Name, e.Verdict, e.Summary, e.Passed = r.File, r.Name, string(r.Verdict), r.Summary(), r.ExitCode() == ExitPassed
		for _, f := range slices.Concat(r.Findings, r.Silenced) {
			e.Findings = append(e.Findings, page.Finding{
				Rule: string(f.Rule), Severity: string(f.Severity), Message: f.Message, Place: f.Location.String(),
				Elements: f.Elements, Consequence: f.Consequence, Reason: f.Reason, Steps: pageSteps(f.Trace), Stuck: f.stuck,
			})
		}
		exhibits[i] = e
	}
	return page.Render(exhibits)
}

func pageStand(role string, at []*cfsm.Origin) page.Stand {
	var words []string
	for _, o := range at {
		words = append(words, meaning.Describe(o))
	}
	return page.Stand{Role: role, At: idsOf(at), Words: strings.Join(words, " and ")}
}

func pageSteps(trace []Step) (steps []page.Step) {
	for _, s := range trace {
		step := page.Step{Text: s.Text, Stand: pageStand(s.Participant, s.stands), Flows: s.flows, Element: s.Element}
		if !s.open && s.Action != Proceed {
			step.Message, step.Sent = fmt.Sprintf(`"%s" from %s to %s`, s.Message, s.From, s.To), s.Action == Send
		}
		steps = append(steps, step)
	}
	return steps
}

// illustrate draws what it can. A page without some picture is still of use, so nothing here is a finding.
func (j *job) illustrate(ctx context.Context) {
	j.exhibit = &page.Exhibit{}
	if j.Verdict == Invalid || j.least == ExitBug {
		return
	}
	if p := j.parties; p != nil && !p.projected {
		for _, s := range p.sources {
			j.exhibit.Collaborations = append(j.exhibit.Collaborations, pictures(ctx, s)...)
		}
		for _, party := range p.Parties {
			if p.system == nil {
				break
			}
			if at := slices.IndexFunc(p.system.Machines, func(m *cfsm.Machine) bool { return m.Role == party.Role }); at >= 0 && !party.BlackBox {
				j.exhibit.Starts = append(j.exhibit.Starts, pageStand(string(party.Role), p.system.Machines[at].States[0].At))
			}
		}
	}
	if j.plan == nil && j.drawn == nil && j.parties != nil && j.Verdict != Unknown {
		if _, err := j.write(ctx, BPMN); err != nil {
			return
		}
	}
	switch {
	case j.plan != nil:
		j.exhibitChoreography(ctx, j.plan.doc, j.plan.choreography)
	case j.drawn != nil:
		j.exhibitChoreography(ctx, j.drawn, j.drawn.Choreographies[0])
	}
}

// pictures draws a collaboration from its own layout, or from ours if it has none.
func pictures(ctx context.Context, s meaning.Source) (drawn []page.Picture) {
	for _, d := range s.Diagrams {
		other := slices.ContainsFunc(slices.Concat(s.Collaborations, s.Choreographies), func(c *bpmn.Collaboration) bool { return c.ID == d.Element && c != s.Collaboration })
		if !other && len(d.Shapes) > 0 {
			drawn = append(drawn, page.Picture{File: s.File, SVG: svg.SVG(s.Document, d)})
		}
	}
	if len(drawn) == 0 && s.Collaboration != nil {
		if d, err := layout.Diagram(ctx, s.Document, s.Collaboration, 0); err == nil {
			drawn = append(drawn, page.Picture{File: s.File, SVG: svg.SVG(s.Document, d)})
		}
	}
	return drawn
}

func (j *job) exhibitChoreography(ctx context.Context, doc *bpmn.Document, c *bpmn.Collaboration) {
	e := j.exhibit
	diagram, err := j.diagramOf(ctx, doc, c)
	if err != nil {
		return
	}
	e.Choreography, e.Sources = &page.Picture{File: doc.File, SVG: svg.SVG(doc, diagram)}, map[string][]string{}
	for n := range c.AllNodes {
		e.Sources[n.ID] = n.Sources
	}
	played, err := meaning.Perform(ctx, doc, c, j.search)
	if err != nil {
		return
	}
	runs, cues, err := played.Cues(ctx)
	if err != nil {
		return
	}
	e.Runs = runs
	for _, role := range played.Roles() {
		e.Roles = append(e.Roles, string(role))
	}
	for _, cue := range cues {
		e.Cues = append(e.Cues, page.Cue{Task: cue.Task, From: string(cue.From), To: string(cue.To), Message: string(cue.Label)})
		if m := j.counterparts[cue.Interaction]; m != nil {
			e.Sources[cue.Task] = slices.Concat(e.Sources[cue.Task], idsOf(slices.Concat(m.Senders, m.Flows, m.Receivers)))
		}
	}
}
