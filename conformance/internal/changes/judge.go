package changes

import (
	"errors"
	"fmt"
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
	"github.com/bpmnchor/bpmnchor/conformance/internal/diagnose"
	"github.com/bpmnchor/bpmnchor/conformance/internal/finding"
	"github.com/bpmnchor/bpmnchor/conformance/internal/model"
	"github.com/bpmnchor/bpmnchor/conformance/internal/outcome"
	"github.com/bpmnchor/bpmnchor/conformance/internal/rule"
)

// baseline is what goes wrong without any mixing.
type baseline struct {
	// old holds the symptoms of the old version, with and without their history.
	old map[symptom]bool
	// lasting holds those of an unsafe new version that are about no black box.
	lasting map[symptom]bool
	// avoidable holds those that the new version has with a black box, and the boxes whose upgrade does away with them.
	avoidable map[symptom][]*party
	// proved says that both versions are safe without a bound, and endless that one has a run that cannot finish.
	proved, endless bool
}

// learn adds the faults of one version to the baseline.
func (c *comparison) learn(side Side, views ...*model.System) error {
	s := c.all(side)
	for _, system := range views {
		safety := system.Analysis.Safety(c.context())
		c.proved = c.proved && safety.Verdict == cfsm.Safe
		c.endless = c.endless || safety.Endless
		if safety.Verdict == cfsm.Unknown {
			return safety.Limit
		}
		if safety.Verdict != cfsm.Unsafe {
			continue
		}
		examples := safety.Counterexamples
		if system.Machines.Crowds == nil {
			survey, err := c.survey(system)
			if err != nil && !errors.Is(err, lts.ErrLimit) {
				return err
			}
			examples = slices.Concat(examples, survey.Ends, survey.Certain)
		}
		for _, example := range examples {
			for _, t := range c.troublesOf(s, example) {
				c.record(side, t)
			}
		}
	}
	return nil
}

func (c *comparison) record(side Side, t trouble) {
	for _, exact := range t.symptoms {
		for _, s := range []symptom{exact, exact.atAnyTime()} {
			if side == Old {
				c.old[s] = true
				continue
			}
			if len(t.boxes) == 0 && c.versions[New].report.Safety.Found == cfsm.Unsafe {
				c.lasting[s] = true
			}
			for _, box := range t.boxes {
				if !slices.Contains(c.avoidable[s], box) {
					c.avoidable[s] = append(c.avoidable[s], box)
				}
			}
		}
	}
}

// judge tells whether a stage works. A limit on states leaves only this one undecided.
func (c *comparison) judge(s stage) (Mix, error) {
	if known, found := c.judged[s]; found {
		return known, nil
	}
	mix, err := c.examine(s)
	if errors.Is(err, lts.ErrLimit) {
		mix = undecided("The search stopped " + c.Advice(err))
	} else if err != nil {
		return Mix{}, err
	}
	if mix.Works == outcome.Yes && mix.Bounded && c.proved {
		mix = undecided("No error was found, but the search met a bound that neither version meets by itself. " +
			"Try a higher --bound.")
	}
	for _, p := range c.parties {
		if s.of(p) == New {
			mix.Upgraded = append(mix.Upgraded, p.role)
		}
	}
	c.judged[s] = mix
	return mix, nil
}

func undecided(why string) Mix {
	return Mix{Works: outcome.Undecided, Fault: new(finding.New(rule.BoundReached, why))}
}

func (c *comparison) examine(s stage) (Mix, error) {
	if f := c.misfit(s); f != nil {
		return Mix{Works: outcome.No, Fault: f}, nil
	}
	views, err := c.viewsOf(s)
	if err != nil {
		return Mix{}, err
	}
	all := Mix{Works: outcome.Yes}
	for _, system := range views {
		mix, err := c.judgeView(s, system)
		if err != nil || mix.Works == outcome.No {
			return mix, err
		}
		if mix.Works == outcome.Undecided || mix.Bounded && all.Works == outcome.Yes {
			all = mix
		}
	}
	return all, nil
}

func (c *comparison) judgeView(s stage, system *model.System) (Mix, error) {
	safety := system.Analysis.Safety(c.context())
	switch safety.Verdict {
	case cfsm.Unknown:
		return Mix{}, safety.Limit
	case cfsm.Safe, cfsm.Bounded:
		if f := c.standstill(system, safety); f != nil {
			return Mix{Works: outcome.No, Fault: f}, nil
		}
		return Mix{Works: outcome.Yes, Bounded: safety.Verdict == cfsm.Bounded}, nil
	case cfsm.Unsafe:
	}
	mix, err := c.firstNewFault(s, system, safety.Counterexamples, symptom.atAnyTime)
	if mix.Fault != nil || err != nil {
		return mix, err
	}
	if f := c.lastingFault(s, system, safety.Counterexamples); f != nil {
		return Mix{Works: outcome.No, Fault: f}, nil
	}
	// Each fault is shown only once, so a known one may stand for one that comes about in a new way.
	if system.Machines.Crowds != nil {
		return undecided("It has only faults like the old version's. With several instances, " +
			"it cannot be told whether they come about in new ways. Mend those faults first."), nil
	}
	survey, err := c.survey(system)
	if err != nil {
		return Mix{}, err
	}
	exactly := func(s symptom) symptom { return s }
	if mix, err := c.firstNewFault(s, system, survey.Ends, exactly); mix.Fault != nil || err != nil {
		return mix, err
	}
	if mix, err := c.firstNewFault(s, system, survey.Certain, symptom.atAnyTime); mix.Fault != nil || err != nil {
		return mix, err
	}
	if f := c.lastingFault(s, system, slices.Concat(survey.Ends, survey.Certain)); f != nil {
		return Mix{Works: outcome.No, Fault: f}, nil
	}
	return Mix{Works: outcome.Yes, Bounded: !survey.Complete}, nil
}

