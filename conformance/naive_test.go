package conformance_test

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/cfsm"
	. "github.com/bpmnchor/bpmnchor/testdata/sketch" //nolint:revive // the terms are this file's whole subject
)

// This file gives terms and diagrams their meaning in the plainest way, and shares no code with the product.

// step is a silent step, or a message as "A>B:m".
type step struct {
	op      Op
	message string
	to      int
}

// machine has the steps from each state of a term. It starts in state 0.
type machine [][]step

const endState = 1

// The states of a term that has begun.
const (
	forked  Op = "forked"
	guarded Op = "guarded"
)

// text spells a term, so that equal ones are one state.
func text(t *Term) string {
	if t == nil {
		return ""
	}
	out := string(t.Op) + t.Peer + t.Label + "("
	for _, part := range t.Parts {
		out += text(part) + ","
	}
	return out + ")"
}

// then sequences terms, of which nil ones have ended.
func then(terms ...*Term) *Term {
	var parts []*Term
	for _, t := range terms {
		switch {
		case t == nil:
		case t.Op != Seq:
			parts = append(parts, t)
		default:
			if flat := then(t.Parts...); flat != nil {
				parts = append(parts, flat.Parts...)
			}
		}
	}
	if len(parts) == 0 {
		return nil
	}
	return Of(Seq, parts...)
}

// successors yields each first action of a term, with what is left to do after it. A Task is the silent action.
func successors(t *Term, yield func(action, rest *Term)) {
	silent := Of(Task)
	if t == nil {
		return
	}
	switch t.Op {
	case Send, Receive:
		yield(t, silent)
	case Task, Timer:
		yield(silent, nil)
	case Seq, Called:
		if flat := then(t); flat != nil {
			successors(flat.Parts[0], func(a, rest *Term) { yield(a, then(rest, then(flat.Parts[1:]...))) })
		}
	case Xor:
		for _, part := range t.Parts {
			yield(silent, part)
		}
	case Wait:
		for _, part := range t.Parts {
			successors(part, yield)
		}
	case Loop:
		choice := t.Parts[0]
		yield(silent, Of(choice.Op, Of(Seq, choice.Parts[0], t), choice.Parts[1]))
	case Or: // either part, or both
		yield(silent, then(t.Parts[0], silent))
		yield(silent, then(t.Parts[1], silent))
		fallthrough
	case And:
		yield(silent, Of(forked, t.Parts...))
	case Guard:
		yield(silent, Of(guarded, then(silent, t.Parts[0]), t.Parts[1]))
	case guarded:
		body, handler := t.Parts[0], t.Parts[1]
		successors(body, func(a, rest *Term) { yield(a, Of(guarded, then(rest), handler)) })
		successors(handler, yield)
		if body == nil {
			yield(silent, nil)
		}
	case forked:
		for i, part := range t.Parts {
			successors(part, func(a, rest *Term) {
				yield(a, Of(forked, slices.Replace(slices.Clone(t.Parts), i, i+1, then(rest))...))
			})
		}
		if then(t.Parts...) == nil {
			yield(silent, nil)
		}
	}
}

func messageOf(role string, action *Term) string {
	switch action.Op {
	case Send:
		return role + ">" + action.Peer + ":" + action.Label
	case Receive:
		return action.Peer + ">" + role + ":" + action.Label
	default:
		return ""
	}
}

func machineOf(role string, t *Term) (m machine) {
	terms := []*Term{then(Of(Task), t), nil}
	number := map[string]int{text(terms[0]): 0, text(nil): endState}
	for s := 0; s < len(terms); s++ {
		m = append(m, nil)
		successors(terms[s], func(a, rest *Term) {
			rest = then(rest)
			key := text(rest)
			if _, known := number[key]; !known {
				number[key] = len(terms)
				terms = append(terms, rest)
			}
			m[s] = append(m[s], step{op: a.Op, message: messageOf(role, a), to: number[key]})
		})
	}
	return m
}

// world is every configuration of a system. An edge's message is empty unless the conversation shows it.
type world struct {
	edges [][]edge
	final []bool
	// owed lists, for each configuration, the pools that must still move and the messages that must still be read.
	owed [][]string
	// cut marks the configurations where a bound left something out.
	cut map[int]bool
}

