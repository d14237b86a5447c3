package meaning

import (
	"cmp"
	"slices"
	"strings"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/gmst"
)

// words finds the source's questions, answers, timers and outcomes for the gateways and events of a choreography.
// It goes by the messages that come next, and says nothing where that leaves a doubt.
type words struct {
	// decisions and races are filed under each message that can come first after them.
	decisions map[cfsm.Interaction][]*decision
	races     map[cfsm.Interaction][]*race
	sites     map[cfsm.Interaction][]site
	actors    map[cfsm.Role]*actor
	labels    map[string]bool
	starter   cfsm.Role
}

// site is a move that sends or receives a message.
type site struct {
	role cfsm.Role
	view *outlook
	move int
}

// decision is a gateway with the outcomes of each of its branches.
type decision struct {
	role     cfsm.Role
	node     *node
	branches [][]outcome
}

// race is a timer or condition with the outcomes of winning.
type race struct {
	role     cfsm.Role
	event    *node
	outcomes []outcome
}

func newWords(model *Model) *words {
	w := &words{
		decisions: map[cfsm.Interaction][]*decision{}, races: map[cfsm.Interaction][]*race{},
		sites: map[cfsm.Interaction][]site{}, actors: map[cfsm.Role]*actor{}, labels: map[string]bool{},
	}
	if model == nil {
		return w
	}
	for i := range model.Messages {
		w.labels[Key(i.Label)] = true
	}
	for _, a := range model.version.actors {
		w.actors[a.Role] = a
		w.read(a.net, a)
	}
	return w
}

// read files the words of a pool's net or, without an actor, of a choreography's.
func (w *words) read(net *builder, a *actor) {
	view, role := newOutlook(net), cfsm.Role("")
	if a != nil {
		role = a.Role
	}
	for i := range view.Moves {
		if act := view.act(i); act.talks() {
			w.sites[act.message] = append(w.sites[act.message], site{cmp.Or(role, act.message.From), view, i})
		} else if a != nil && view.Moves[i].Raced && act.node != nil && act.node.waits() {
			w.addRace(a, view, i)
		}
	}
	for place, takers := range view.takers {
		if n := view.stands[place]; len(takers) > 1 && n != nil && (view.decides(takers[0]) || n.Kind == bpmn.EventBased) {
			w.addDecision(&decision{role: role, node: n}, view, takers)
		}
	}
}

func (a act) talks() bool { return a.kind == cfsm.Send || a.kind == cfsm.Receive }

func (w *words) addDecision(d *decision, view *outlook, moves []int) {
	for _, move := range moves {
		d.branches = append(d.branches, view.after(move))
		for _, o := range d.branches[len(d.branches)-1] {
			if o.act.talks() {
				w.decisions[o.act.message] = appendNew(w.decisions[o.act.message], d)
			}
		}
	}
}

// addRace files a race under the messages that it competes with.
func (w *words) addRace(a *actor, view *outlook, move int) {
	r := &race{a.Role, view.act(move).node, view.after(move)}
	m := &view.Moves[move]
	rivals := slices.DeleteFunc(slices.Clone(view.takers[slices.Concat(m.Read, m.In)[0]]), func(other int) bool { return other == move })
	var against []cfsm.Interaction
	for _, o := range view.after(rivals...) {
		if o.act.talks() && o.timer == nil {
			against = append(against, o.act.message)
		}
	}
	interrupted := a.chart.top
	if r.event.host != nil {
		interrupted = []*node{r.event.host}
	} else if r.event.Kind != bpmn.StartEvent || r.event.parent == nil {
		interrupted = nil
	}
	for _, n := range interrupted {
		for inner := range n.within {
			for _, message := range slices.Concat(a.version.in[inner], a.version.out[inner]) {
				against = append(against, message.interaction())
			}
		}
	}
	for _, i := range against {
		if !leadsTo(r.outcomes, i) {
			w.races[i] = appendNew(w.races[i], r)
		}
	}
}

func leadsTo(outcomes []outcome, i cfsm.Interaction) bool {
	return slices.ContainsFunc(outcomes, func(o outcome) bool { return o.act.talks() && o.act.message == i })
}

