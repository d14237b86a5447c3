package conformance

import (
	"cmp"
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/conformance/internal/finding"
	"github.com/bpmnchor/bpmnchor/conformance/internal/outcome"
	"github.com/bpmnchor/bpmnchor/conformance/internal/rule"
	"github.com/bpmnchor/bpmnchor/conformance/internal/story"
)

// publish makes the result of a record, and of the error that ended the work if there is one.
func publish(r *record, failure error) *Result {
	result := answersOf(r)
	causes := slices.Concat(r.report.Causes, r.output.Causes)
	if failure != nil {
		f := finding.OfError(failure, r.request.Settings)
		if f.Rule == rule.InvalidInput {
			// What was found before may rest on the part that is unusable.
			causes = nil
			result.Proof = ""
			result.SessionCompatible = Undecided
			result.Fidelity = ""
		}
		result.stopped = f.Rule == rule.BoundReached
		causes = append(causes, finding.Alone(f))
	}
	open, silenced := outcome.Rate(causes, r.policy)
	for _, f := range outcome.Abridge(open) {
		result.Findings = append(result.Findings, publicFinding(f, r.file))
	}
	for _, f := range outcome.Abridge(silenced) {
		result.Silenced = append(result.Silenced, publicFinding(f, r.file))
	}
	publishRepair(r, result)
	setHeadlines(r, result)
	verdict, _ := outcome.Decide(result.facts())
	result.Verdict = Verdict(verdict)
	return result
}

// answersOf is the result without its findings. Its verdict is still only what the search has found.
func answersOf(r *record) *Result {
	safety := r.report.Safety
	found := Verdict(cmp.Or(safety.Found, cfsm.Unknown))
	if r.unchecked {
		found = Verdict(outcome.Unchecked)
	}
	return &Result{
		File: r.file, Joined: r.joined, Model: r.element.ID, Name: r.element.Name, Choreography: r.agreedFile,
		Participant: r.participant, Relation: r.relation,
		Verdict: found, Channels: r.request.Search.Channels, Proof: safety.Proof, Bound: safety.Bound, K: safety.K,
		SessionCompatible:   Answer(cmp.Or(safety.SessionCompatible, outcome.Undecided)),
		Conforms:            Answer(r.report.Conforms),
		ConformsWithinBound: r.report.ConformsWithinBound,
		Realisable:          Answer(r.report.Realisable),
		Fidelity:            Fidelity(r.output.Fidelity),
		Findings:            []Finding{},
		strict:              r.options.Strict,
		withheld:            r.withheld,
	}
}

// publicFinding has empty lists in place of nil ones, since JSON always has those fields as lists.
func publicFinding(f outcome.Rated, file string) Finding {
	chief, related := f.Locate(file)
	public := Finding{
		Rule: Rule(f.Rule), Severity: Severity(f.Severity), Message: f.Message, Location: Location(chief),
		Elements: append([]string{}, f.Elements...), Trace: make([]Step, len(f.Trace)),
		Consequence: f.Consequence, Reason: f.Reason, stuck: f.Stuck, lines: story.Tell(f.Trace),
	}
	for i, step := range f.Trace {
		public.Trace[i] = publicStep(step)
	}
	for _, place := range related {
		public.Related = append(public.Related, Location(place))
	}
	return public
}

func publicStep(s finding.Step) Step {
	step := Step{
		Action: Action(s.Action), Participant: string(s.Participant), Instance: s.Instance, Text: s.Text,
		From: string(s.Message.From), To: string(s.Message.To), Message: string(s.Message.Label),
		stands: s.Stands, flows: s.Flows, instant: s.Instant,
	}
	if s.Origin != nil {
		step.Element = s.Origin.ID
		step.Line = s.Origin.Line
		step.file = s.Origin.File
	}
	return step
}
