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

// machine is a term's states. State 1 is the end.
type machine [][]step

// The states of a term that has begun.
const (
	forked  Op = "forked"
	guarded Op = "guarded"
)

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
		if t != nil && t.Op == Seq {
			if t = then(t.Parts...); t != nil {
				parts = append(parts, t.Parts...)
			}
		} else if t != nil {
			parts = append(parts, t)
		}
	}
	if len(parts) == 0 {
		return nil
	}
	return Of(Seq, parts...)
}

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
	case Seq:
		if t = then(t); t != nil {
			successors(t.Parts[0], func(a, rest *Term) { yield(a, then(rest, then(t.Parts[1:]...))) })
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
	case Or:
		yield(silent, then(t.Parts[0], silent))
		yield(silent, then(t.Parts[1], silent))
		fallthrough
	case And:
		yield(silent, Of(forked, t.Parts...))
	case Guard:
		yield(silent, Of(guarded, then(silent, t.Parts[0]), t.Parts[1]))
	case guarded:
		successors(t.Parts[0], func(a, rest *Term) { yield(a, Of(guarded, then(rest), t.Parts[1])) })
		if successors(t.Parts[1], yield); t.Parts[0] == nil {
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

func machineOf(role string, t *Term) (m machine) {
	terms := []*Term{then(Of(Task), t), nil}
	number := map[string]int{text(terms[0]): 0, "": 1}
	for s := 0; s < len(terms); s++ {
		m = append(m, nil)
		successors(terms[s], func(a, rest *Term) {
			rest = then(rest)
			key := text(rest)
			if _, known := number[key]; !known {
				number[key], terms = len(terms), append(terms, rest)
			}
			message := map[Op]string{Send: role + ">" + a.Peer + ":" + a.Label, Receive: a.Peer + ">" + role + ":" + a.Label}[a.Op]
			m[s] = append(m[s], step{a.Op, message, number[key]})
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
	// pays lists the pool that moves and the message that it reads.
	pays [2]string
	to   int
}

const (
	naiveBound  = 4
	naiveStates = 8000
)

type configuration struct {
	at    [3]int
	queue string // all waiting messages, by channel and then by age
}

func route(message string) string { return strings.Split(message, ":")[0] }

// explore plays a system of up to three pools. With no channels, each message is received as it is sent.
func explore(s System, channels cfsm.Channels) *world {
	var roles []string
	var machines []machine
	ends := map[Op]map[string]bool{Send: {}, Receive: {}, Task: {}}
	for _, role := range s.Roles() {
		if s[role] != nil {
			roles, machines = append(roles, role), append(machines, machineOf(role, s[role]))
			for _, t := range slices.Concat(machines[len(machines)-1]...) {
				ends[t.op][t.message] = true
			}
		}
	}
	w, all, number := &world{cut: map[int]bool{}}, []configuration{{}}, map[configuration]int{{}: 0}
	for n := 0; n < len(all); n++ {
		c, queue := all[n], strings.Fields(all[n].queue)
		w.edges, w.owed = append(w.edges, nil), append(w.owed, slices.Clone(queue))
		add := func(next configuration, e edge) {
			if _, known := number[next]; !known && len(all) > naiveStates {
				w.cut[n] = true
				return
			} else if !known {
				number[next], all = len(all), append(all, next)
			}
			e.to = number[next]
			w.edges[n] = append(w.edges[n], e)
		}
		for p, m := range machines {
			if c.at[p] != 1 {
				w.owed[n] = append(w.owed[n], roles[p])
			}
			for _, t := range m[c.at[p]] {
				next, e := c, edge{shown: t.message, pays: [2]string{roles[p]}}
				next.at[p] = t.to
				line := slices.DeleteFunc(slices.Clone(queue), func(waiting string) bool { return t.op == Task || route(waiting) != route(t.message) })
				switch {
				case !ends[Send][t.message] || !ends[Receive][t.message]:
					add(next, e)
				case channels == "" && t.op == Send:
					for q, other := range machines {
						for _, r := range other[c.at[q]] {
							if both := next; r.op == Receive && r.message == t.message {
								both.at[q] = r.to
								add(both, e)
							}
						}
					}
				case t.op == Send && len(line) == naiveBound:
					w.cut[n] = true
				case t.op == Send:
					next.queue = strings.Join(slices.SortedStableFunc(slices.Values(append(slices.Clone(queue), t.message)), func(x, y string) int {
						return strings.Compare(route(x), route(y))
					}), " ")
					add(next, e)
				default:
					if channels == cfsm.Mailbox {
						line = slices.DeleteFunc(line, func(waiting string) bool {
							return !slices.ContainsFunc(m[c.at[p]], func(r step) bool { return r.message == waiting })
						})
					}
					if at := slices.Index(line, t.message); at == 0 || at > 0 && channels == cfsm.Unordered {
						at = slices.Index(queue, t.message)
						next.queue, e.shown, e.pays[1] = strings.Join(slices.Delete(slices.Clone(queue), at, at+1), " "), "", t.message
						add(next, e)
					}
				}
			}
		}
		w.final = append(w.final, len(w.owed[n]) == 0)
	}
	return w
}

// reaching marks the configurations from which one that passes the test can be reached.
func (w *world) reaching(test func(int) bool) []bool {
	marked := make([]bool, len(w.edges))
	for changed := true; changed; {
		changed = false
		for n := len(w.edges) - 1; n >= 0; n-- {
			if !marked[n] && (test(n) || slices.ContainsFunc(w.edges[n], func(e edge) bool { return marked[e.to] })) {
				marked[n], changed = true, true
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
				payable[debt] = w.reaching(func(n int) bool {
					return w.cut[n] || slices.ContainsFunc(w.edges[n], func(e edge) bool { return slices.Contains(e.pays[:], debt) })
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
		next, seen, complete := map[string][]int{}, map[int]bool{}, false
		for i := 0; i < len(set); i++ {
			if n := set[i]; !seen[n] {
				seen[n], complete = true, complete || w.final[n]
				for _, e := range w.edges[n] {
					if useful[e.to] && e.shown == "" {
						set = append(set, e.to)
					} else if useful[e.to] {
						next[e.shown] = append(next[e.shown], e.to)
					}
				}
			}
		}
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

// played is the token game of a choreography with tasks, events, and exclusive, event-based and parallel gateways.
func played(doc *bpmn.Document) *world {
	c, names := doc.Choreographies[0], map[string]string{}
	for _, p := range c.Participants {
		names[p.ID] = p.Name
	}
	for _, m := range doc.Messages {
		names[m.ID] = m.Name
	}
	for _, f := range c.MessageFlows {
		names[f.ID] = fmt.Sprintf("%s>%s:%s", names[f.Source], names[f.Target], cmp.Or(names[f.Message], f.Name))
	}
	type move struct {
		in, out []string
		shown   string
	}
	var moves []move
	for _, n := range c.Nodes {
		var in, out []string
		for _, f := range c.Flows {
			if f.Target == n.ID {
				in = append(in, f.ID)
			}
			if f.Source == n.ID {
				out = append(out, f.ID)
			}
		}
		ins, outs := slices.Collect(slices.Chunk(in, 1)), [][]string{out}
		switch n.Kind { //nolint:exhaustive // the others take any one token and pass it on
		case bpmn.StartEvent:
			ins = [][]string{{"start"}}
		case bpmn.Parallel:
			ins = [][]string{in}
		case bpmn.Exclusive, bpmn.EventBased:
			outs = slices.Collect(slices.Chunk(out, 1))
		}
		flows := append(slices.Clone(n.MessageFlows), "")[:max(1, len(n.MessageFlows))]
		if len(flows) == 2 {
			moves, outs = append(moves, move{[]string{n.ID}, out, names[flows[1]]}), [][]string{{n.ID}}
		}
		for _, from := range ins {
			for _, to := range outs {
				moves = append(moves, move{from, to, names[flows[0]]})
			}
		}
	}
	w, all, number := &world{}, [][]string{{"start"}}, map[string]int{"start": 0}
	for n := 0; n < len(all) && n < naiveStates; n++ {
		w.edges, w.final = append(w.edges, nil), append(w.final, len(all[n]) == 0)
		for _, m := range moves {
			next := slices.DeleteFunc(slices.Clone(all[n]), func(token string) bool { return slices.Contains(m.in, token) })
			if len(next)+len(m.in) != len(all[n]) {
				continue
			}
			next = slices.Sorted(slices.Values(append(next, m.out...)))
			key := strings.Join(next, " ")
			if _, known := number[key]; !known {
				number[key], all = len(all), append(all, next)
			}
			w.edges[n] = append(w.edges[n], edge{shown: m.shown, to: number[key]})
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
		if seen[p] = true; p.done == len(run) && w.final[p.state] {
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
