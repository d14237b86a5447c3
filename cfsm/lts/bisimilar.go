package lts

import "slices"

// Undecided removes silent steps so that each choice is made by the next labelled step, as late as possible.
// Unlike determinising, it keeps apart two steps with one label that commit to different futures.
func (a *Automaton) Undecided(budget Budget) (*Automaton, error) {
	out := &Automaton{Edges: make([][]Edge, a.Len()), Final: make([]bool, a.Len())}
	closure, work := newCloser(a), 0
	reach := make([][]int, a.Len())
	for s := range a.Edges {
		reach[s] = closure.close([]int{s})
		work += len(reach[s])
		if err := budget.Check(work / setWeight); err != nil {
			return nil, err
		}
	}
	leads := func(from, to int) bool {
		_, found := slices.BinarySearch(reach[from], to)
		return found
	}
	for s := range a.Edges {
		var edges []Edge
		for _, member := range reach[s] {
			out.Final[s] = out.Final[s] || a.Final[member]
			edges = append(edges, a.Edges[member]...)
		}
		slices.SortFunc(edges, compareEdges)
		edges = slices.Compact(edges)
		for _, e := range edges {
			early := slices.ContainsFunc(edges, func(other Edge) bool {
				return other.Label == e.Label && leads(other.To, e.To) && !leads(e.To, other.To)
			})
			if e.Label != Tau && !early {
				out.Edges[s] = append(out.Edges[s], e)
			}
		}
	}
	return out.Restrict(slices.Repeat([]bool{true}, a.Len())), nil
}

// Bisimilar compares two automata without silent steps. If they differ, it returns a run after which one of them
// (InFirst) still has an option, Next, that the other may have given up.
func Bisimilar(budget Budget, a, b *Automaton) (*Difference, error) {
	if a.Len() == 0 || b.Len() == 0 {
		return search(budget, Flat(a), Flat(b), Equal)
	}
	both := &Automaton{Edges: slices.Clone(a.Edges), Final: slices.Concat(a.Final, b.Final)}
	for _, edges := range b.Edges {
		shifted := slices.Clone(edges)
		for i := range shifted {
			shifted[i].To += a.Len()
		}
		both.Edges = append(both.Edges, shifted)
	}
	rounds := [][]int{make([]int, both.Len())}
	for classes := 1; ; {
		if err := budget.Check(len(rounds) * both.Len() / setWeight); err != nil {
			return nil, err
		}
		class, count := both.refine(rounds[len(rounds)-1])
		if rounds = append(rounds, class); class[0] != class[a.Len()] {
			return both.explain(rounds, 0, a.Len()), nil
		}
		if count == classes {
			return nil, nil
		}
		classes = count
	}
}

func (a *Automaton) refine(class []int) (next []int, count int) {
	number := map[string]int{}
	for s, edges := range a.Edges {
		signature := make([]Edge, 0, len(edges)+1)
		for _, e := range edges {
			signature = append(signature, Edge{e.Label, class[e.To]})
		}
		if a.Final[s] {
			signature = append(signature, Edge{Label: Tau})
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

// explain follows steps that the other side cannot answer, round by round, until the options themselves differ.
func (a *Automaton) explain(rounds [][]int, s, t int) *Difference {
	d := &Difference{Next: Tau}
	for round := len(rounds) - 2; a.Final[s] == a.Final[t]; round-- {
		class := rounds[round]
		unanswered := func(from, other int) int {
			return slices.IndexFunc(a.Edges[from], func(e Edge) bool {
				return !slices.ContainsFunc(a.Edges[other], func(f Edge) bool {
					return f.Label == e.Label && class[f.To] == class[e.To]
				})
			})
		}
		mover, other := &s, &t
		if d.InFirst = unanswered(s, t) >= 0; !d.InFirst {
			mover, other = other, mover
		}
		e := a.Edges[*mover][unanswered(*mover, *other)]
		if *mover, *other = e.To, a.Next(*other, e.Label); *other < 0 {
			d.Next = e.Label
			return d
		}
		d.Run = append(d.Run, e.Label)
	}
	d.InFirst = a.Final[s]
	return d
}
