package lts

import "slices"

// Bisimilar compares two automata without silent steps. If they differ, it returns a run after which one of them
// (InFirst) still has an option, Next, that the other may have given up.
func Bisimilar(budget Budget, a, b *Automaton) (*Difference, error) {
	if a.Len() == 0 || b.Len() == 0 {
		return search(budget, Flat(a), Flat(b), Equal)
	}
	both := disjointUnion(a, b)
	startOfB := a.Len()
	// Two states have the same class in rounds[k] if k steps cannot tell them apart.
	rounds := [][]int{make([]int, both.Len())}
	classes := 1
	for {
		if err := budget.Check(len(rounds) * both.Len() / setWeight); err != nil {
			return nil, err
		}
		class, count := both.refine(rounds[len(rounds)-1])
		rounds = append(rounds, class)
		if class[0] != class[startOfB] {
			return both.explain(rounds, 0, startOfB), nil
		}
		if count == classes {
			return nil, nil
		}
		classes = count
	}
}

// disjointUnion has the states of a, and then those of b.
func disjointUnion(a, b *Automaton) *Automaton {
	both := &Automaton{Edges: slices.Clone(a.Edges), Final: slices.Concat(a.Final, b.Final)}
	for _, edges := range b.Edges {
		shifted := slices.Clone(edges)
		for i := range shifted {
			shifted[i].To += a.Len()
		}
		both.Edges = append(both.Edges, shifted)
	}
	return both
}

// refine classes the states by their signatures: which labels lead into which classes, and whether they are final.
func (a *Automaton) refine(class []int) (next []int, count int) {
	number := map[string]int{}
	for s, edges := range a.Edges {
		signature := make([]Edge, 0, len(edges)+1)
		for _, e := range edges {
			signature = append(signature, Edge{e.Label, class[e.To]})
		}
		if a.Final[s] {
			signature = append(signature, Edge{Label: Tau}) // no real edge is silent
		}
		slices.SortFunc(signature, compareEdges)
		var key []byte
		for _, e := range slices.Compact(signature) {
			key = appendKey(key, []int{int(e.Label), e.To})
		}
		if _, known := number[string(key)]; !known {
			number[string(key)] = len(number)
		}
		next = append(next, number[string(key)])
	}
	return next, len(number)
}

// explain plays the bisimulation game from two states that the last round has parted. It follows steps that the
// other side cannot answer, each of which leads to states parted a round earlier, until the options themselves differ.
func (a *Automaton) explain(rounds [][]int, first, second int) *Difference {
	d := &Difference{Next: Tau}
	for round := len(rounds) - 2; a.Final[first] == a.Final[second]; round-- {
		var e Edge
		e, d.InFirst = a.unanswered(first, second, rounds[round])
		if d.InFirst {
			first, second = e.To, a.Next(second, e.Label)
		} else {
			e, _ = a.unanswered(second, first, rounds[round])
			first, second = a.Next(first, e.Label), e.To
		}
		if first < 0 || second < 0 {
			d.Next = e.Label
			return d
		}
		d.Run = append(d.Run, e.Label)
	}
	d.InFirst = a.Final[first]
	return d
}

// unanswered finds an edge of the attacker such that the defender has none with its label into its class.
func (a *Automaton) unanswered(attacker, defender int, class []int) (Edge, bool) {
	for _, e := range a.Edges[attacker] {
		answers := func(f Edge) bool { return f.Label == e.Label && class[f.To] == class[e.To] }
		if !slices.ContainsFunc(a.Edges[defender], answers) {
			return e, true
		}
	}
	return Edge{}, false
}
