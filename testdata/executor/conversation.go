package executor

import (
	"slices"
	"strings"
)

// Order says which runs a diagram has to show.
type Order string

// The orders. Either is left where the answer turns on which of a pool's steps are parallel, which its runs alone do
// not tell, where the search met a bound, and where instances overlap.
const (
	Synchronous Order = "synchronous"
	SendOrder   Order = "send-order"
	Either      Order = "either"
)

// maxSteps is the length up to which the behaviour of a pool is searched for one that no synchronous run accounts for.
const maxSteps = 8

// SynchronousRuns gives the runs in which each message is received as it is sent, or nil if they meet a bound.
func (o *Outcome) SynchronousRuns() *Runs { return o.runs(o.graph.synchronous(), sendOf) }

// SendOrderRuns gives the order of the sends in all runs, or nil if they meet a bound.
func (o *Outcome) SendOrderRuns() *Runs { return o.runs(o.graph, sendOf) }

func (o *Outcome) runs(g graph, label func(edge) string) *Runs {
	if g.isCut() {
		return nil
	}
	return g.runs(g.onRuns(o.Verdict != Unsafe), label)
}

// Order compares what each pool does in all runs with what it does in synchronous ones.
//
// If that is the same, the synchronous runs are the conversation. They are not if some complete behaviour of a pool
// has no synchronous counterpart: one with the same sends and receives, in which no receive has moved ahead of a
// send. Such a counterpart would promise that the pool waits for a message which it does not wait for.
func (o *Outcome) Order() Order {
	if o.graph.isCut() || o.overlaps() {
		return Either
	}
	order := Synchronous
	synchronous := o.graph.synchronous()
	for _, p := range o.system.pools {
		all, agreed := o.runs(o.graph, p.view), o.runs(synchronous, p.view)
		if all.Difference(agreed) == "" {
			continue
		}
		if order == Synchronous {
			order = Either
		}
		all.eachComplete(nil, maxSteps, func(behaviour []string) {
			if order != SendOrder && !agreed.hasCounterpart(behaviour) {
				order = SendOrder
			}
		})
	}
	return order
}

func (r *Runs) hasCounterpart(behaviour []string) bool {
	if len(behaviour) == 0 {
		return r.complete
	}
	afterSend := false
	for i, step := range behaviour {
		isSend := strings.HasPrefix(step, "!")
		mayGoFirst := (isSend || !afterSend) && !slices.Contains(behaviour[:i], step)
		if next := r.next[step]; next != nil && mayGoFirst {
			if next.hasCounterpart(slices.Concat(behaviour[:i], behaviour[i+1:])) {
				return true
			}
		}
		afterSend = afterSend || isSend
	}
	return false
}

// sendOf labels the step at which a message is sent. A black box sends at the moment of the receive.
func sendOf(e edge) string {
	if e.message == nil || e.action == receive && e.message.isQueued() {
		return ""
	}
	return e.message.step()
}

// synchronous is the part of a graph in which each send is followed at once by its receive.
func (g graph) synchronous() graph {
	var part graph
	var originals []*vertex
	numbers := map[int]int{}
	number := func(original int) int {
		if _, found := numbers[original]; !found {
			numbers[original] = len(part)
			originals = append(originals, g[original])
			part = append(part, &vertex{complete: g[original].complete, cut: g[original].cut})
		}
		return numbers[original]
	}
	number(0)
	for i := 0; i < len(part); i++ {
		v := part[i]
		for _, e := range originals[i].edges {
			if e.action != send || !e.message.isQueued() {
				e.to = number(e.to)
				v.edges = append(v.edges, e)
				continue
			}
			v.cut = v.cut || g[e.to].cut
			for _, next := range g[e.to].edges {
				if next.action == receive && next.message == e.message {
					v.edges = append(v.edges, edge{to: number(next.to), action: exchange, message: e.message})
				}
			}
		}
	}
	return part
}

// completeSilentEnds lets a run of a safe model end where no message will follow, even if a pool loops on in silence.
func (g graph) completeSilentEnds() {
	talksOn := g.reaching(g.predecessors(edge.isReliable), func(v *vertex) bool {
		return slices.ContainsFunc(v.edges, func(e edge) bool { return e.message != nil })
	})
	for i, v := range g {
		v.complete = v.complete || !talksOn[i]
	}
}

// onRuns tells for each vertex whether it lies on a complete run or, if those count, on one with endless messages.
func (g graph) onRuns(endless bool) []bool {
	predecessors := g.predecessors(func(edge) bool { return true })
	// This is a greatest fixed point: each pass drops the vertices that have only one message left to go.
	kept := slices.Repeat([]bool{endless}, len(g))
	for {
		goesOn := func(e edge) bool { return endless && e.message != nil && kept[e.to] }
		next := g.reaching(predecessors, func(v *vertex) bool {
			return v.complete || slices.ContainsFunc(v.edges, goesOn)
		})
		if slices.Equal(next, kept) {
			return kept
		}
		kept = next
	}
}
