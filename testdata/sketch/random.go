package sketch

import (
	"fmt"
	"math/rand/v2"
	"slices"
)

// Box is the black box of a random system.
const Box = "Z"

type generator struct {
	*rand.Rand
	labels, budget int
	// tame leaves out the constructs that are not a protocol's projection.
	tame bool
}

func newGenerator(seed uint64, tame bool) *generator {
	return &generator{Rand: rand.New(rand.NewPCG(seed, 1)), tame: tame} //nolint:gosec // repeatable on purpose
}

// Protocol returns a safe system: the pools' shares of a random protocol with nested choices, loops and parallel work.
func Protocol(seed uint64) System { return newGenerator(seed, true).system() }

// Random also has a black box, timers, boundary events and inclusive gateways, and often a mistake.
func Random(seed uint64) System {
	g := newGenerator(seed, false)
	s := g.system()
	for g.IntN(3) == 0 {
		g.mutate(s)
	}
	s[Box] = nil
	return s
}

// Mutate makes one random change: a message dropped, added, moved or reversed, or a gateway's kind changed.
func Mutate(s System, seed uint64) {
	g := newGenerator(seed, true)
	g.labels = 1000
	g.mutate(s)
}

func (g *generator) system() System {
	g.budget = 3 + g.IntN(6)
	roles, s := []string{"A", "B", "C"}[:2+g.IntN(2)], System{}
	for g.budget > 0 {
		g.extend(s, roles, 2)
	}
	return s
}

func (g *generator) label() string {
	if g.labels++; !g.tame && g.IntN(12) == 0 {
		return fmt.Sprint("m", 1+g.IntN(g.labels))
	}
	return fmt.Sprint("m", g.labels)
}

func (g *generator) shuffled(roles []string) []string {
	roles = slices.Clone(roles)
	g.Shuffle(len(roles), func(i, j int) { roles[i], roles[j] = roles[j], roles[i] })
	return roles
}

// branch is a part of a protocol in which the first role tells the others, if told.
func (g *generator) branch(roles []string, depth int, told bool) System {
	s := System{}
	for i, role := range roles {
		if s.Append(role); told && i > 0 {
			s.Exchange(roles[i-1], role, g.label())
		}
	}
	for more := !told; more || g.budget > 0 && g.IntN(2) == 0; more = false {
		g.extend(s, roles, depth-1)
	}
	return s
}

func (g *generator) extend(s System, all []string, depth int) {
	g.budget--
	roles := g.shuffled(all)[:2+g.IntN(len(all)-1)]
	kind := g.IntN(map[bool]int{true: 7, false: 12}[g.tame])
	if depth <= 0 || kind < 3 {
		s.Exchange(roles[0], roles[1], g.label())
		return
	}
	if kind >= 7 {
		g.untamed(s, roles, kind-7)
		return
	}
	g.budget--
	branches := []System{g.branch(roles, depth, kind != 3), g.branch(roles, depth, kind != 3)}
	if kind == 4 && g.IntN(3) == 0 {
		branches = append(branches, g.branch(roles, depth, true))
	}
	for i, role := range roles {
		t := Of(Wait)
		if kind == 3 {
			t.Op = And
		} else if i == 0 {
			t.Op = Xor
		}
		for _, branch := range branches {
			t.Parts = append(t.Parts, branch[role])
		}
		if kind == 6 {
			t = Of(Loop, t)
		}
		s.Append(role, t)
	}
}

func (g *generator) untamed(s System, roles []string, kind int) {
	// A message is with the black box, or with a partner that simply does its side next.
	talk := func(op Op) *Term {
		t := &Term{Op: op, Peer: Box, Label: g.label()}
		if g.IntN(4) == 0 {
			t.Peer = roles[1]
			s.Append(roles[1], &Term{Op: map[Op]Op{Send: Receive, Receive: Send}[op], Peer: roles[0], Label: t.Label})
		}
		return t
	}
	trigger := Of(Timer)
	if g.IntN(2) == 0 {
		trigger = talk(Receive)
	}
	switch kind {
	case 0:
		s.Append(roles[0], Of(Or, talk(Send), Of(Seq, talk(Send), talk(Receive))))
	case 1:
		s.Append(roles[0], Of(Guard, Of(Seq, talk(Send), talk(Receive)), Of(Seq, trigger, talk(Send))))
	case 2:
		s.Append(roles[0], Of(Wait, talk(Receive), Of(Seq, trigger, talk(Send))))
	case 3:
		// Both send before they receive.
		s.Exchange(roles[0], roles[1], g.label())
		s.Exchange(roles[1], roles[0], g.label())
		slices.Reverse(s[roles[1]].Parts[len(s[roles[1]].Parts)-2:])
	default:
		s.Append(roles[0], Of(Xor, talk(Send), Of(Task)))
	}
}

func (g *generator) mutate(s System) {
	// free lists the sequences that may change at their front.
	var free, gates []*Term
	var visit func(t *Term, fixed bool)
	visit = func(t *Term, fixed bool) {
		if t.Op == Seq && len(t.Parts) > 0 && !fixed {
			free = append(free, t)
		}
		for i, part := range t.Parts {
			if t.Op != Loop && (part.Op == Wait || part.Op == Xor || part.Op == And) {
				gates = append(gates, part)
			}
			visit(part, t.Op == Wait || t.Op == Guard && i == 1 || fixed && i == 0)
		}
	}
	roles := slices.DeleteFunc(s.Roles(), func(role string) bool { return s[role] == nil })
	role := roles[g.IntN(len(roles))]
	if visit(s[role], false); len(free) == 0 {
		return
	}
	t := free[g.IntN(len(free))]
	at := g.IntN(len(t.Parts))
	switch kind, chosen := g.IntN(5), t.Parts[at]; {
	case kind == 0 && len(gates) > 0:
		gate := gates[g.IntN(len(gates))]
		gate.Op = map[Op]Op{Wait: Xor, Xor: And, And: Xor}[gate.Op]
	case kind <= 1 && at > 0:
		t.Parts[at], t.Parts[at-1] = t.Parts[at-1], chosen
	case kind == 2 && chosen.Peer != "":
		t.Parts[at] = &Term{Op: map[Op]Op{Send: Receive, Receive: Send}[chosen.Op], Peer: chosen.Peer, Label: chosen.Label}
	case kind == 3 && chosen.Peer != "":
		t.Parts = slices.Insert(t.Parts, at, &Term{Op: chosen.Op, Peer: chosen.Peer, Label: []string{chosen.Label, g.label()}[g.IntN(2)]})
	default:
		t.Parts[at] = Of(Task)
	}
}
