package lts

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

func randomNetwork(r *rand.Rand) *Network {
	n := &Network{Trim: Trim(r.IntN(3))}
	for range 1 + r.IntN(4) {
		final := make([]bool, 2+r.IntN(2))
		for s := range final {
			final[s] = r.IntN(3) > 0
		}
		n.Final = append(n.Final, final)
	}
	for range 2 + r.IntN(8) {
		m := Move{Label: max(Tau, Label(r.IntN(8)-2))}
		for range 1 + r.IntN(3) {
			c := r.IntN(len(n.Final))
			m.Steps = append(m.Steps, Step{c, r.IntN(2) * r.IntN(len(n.Final[c])), r.IntN(len(n.Final[c]))})
		}
		n.Moves = append(n.Moves, m)
	}
	return n
}

// naiveProduct lists the states of a network one by one.
func naiveProduct(n *Network) *Automaton {
	out := &Automaton{}
	var states [][]int
	number := map[string]int{}
	stateFor := func(at []int) int {
		key := fmt.Sprint(at)
		if _, known := number[key]; !known {
			final := true
			for c, s := range at {
				final = final && n.Final[c][s]
			}
			number[key] = out.AddState(final)
			states = append(states, at)
		}
		return number[key]
	}
	stateFor(make([]int, len(n.Final)))
	for s := 0; s < len(states); s++ {
		for _, m := range n.Moves {
			for _, to := range successors(states[s], m) {
				out.AddEdge(s, m.Label, stateFor(to))
			}
		}
	}
	return []*Automaton{AllRuns: out, LiveRuns: out.Live(), CompletingRuns: out.Completing()}[n.Trim]
}

func successors(from []int, m Move) [][]int {
	targets := [][]int{from}
	for c := range from {
		if !slices.ContainsFunc(m.Steps, func(s Step) bool { return s.Component == c }) {
			continue
		}
		var next [][]int
		for _, step := range m.Steps {
			for _, target := range targets {
				if step.Component == c && step.From == from[c] {
					next = append(next, slices.Concat(target[:c], []int{step.To}, target[c+1:]))
				}
			}
		}
		targets = next
	}
	return targets
}

// shuffled renumbers components and moves.
func shuffled(r *rand.Rand, n *Network) *Network {
	number := r.Perm(len(n.Final))
	out := &Network{Final: make([][]bool, len(n.Final)), Trim: n.Trim}
	for c, final := range n.Final {
		out.Final[number[c]] = final
	}
	for _, i := range r.Perm(len(n.Moves)) {
		m := Move{Label: n.Moves[i].Label}
		for _, s := range n.Moves[i].Steps {
			m.Steps = append(m.Steps, Step{number[s.Component], s.From, s.To})
		}
		out.Moves = append(out.Moves, m)
	}
	return out
}

func factor(t testing.TB, n *Network) *Nested {
	t.Helper()
	nested, err := n.Factor(Budget{})
	require.NoError(t, err)
	return nested
}

func TestFlatteningAndFactoringKeepTheRunsOfTheProduct(t *testing.T) {
	r := rand.New(rand.NewPCG(12, 2))
	for i := range 600 {
		n := randomNetwork(r)
		want := minimal(t, naiveProduct(n)).String()
		flat, err := n.Flatten(Budget{})
		require.NoError(t, err)
		require.Equal(t, want, flat.String(), "%d: %v", i, n)
		require.Equal(t, want, flattened(t, factor(t, n)).String(), "%d: %v", i, n)
	}
}

// requireTrue holds a difference against the two sides.
func requireTrue(t testing.TB, d *Difference, a, b *Nested) {
	t.Helper()
	for i, side := range []*Nested{a, b} {
		next, complete, ok := side.After(d.Run)
		require.True(t, ok)
		require.Equal(t, d.InFirst == (i == 0), slices.Contains(next, d.Next) || d.Next == Tau && complete)
	}
}

func TestComparingNetworksAgreesWithComparingTheirProducts(t *testing.T) {
	r := rand.New(rand.NewPCG(12, 3))
	for i := range 1500 {
		a := randomNetwork(r)
		b := shuffled(r, a)
		b.Moves = b.Moves[r.IntN(2):]
		if r.IntN(4) == 0 {
			b.Trim = Trim(r.IntN(3))
		}
		relation := Relation(r.IntN(2))
		first, second := Flat(minimal(t, naiveProduct(a))), Flat(minimal(t, naiveProduct(b)))
		want, err := Compare(Budget{}, first, second, relation)
		require.NoError(t, err)
		got, err := CompareRuns(Budget{}, a, b, relation)
		require.NoError(t, err)
		require.Equal(t, want == nil, got == nil, "%d: %v %v", i, a, b)
		if got != nil {
			requireTrue(t, got, first, second)
		}
	}
}