type edge struct {
	shown string
	// mover is the pool that moves, and read the message that it takes from a channel, if any.
	mover, read string
	to          int
}

// These keep the search finite, and short enough for hundreds of systems.
const (
	// naiveBound is the most messages on one channel.
	naiveBound  = 4
	naiveStates = 8000
)

// synchronous is no channel at all: each message is received as it is sent.
const synchronous cfsm.Channels = ""

type configuration struct {
	at    [3]int
	queue string // all waiting messages, by channel and then by age
}

func route(message string) string { return strings.Split(message, ":")[0] }

// explorer builds the world of a system.
type explorer struct {
	world
	channels cfsm.Channels
	roles    []string
	machines []machine
	// has tells whether some pool sends, or receives, a message. If not, that end is the black box's.
	has    map[Op]map[string]bool
	all    []configuration
	number map[configuration]int
}

// explore plays a system of up to three pools.
func explore(s System, channels cfsm.Channels) *world {
	x := &explorer{
		world:    world{cut: map[int]bool{}},
		channels: channels,
		has:      map[Op]map[string]bool{Send: {}, Receive: {}, Task: {}},
		all:      []configuration{{}},
		number:   map[configuration]int{{}: 0},
	}
	for _, role := range s.Roles() {
		if s[role] == nil {
			continue
		}
		m := machineOf(role, s[role])
		x.roles = append(x.roles, role)
		x.machines = append(x.machines, m)
		for _, t := range slices.Concat(m...) {
			x.has[t.op][t.message] = true
		}
	}
	for n := 0; n < len(x.all); n++ {
		x.edges = append(x.edges, nil)
		owed := strings.Fields(x.all[n].queue)
		for pool, m := range x.machines {
			state := x.all[n].at[pool]
			if state != endState {
				owed = append(owed, x.roles[pool])
			}
			for _, t := range m[state] {
				x.take(n, pool, t)
			}
		}
		x.owed = append(x.owed, owed)
		x.final = append(x.final, len(owed) == 0)
	}
	return &x.world
}

// take adds the edges by which a pool takes a step in configuration n.
func (x *explorer) take(n, pool int, t step) {
	next := x.all[n]
	next.at[pool] = t.to
	e := edge{shown: t.message, mover: x.roles[pool]}
	queue := strings.Fields(next.queue)
	channel := slices.DeleteFunc(slices.Clone(queue), func(m string) bool { return route(m) != route(t.message) })
	switch {
	case !x.has[Send][t.message] || !x.has[Receive][t.message]: // silent, or with the black box, which is always ready
		x.add(n, next, e)
	case t.op == Send && x.channels == synchronous:
		for receiver, m := range x.machines {
			for _, r := range m[x.all[n].at[receiver]] {
				if r.op == Receive && r.message == t.message {
					both := next
					both.at[receiver] = r.to
					x.add(n, both, e)
				}
			}
		}
	case t.op == Send && len(channel) == naiveBound:
		x.cut[n] = true
	case t.op == Send:
		queue = append(queue, t.message)
		slices.SortStableFunc(queue, func(a, b string) int { return strings.Compare(route(a), route(b)) })
		next.queue = strings.Join(queue, " ")
		x.add(n, next, e)
	case x.canRead(t.message, channel, x.machines[pool][x.all[n].at[pool]]):
		oldest := slices.Index(queue, t.message)
		next.queue = strings.Join(slices.Delete(queue, oldest, oldest+1), " ")
		x.add(n, next, edge{mover: x.roles[pool], read: t.message})
	}
}

// canRead tells whether a pool with these steps on offer can take a message from a channel.
func (x *explorer) canRead(message string, channel []string, offered []step) bool {
	for _, waiting := range channel {
		if waiting == message {
			return true
		}
		// A queue stops at any earlier message, and a mailbox at one that the pool could take instead.
		wanted := slices.ContainsFunc(offered, func(r step) bool { return r.message == waiting })
		if x.channels == cfsm.FIFO || x.channels == cfsm.Mailbox && wanted {
			return false
		}
	}
	return false
}

