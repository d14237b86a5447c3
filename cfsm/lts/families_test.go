package lts

import (
	"context"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/cfsm/internal/network"
)

// pools builds the synchronous product of pools that are cut into threads. A label is a joint move of the threads
// that have it.
type pools struct {
	Network
	steps map[Label][]Step
}

// thread adds a component with the runs of an automaton.
func (p *pools) thread(a *Automaton) {
	if p.steps == nil {
		p.steps = map[Label][]Step{}
	}
	for s, edges := range a.Edges {
		for _, e := range edges {
			p.steps[e.Label] = append(p.steps[e.Label], Step{len(p.Final), s, e.To})
		}
	}
	p.Final = append(p.Final, a.Final)
}

// hidden is the first of the labels that stand for forks, joins and decisions.
const hidden Label = 10_000

// branch is a thread between a fork and a join.
func (p *pools) branch(fork Label, body *Automaton) {
	a := &Automaton{}
	a.AddEdge(a.AddState(true), fork, 1)
	for s, edges := range body.Edges {
		a.AddState(false)
		for _, e := range edges {
			a.AddEdge(s+1, e.Label, e.To+1)
		}
		if body.Final[s] {
			a.AddEdge(s+1, fork+1, 0)
		}
	}
	p.thread(a)
}

// parallel adds a pool that is one parallel block.
func (p *pools) parallel(fork Label, n int, body func(first Label) *Automaton) {
	p.thread(line(fork, fork+1))
	for i := range n {
		p.branch(fork, body(Label(4*i)))
	}
}

func (p *pools) network() *Network {
	p.Trim = LiveRuns
	for _, label := range slices.Sorted(maps.Keys(p.steps)) {
		m := Move{Label: label, Steps: p.steps[label]}
		if label >= hidden {
			m.Label = Tau
		}
		p.Moves = append(p.Moves, m)
	}
	return &p.Network
}

func request(l Label) *Automaton { return line(l, l+3) }

func shared(n int, one, other func(Label) *Automaton) *Network {
	var p pools
	p.parallel(hidden, n, one)
	p.parallel(hidden+2, n, other)
	return p.network()
}

// haggle has a choice and a loop.
func haggle(l Label) *Automaton {
	return &Automaton{Edges: [][]Edge{{{l, 1}}, {{l + 1, 0}, {l + 2, 2}, {l + 3, 2}}, nil}, Final: []bool{2: true}}
}

func hub(n int) *Network {
	var p pools
	p.parallel(hidden, n, request)
	p.parallel(hidden+2, n, func(l Label) *Automaton { return line(l+1, l+2) })
	for l := Label(0); l < Label(4*n); l += 4 {
		p.thread(line(l, l+1, l+2, l+3))
	}
	return p.network()
}

func scatter(n int) *Network {
	var p pools
	var tasks, reports []Label
	for l := Label(0); l < Label(4*n); l += 4 {
		tasks = append(tasks, l)
		reports = append(reports, l+3)
		p.thread(line(l, l+1, l+2, l+3))
		p.thread(line(l+1, l+2))
	}
	p.thread(line(append(tasks, reports...)...))
	return p.network()
}

// optional has a ladder whose state 2i+1 says that one of the first i branches is taken, and 2i that none is.
func optional(n int) *Network {
	var p pools
	join := hidden
	ladder := &Automaton{Edges: make([][]Edge, 2*n+3), Final: make([]bool, 2*n+3)}
	for i := range n {
		l, take, skip := Label(4*i), join+Label(2*i+1), join+Label(2*i+2)
		for flag := range 2 {
			ladder.AddEdge(2*i+flag, take, 2*i+3)
			ladder.AddEdge(2*i+flag, skip, 2*i+2+flag)
		}
		p.thread(&Automaton{
			Edges: [][]Edge{{{take, 1}, {join, 0}}, {{l, 2}}, {{l + 3, 3}}, {{join, 0}}},
			Final: []bool{true, false, false, false},
		})
		supplier := request(l)
		supplier.Final[0] = true
		p.thread(supplier)
	}
	ladder.AddEdge(2*n+1, join, 2*n+2)
	ladder.Final[2*n+2] = true
	p.thread(ladder)
	return p.network()
}

// blocksInBlocks has two pools with a block of five requests in each branch.
func blocksInBlocks(n int) *Network {
	var p pools
	fork := hidden
	for range 2 {
		outer := fork
		p.thread(line(outer, outer+1))
		for l := Label(0); l < Label(4*n); l += 20 {
			fork += 2
			p.branch(outer, line(l+1, fork, fork+1, l+2))
			for inner := l; inner < l+20; inner += 4 {
				p.branch(fork, request(inner))
			}
		}
		fork += 2
	}
	return p.network()
}

// faulty has a branch in which one pool may send what the other cannot go on from.
func faulty(n int) *Network {
	faulty := shared(n, haggle, func(l Label) *Automaton {
		a := haggle(l)
		if l == 8 {
			a.Edges[1][1].To = a.AddState(false)
		}
		return a
	})
	faulty.Trim = CompletingRuns
	return faulty
}

