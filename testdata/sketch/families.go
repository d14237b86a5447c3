package sketch

import (
	"fmt"
	"slices"
)

// Family returns a safe system that grows with n:
//
//	chain    n messages in a row, round five pools
//	ring     one message passed round n pools
//	choices  n decisions in a row, each told to two other pools
//	pairs    n clients and servers that never talk to each other
//	fanout   one buyer asks n suppliers in parallel
//	rich     fanout with a choice and a loop in each branch, and messages before and after
//	burst    two pools each send n two-way choices before they read any
func Family(name string, n int) System {
	s := System{}
	if name == "fanout" || name == "rich" {
		return fanout(n, name == "rich")
	}
	for i := range n {
		numbered := func(stem string) string { return fmt.Sprint(stem, i) }
		switch name {
		case "chain", "ring":
			size := map[string]int{"chain": 5, "ring": n}[name]
			s.Exchange(fmt.Sprint("P", i%size), fmt.Sprint("P", (i+1)%size), numbered("m"))
		case "pairs":
			s.Exchange(numbered("C"), numbered("S"), numbered("ask"))
			s.Exchange(numbered("S"), numbered("C"), numbered("answer"))
		case "choices":
			s.choose([]string{"A", "B", "C"}, numbered("yes"), numbered("no"))
			s.Exchange("C", "A", numbered("done"))
		case "burst":
			for _, pair := range [][]string{{"A", "B"}, {"B", "A"}} {
				round := System{}
				round.choose(pair, numbered("a"), numbered("b"))
				s.Append(pair[0], round[pair[0]])
				defer func() { s[pair[1]].Parts = slices.Insert(s[pair[1]].Parts, n, round[pair[1]]) }()
			}
		}
	}
	return s
}

// choose lets the first role decide, and each tell the next.
func (s System) choose(roles []string, labels ...string) {
	for i, role := range roles {
		gate := Of(map[bool]Op{true: Xor, false: Wait}[i == 0])
		for _, label := range labels {
			branch := System{}
			for j := 1; j < len(roles); j++ {
				branch.Exchange(roles[j-1], roles[j], label)
			}
			gate.Parts = append(gate.Parts, branch[role])
		}
		s.Append(role, gate)
	}
}

func fanout(n int, rich bool) System {
	s, block := System{}, Of(And)
	for i := range n {
		supplier, branch := fmt.Sprint("S", i), System{}
		branch.Exchange("Buyer", supplier, fmt.Sprint("ask", i))
		if rich {
			branch.choose([]string{supplier, "Buyer"}, "query", "ready")
			for _, t := range branch {
				t.Parts[1] = Of(Loop, t.Parts[1])
			}
			branch.choose([]string{"Buyer", supplier}, "small", "large")
		}
		branch.Exchange(supplier, "Buyer", fmt.Sprint("quote", i))
		s[supplier], block.Parts = branch[supplier], append(block.Parts, branch["Buyer"])
	}
	if rich {
		s.Exchange("Boss", "Buyer", "need")
	}
	if s.Append("Buyer", block); rich {
		s.Exchange("Buyer", "Boss", "report")
	}
	return s
}