func (x *explorer) add(from int, next configuration, e edge) {
	if _, known := x.number[next]; !known {
		if len(x.all) > naiveStates {
			x.cut[from] = true
			return
		}
		x.number[next] = len(x.all)
		x.all = append(x.all, next)
	}
	e.to = x.number[next]
	x.edges[from] = append(x.edges[from], e)
}

// reaching marks the configurations from which one that passes the test can be reached.
func (w *world) reaching(test func(int) bool) []bool {
	marked := make([]bool, len(w.edges))
	for changed := true; changed; {
		changed = false
		for n := len(w.edges) - 1; n >= 0; n-- {
			if marked[n] {
				continue
			}
			if test(n) || slices.ContainsFunc(w.edges[n], func(e edge) bool { return marked[e.to] }) {
				marked[n] = true
				changed = true
			}
		}
	}
	return marked
}

// safe is the definition: whatever is owed can still be paid. Beyond a bound it may be.
func (w *world) safe() bool {
	payable := map[string][]bool{}
	for n, owed := range w.owed {
		for _, debt := range owed {
			if payable[debt] == nil {
				pays := func(e edge) bool { return e.mover == debt || e.read == debt }
				payable[debt] = w.reaching(func(n int) bool {
					return w.cut[n] || slices.ContainsFunc(w.edges[n], pays)
				})
			}
			if !payable[debt][n] {
				return false
			}
		}
	}
	return true
}

// runs lists the runs of up to so many messages that can be completed; complete ones end in a full stop.
func (w *world) runs(depth int) (all []string) {
	useful := w.reaching(func(n int) bool { return w.final[n] })
	var visit func(run string, set []int, depth int)
	visit = func(run string, set []int, depth int) {
		next, complete := w.offers(set, useful)
		if complete {
			all = append(all, strings.TrimSpace(run+" ."))
		}
		if depth == 0 && len(next) > 0 {
			all = append(all, strings.TrimSpace(run))
			return
		}
		for _, message := range slices.Sorted(maps.Keys(next)) {
			visit(run+" "+message, next[message], depth-1)
		}
	}
	if useful[0] {
		visit("", []int{0}, depth)
	}
	return all
}

// offers follows silent edges from some configurations. It returns where each message then leads, among the useful
// configurations, and whether the run can end.
func (w *world) offers(set []int, useful []bool) (next map[string][]int, complete bool) {
	next = map[string][]int{}
	seen := map[int]bool{}
	for todo := slices.Clone(set); len(todo) > 0; todo = todo[1:] {
		n := todo[0]
		if seen[n] {
			continue
		}
		seen[n] = true
		complete = complete || w.final[n]
		for _, e := range w.edges[n] {
			switch {
			case !useful[e.to]:
			case e.shown == "":
				todo = append(todo, e.to)
			default:
				next[e.shown] = append(next[e.shown], e.to)
			}
		}
	}
	return next, complete
}

// firing takes tokens from some sequence flows and puts them on others.
type firing struct {
	in, out []string
	shown   string
	// awaited lists where a token keeps an inclusive join from firing.
	awaited []string
}

// subsets lists those that are not empty.
func subsets(ids []string) (all [][]string) {
	for _, id := range ids {
		for _, earlier := range all {
			all = append(all, append(slices.Clone(earlier), id))
		}
		all = append(all, []string{id})
	}
	return all
}

// upstream lists the flows and nodes from which a token gets to one of the inputs without passing their join.
func upstream(join string, inputs []string, flows []*bpmn.Flow) []string {
	found := slices.Clone(inputs)
	for i := 0; i < len(found); i++ {
		for _, f := range flows {
			if f.ID == found[i] && f.Source != join && !slices.Contains(found, f.Source) {
				found = append(found, f.Source)
			}
			if f.Target == found[i] && !slices.Contains(found, f.ID) {
				found = append(found, f.ID)
			}
		}
	}
	return found
}

// messageNames spells each message flow of a choreography as "A>B:m", by its id.
func messageNames(doc *bpmn.Document) map[string]string {
	names := map[string]string{}
	for _, p := range doc.Choreographies[0].Participants {
		names[p.ID] = p.Name
	}
	for _, m := range doc.Messages {
		names[m.ID] = m.Name
	}
	for _, f := range doc.Choreographies[0].MessageFlows {
		names[f.ID] = fmt.Sprintf("%s>%s:%s", names[f.Source], names[f.Target], cmp.Or(names[f.Message], f.Name))
	}
	return names
}

