package changes

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
	"github.com/bpmnchor/bpmnchor/conformance/internal/finding"
	"github.com/bpmnchor/bpmnchor/conformance/internal/model"
	"github.com/bpmnchor/bpmnchor/conformance/internal/phrase"
	"github.com/bpmnchor/bpmnchor/conformance/internal/rule"
)

// findChanged compares each party with itself, and notes those that have to upgrade.
func (c *comparison) findChanged() error {
	for _, p := range c.parties {
		c.Announce("comparing the versions of " + string(p.role))
		change, err := c.partyChange(p)
		if errors.Is(err, lts.ErrLimit) {
			c.remark(rule.Note,
				"%s has too many states to compare its two versions, so it is checked as if it had changed.",
				p.role)
		} else if err != nil {
			return err
		}
		isMarked := func(m *message) bool {
			return m.touches(p) && m.marksDiffer() && (m.from.isBox(Old) || m.to.isBox(Old))
		}
		if change != nil || err != nil || p.marksDiffer() || slices.ContainsFunc(c.messages, isMarked) {
			c.changed = append(c.changed, p)
		}
		if change != nil {
			c.addPartyChange(p, *change)
		}
	}
	return nil
}

func (c *comparison) addPartyChange(p *party, change Change) {
	change.Party = p.role
	for side, at := range p.origins() {
		change.At[side] = append(at, change.At[side]...)
	}
	c.Changes = append(c.Changes, change)
}

// partyChange is nil for a party whose partners can notice no change.
func (c *comparison) partyChange(p *party) (*Change, error) {
	for _, side := range sides {
		if p.in[side.other()] != nil {
			continue
		}
		if !c.talks(side, p) {
			return nil, nil
		}
		return &Change{Kind: partyKinds[side], Text: fmt.Sprintf("The party %s is %s.", p.role, fates[side])}, nil
	}
	if !c.talks(Old, p) && !c.talks(New, p) {
		return nil, nil
	}
	for _, side := range sides {
		if p.isBox(side) && !p.isBox(side.other()) {
			return changed("%s is a black box in the %s version only.", p.role, side), nil
		}
	}
	compare := c.poolChange
	if p.isBox(Old) {
		compare = c.boxChange
	}
	if change, err := compare(p); change != nil || err != nil {
		return change, err
	}
	for _, m := range c.messages {
		for _, side := range sides {
			if m.touches(p) && m.isLoose(side, p) && !m.isLoose(side.other(), p) {
				return changed("%s has %s on its border in the %s version only.",
					p.role, phrase.Messages(m.Interaction), side), nil
			}
		}
	}
	return nil, nil
}

func changed(format string, args ...any) *Change {
	return &Change{Kind: PartyChanged, Text: fmt.Sprintf(format, args...)}
}

// talks tells whether a party has a message, a signal or a shared decision in a version that has the party.
func (c *comparison) talks(side Side, p *party) bool {
	if slices.ContainsFunc(c.messages, func(m *message) bool { return m.in[side] != nil && m.touches(p) }) {
		return true
	}
	system := c.versions[side].system
	if system == nil {
		return false
	}
	talks := false
	if machine := model.Machine(system.Machines, p.in[side].Role); machine != nil {
		rewritten(machine, p.role, func(t *cfsm.Transition) { talks = talks || t.Kind != cfsm.Silent })
	}
	return talks
}

// poolChange compares the machines of a pool. They also depend on its partners, which may start it twice or ask for
// several rounds. So a difference counts only if it shows among the same partners, old or new.
func (c *comparison) poolChange(p *party) (*Change, error) {
	if !c.canMix() {
		return nil, nil
	}
	change, err := c.machineChange(p, c.all(Old), c.all(New))
	if change == nil {
		return nil, err
	}
	if change, err = c.machineChange(p, c.all(Old), c.all(Old).with(p, New)); change != nil || err != nil {
		return change, err
	}
	return c.machineChange(p, c.all(New).with(p, Old), c.all(New))
}

func (c *comparison) machineChange(p *party, before, after stage) (*Change, error) {
	var machines [2][]*cfsm.Machine
	for side, s := range []stage{before, after} {
		system, err := c.systemOf(s)
		if err != nil {
			return nil, err
		}
		machines[side] = machinesOf(system.Machines, p.role)
	}
	for i := range min(len(machines[Old]), len(machines[New])) {
		pair := [2]*cfsm.Machine{machines[Old][i], machines[New][i]}
		if change, err := c.behaviourChange(p, pair); change != nil || err != nil {
			return change, err
		}
	}
	asMany := func(x, y *cfsm.Machine) bool { return x.Instances == y.Instances }
	if !slices.EqualFunc(machines[Old], machines[New], asMany) {
		return changed("%s differs in how many instances or rounds there can be.", p.role), nil
	}
	return nil, nil
}

