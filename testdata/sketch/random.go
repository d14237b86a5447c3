package sketch

import (
	"fmt"
	"math/rand/v2"
	"slices"
)

// Box is the black box of a random system.
const Box = "Z"

// generator makes random systems. Each draw moves all later ones, so their order is part of what a seed means.
type generator struct {
	*rand.Rand
	labels int
	// budget is about how many more constructs the system gets.
	budget int
	// safe leaves out the constructs that are not a protocol's projection.
	safe bool
}

func newGenerator(seed uint64, safe bool) *generator {
	return &generator{Rand: rand.New(rand.NewPCG(seed, 1)), safe: safe} //nolint:gosec // repeatable on purpose
}

func (g *generator) oneIn(n int) bool { return g.IntN(n) == 0 }

// Protocol returns a safe system: the pools' shares of a random protocol with nested choices, loops and parallel work.
func Protocol(seed uint64) System { return newGenerator(seed, true).system() }

// Random also has a black box, timers, boundary events and inclusive gateways, and often a mistake.
func Random(seed uint64) System {
	g := newGenerator(seed, false)
	s := g.system()
	for g.oneIn(3) {
		g.mutate(s)
	}
	s[Box] = nil
	return s
}

// system has two or three pools, a few constructs and two levels of blocks, so that a naive search can finish.
func (g *generator) system() System {
	g.budget = 3 + g.IntN(6)
	roles := []string{"A", "B", "C"}[:2+g.IntN(2)]
	s := System{}
	for g.budget > 0 {
		g.extend(s, roles, 2)
	}
	return s
}

// label is new, except now and then in a system that need not be safe.
func (g *generator) label() string {
	g.labels++
	if !g.safe && g.oneIn(12) {
		return fmt.Sprint("m", 1+g.IntN(g.labels))
	}
	return fmt.Sprint("m", g.labels)
}

// someOf returns two or more of the roles, in any order.
func (g *generator) someOf(roles []string) []string {
	roles = slices.Clone(roles)
	g.Shuffle(len(roles), func(i, j int) { roles[i], roles[j] = roles[j], roles[i] })
	return roles[:2+g.IntN(len(roles)-1)]
}

// construct is what a system is extended by. The values are equally likely, and the three below parallel all
// stand for a plain message.
type construct int

const (
	parallel   construct = iota + 3
	wideChoice           // it may have a third branch
	choice
	loop
	// The rest are not a protocol's projection.
	inclusive
	boundaryEvent
	race
	crossingMessages
	optionalSend
	constructs = optionalSend + 1
)

// extend appends a construct among some of the roles. Blocks nest up to depth.
func (g *generator) extend(s System, all []string, depth int) {
	g.budget--
	roles := g.someOf(all)
	limit := constructs
	if g.safe {
		limit = inclusive
	}
	switch kind := construct(g.IntN(int(limit))); {
	case depth <= 0 || kind < parallel:
		s.Exchange(roles[0], roles[1], g.label())
	case kind < inclusive:
		g.block(s, roles, kind, depth)
	default:
		g.risky(s, roles[0], roles[1], kind)
	}
}

// block gives each role its share of parallel branches, or of a choice or a loop that the first role decides.
func (g *generator) block(s System, roles []string, kind construct, depth int) {
	g.budget--
	chosen := kind != parallel
	branches := []System{g.branch(roles, depth, chosen), g.branch(roles, depth, chosen)}
	if kind == wideChoice && g.oneIn(3) {
		branches = append(branches, g.branch(roles, depth, chosen))
	}
	for i, role := range roles {
		var t *Term
		switch {
		case kind == parallel:
			t = Of(And)
		case i == 0:
			t = Of(Xor)
		default:
			t = Of(Wait)
		}
		for _, branch := range branches {
			t.Parts = append(t.Parts, branch[role])
		}
		if kind == loop {
			t = Of(Loop, t)
		}
		s.Append(role, t)
	}
}

// branch is a part of a protocol that is never empty. One that is chosen starts with each role telling the next.
func (g *generator) branch(roles []string, depth int, chosen bool) System {
	s := System{}
	for _, role := range roles {
		s[role] = Of(Seq)
	}
	if chosen {
		for i := 1; i < len(roles); i++ {
			s.Exchange(roles[i-1], roles[i], g.label())
		}
	} else {
		g.extend(s, roles, depth-1)
	}
	for g.budget > 0 && g.oneIn(2) {
		g.extend(s, roles, depth-1)
	}
	return s
}

// risky gives a role a construct that may make the system unsafe.
func (g *generator) risky(s System, role, partner string, kind construct) {
	// A message is with the black box, or with a partner that simply does its side next.
	talk := func(op Op) *Term {
		t := &Term{Op: op, Peer: Box, Label: g.label()}
		if g.oneIn(4) {
			t.Peer = partner
			s.Append(partner, &Term{Op: dual(op), Peer: role, Label: t.Label})
		}
		return t
	}
	trigger := Of(Timer)
	if g.oneIn(2) {
		trigger = talk(Receive)
	}
	switch kind {
	case inclusive:
		s.Append(role, Of(Or, talk(Send), Of(Seq, talk(Send), talk(Receive))))
	case boundaryEvent:
		s.Append(role, Of(Guard, Of(Seq, talk(Send), talk(Receive)), Of(Seq, trigger, talk(Send))))
	case race:
		s.Append(role, Of(Wait, talk(Receive), Of(Seq, trigger, talk(Send))))
	case crossingMessages:
		// Both send before they receive.
		s.Exchange(role, partner, g.label())
		s.Exchange(partner, role, g.label())
		steps := s[partner].Parts
		slices.Reverse(steps[len(steps)-2:])
	default:
		s.Append(role, Of(Xor, talk(Send), Of(Task)))
	}
}

func dual(op Op) Op {
	if op == Send {
		return Receive
	}
	return Send
}
