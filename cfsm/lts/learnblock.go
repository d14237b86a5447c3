package lts

import (
	"cmp"
	"maps"
	"reflect"
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/internal/mdd"
	"github.com/bpmnchor/bpmnchor/cfsm/internal/modular"
)

// block learns the runs of a block from a set, but for the empty one.
func (l *learner) block(m *modular.Module, start mdd.Set) (piece, error) {
	if m.Kind == modular.Prime {
		return l.inOrder(m, start)
	}
	return l.sideBySide(m, start)
}

// offering picks the modules that can take a label from a set.
func (l *learner) offering(modules []*modular.Module, at mdd.Set) []*modular.Module {
	var labels []int
	for _, m := range modules {
		labels = append(labels, m.Members...)
	}
	slices.Sort(labels)
	next := l.Next(at, labels)
	return slices.DeleteFunc(slices.Clone(modules), func(m *modular.Module) bool {
		return len(without(m.Members, next)) == len(m.Members)
	})
}

// optional tells whether a block can reach its exit without this branch, after at least one step from a set.
func (l *learner) optional(branch *modular.Module, at mdd.Set) bool {
	return !l.linear && l.Meets(l.Step(at, without(branch.Parent.Members, branch.Members)...), l.ending(branch))
}

// sideBySide learns each branch while the others wait.
func (l *learner) sideBySide(m *modular.Module, start mdd.Set) (block piece, err error) {
	g := grouping{learner: l, block: m, start: start, modules: l.offering(m.Children, start)}
	var all []int
	completes := true
	for i, child := range g.modules {
		p, err := l.branch(child, start)
		if err = cmp.Or(err, l.Err()); err != nil {
			return block, err
		}
		if err := p.tidy(l.budget); err != nil {
			return block, err
		}
		all = append(all, i)
		g.branches = append(g.branches, p.Nested)
		g.needed = append(g.needed, !l.optional(child, start))
		block.sample = append(block.sample, p.sample...)
		completes = completes && (p.sample != nil || !g.needed[i])
	}
	if !completes {
		block.sample = nil
	}
	if len(all) == 1 {
		block.Nested = oneBlock(g.branches, Shape{})
		return block, nil
	}
	block.Nested, err = g.arrange(all)
	return block, err
}

// inOrder learns the branches one after another. Of two that are not concurrent, the one that came first is before
// the other.
func (l *learner) inOrder(m *modular.Module, at mdd.Set) (block piece, err error) {
	var done []*modular.Module
	var branches []*Nested
	todo := slices.Clone(m.Children)
	for ready := l.offering(todo, at); len(ready) > 0; ready = l.offering(todo, at) {
		child, p, err := l.earliest(ready, at)
		if err != nil {
			return block, err
		}
		p.Final[0] = l.optional(child, at) || len(done) > 0 && !l.linear && l.Meets(at, l.ending(child))
		if err := p.tidy(l.budget); err != nil {
			return block, err
		}
		branches = append(branches, p.Nested)
		done = append(done, child)
		todo = slices.DeleteFunc(todo, func(other *modular.Module) bool { return other == child })
		block.sample = append(block.sample, p.sample...)
		at = l.play(at, p.sample)
	}
	block.Nested = Ordered(branches, l.directOrder(done))
	return block, l.Err()
}

// earliest learns a ready branch that passes over no other. One that is ready only because its predecessor is
// optional would.
func (l *learner) earliest(ready []*modular.Module, at mdd.Set) (child *modular.Module, p piece, err error) {
	for _, child = range ready {
		if p, err = l.branch(child, at); err != nil {
			break
		}
		rivals := slices.DeleteFunc(slices.Clone(ready), func(m *modular.Module) bool {
			return m == child || l.beside(m, child)
		})
		if len(rivals) == 0 || len(l.offering(rivals, l.play(at, p.sample))) == len(rivals) {
			break
		}
	}
	return child, p, err
}

// beside tells whether two children of a module are concurrent. Any two of their members tell.
func (l *learner) beside(a, b *modular.Module) bool { return l.concurrent[a.Members[0]][b.Members[0]] }

// directOrder lists for each branch the earlier ones that are not concurrent with it, but for those that are implied.
func (l *learner) directOrder(branches []*modular.Module) [][]int {
	shape := Shape{Before: make([][]int, len(branches))}
	for later := range branches {
		implied := make([]bool, later)
		for earlier := later - 1; earlier >= 0; earlier-- {
			if implied[earlier] || l.beside(branches[earlier], branches[later]) {
				continue
			}
			shape.Before[later] = append(shape.Before[later], earlier)
			for _, i := range shape.predecessors(earlier) {
				implied[i] = true
			}
		}
	}
	return shape.Before
}

// internBlock returns n's label for the one block of another automaton, and adds the block if n has none like it.
func (n *Nested) internBlock(other *Nested) Label {
	own := other.Edges[0][0].Label
	branches, shape := other.Blocks[own], other.Shapes[own]
	for i := range len(n.Blocks) {
		label := Open.Of(i)
		if reflect.DeepEqual(n.Blocks[label], branches) && reflect.DeepEqual(n.Shapes[label], shape) {
			return label
		}
	}
	return n.addBlock(branches, shape)
}

// tidy minimises n, and writes an inclusive block that can be skipped as a parallel block of optional branches.
func (n *Nested) tidy(budget Budget) error {
	if err := n.minimise(budget); err != nil || len(n.Shapes) == 0 {
		return err
	}
	tidied := &Automaton{Edges: slices.Clone(n.Edges), Final: slices.Clone(n.Final)}
	for s, edges := range n.Edges {
		for i, e := range edges {
			if !n.Shapes[e.Label].Some || n.Final[s] != n.Final[e.To] ||
				!slices.Equal(slices.Concat(edges[:i], edges[i+1:]), n.Edges[e.To]) {
				continue
			}
			var branches []*Nested
			for _, branch := range n.Blocks[e.Label] {
				optional := branch.orNothing()
				if err := optional.tidy(budget); err != nil {
					return err
				}
				branches = append(branches, optional)
			}
			tidied.Edges[s] = []Edge{{n.internBlock(oneBlock(branches, Shape{})), e.To}}
			tidied.Final[s] = false
		}
	}
	n.Automaton = tidied
	*n = *n.splice(func(Label) *Nested { return nil }) // drops the blocks that no edge has
	return n.minimise(budget)
}

// orNothing adds the empty run to the complete runs.
func (n *Nested) orNothing() *Nested {
	out := &Nested{Automaton: &Automaton{}, Blocks: maps.Clone(n.Blocks), Shapes: maps.Clone(n.Shapes)}
	for copied := range n.Len() + 1 { // state 0 is copied twice, since edges may lead back to it
		s := max(copied-1, 0)
		out.AddState(copied == 0 || n.Final[s])
		for _, e := range n.Edges[s] {
			out.AddEdge(copied, e.Label, e.To+1)
		}
	}
	return out
}
