package conformance

import (
	"context"
	"errors"
	"fmt"
	"slices"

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

// addCaveats reports what limits a verdict, and what is odd without being an error.
func (j *job) addCaveats(safety cfsm.Safety) {
	p := j.parties
	if safety.Verdict == cfsm.Bounded {
		text := fmt.Sprintf("No error was found with up to %d messages waiting on a channel, but more can pile up, and no theorem covers that. Try a higher --bound.", safety.Bound)
		if j.Bound = safety.Bound; safety.Cut {
			text = fmt.Sprintf("No error was found with up to %d tokens waiting for one step, but more can pile up. Check for parallel branches that are started in a loop, or merged without a join.", meaning.TokenBound)
		}
		j.add(j.finding(BoundReached, text, &p.Origin))
	}
	if safety.Endless && (p.model != nil && !p.projected || p.projected && j.inputs[0].doc != nil) {
		j.add(j.finding(CannotFinish, "The parties can get into a loop that they can never leave. Give it an exit, unless it is meant to go on for ever.", p.endlessLoop()...))
	}
	for _, i := range p.dead(safety) {
		m := p.message(i)
		f := j.finding(DeadMessage, fmt.Sprintf(`"%s" from %s to %s is never exchanged: no run gets there.`, i.Label, i.From, i.To), slices.Concat(m.Flows, m.Senders, m.Receivers)...)
		j.addUnder(f, severing(f.Elements), func(c *cause) bool { return slices.Contains(c.roles, i.From) || slices.Contains(c.roles, i.To) })
	}
}

// dead adds to the messages that no run sends those that no machine has, because no token gets to their steps.
func (p *parties) dead(safety cfsm.Safety) []cfsm.Interaction {
	if p.partial || safety.Cut {
		return safety.Dead
	}
	dead, known := slices.Clone(safety.Dead), p.system.Interactions()
	for i := range p.Messages {
		if _, found := slices.BinarySearchFunc(known, i, cfsm.Interaction.Compare); !found {
			dead = append(dead, i)
		}
	}
	slices.SortFunc(dead, cfsm.Interaction.Compare)
	return dead
}

// endlessLoop points at a step from which its pool cannot end, or else at the whole model.
func (p *parties) endlessLoop() []*cfsm.Origin {
	for _, m := range p.system.Machines {
		a := automatonOf(m)
		ends, cyclic := a.CanReach(a.Final), a.OnCycle()
		for s, state := range m.States {
			if !ends[s] && cyclic[s] && !p.projected {
				return append(slices.Clip(state.At), &p.Origin)
			}
		}
	}
	return []*cfsm.Origin{&p.Origin}
}

func severing(elements []string) func(*cause) bool {
	return func(c *cause) bool {
		return slices.ContainsFunc(elements, func(id string) bool { return slices.Contains(c.severs, id) })
	}
}