// firingsOf lists the ways in which a node can fire.
func firingsOf(n *bpmn.Node, flows []*bpmn.Flow, names map[string]string) (firings []firing) {
	var in, out []string
	for _, f := range flows {
		if f.Target == n.ID {
			in = append(in, f.ID)
		}
		if f.Source == n.ID {
			out = append(out, f.ID)
		}
	}
	anyOne := func(ids []string) [][]string { return slices.Collect(slices.Chunk(ids, 1)) }
	ins, outs := anyOne(in), [][]string{out}
	switch n.Kind { //nolint:exhaustive // the others take any one token and pass it on
	case bpmn.StartEvent:
		ins = [][]string{{"start"}}
	case bpmn.Parallel:
		ins = [][]string{in}
	case bpmn.Exclusive, bpmn.EventBased:
		outs = anyOne(out)
	case bpmn.Inclusive:
		ins = subsets(in)
		outs = subsets(slices.DeleteFunc(slices.Clone(out), func(id string) bool { return id == n.Default }))
		if n.Default != "" {
			outs = append(outs, []string{n.Default})
		}
	}
	shown := ""
	if len(n.MessageFlows) > 0 {
		shown = names[n.MessageFlows[0]]
	}
	if len(n.MessageFlows) == 2 {
		// Between the request and the reply, the token lies on the task itself.
		outs = [][]string{{n.ID}}
		firings = append(firings, firing{in: []string{n.ID}, out: out, shown: names[n.MessageFlows[1]]})
	}
	for _, from := range ins {
		var awaited []string
		if n.Kind == bpmn.Inclusive {
			filled := upstream(n.ID, from, flows)
			awaited = slices.DeleteFunc(upstream(n.ID, in, flows), func(id string) bool {
				return slices.Contains(filled, id)
			})
		}
		for _, to := range outs {
			firings = append(firings, firing{in: from, out: to, shown: shown, awaited: awaited})
		}
	}
	return firings
}

// played is the token game of a choreography with tasks, events and gateways.
func played(doc *bpmn.Document) *world {
	c := doc.Choreographies[0]
	names := messageNames(doc)
	var firings []firing
	for _, n := range c.Nodes {
		firings = append(firings, firingsOf(n, c.Flows, names)...)
	}
	w := &world{}
	markings := [][]string{{"start"}}
	number := map[string]int{"start": 0}
	for n := 0; n < len(markings) && n < naiveStates; n++ {
		tokens := markings[n]
		w.edges = append(w.edges, nil)
		w.final = append(w.final, len(tokens) == 0)
		for _, f := range firings {
			next := slices.DeleteFunc(slices.Clone(tokens), func(id string) bool { return slices.Contains(f.in, id) })
			waits := slices.ContainsFunc(next, func(id string) bool { return slices.Contains(f.awaited, id) })
			if enabled := len(tokens)-len(next) == len(f.in); !enabled || waits {
				continue
			}
			next = append(next, f.out...)
			slices.Sort(next)
			key := strings.Join(next, " ")
			if _, known := number[key]; !known {
				number[key] = len(markings)
				markings = append(markings, next)
			}
			w.edges[n] = append(w.edges[n], edge{shown: f.shown, to: number[key]})
		}
	}
	return w
}

// after lists what can follow a run: messages, and a full stop if it is complete.
func (w *world) after(run []string) (next []string) {
	type position struct{ state, done int }
	seen := map[position]bool{}
	for todo := []position{{}}; len(todo) > 0; todo = todo[1:] {
		p := todo[0]
		if seen[p] {
			continue
		}
		seen[p] = true
		if p.done == len(run) && w.final[p.state] {
			next = append(next, ".")
		}
		for _, e := range w.edges[p.state] {
			switch {
			case e.shown == "":
				todo = append(todo, position{e.to, p.done})
			case p.done == len(run):
				next = append(next, e.shown)
			case e.shown == run[p.done]:
				todo = append(todo, position{e.to, p.done + 1})
			}
		}
	}
	slices.Sort(next)
	return slices.Compact(next)
}
