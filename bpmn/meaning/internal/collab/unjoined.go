package collab

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collect"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/diag"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/names"
	"github.com/bpmnchor/bpmnchor/cfsm"
)

// This file has the findings of joining by name.

// slipDistance is how much of a name may differ from another that was probably meant. "BookingConfirmed" and
// "ReservationConfirmed" differ in just under half.
const slipDistance = 0.5

// compareEnds names an unnamed flow after the message that both its ends refer to, and reports ends that disagree.
func (j *joiner) compareEnds(f *MessageFlow) {
	if nodeEnds(f) < 2 {
		return
	}
	sent, awaited := f.From.Node.Sends.Label(), f.To.Node.Awaits.Label()
	switch {
	case sent == "" || awaited == "":
	case names.Same(sent, awaited):
		if f.Name == "" {
			f.borrowName(awaited)
		}
	default:
		d := j.log.Add(diag.Assumption, f.Origin, `The message flow from %s to %s is taken to deliver its message.`,
			f.From.describe(), f.To.describe())
		d.Doubt(`But the one sends "%s" and the other waits for "%s", so an engine would not. Give both one message.`,
			sent, awaited)
		var others []awaiting
		for n := range f.To.Pool.Nodes {
			if n.Awaits.Name != "" {
				others = append(others, awaitingAt(n))
			}
		}
		if near, _ := j.nearest(sent, others); near != nil && near.name != awaited {
			d.Text += fmt.Sprintf(` The nearest name that %s waits for is "%s".`, f.To.Pool.Role, near.name)
		}
		d.AlsoAt(f.From.Node.Origin)
		d.AlsoAt(f.To.Node.Origin)
	}
}

// endsDisagree tells whether the nodes at the ends of the flow mean different messages.
func (f *MessageFlow) endsDisagree() bool {
	if nodeEnds(f) < 2 {
		return false
	}
	sent, awaited := f.From.Node.Sends.Key(), f.To.Node.Awaits.Key()
	return sent != "" && awaited != "" && sent != awaited
}

// reportJoined notes a missing flow where one could have been drawn, and warns of names that are only nearly the same.
func (j *joiner) reportJoined(throws, catches []Endpoint) {
	throw, catch := throws[0], catches[0]
	if !throw.Pool.Implicit && !catch.Pool.Implicit && throw.Node.Owner.Doc == catch.Node.Owner.Doc {
		j.log.Add(diag.Assumption, throw.Node.Origin,
			"No flow joins %s and %s, but they refer to one message. They are taken as joined.",
			throw.describe(), catch.describe()).AlsoAt(catch.Node.Origin)
	}
	oddThrow := slices.IndexFunc(throws, func(e Endpoint) bool { return e.Node.Sends.Name != catch.Node.Awaits.Name })
	oddCatch := slices.IndexFunc(catches, func(e Endpoint) bool { return e.Node.Awaits.Name != throw.Node.Sends.Name })
	switch {
	case oddThrow >= 0:
		throw = throws[oddThrow]
	case oddCatch >= 0:
		catch = catches[oddCatch]
	default:
		return
	}
	d := j.log.About(diag.Assumption, throw.Node.Origin, `sends "%s", which is taken for the "%s" that %s waits for.`,
		throw.Node.Sends.Name, catch.Node.Awaits.Name, catch.Pool.Role)
	d.Doubt("An engine compares names exactly, and would not deliver it. Spell both alike.")
	d.AlsoAt(catch.Node.Origin)
}

// about begins a finding on what a throw sends, which then needs no note as a loose end.
func (j *joiner) about(rule diag.Rule, throw Endpoint, format string, args ...any) *diag.Diagnostic {
	throw.Pool.explain(throw.Node)
	if !throw.Node.Reachable() {
		return &diag.Diagnostic{} // it never sends, and is reported for that
	}
	message := "a message"
	if name := throw.Node.Sends.Name; name != "" {
		message = `"` + name + `"`
	}
	return j.log.About(rule, throw.Node.Origin, "sends %s, %s", message, fmt.Sprintf(format, args...))
}

func (j *joiner) reportSeveralCatchers(throw Endpoint, catches []Endpoint, pools []*Pool) {
	roles := make([]cfsm.Role, len(pools))
	for i, p := range pools {
		roles[i] = p.Role
	}
	d := j.about(diag.Assumption, throw, "which several pools wait for: %s. It is joined to none of them, "+
		"and they are taken to get it at any moment.", names.List(roles, "and"))
	d.Doubt("An engine delivers it to one, so the others may wait for ever. " +
		"Draw the flow, or say in the configuration where it goes.")
	near := collect.Filter(catches, func(catch Endpoint) bool { return folderOf(catch) == folderOf(throw) })
	if len(near) > 0 && collect.All(near, func(catch Endpoint) bool { return catch.Pool == near[0].Pool }) {
		d.Text += fmt.Sprintf(" Only %s is in the sender's folder. "+
			"If that folder is a project of its own, check it by itself.", near[0].Pool.Role)
	}
	for _, catch := range catches {
		catch.Pool.explain(catch.Node)
		d.AlsoAt(catch.Node.Origin)
	}
}

func folderOf(e Endpoint) string { return filepath.Dir(e.Node.Owner.Doc.File) }

func (j *joiner) reportOwnCatchToo(throw Endpoint, own []Endpoint, to *Pool) {
	if len(own) == 0 {
		return
	}
	d := j.about(diag.Assumption, throw, "which is taken to go to %s.", to.Role)
	d.Doubt("But %s waits for it too, and may get it instead. "+
		"Draw the flow, or say in the configuration where it goes.", throw.Pool.Role)
	d.AlsoAt(own[0].Node.Origin)
}