var families = []struct {
	name  string
	build func(n int) *Network
	size  func(n int) int
}{
	{"shared", func(n int) *Network { return shared(n, request, request) }, func(n int) int { return 2 * n }},
	{"hub", hub, func(n int) int { return 4 * n }},
	{"scatter", scatter, func(n int) int { return 4 * n }},
	{"optional", optional, func(n int) int { return 2 * n }},
	{"haggle", func(n int) *Network { return shared(n, haggle, haggle) }, func(n int) int { return 4 * n }},
	{"blocks", blocksInBlocks, func(n int) int { return 2*n + 2*n/5 }},
	{"faulty", faulty, func(n int) int { return 4*n - 1 }},
}

func TestWideFamiliesFactorWithEachMessageOnce(t *testing.T) {
	r := rand.New(rand.NewPCG(12, 6))
	for _, family := range families {
		t.Run(family.name, func(t *testing.T) {
			n := family.build(20)
			found := factor(t, n)
			require.Equal(t, family.size(20), size(found))
			require.Equal(t, dump(found), dump(factor(t, shuffled(r, n))))

			difference, err := CompareRuns(Budget{}, n, shuffled(r, n), Equal)
			require.NoError(t, err)
			require.Nil(t, difference)

			other := n.Relabel(func(l Label) Label {
				if l == 43 {
					return Tau
				}
				return l
			})
			difference, err = CompareRuns(Budget{}, other, n, Included)
			require.NoError(t, err)
			require.NotNil(t, difference)
			requireTrue(t, difference, factor(t, other), found)
		})
	}
}

func requests(n int) (branches []*Nested) {
	for i := range n {
		branches = append(branches, Flat(request(Label(4*i))))
	}
	return branches
}

func TestWideBlocksOfUnusualKindsFactor(t *testing.T) {
	beside := func(extra ...*Nested) *Nested { return Interleave(append(requests(20), extra...)...) }
	one := func(labels ...Label) *Nested { return Flat(line(labels...)) }
	// Two branches that may not both be at their middle are neither parallel nor ordered.
	exclusive := product(line(100, 101, 102), line(103, 104, 105))
	exclusive.Edges[2*4+2] = nil
	exclusive = minimal(t, exclusive.Completing())
	repeating := compose(t, trailing, one(100), one(101))
	for name, n := range map[string]*Nested{
		"a branch that never ends":   beside(compose(t, forever, one(100, 101))),
		"an endless loop":            compose(t, forever, beside()),
		"a loop with no step back":   compose(t, trailing, beside(), beside()),
		"a trailing loop":            compose(t, line(0, 1), beside(repeating), one(102)),
		"a message in three":         beside(one(100, 110), one(101, 110), one(102, 110)),
		"a message before and in it": compose(t, line(0, 1), one(0), beside()),
		"a part that stays flat":     beside(Flat(exclusive)),
		"optional branches":          beside(compose(t, maybe, one(100)), compose(t, maybe, one(101))),
		"an inclusive one in a loop": compose(t, loop, Some(requests(20)...), one(100)),
	} {
		t.Run(name, func(t *testing.T) {
			found := factor(t, n.Network())
			require.LessOrEqual(t, size(found), size(n))
			difference, err := Compare(Budget{}, n, found, Equal)
			require.NoError(t, err)
			require.Nil(t, difference)
		})
	}
}

func TestWideBlocksThatAreWrittenDifferentlyCompare(t *testing.T) {
	all := requests(20)
	left, right := Some(all[:10]...), Some(all[10:]...)
	difference, err := Compare(Budget{}, Some(all...), Some(left, right), Equal)
	require.NoError(t, err)
	require.Nil(t, difference)

	difference, err = Compare(Budget{}, Interleave(left, right), Some(all...), Included)
	require.NoError(t, err)
	require.Nil(t, difference)

	difference, err = Compare(Budget{}, Interleave(all...), Interleave(append(all[2:], Some(all[:2]...))...), Equal)
	require.NoError(t, err)
	require.NotNil(t, difference)
	require.Len(t, difference.Run, 2*19)
}

func TestNetworksHonourTheBudget(t *testing.T) {
	_, err := hub(20).Flatten(NewBudget(t.Context(), 1000))
	require.ErrorIs(t, err, ErrLimit)
	_, err = hub(20).Factor(NewBudget(t.Context(), 10))
	require.ErrorIs(t, err, ErrLimit)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err = CompareRuns(NewBudget(ctx, 0), hub(20), hub(20), Equal)
	require.ErrorIs(t, err, context.Canceled)
}

func BenchmarkNetworks(b *testing.B) {
	for _, family := range families {
		for _, width := range []int{20, 40, 100} {
			n := family.build(width)
			other := shuffled(rand.New(rand.NewPCG(1, 1)), n)
			measure := func(name string, work func() error) {
				b.Run(fmt.Sprintf("%s/%d/%s", family.name, width, name), func(b *testing.B) {
					b.ReportAllocs()
					for b.Loop() {
						require.NoError(b, work())
					}
				})
			}
			measure("reach", func() error { return network.Explore(n.symbolic(), Budget{}.Check).Err() })
			measure("factor", func() error {
				_, err := n.Factor(Budget{})
				return err
			})
			measure("compare", func() error {
				_, err := CompareRuns(Budget{}, n, other, Equal)
				return err
			})
		}
	}
}