func (w *words) annotate(s *skeleton) {
	if first, _ := s.start.out[0].first(); len(first) > 0 && !slices.ContainsFunc(first, func(i cfsm.Interaction) bool { return i.From != first[0].From }) {
		if w.starter = first[0].From; w.actors[w.starter] != nil {
			if alternatives, _ := starts(w.actors[w.starter].chart.top); len(alternatives) == 1 && alternatives[0].Kind == bpmn.StartEvent {
				s.start.adopt(alternatives[0])
			}
		}
	}
	for _, v := range s.vertices() {
		if v.op == gmst.Choice {
			w.choice(v, true)
		}
	}
	for _, v := range s.vertices() {
		if v.op == gmst.End {
			// A message end event is often named after its message, which is no outcome.
			if n := w.ending(v); n != nil && (!n.Has(bpmn.OnMessage) || !w.labels[Key(n.Name)]) {
				v.adopt(n)
			}
		}
	}
}

// annotatePool gives a projected pool the choreography's words for its own decisions and its ends.
func (w *words) annotatePool(s *skeleton) {
	for _, v := range s.vertices() {
		if v.op == gmst.Choice && v.node.Kind == bpmn.Exclusive {
			if match := w.match(v); match != nil {
				match.apply(v)
			}
		} else if v.op == gmst.End {
			if n := w.ending(v); n != nil {
				v.adopt(n)
			}
		}
	}
}

func (m *match) apply(v *vertex) {
	v.adopt(m.node)
	for i, a := range v.out {
		if a.outcome = cmp.Or(m.endings[i], a.outcome); m.node.Kind != bpmn.EventBased {
			a.label = m.answers[i]
		}
	}
}

// adopt gives the vertex the words of a node.
func (v *vertex) adopt(n *node) {
	v.node.Name, v.node.Documentation, v.node.Sources = n.origin.Name, n.Documentation, []string{n.ID}
}

func (w *words) choice(v *vertex, mayRace bool) {
	timed := mayRace && w.placeTimers(v)
	match := w.match(v)
	if match != nil && (!timed || match.node.Kind == bpmn.EventBased) {
		match.apply(v)
	}
	var senders []cfsm.Role
	for _, a := range v.out {
		if a.to.op == gmst.End {
			return // an event-based gateway cannot wait for nothing
		}
		first, _ := a.first()
		if len(first) > 0 && !slices.ContainsFunc(first, func(i cfsm.Interaction) bool { return slices.Contains(senders, i.From) }) && a.to.op != gmst.Join {
			senders = append(senders, first[0].From)
		}
	}
	if timed || len(senders) > 1 && (match == nil || match.node.Kind == bpmn.EventBased) {
		v.node.Kind = bpmn.EventBased
	}
}

// placeTimers puts an event before the branches that a timer or condition wins, and reports whether there was one.
func (w *words) placeTimers(v *vertex) (placed bool) {
	var races []*race
	for _, a := range v.out {
		first, _ := a.first()
		for _, i := range first {
			races = appendNew(races, w.races[i]...)
		}
	}
	for _, r := range races {
		won := slices.DeleteFunc(slices.Clone(v.out), func(a *arc) bool { return a.to.op == gmst.Link || !r.wins(a) })
		if len(won) == 0 || len(won) == len(v.out) {
			continue
		}
		event := newVertex(gmst.Link)
		event.adopt(r.event)
		event.node.Triggers = []bpmn.Trigger{{Kind: bpmn.OnCondition}}
		if r.event.Has(bpmn.OnTimer) {
			event.node.Triggers[0].Kind = bpmn.OnTimer
		}
		after := event
		if connect(v, event); len(won) > 1 {
			after = newVertex(gmst.Choice)
			connect(event, after)
		}
		for _, a := range won {
			v.out, a.from, after.out, a.outcome = without(v.out, a), after, append(after.out, a), soleEnding(r.outcomes)
		}
		if placed = true; after != event {
			w.choice(after, false)
		}
	}
	return placed
}

func (r *race) wins(a *arc) bool {
	first, ends := a.first()
	if len(first) == 0 {
		return ends && slices.ContainsFunc(r.outcomes, func(o outcome) bool { return !o.act.talks() })
	}
	own := slices.DeleteFunc(first, func(i cfsm.Interaction) bool { return i.From != r.role && i.To != r.role })
	return len(own) > 0 && !slices.ContainsFunc(own, func(i cfsm.Interaction) bool { return !leadsTo(r.outcomes, i) })
}

// soleEnding is the named end event among the outcomes, if they agree on one.
func soleEnding(outcomes []outcome) (end *node) {
	for _, o := range outcomes {
		if n := o.act.node; !o.act.talks() && n.Kind == bpmn.EndEvent {
			if end != nil && Key(end.origin.Name) != Key(n.origin.Name) {
				return nil
			}
			end = n
		}
	}
	if end == nil || end.origin.Name == "" {
		return nil
	}
	return end
}