// reportNoCatcher tells why no other pool gets a message that may still be caught.
func (j *joiner) reportNoCatcher(throw Endpoint, own, catches []Endpoint) {
	passedOver := slices.IndexFunc(catches, isPassedOver)
	switch addressee := j.index.setting.wireOf(throw.Node).To; {
	case len(own) > 0:
		j.about(diag.Approximation, throw, "which only its own pool waits for. Messages inside a pool are not "+
			"followed: %s is taken to get it at any moment.", own[0].describe()).AlsoAt(own[0].Node.Origin)
		for _, catch := range own {
			catch.Pool.explain(catch.Node)
		}
	case passedOver >= 0:
		catch := catches[passedOver]
		j.about(diag.Approximation, throw, "which starts a process that %s also calls. Only the call is followed, "+
			"and the message is taken to go to nobody.", catch.Pool.Role).AlsoAt(catch.Node.Origin)
	case addressee != "":
		j.about(diag.Assumption, throw, "which is taken to go to nobody.").
			Doubt(`The configuration sends it to "%s", but no such pool waits for it.`, addressee)
	case len(catches) == 0 && throw.Node.Sends.Name != "":
		j.uncaught = append(j.uncaught, throw)
	}
}

// awaiting is a catch with a name. It keeps no file in memory.
type awaiting struct {
	name    string
	origin  *cfsm.Origin
	process string
	holdsUp bool
}

func awaitingAt(n *flow.Node) awaiting {
	return awaiting{name: n.Awaits.Name, origin: n.Origin, process: processKey(n), holdsUp: n.HoldsUp()}
}

func processKey(n *flow.Node) string { return n.Owner.Doc.File + " " + n.Owner.Element.ID }

// reportUnsent reports the throws that reach nobody, with the catches that nobody serves as their likely partners.
func (j *joiner) reportUnsent(ends []Endpoint) {
	nameless := collect.Filter(ends, func(e Endpoint) bool {
		n := e.Node
		byEngine := n.Engine.Coded || n.Sends.Expression != "" || e.Pool.Implicit
		return n.SendsMessage() && n.Sends.Name == "" && len(j.out[n]) == 0 && byEngine && !e.Pool.Explained(n)
	})
	joined := map[*flow.Node]bool{}
	for _, f := range j.added {
		joined[f.From.Node] = true
		joined[f.To.Node] = true
	}
	nameless = collect.Filter(nameless, func(e Endpoint) bool { return !joined[e.Node] })
	if len(j.uncaught)+len(nameless) == 0 {
		return
	}
	var unserved []awaiting
	for _, e := range ends {
		if n := e.Node; n.Awaits.Name != "" && n.Reachable() && len(j.in[n]) == 0 && !joined[n] {
			unserved = append(unserved, awaitingAt(n))
		}
	}
	elsewhere := unservedElsewhere(j.index.setting.Project, j.Sources)
	for _, throw := range j.uncaught {
		j.reportUncaught(throw, slices.Concat(unserved, elsewhere))
	}
	// Most projects have starts that come from outside, so in another part only a step that would hang counts.
	unserved = append(unserved, collect.Filter(elsewhere, func(a awaiting) bool { return a.holdsUp })...)
	for _, throw := range nameless {
		j.reportNameless(throw, unserved)
	}
}

func inOtherProcesses(throw Endpoint, catches []awaiting) []awaiting {
	own := processKey(throw.Node)
	return collect.Filter(catches, func(a awaiting) bool { return a.process != own })
}

func (j *joiner) reportUncaught(throw Endpoint, unserved []awaiting) {
	if j.log.Severed(throw.Node.ID) {
		return
	}
	d := j.about(diag.Assumption, throw, "which no step waits for. It is taken to go to nobody in the model.")
	near, distance := j.nearest(throw.Node.Sends.Name, inOtherProcesses(throw, unserved))
	switch {
	case near == nil:
		return
	case distance <= slipDistance && throw.Node.Sends.Label() != "":
		d.Doubt(`If it is meant for %s, which waits for "%s", that never gets it. Give both one name.`,
			names.Describe(near.origin), near.name)
	default:
		d.Text += fmt.Sprintf(` The nearest name that is awaited and never sent is "%s".`, near.name)
	}
	d.AlsoAt(near.origin)
}

func (j *joiner) reportNameless(throw Endpoint, unserved []awaiting) {
	if j.log.Severed(throw.Node.ID) {
		return
	}
	where := "is not in the file, and may be only in code"
	if computed := throw.Node.Sends.Expression; computed != "" {
		where = "comes from the expression " + computed
	}
	d := j.about(diag.Assumption, throw, "whose name %s. It is taken to go to nobody in the model.", where)
	if near, _ := j.nearest(cmp.Or(throw.Node.Name, throw.Node.ID), inOtherProcesses(throw, unserved)); near != nil {
		d.Doubt(`If it is "%s", which %s waits for, that exchange is not checked.`,
			near.name, names.Describe(near.origin))
		d.AlsoAt(near.origin)
	}
	d.Text += fmt.Sprintf(` To join it, say under "elements" in the configuration what %s sends.`, throw.Node.ID)
}

// nearest finds the catch whose name is most like the given one, or nil if there is none.
func (j *joiner) nearest(name string, catches []awaiting) (best *awaiting, distance float64) {
	for i, catch := range catches {
		j.Halt.Check()
		if d := names.Distance(name, catch.name); best == nil || d < distance {
			best = &catches[i]
			distance = d
		}
	}
	return best, distance
}
