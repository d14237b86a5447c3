package mdd

import (
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

const variables, values, states = 4, 3, 81

func unlimited(int) error { return nil }

func decode(n int) []int { return []int{n % 3, n / 3 % 3, n / 9 % 3, n / 27} }

// naive is a set as a table.
type naive [states]bool

func naiveWhere(holds func(s int) bool) (set naive) {
	for s := range set {
		set[s] = holds(s)
	}
	return set
}

func (n naive) any(holds func(s int) bool) bool {
	return naiveWhere(func(s int) bool { return n[s] && holds(s) }) != naive{}
}

// system is a random system, with its events as tables.
type system struct {
	*Forest
	events []*Event
	next   [][states]naive // by event and state
	step   [states]naive   // by any event
}

func randomSystem(r *rand.Rand) *system {
	y := &system{Forest: New(slices.Repeat([]int{values}, variables), r.Perm(variables), unlimited)}
	for range 1 + r.IntN(7) {
		var effects []Effect
		for _, v := range r.Perm(variables)[:1+r.IntN(3)] {
			e := Effect{Variable: v}
			for range 1 + r.IntN(3) {
				e.Steps = append(e.Steps, Step{r.IntN(values), r.IntN(values)})
			}
			effects = append(effects, e)
		}
		var next [states]naive
		for s := range next {
			for t := range states {
				from, to := decode(s), decode(t)
				allowed := true
				for _, e := range effects {
					allowed = allowed && slices.Contains(e.Steps, Step{from[e.Variable], to[e.Variable]})
					from[e.Variable] = to[e.Variable]
				}
				next[s][t] = allowed && slices.Equal(from, to)
				y.step[s][t] = y.step[s][t] || next[s][t]
			}
		}
		y.events = append(y.events, y.Event(effects...))
		y.next = append(y.next, next)
	}
	return y
}

func (y *system) set(n naive) (set Set) {
	for s, in := range n {
		if in {
			set = y.Union(set, y.Single(decode(s)))
		}
	}
	return set
}

func (y *system) table(set Set) naive {
	return naiveWhere(func(s int) bool { return y.Contains(set, decode(s)) })
}

func (y *system) post(n naive) naive {
	return naiveWhere(func(t int) bool { return n.any(func(s int) bool { return y.step[s][t] }) })
}

func (y *system) pre(n naive) naive {
	return naiveWhere(func(s int) bool { return n.any(func(t int) bool { return y.step[s][t] }) })
}

func closure(from, within naive, step func(naive) naive) (set naive) {
	for {
		next := step(set)
		grown := naiveWhere(func(s int) bool { return within[s] && (from[s] || next[s]) })
		if grown == set {
			return set
		}
		set = grown
	}
}

func TestOperationsAgreeWithTables(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	all := naiveWhere(func(int) bool { return true })
	for range 150 {
		y := randomSystem(r)
		few := naiveWhere(func(int) bool { return r.IntN(20) == 0 })
		most := naiveWhere(func(int) bool { return r.IntN(6) > 0 })
		a, b, relation := y.set(few), y.set(most), y.Relation(y.events)
		same := func(want naive, got Set) {
			t.Helper()
			require.Equal(t, want, y.table(got))
			require.Equal(t, y.set(want), got)
		}
		same(naiveWhere(func(s int) bool { return few[s] || most[s] }), y.Union(a, b))
		same(naiveWhere(func(s int) bool { return few[s] && most[s] }), y.Intersection(a, b))
		same(naiveWhere(func(s int) bool { return most[s] && !few[s] }), y.Difference(b, a))
		same(naiveWhere(func(s int) bool { return most[s] && s%3 != 1 }), y.Where(b, Condition{0, []int{0, 2}}))
		require.InDelta(t, states, y.Count(b)+y.Count(y.Difference(y.All(), b)), 0)
		require.Equal(t, few.any(func(s int) bool { return s%3 == 1 }), y.Values(a)[0][1])
		same(y.post(few), relation.Image(a))
		same(y.pre(few), relation.Preimage(a))
		same(closure(few, most, y.post), relation.Forward(a, b))
		same(closure(few, most, y.pre), relation.Backward(a, b))
		enables := func(e, s int) bool { return y.next[e][s] != naive{} }
		for e, enabled := range y.Enabled(a, y.events) {
			require.Equal(t, few.any(func(s int) bool { return enables(e, s) }), enabled)
			unmet := naiveWhere(func(s int) bool { return most[s] && enables(0, s) && !enables(e, s) })
			same(unmet, y.Unmet(b, []Demand{{y.events[0], y.events[e : e+1]}}))
		}
		endless := most
		for previous := (naive{}); endless != previous; {
			previous = endless
			before := y.pre(endless)
			endless = naiveWhere(func(s int) bool { return previous[s] && before[s] })
		}
		same(endless, relation.Endless(b))

		mark := y.Nodes()
		y.set(naiveWhere(func(int) bool { return r.IntN(2) == 0 }))
		half := naiveWhere(func(int) bool { return r.IntN(2) == 0 })
		kept := y.set(half)
		grown := y.Nodes()
		y.Release(mark, &kept)
		require.Less(t, y.Nodes(), grown)
		same(half, kept)
		same(most, b)

		start := r.IntN(states)
		one := naiveWhere(func(s int) bool { return s == start })
		bottom := y.table(relation.Bottom(y.set(one)))
		require.True(t, closure(one, all, y.post).any(func(s int) bool { return bottom[s] }))
		require.False(t, bottom.any(func(s int) bool {
			return closure(naiveWhere(func(t int) bool { return t == s }), all, y.post) != bottom
		}))

		path, end := relation.Path(y.set(one), a, b)
		require.Equal(t, closure(few, most, y.pre)[start], end != nil)
		at := y.set(one)
		for _, e := range path {
			at = y.Intersection(y.Image(at, y.events[e]), b)
		}
		require.True(t, end == nil || y.Contains(y.Intersection(at, a), end))
	}
}

// copies explores pairs of variables (i, n+i) that change together.
func copies(n int, order func(touched [][]int) []int, check func(int) error) (*Forest, Set) {
	var touched [][]int
	for i := range n {
		touched = append(touched, []int{i, n + i})
	}
	f := New(slices.Repeat([]int{2}, 2*n), order(touched), check)
	var events []*Event
	for _, pair := range touched {
		events = append(events, f.Event(Effect{pair[0], []Step{{0, 1}}}, Effect{pair[1], []Step{{0, 1}}}))
	}
	return f, f.Relation(events).Forward(f.Single(make([]int, 2*n)), f.All())
}

func TestAGoodOrderStaysSmallAndABadOneStopsAtTheLimit(t *testing.T) {
	limit := errors.New("limit")
	check := func(states int) error {
		if states > 1000 {
			return limit
		}
		return nil
	}
	f, reached := copies(40, func(touched [][]int) []int { return Order(80, touched) }, check)
	require.NoError(t, f.Err())
	require.InDelta(t, 1<<40, f.Count(reached), 0)

	f, _ = copies(40, func([][]int) []int { return Order(80, nil) }, check)
	require.ErrorIs(t, f.Err(), limit)
}
