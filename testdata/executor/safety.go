package executor

import (
	"fmt"
	"slices"
	"strings"
)

// fault describes a configuration in which a message can never be received, or in which a pool that does not rest
// can never again send, receive or come to rest. It is "" if there is none.
//
// Silent steps and timers thus count only by what they lead to. An escape that nothing causes may happen, but nobody
// can rely on it, so no way out goes through one. Whatever lies beyond a bound is taken to be a way out.
func (s *system) fault(g graph) string {
	reliable := g.predecessors(func(e edge) bool { return e.action != escape })
	for _, m := range s.messages {
		takesIt := func(e edge) bool { return e.action == receive && e.message == m }
		receivable := g.reaching(reliable, func(v *vertex) bool {
			return v.cut || slices.ContainsFunc(v.edges, takesIt)
		})
		for i, v := range g {
			if !receivable[i] && slices.Contains(v.queued, m) {
				return fmt.Sprintf("%s is never received after [%s]", m, g.runTo(i))
			}
		}
	}
	for i, p := range s.pools {
		movesOn := g.reaching(reliable, func(v *vertex) bool {
			return v.cut || p.rests(v.states[i]) || slices.ContainsFunc(v.edges, p.takesPart)
		})
		if stuck := slices.Index(movesOn, false); stuck >= 0 {
			return fmt.Sprintf("%s is stuck after [%s]", p.name, g.runTo(stuck))
		}
	}
	return ""
}

func (p *pool) takesPart(e edge) bool { return p.view(e) != "" }

// view is what a pool does in a step: "!" or "?" and a message, or "" if it neither sends nor receives.
func (p *pool) view(e edge) string {
	switch {
	case (e.action == send || e.action == exchange) && e.message.sender == p:
		return "!" + e.message.String()
	case (e.action == receive || e.action == exchange) && e.message.receiver == p:
		return "?" + e.message.String()
	default:
		return ""
	}
}

// runTo lists the sends and receives on a shortest path to a vertex.
func (g graph) runTo(target int) string {
	var steps []string
	for target != 0 {
		leadsThere := func(e edge) bool { return e.to == target }
		source := slices.IndexFunc(g, func(v *vertex) bool { return slices.ContainsFunc(v.edges, leadsThere) })
		switch e := g[source].edges[slices.IndexFunc(g[source].edges, leadsThere)]; e.action {
		case send:
			steps = append(steps, "!"+e.message.name)
		case receive:
			steps = append(steps, "?"+e.message.name)
		case escape:
			steps = append(steps, "(escape)")
		default:
		}
		target = source
	}
	slices.Reverse(steps)
	return strings.Join(steps, " ")
}

// exchangesNothing tells whether no message ever arrives.
func (g graph) exchangesNothing() bool {
	arrives := func(e edge) bool { return e.action == receive || e.action == send && !e.message.isQueued() }
	return !slices.ContainsFunc(g, func(v *vertex) bool { return v.cut || slices.ContainsFunc(v.edges, arrives) })
}