// lastingFault finds a fault that both versions have, and that is about a party which has upgraded. Such a party does
// not work with its partners, and its change may have turned a rare fault into a certain one.
func (c *comparison) lastingFault(s stage, system *model.System, examples []cfsm.Counterexample) *finding.Finding {
	isUpgraded := func(p *party) bool { return s.of(p) == New }
	lasts := func(exact symptom) bool { return c.lasting[exact.atAnyTime()] && c.old[exact.atAnyTime()] }
	for _, example := range examples {
		var faults []cfsm.Fault
		for _, t := range c.troublesOf(s, example) {
			if slices.ContainsFunc(t.parties, isUpgraded) && slices.ContainsFunc(t.symptoms, lasts) {
				faults = append(faults, t.Fault)
			}
		}
		if len(faults) == 0 {
			continue
		}
		if f := c.describe(s, system, cfsm.Counterexample{Run: example.Run, Faults: faults}); f != nil {
			// An old version that is safe has had the fault only with a black box that has a will of its own.
			if c.versions[Old].report.Safety.Found == cfsm.Unsafe {
				f.Message += " Both versions have this fault: mend it, or accept it in the configuration."
			}
			return f
		}
	}
	return nil
}

// standstill finds a safe mix that is of no use, although both versions are: nothing is exchanged in it, or it goes
// round a loop without a way out.
func (c *comparison) standstill(system *model.System, safety cfsm.Safety) *finding.Finding {
	exchanges := func(v *version) bool { return len(v.Messages) > 0 && !v.report.Safety.Silent }
	if exchanges(c.versions[Old]) && exchanges(c.versions[New]) && diagnose.ExchangesNothing(system, safety) {
		return c.Objects(finding.Alone(finding.New(rule.NoExchange, "No message is ever exchanged.")))
	}
	if !safety.Endless || c.endless {
		return nil
	}
	drawn := *system
	drawn.FromBPMN = true // a text may describe an endless protocol too, but here neither version does
	for _, cause := range diagnose.Inspect(&drawn, safety) {
		if cause.Findings[0].Rule == rule.CannotFinish {
			cause.Findings[0].Message = "The parties can get into a loop that they never leave."
			return c.Objects(cause)
		}
	}
	return nil
}

// firstNewFault returns a mix without a Fault if the baseline or the configuration covers all that the runs show.
func (c *comparison) firstNewFault(
	s stage, system *model.System, examples []cfsm.Counterexample, view func(symptom) symptom,
) (Mix, error) {
	for _, example := range examples {
		if err := c.budget.Check(0); err != nil {
			return Mix{}, err
		}
		var fresh []cfsm.Fault
		var boxes []*party
		for _, t := range c.troublesOf(s, example) {
			known, err := c.isKnown(s, t, view)
			if err != nil {
				return Mix{}, err
			}
			if !known {
				fresh = append(fresh, t.Fault)
				boxes = append(boxes, t.boxes...)
			}
		}
		if len(fresh) == 0 {
			continue
		}
		if f := c.describe(s, system, cfsm.Counterexample{Run: example.Run, Faults: fresh}); f != nil {
			return Mix{Works: outcome.No, Fault: f, boxes: boxes}, nil
		}
	}
	return Mix{}, nil
}

func (c *comparison) isKnown(s stage, t trouble, view func(symptom) symptom) (bool, error) {
	isUpgraded := func(box *party) bool { return s.of(box) == New }
	for _, exact := range t.symptoms {
		if !c.old[view(exact)] && !slices.ContainsFunc(c.avoidable[view(exact)], isUpgraded) {
			return false, nil
		}
		// A message that could come too late, and that its receiver has stopped taking there, is lost in a new way.
		m := exact.unread
		if m == nil || s.of(m.from) == s.of(m.to) {
			continue
		}
		withdrawn, err := c.withdrawnFrom(m.from)
		if err != nil || m.in[s.of(m.to)] == nil || s.of(m.from) == Old && withdrawn[m.label] {
			return false, err
		}
	}
	return true, nil
}

// describe words the chief fault of a run that the configuration does not accept, if there is one. The usual remedies
// are left out, since they are for mending one drawing.
func (c *comparison) describe(s stage, system *model.System, example cfsm.Counterexample) *finding.Finding {
	cause := diagnose.Counterexample(system, example)
	cause.Findings[0].Message = cause.Brief
	f := c.Objects(cause)
	if f == nil {
		return nil
	}
	for _, step := range example.Run {
		if p := c.partyCalled[step.Machine.Role]; step.Kind == cfsm.Silent && p.isBox(s.of(p)) {
			f.Message += fmt.Sprintf(" The old part of %s lets it stay silent there.", p.role)
			break
		}
	}
	return f
}