// machinesOf lists a role's machine, and then those of its instances in each crowd.
func machinesOf(system *cfsm.System, role cfsm.Role) []*cfsm.Machine {
	own := model.Machine(system, role)
	if own == nil {
		return []*cfsm.Machine{idle(role)}
	}
	machines := []*cfsm.Machine{own}
	if system.Crowds != nil {
		for _, m := range slices.Concat(system.Crowds.Checked...) {
			// The others with this role only send what no step does.
			if m.Role == role && !slices.Contains(system.Machines, m) {
				machines = append(machines, m)
			}
		}
	}
	return machines
}

func (c *comparison) behaviourChange(p *party, machines [2]*cfsm.Machine) (_ *Change, err error) {
	table := newActions()
	if sameThreads(c.budget, machines, table) {
		return nil, nil
	}
	var both [2]*behaviour
	for side, m := range machines {
		if both[side], err = behaviourOf(c.budget, m, table); err != nil {
			return nil, err
		}
	}
	d, err := depart(c.budget, both)
	if d == nil {
		return nil, err
	}
	change := changed("Only the %s %s %s.", d.side, p.role, table.ability(d))
	change.In = d.side
	for _, label := range append(d.run, d.next) {
		if label >= firstAction {
			change.Run = append(change.Run, table.all[label].step(p.role))
		}
	}
	// The steps at stake: the one that only this version has, or those that the other keeps open.
	for _, label := range append(d.kept, d.next) {
		if label < firstAction {
			continue
		}
		if m := c.messageCalled[table.all[label].message]; m != nil && m.in[d.side] != nil {
			change.At[d.side] = append(change.At[d.side], m.steps(d.side, p)...)
		}
	}
	return change, nil
}

// ability says what only one version of a pool can do, from "can" on.
func (table *actions) ability(d *departure) string {
	place := " at its start"
	for _, label := range d.run {
		if label >= firstAction {
			place = " after " + table.all[label].subject()
		}
	}
	awaited, kept := table.subjects(d.offer), table.subjects(d.kept)
	switch {
	case d.next == waits:
		return "can wait for a timer or a condition" + place
	case d.next == overflows:
		return "can pile up tokens" + place
	case d.next != lts.Tau:
		return "can " + table.all[d.next].verb() + place
	case slices.Contains(d.offer, spins):
		return "can go round a loop for ever" + place
	case !slices.Contains(d.offer, isFree), awaited == "" && !slices.Contains(d.offer, rests):
		return "can get stuck" + place
	case awaited == "" && kept != "":
		return "can end" + place + " without waiting for " + kept
	case awaited == "":
		return "can end" + place
	case kept != "":
		return "can commit itself" + place + " to waiting for " + awaited + ", and so miss " + kept
	}
	return "can depend" + place + " on getting " + awaited
}

func (table *actions) subjects(labels []lts.Label) string {
	var names []string
	for _, label := range labels {
		if label >= firstAction {
			names = append(names, table.all[label].subject())
		}
	}
	if len(names) > phrase.LongestList {
		names = append(names[:phrase.LongestList], "others")
	}
	return strings.Join(names, " or ")
}

func (a action) subject() string {
	switch a.kind {
	case cfsm.Throw, cfsm.Catch:
		return fmt.Sprintf(`the signal "%s"`, a.message.Label)
	case cfsm.Agree:
		return fmt.Sprintf(`"%s" at a shared decision`, a.answer)
	default:
		return fmt.Sprintf(`"%s"`, a.message.Label)
	}
}

// words splits what an action is called into a verb and the rest.
func (a action) words() (verb, rest string) {
	switch a.kind {
	case cfsm.Send:
		return "send", a.subject() + " to " + string(a.message.To)
	case cfsm.Receive:
		return "receive", a.subject() + " from " + string(a.message.From)
	case cfsm.Throw:
		return "throw", a.subject()
	case cfsm.Catch:
		return "get", a.subject()
	default:
		return "take", a.subject()
	}
}

func (a action) verb() string {
	verb, rest := a.words()
	return verb + " " + rest
}

func (a action) step(role cfsm.Role) finding.Step {
	verb, rest := a.words()
	step := finding.Step{Action: finding.Proceed, Participant: role, Text: fmt.Sprintf("%s %ss %s", role, verb, rest)}
	switch a.kind {
	case cfsm.Send:
		step.Action = finding.Send
		step.Message = a.message
	case cfsm.Receive:
		step.Action = finding.Receive
		step.Message = a.message
	default:
	}
	return step
}
