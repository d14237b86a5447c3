package conformance

import (
	"context"
	"errors"
	"fmt"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/petri"
)

// Check decides safety and session compatibility, and for a choreography or global type whether it can be realised.
// One file gives a result for each model in it. Several files are joined into one system, and give one result.
func Check(ctx context.Context, options Options, files ...File) []*Result {
	var others []subject
	results := []*Result{run(ctx, files, options, func(ctx context.Context, j *job) error {
		subjects, err := subjectsOf(files, options.Select)
		if err != nil {
			return err
		}
		others = subjects[1:]
		return j.check(ctx, subjects[0])
	})}
	for _, s := range others {
		results = append(results, run(ctx, files, options, func(ctx context.Context, j *job) error { return j.check(ctx, s) }))
	}
	return results
}

func subjectsOf(files []File, wish string) ([]subject, error) {
	inputs, err := loadAll(files)
	if err != nil {
		return nil, err
	}
	if len(inputs) > 1 {
		s, err := system(inputs, wish, false)
		return []subject{s}, err
	}
	all := inputs[0].subjects()
	if found := inputs[0].selected(all, wish); len(found) > 0 {
		return found, nil
	}
	return nil, inputs[0].choose(all, fmt.Sprintf("it holds no model %q", wish))
}

func (j *job) check(ctx context.Context, s subject) error {
	if j.use(s); s.global() {
		if err := j.readPlan(ctx, s); err != nil {
			return err
		}
		return j.realise(ctx)
	}
	if err := j.readParties(ctx, s); err != nil {
		return err
	}
	return j.judge(ctx)
}

// parties is a system of machines. If it was drawn, model holds the drawing.
type parties struct {
	*meaning.Cast
	model    *meaning.Model
	sources  []meaning.Source
	system   *cfsm.System
	analysis *cfsm.Analysis
	// projected says that the machines are a choreography's parts, which nobody has drawn.
	projected bool
	// partial says that only one of the machines is drawn, among the parts of the others.
	partial      bool
	conversation *cfsm.Conversation
}

func (j *job) readParties(ctx context.Context, s subject) (err error) {
	j.progress("building the machines")
	in := s.inputs[0]
	if in.doc != nil {
		model, err := meaning.Interpret(ctx, s.sources, meaning.Options{Options: j.search, Shared: j.options.shared()})
		if model != nil {
			j.parties = &parties{Cast: &model.Cast, model: model, sources: s.sources, system: model.System, analysis: model.Analysis}
			j.addRemarks(model.Remarks)
		}
		return err
	}
	system := in.machines
	if system == nil {
		system = &cfsm.System{}
	}
	for _, l := range in.locals {
		machine, err := l.Machine(ctx, j.search.MaxStates)
		if errors.Is(err, petri.ErrUnsafe) {
			return &bpmn.Error{File: in.name, Line: l.Equations[0].Line, Cause: err.Error()}
		} else if err != nil {
			return err
		}
		system.Machines = append(system.Machines, machine)
	}
	j.parties = &parties{Cast: castOf(system), system: system}
	if j.parties.analysis, err = cfsm.NewAnalysis(system, j.search); err != nil {
		return &bpmn.Error{File: in.name, Cause: err.Error()}
	}
	return nil
}

// castOf locates the messages of machines that were read from text.
func castOf(system *cfsm.System) *meaning.Cast {
	cast := &meaning.Cast{Messages: map[cfsm.Interaction]*meaning.Message{}}
	for _, m := range system.Machines {
		cast.Parties = append(cast.Parties, &meaning.Party{Role: m.Role, Origin: &cfsm.Origin{}})
		for _, state := range m.States {
			for _, t := range state.Out {
				i := m.Interaction(&t)
				if cast.Messages[i] == nil {
					cast.Messages[i] = &meaning.Message{Named: true}
				}
				ends := &cast.Messages[i].Senders
				if t.Kind == cfsm.Receive {
					ends = &cast.Messages[i].Receivers
				}
				if len(*ends) == 0 && t.Origin != nil {
					*ends = append(*ends, t.Origin)
				}
			}
		}
	}
	return cast
}

func (p *parties) message(i cfsm.Interaction) *meaning.Message {
	if m := p.Messages[i]; m != nil {
		return m
	}
	return &meaning.Message{}
}

func (p *parties) converse(ctx context.Context) (c *cfsm.Conversation, err error) {
	switch {
	case p.conversation != nil:
	case p.model != nil:
		p.conversation, err = p.model.Conversation(ctx)
	default:
		p.conversation, err = p.analysis.Conversation(ctx)
	}
	return p.conversation, err
}

// whole returns the machines without serial blocks.
func (p *parties) whole(ctx context.Context) (*cfsm.System, error) {
	if p.model == nil {
		return p.system, nil
	}
	return p.model.Whole(ctx)
}

// judge gives the verdict on the job's parties, with its findings.
func (j *job) judge(ctx context.Context) error {
	p := j.parties
	j.progress("searching for errors")
	safety := p.analysis.Safety(ctx)
	if j.Verdict, j.Proof = Verdict(safety.Verdict), safety.Proof; j.Proof == cfsm.KMultipartyCompatibility {
		j.K = safety.Bound
	}
	for _, example := range safety.Counterexamples {
		j.addCounterexample(example)
	}
	j.addCaveats(safety)
	if safety.Verdict == cfsm.Unknown {
		return safety.Limit
	}
	if len(p.Messages) == 0 {
		j.add(j.finding(DeadMessage, "No message passes between pools in this model, so there is no conversation to check.", &p.Origin))
		return nil
	}
	j.progress("checking session compatibility")
	violations, err := p.analysis.Compatibility(ctx)
	for _, v := range violations {
		j.addViolation(v)
	}
	switch {
	case len(violations) > 0:
		j.SessionCompatible = No
	case isLimit(err):
		j.add(j.finding(BoundReached, "Session compatibility stayed undecided "+j.advice(err), &p.Origin))
	case err != nil:
		return err
	case !safety.Cut:
		j.SessionCompatible = Yes
	}
	if j.options.LeastK && j.K == 0 && j.Verdict != Unsafe {
		const usualBound = 8
		if j.K, err = p.analysis.LeastK(ctx, max(j.search.Bound, usualBound)); isLimit(err) {
			j.add(j.finding(BoundReached, "The search for the least k stopped "+j.advice(err), &p.Origin))
		}
	}
	return nil
}
