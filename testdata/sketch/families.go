package sketch

import "fmt"

// Family returns a safe system that grows with n:
//
//	chain    n messages in a row, round five pools
//	ring     one message passed round n pools
//	choices  n decisions in a row, each told to two other pools
//	pairs    n clients and servers that never talk to each other
//	fanout   one buyer asks n suppliers in parallel
//	rich     fanout with a choice and a loop in each branch, and messages before and after
//	burst    two pools each send n two-way choices before they read any
//	shared   two pools exchange n requests and replies in parallel
//	hub      fanout, and each supplier first asks one bank, which serves them in parallel
//	scatter  a head asks n agents in turn and then reads their reports; each agent consults a source of its own
//	optional fanout behind an inclusive gateway; a supplier starts only when it is asked
//	deadline fanout to black boxes, in a sub-process that a timer can interrupt
//
// For those five, see [Wide] too.
func Family(name string, n int) System {
	switch name {
	case "chain":
		return relay(n, 5)
	case "ring":
		return relay(n, n)
	case "choices":
		return choices(n)
	case "pairs":
		return pairs(n)
	case "fanout", "rich":
		return fanout(n, name == "rich")
	case "burst":
		return burst(n)
	case "shared", "hub", "scatter", "optional", "deadline":
		return Wide(name, Plain, n)
	}
	return System{}
}

func relay(messages, pools int) System {
	s := System{}
	for i := range messages {
		s.Exchange(fmt.Sprint("P", i%pools), fmt.Sprint("P", (i+1)%pools), fmt.Sprint("m", i))
	}
	return s
}

func choices(n int) System {
	s := System{}
	for i := range n {
		s.choose([]string{"A", "B", "C"}, fmt.Sprint("yes", i), fmt.Sprint("no", i))
		s.Exchange("C", "A", fmt.Sprint("done", i))
	}
	return s
}

func pairs(n int) System {
	s := System{}
	for i := range n {
		client, server := fmt.Sprint("C", i), fmt.Sprint("S", i)
		s.Exchange(client, server, fmt.Sprint("ask", i))
		s.Exchange(server, client, fmt.Sprint("answer", i))
	}
	return s
}

func burst(n int) System {
	s, receives := System{}, System{}
	for i := range n {
		for _, pair := range [][]string{{"A", "B"}, {"B", "A"}} {
			sender, receiver := pair[0], pair[1]
			round := System{}
			round.choose(pair, fmt.Sprint("a", i), fmt.Sprint("b", i))
			s.Append(sender, round[sender])
			receives.Append(receiver, round[receiver])
		}
	}
	for role, sequence := range receives {
		s.Append(role, sequence.Parts...)
	}
	return s
}

func fanout(n int, rich bool) System {
	s := System{}
	block := Of(And)
	for i := range n {
		supplier := fmt.Sprint("S", i)
		branch := System{}
		branch.Exchange("Buyer", supplier, fmt.Sprint("ask", i))
		if rich {
			branch.choose([]string{supplier, "Buyer"}, "query", "ready")
			for _, sequence := range branch {
				sequence.Parts[1] = Of(Loop, sequence.Parts[1]) // after a query the supplier chooses again
			}
			branch.choose([]string{"Buyer", supplier}, "small", "large")
		}
		branch.Exchange(supplier, "Buyer", fmt.Sprint("quote", i))
		s[supplier] = branch[supplier]
		block.Parts = append(block.Parts, branch["Buyer"])
	}
	if rich {
		s.Exchange("Boss", "Buyer", "need")
	}
	s.Append("Buyer", block)
	if rich {
		s.Exchange("Buyer", "Boss", "report")
	}
	return s
}

// choose lets the first role decide, and each tell the next.
func (s System) choose(roles []string, labels ...string) {
	for i, role := range roles {
		gateway := Of(Wait)
		if i == 0 {
			gateway.Op = Xor
		}
		for _, label := range labels {
			branch := System{}
			for j := 1; j < len(roles); j++ {
				branch.Exchange(roles[j-1], roles[j], label)
			}
			gateway.Parts = append(gateway.Parts, branch[role])
		}
		s.Append(role, gateway)
	}
}