// terms makes Nesteds as people draw them, with each label in one place.
type terms struct {
	*rand.Rand
	t    *testing.T
	next Label
}

func (g *terms) letter() *Nested {
	g.next++
	return Flat(line(g.next - 1))
}

// compose puts parts in the places of the labels 0, 1, ... of an automaton.
func compose(t testing.TB, a *Automaton, parts ...*Nested) *Nested {
	t.Helper()
	out := Flat(a).splice(func(l Label) *Nested { return parts[l] })
	require.NoError(t, out.minimise(Budget{}))
	return out
}

var (
	either   = &Automaton{Edges: [][]Edge{{{0, 1}, {1, 1}}, nil}, Final: []bool{false, true}}
	loop     = &Automaton{Edges: [][]Edge{{{0, 1}}, {{1, 0}}}, Final: []bool{false, true}}
	trailing = &Automaton{Edges: [][]Edge{{{0, 1}}, {{1, 1}}}, Final: []bool{false, true}}
	maybe    = &Automaton{Edges: [][]Edge{{{0, 1}}, nil}, Final: []bool{true, true}}
	forever  = &Automaton{Edges: [][]Edge{{{0, 0}}}, Final: []bool{false}}
)

func (g *terms) term(depth int) *Nested {
	if depth == 0 {
		return g.letter()
	}
	part := func() *Nested { return g.term(g.IntN(depth)) }
	switch g.IntN(8) {
	case 0:
		return compose(g.t, line(0, 1), part(), part())
	case 1:
		return compose(g.t, either, part(), part())
	case 2:
		return compose(g.t, loop, part(), g.letter())
	case 3:
		return compose(g.t, trailing, part(), g.letter())
	case 4:
		return compose(g.t, line(0, 1), g.letter(), compose(g.t, maybe, part()))
	case 5:
		return Some(part(), part())
	case 6:
		return Ordered([]*Nested{part(), part(), part(), part()}, [][]int{nil, nil, {0, 1}, {1}})
	default:
		return Interleave(part(), part(), part())
	}
}

// size counts the edges with a caller's label.
func size(n *Nested) (edges int) {
	for _, label := range n.Alphabet() {
		for _, branch := range n.Blocks[label] {
			edges += size(branch)
		}
	}
	for _, out := range n.Edges {
		for _, e := range out {
			if e.Label >= 0 {
				edges++
			}
		}
	}
	return edges
}

func dump(n *Nested) string {
	text := n.String()
	for _, label := range n.Alphabet() {
		for _, branch := range n.Blocks[label] {
			text += fmt.Sprintf("%d %v {\n%s}\n", label, n.Shapes[label], dump(branch))
		}
	}
	return text
}

func TestFactoringFindsTheBlocksAgain(t *testing.T) {
	r := rand.New(rand.NewPCG(12, 4))
	for i := range 200 {
		n := (&terms{Rand: r, t: t}).term(3)
		found := factor(t, n.Network())
		require.LessOrEqual(t, size(found), 2*size(n), "%d:\n%s\n%s", i, dump(n), dump(found))
		require.Equal(t, dump(found), dump(factor(t, shuffled(r, n.Network()))), i)
		if len(n.Labels()) > 9 {
			continue
		}
		flat := flattened(t, n)
		require.Equal(t, flat.String(), flattened(t, found).String(), i)
		explicit := factor(t, Flat(flat).Network())
		require.Equal(t, flat.String(), flattened(t, explicit).String(), i)
		require.LessOrEqual(t, size(explicit), 2*size(n), "%d:\n%s\n%s", i, dump(n), dump(explicit))
	}
}

func TestTheNetworkOfABlockHasItsRuns(t *testing.T) {
	r := rand.New(rand.NewPCG(12, 5))
	for range 300 {
		var parts []*Nested
		for range 3 {
			parts = append(parts, Flat(minimal(t, random(r, Label(r.IntN(4))))))
		}
		n := compose(t, loop, oneBlock(parts, randomShape(r, len(parts))), Flat(line(5)))
		want := flattened(t, n).String()
		for _, early := range []bool{false, true} {
			require.Equal(t, want, minimal(t, naiveProduct(n.encode(early))).String())
		}
	}
}