// ending finds the end event that follows the last messages: in the pool that began the conversation if it took
// part, else in the receiver's, else in the sender's.
func (w *words) ending(v *vertex) *node {
	if a := v.in[0]; a.outcome != nil || a.from.op == gmst.Link {
		return a.outcome
	}
	last, _ := v.nearest(false)
	for _, whose := range []func(cfsm.Interaction) cfsm.Role{
		func(cfsm.Interaction) cfsm.Role { return w.starter },
		func(i cfsm.Interaction) cfsm.Role { return i.To },
		func(i cfsm.Interaction) cfsm.Role { return i.From },
	} {
		var outcomes []outcome
		for _, task := range last {
			for _, s := range w.sites[task.messages[0]] {
				if s.role == whose(task.messages[0]) {
					outcomes = append(outcomes, s.view.ahead(s.view.Moves[s.move].Out...)...)
				}
			}
		}
		if end := soleEnding(outcomes); end != nil {
			return end
		}
	}
	return nil
}

// match is a decision with its answer for each branch of a gateway. The lower the doubt, the better.
type match struct {
	node    *node
	answers []string
	endings []*node
	doubt   int
}

func (w *words) match(v *vertex) (best *match) {
	var candidates []*decision
	firsts := make([][]cfsm.Interaction, len(v.out))
	for i, a := range v.out {
		firsts[i], _ = a.first()
		for _, message := range firsts[i] {
			candidates = appendNew(candidates, w.decisions[message]...)
		}
	}
	tied := false
	for _, d := range candidates {
		switch m := d.match(firsts); {
		case m == nil:
		case best == nil || m.doubt < best.doubt:
			best, tied = m, false
		case m.doubt == best.doubt:
			tied = tied || m.node.Name != best.node.Name || !slices.Equal(m.answers, best.answers)
		}
	}
	if tied {
		return nil
	}
	return best
}

// match pairs branches by their first messages. One branch may be left over, and gets the outcomes that are.
func (d *decision) match(firsts [][]cfsm.Interaction) *match {
	m := &match{node: d.node, answers: make([]string, len(firsts)), endings: make([]*node, len(firsts))}
	all, spare := slices.Concat(firsts...), -1
	ways := make([][]int, len(firsts))
	for i, first := range firsts {
		belongs := func(o outcome) bool { return o.act.talks() && slices.Contains(first, o.act.message) }
		if !slices.ContainsFunc(slices.Concat(d.branches...), belongs) {
			if spare >= 0 || slices.ContainsFunc(first, func(i cfsm.Interaction) bool { return i.From == d.role }) {
				return nil
			}
			spare, belongs = i, func(o outcome) bool { return !o.act.talks() || !slices.Contains(all, o.act.message) }
		}
		var answers []string
		var outcomes []outcome
		for b, branch := range d.branches {
			own := slices.DeleteFunc(slices.Clone(branch), func(o outcome) bool { return !belongs(o) })
			if len(own) == 0 || len(d.node.optional()) > 0 && i != spare && (len(own) < len(branch) || len(own) < len(first)) {
				continue
			}
			ways[i], outcomes, answers = append(ways[i], b), append(outcomes, own...), appendNew(answers, answerOf(own, len(own) < len(branch)))
		}
		if len(ways[i]) == 0 {
			return nil
		}
		if !slices.Contains(answers, "") {
			m.answers[i] = strings.Join(answers, " or ")
		}
		m.endings[i] = soleEnding(outcomes)
	}
	if !slices.ContainsFunc(ways, func(way []int) bool { return !slices.Equal(way, ways[0]) }) {
		return nil
	}
	for _, o := range slices.Concat(d.branches...) {
		if o.act.talks() && !slices.Contains(all, o.act.message) {
			m.doubt += 4
		}
		if o.act.kind == cfsm.Receive {
			m.doubt |= 1
		}
	}
	if d.node.Kind == bpmn.EventBased {
		m.doubt += 1 << 20
	}
	return m
}

// answerOf is the label of a decision's branch and, if the outcomes are only part of it, the labels after it that
// they share.
func answerOf(outcomes []outcome, partOnly bool) string {
	var labels []string
	for depth, choice := range outcomes[0].choices {
		if depth > 0 && (!partOnly || slices.ContainsFunc(outcomes, func(o outcome) bool {
			return depth >= len(o.choices) || o.choices[depth] != choice
		})) {
			break
		}
		if depth == 0 && choice.answer == "" {
			return ""
		}
		if depth > 0 && choice.node.origin.Name != "" && choice.answer != "" {
			labels = append(labels, choice.node.origin.Name+" "+choice.answer)
		} else if choice.answer != "" {
			labels = append(labels, choice.answer)
		}
	}
	return strings.Join(labels, "; ")
}
