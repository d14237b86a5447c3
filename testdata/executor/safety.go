package executor

import (
	"fmt"
	"slices"
	"strings"
)

// fault describes a configuration in which a message can never be received, or in which a pool is stuck. It is "" if
// there is none. Whatever lies beyond a bound is taken to be a way out.
func (s *system) fault(g graph) string {
	reliable := g.predecessors(edge.isReliable)
	for _, l := range g.letters() {
		isLike := func(other letter) bool { return other.bare() == l }
		takesIt := func(e edge) bool { return e.action == receive && isLike(e.letter) }
		receivable := g.reaching(reliable, func(v *vertex) bool {
			return v.cut || slices.ContainsFunc(v.edges, takesIt)
		})
		for i, v := range g {
			if !receivable[i] && slices.ContainsFunc(v.queued, isLike) {
				return fmt.Sprintf("%s is never received after [%s]", l.message, g.runTo(i))
			}
		}
	}
	for i, p := range s.pools {
		if stuck := g.stuck(p, i, reliable); stuck >= 0 {
			return fmt.Sprintf("%s is stuck after [%s]", p.name, g.runTo(stuck))
		}
		if blocked := g.blocked(p, i, reliable); blocked >= 0 {
			return fmt.Sprintf("%s is stuck at a join after [%s]", p.name, g.runTo(blocked))
		}
	}
	return ""
}

// bare is what stays the same about a letter while it waits.
func (l letter) bare() letter {
	l.hidden = 0
	return l
}

// letters lists those that are ever on their way.
func (g graph) letters() (all []letter) {
	for _, v := range g {
		for _, l := range v.queued {
			if !slices.Contains(all, l.bare()) {
				all = append(all, l.bare())
			}
		}
	}
	return all
}

// blocked finds a vertex from which a pool keeps coming back to a join that would not fire even if it got every
// message and signal, or else gives -1. What else the pool does meanwhile is no excuse.
func (g graph) blocked(p *pool, index int, reliable [][]int) int {
	free := g.reaching(reliable, func(v *vertex) bool { return v.cut || p.rests(v.states[index]) })
	if !slices.Contains(free, false) {
		return -1
	}
	hopeless := p.hopelessStates()
	comesBack := g.reaching(reliable, func(v *vertex) bool { return hopeless[v.states[index]] })
	for i := range g {
		free[i] = free[i] || !comesBack[i]
	}
	return slices.Index(spread(free, reliable), false)
}

// hopelessStates marks the states with a token before a join that the pool by itself can neither pass nor leave behind.
func (p *pool) hopelessStates() map[*state]bool {
	g := p.alone()
	reliable := g.predecessors(edge.isReliable)
	hopeless := map[*state]bool{}
	for _, n := range p.nodes {
		if n.kind != parallelGateway && n.kind != inclusiveGateway && n.integer("startQuantity", 1) < 2 {
			continue
		}
		waits := func(v *vertex) bool { return slices.ContainsFunc(n.incoming, v.states[0].marking.has) }
		passes := func(e edge) bool { return e.isReliable() && e.entered == n }
		free := g.reaching(reliable, waits)
		for i, v := range g {
			free[i] = !free[i] || v.cut || slices.ContainsFunc(v.edges, passes)
		}
		for i, getsFree := range spread(free, reliable) {
			if !getsFree && waits(g[i]) {
				hopeless[g[i].states[0]] = true
			}
		}
	}
	return hopeless
}

// alone is the graph of a pool that gets whatever it waits for.
func (p *pool) alone() graph {
	var g graph
	numbers := map[*state]int{}
	number := func(s *state) int {
		if _, found := numbers[s]; !found {
			numbers[s] = len(g)
			g = append(g, &vertex{configuration: configuration{states: []*state{s}}})
		}
		return numbers[s]
	}
	number(p.state(nil))
	for i := 0; i < len(g); i++ {
		v := g[i]
		v.cut = v.states[0].overflows || i >= DefaultMaxStates
		if v.cut {
			continue
		}
		for _, m := range p.movesFrom(v.states[0]) {
			v.edges = append(v.edges, p.edgeFor(m, number(m.to)))
		}
	}
	return g
}

// stuck finds a vertex from which a pool never again rests, sends, receives or catches a signal, or else gives -1.
// Other steps count only by what they lead to. But a pool that goes round a silent loop for ever is not stuck, as
// long as nothing holds it up there: neither a wait for a message or a thrown signal, nor a node that never fires.
func (g graph) stuck(p *pool, index int, reliable [][]int) int {
	movesOn := g.reaching(reliable, func(v *vertex) bool {
		return v.cut || p.rests(v.states[index]) || slices.ContainsFunc(v.edges, p.takesPart)
	})
	if !slices.Contains(movesOn, false) {
		return -1
	}
	for _, h := range p.hindrances() {
		comesBack := g.reaching(reliable, func(v *vertex) bool { return h.isIn(v.states[index]) })
		endsIt := func(e edge) bool { return e.isReliable() && h.endsAt(e) }
		free := make([]bool, len(g))
		for i, v := range g {
			free[i] = movesOn[i] || !comesBack[i] || slices.ContainsFunc(v.edges, endsIt)
		}
		if stuck := slices.Index(spread(free, reliable), false); stuck >= 0 {
			return stuck
		}
	}
	return -1
}

// hindrance holds a pool up if the pool keeps coming back to it, and never takes a step that ends it.
type hindrance struct {
	isIn   func(*state) bool
	endsAt func(edge) bool
}

// hindrances lists having no step at all, waiting for another pool, and a token before each node.
func (p *pool) hindrances() []hindrance {
	waits := func(m move) bool { return m.action == receive || m.action == catchSignal }
	all := []hindrance{
		{isIn: func(*state) bool { return true }, endsAt: func(e edge) bool { return e.pool == p }},
		{isIn: func(s *state) bool { return slices.ContainsFunc(p.movesFrom(s), waits) }, endsAt: p.takesPart},
	}
	for _, n := range p.nodes {
		all = append(all, hindrance{
			isIn:   func(s *state) bool { return slices.ContainsFunc(n.incoming, s.marking.has) },
			endsAt: func(e edge) bool { return e.entered == n },
		})
	}
	return all
}

func (p *pool) takesPart(e edge) bool {
	return e.pool == p && (e.message != nil || e.action == catchSignal)
}

// view is what a pool does in a step: "!" or "?" and a message or a signal, or else "".
func (p *pool) view(e edge) string {
	switch {
	case (e.action == send || e.action == exchange) && e.message.sender == p:
		return "!" + e.message.String()
	case (e.action == receive || e.action == exchange) && e.message.receiver == p:
		return "?" + e.message.String()
	case e.action == catchSignal && e.pool == p:
		return "?signal " + e.event.code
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
