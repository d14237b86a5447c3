package sketch

import (
	"fmt"
	"slices"
)

// Variant says what the branches of a wide family hold.
type Variant string

const (
	// Plain is a request and its reply.
	Plain Variant = "plain"
	// Choices lets each reply be one of two.
	Choices Variant = "choices"
	// Loops lets whoever is asked send any number of notes before the reply.
	Loops Variant = "loops"
	// Blocks has each request followed by two exchanges in parallel, so that both pools have a block within a block.
	Blocks Variant = "blocks"
	// Faulty is Plain, but in branch n/2 the reply may not be sent. It is the only variant that is not safe.
	Faulty Variant = "faulty"
)

// Variants lists the variants.
func Variants() []Variant { return []Variant{Plain, Choices, Loops, Blocks, Faulty} }

// WideFamilies lists the names that [Wide] knows.
func WideFamilies() []string { return []string{"shared", "hub", "scatter", "optional", "deadline"} }

// Wide returns a variant of one of the wide families of [Family].
func Wide(name string, variant Variant, n int) System {
	s := System{}
	blocks := map[string]*Term{}
	var reports []*Term
	for i := range n {
		branch := wideBranch(name, variant, i, variant == Faulty && i == n/2)
		for _, role := range branch.Roles() {
			switch own := branch[role]; {
			case role == "Head":
				s.Append(role, own.Parts[0])
				reports = append(reports, own.Parts[1:]...)
			case slices.Contains([]string{"Buyer", "Seller", "Bank"}, role):
				if blocks[role] == nil {
					blocks[role] = Of(And)
					s.Append(role, blocks[role])
				}
				blocks[role].Parts = append(blocks[role].Parts, own)
			case name == "optional":
				s[role] = Of(Called, own.Parts...)
			case name == "deadline" && (variant != Faulty || i != n/2):
				s[role] = nil
			default:
				s[role] = own
			}
		}
	}
	switch name {
	case "scatter":
		s.Append("Head", reports...)
	case "optional":
		blocks["Buyer"].Op = Or
	case "deadline":
		s["Buyer"] = Of(Guard, s["Buyer"], Of(Seq, Of(Timer)))
	}
	return s
}

// wideBranch is what the pools do in one branch.
func wideBranch(name string, variant Variant, i int, faulty bool) System {
	s := System{}
	supplier := fmt.Sprint("S", i)
	switch name {
	case "shared":
		s.ask("Buyer", "Seller", fmt.Sprint(i), variant, faulty)
	case "hub":
		s.Exchange("Buyer", supplier, fmt.Sprint("order", i))
		s.ask(supplier, "Bank", fmt.Sprint(i), variant, faulty)
		s.Exchange(supplier, "Buyer", fmt.Sprint("quote", i))
	case "scatter":
		agent := fmt.Sprint("A", i)
		s.Exchange("Head", agent, fmt.Sprint("task", i))
		s.ask(agent, supplier, fmt.Sprint(i), variant, faulty)
		s.Exchange(agent, "Head", fmt.Sprint("report", i))
	default:
		s.ask("Buyer", supplier, fmt.Sprint(i), variant, faulty)
	}
	return s
}

// ask appends a request and what the variant has follow it.
func (s System) ask(client, server, suffix string, variant Variant, faulty bool) {
	s.Exchange(client, server, "ask"+suffix)
	switch variant {
	case Choices:
		s.choose([]string{server, client}, "yes"+suffix, "no"+suffix)
	case Loops:
		s.choose([]string{server, client}, "note"+suffix, "answer"+suffix)
		for _, role := range []string{client, server} {
			last := &s[role].Parts[len(s[role].Parts)-1]
			*last = Of(Loop, *last)
		}
	case Blocks:
		left, right := System{}, System{}
		left.ask(server, client, "Price"+suffix, Plain, false)
		right.ask(server, client, "Date"+suffix, Plain, false)
		for _, role := range []string{client, server} {
			s.Append(role, Of(And, left[role], right[role]))
		}
		s.Exchange(server, client, "answer"+suffix)
	case Plain, Faulty:
		s.Exchange(server, client, "answer"+suffix)
	}
	if faulty {
		last := &s[server].Parts[len(s[server].Parts)-1]
		*last = Of(Xor, *last, Of(Task))
	}
}
