package remedy

import (
	"cmp"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/conformance/internal/repair/draft"
)

// boldness says how far the search for a missing sequence flow goes.
type boldness bool

const (
	// onlyEvident is for a model that passes the check. Both steps must look incomplete.
	onlyEvident  boldness = false
	anyPlausible boldness = true
)

// isIdleGateway tells whether a gateway neither splits nor merges, as when one of its flows is missing.
func isIdleGateway(step *draft.Step) bool {
	return step.Kind.IsGateway() && len(step.In) <= 1 && len(step.Out) <= 1
}

func lacksIncoming(step *draft.Step) bool {
	return mayHave(step, false, draft.Head) && (len(step.In) == 0 && !step.Instantiates || isIdleGateway(step))
}

func lacksOutgoing(step *draft.Step) bool {
	return mayHave(step, false, draft.Tail) && (len(step.Out) == 0 || isIdleGateway(step))
}

// connectSteps draws a sequence flow to those of the steps that lack one.
func (s *Situation) connectSteps(steps []*draft.Step, how boldness) {
	const mostTargets, mostSources = 6, 4
	targets := filter(steps, lacksIncoming)
	slices.SortStableFunc(targets, func(x, y *draft.Step) int { return cmp.Compare(len(x.In), len(y.In)) })
	for _, target := range first(mostTargets, targets) {
		for rank, source := range first(mostSources, s.sourcesFor(target, how)) {
			oddness := rank + unless(len(source.Out) == 0, 1) + unless(len(target.In) == 0, 1)
			s.propose(Connect, target.Ref, oddness, "Draw a sequence flow from %s to %s.", source.Ref, target.Ref).
				by(func(d *draft.Draft) { d.Link(source, target) })
		}
	}
	for _, step := range steps {
		if step.Kind == bpmn.BoundaryEvent && step.AttachedTo == nil {
			s.attachEvent(step)
		}
	}
	for _, wait := range first(mostTargets, filter(targets, onlyWaits)) {
		s.makeRival(wait)
	}
}

// makeRival lets a receipt that nothing leads to compete with another for a message of the same sender. If its own path
// just stops, it may also return there.
func (s *Situation) makeRival(wait *draft.Step) {
	if len(s.received[wait]) == 0 {
		return
	}
	isItsSender := func(m *draft.Message) bool { return m.From == s.received[wait][0].From }
	others := filter(s.draft.Beside(wait), func(other *draft.Step) bool {
		return onlyWaits(other) && other.Kind == wait.Kind && slices.ContainsFunc(s.received[other], isItsSender)
	})
	sortByDistance(others, wait)
	chain := wait.Chain()
	last := chain[len(chain)-1]
	for _, place := range first(2, placesOf(others)) {
		if slices.Contains(chain, place) {
			continue
		}
		const sentence = "Let %s wait beside %s, at an event-based gateway."
		s.propose(Connect, wait.Ref, 2, sentence, wait.Ref, place.Ref).
			by(func(d *draft.Draft) { d.Link(gatewayAt(d, place), wait) })
		if len(last.Out) == 0 && last.Kind != bpmn.EndEvent {
			s.propose(Connect, wait.Ref, 3, sentence+" Return there after %s.", wait.Ref, place.Ref, last.Ref).
				by(func(d *draft.Draft) {
					gateway := gatewayAt(d, place)
					d.Link(gateway, wait)
					mergeBefore(d, last, gateway)
				})
		}
	}
}

// sourcesFor lists the steps that a missing flow may come from, the nearest first. For a step that nothing leads to,
// that may also be a split with one branch too few.
func (s *Situation) sourcesFor(target *draft.Step, how boldness) []*draft.Step {
	beside := s.draft.Beside(target)
	if len(target.In) == 0 { // a flow from what follows the step would not get a token there
		follows := setOf(target.Downstream())
		isReached := setOf(draft.Spread(filter(beside, isStart), (*draft.Step).Successors))
		beside = filter(beside, func(step *draft.Step) bool { return isReached(step) || !follows(step) })
	}
	sources := filter(beside, func(step *draft.Step) bool {
		return step != target && lacksOutgoing(step) && !slices.Contains(step.Successors(), target)
	})
	splits := filter(beside, func(step *draft.Step) bool { return step.Kind.IsGateway() && len(step.Out) > 1 })
	sortByDistance(sources, target)
	sortByDistance(splits, target)
	if how == anyPlausible && len(target.In) == 0 {
		return append(first(3, sources), splits...)
	}
	return sources
}

func isStart(step *draft.Step) bool { return step.Kind == bpmn.StartEvent || step.Instantiates }

func sortByDistance(steps []*draft.Step, from *draft.Step) {
	if len(steps) > 1 {
		distances := from.Distances()
		slices.SortStableFunc(steps, func(x, y *draft.Step) int {
			return cmp.Compare(distances[x.Ref], distances[y.Ref])
		})
	}
}

// attachEvent attaches a boundary event to the activity that it is drawn on.
func (s *Situation) attachEvent(event *draft.Step) {
	distances := event.Distances()
	for _, host := range s.draft.Beside(event) {
		if distance, isDrawn := distances[host.Ref]; isDrawn && distance <= touching && host.Kind.IsActivity() {
			s.propose(Connect, event.Ref, 0, "Attach %s to %s.", event.Ref, host.Ref).
				by(func(d *draft.Draft) { d.Attach(event, host) })
		}
	}
}

// matchLinks gives a throwing link that nothing catches the name of a catching one that nothing throws.
func (s *Situation) matchLinks(throws []*draft.Step) {
	for _, throw := range filter(throws, func(step *draft.Step) bool { return step.Has(bpmn.OnLink) }) {
		links := filter(s.draft.Beside(throw), func(step *draft.Step) bool { return step.Has(bpmn.OnLink) })
		for _, catch := range links {
			name := linkName(catch)
			isItsThrow := func(other *draft.Step) bool {
				return other.Kind != bpmn.CatchEvent && meaning.Key(linkName(other)) == meaning.Key(name)
			}
			if catch.Kind != bpmn.CatchEvent || name == "" || slices.ContainsFunc(links, isItsThrow) {
				continue
			}
			s.propose(Connect, throw.Ref, unless(resemble(name, linkName(throw)), 1),
				`Name the link of %s "%s", so that it leads to %s.`,
				throw.Ref, name, catch.Ref).by(func(d *draft.Draft) {
				d.Change(throw).Triggers = []bpmn.Trigger{{Kind: bpmn.OnLink, Code: name}}
			}).Corrects = true
		}
	}
}

func linkName(event *draft.Step) string { return cmp.Or(event.Triggers[0].Code, event.Name) }
