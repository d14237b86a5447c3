package lts

import (
	"cmp"
	"errors"
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/internal/mdd"
	"github.com/bpmnchor/bpmnchor/cfsm/internal/modular"
	"github.com/bpmnchor/bpmnchor/cfsm/internal/network"
)

// learner guesses a Nested by stepping sets of states, along the modular decomposition of the concurrent labels.
// Without blocks that is the subset construction, and so no guess.
type learner struct {
	*network.Space
	budget     Budget
	limit      int // of states in one automaton; 0 leaves it to the budget
	concurrent [][]bool
	// flat holds the blocks that are given up.
	flat map[*modular.Module]bool
	// linear takes each branch to end just where it has no step, which saves a search for each.
	linear bool
	// careful holds each small branch against its flat automaton.
	careful bool
	// endings and exits remember the results of ending and exit.
	endings, exits map[*modular.Module]mdd.Set
}

// piece is a branch or a block, with a complete run that is not empty. That sample is nil if there is none.
type piece struct {
	*Nested
	sample []int
}

// whole learns all runs. With no tree it learns them flat.
func (l *learner) whole(root *modular.Module) (*Nested, error) {
	l.endings, l.exits = map[*modular.Module]mdd.Set{}, map[*modular.Module]mdd.Set{}
	start := l.Start()
	if start == mdd.Empty {
		return Flat(&Automaton{}), l.Err()
	}
	var blocks []*modular.Module
	if root == nil {
		root = &modular.Module{Members: l.Labels()}
	} else {
		blocks = l.blocksIn(root)
	}
	p, err := l.automaton(root, blocks, start, l.limit)
	if err != nil {
		return nil, err
	}
	p.Final[0] = l.Meets(start, l.Final)
	return p.Nested, cmp.Or(l.Err(), p.tidy(l.budget))
}

// blocksIn lists the blocks that are edges of a module's automaton.
func (l *learner) blocksIn(m *modular.Module) []*modular.Module {
	parts := []*modular.Module{m}
	if m.Kind == modular.Edgeless {
		parts = slices.Clone(m.Children)
	}
	return slices.DeleteFunc(parts, func(p *modular.Module) bool { return p.Kind == modular.Leaf || l.flat[p] })
}

// stage is a state of an automaton that is being learned.
type stage struct {
	set mdd.Set
	// block is the one that led here if it can still take the trailing labels, such as those of a loop at its end.
	block    Label
	trailing []int
	sample   []int // of the edge that led here
	parent   int
}

// automaton learns what the labels of a module do from a set, while all other labels wait. No edge leads to state 0,
// and the caller decides whether that is final.
func (l *learner) automaton(m *modular.Module, blocks []*modular.Module, start mdd.Set, limit int) (piece, error) {
	out := &Nested{Automaton: &Automaton{}}
	out.AddState(false)
	stages := []stage{{set: start}}
	number := map[string]int{}
	samples := map[Label][]int{}
	for s := 0; s < len(stages); s++ {
		if err := cmp.Or(l.Err(), l.budget.Check(len(stages))); err != nil {
			return piece{}, err
		}
		if limit > 0 && len(stages) > limit {
			return piece{}, ErrLimit
		}
		at := stages[s]
		link := func(label Label, to stage) {
			key := string(appendKey(nil, append([]int{int(to.set), int(to.block)}, to.trailing...)))
			if _, known := number[key]; !known {
				number[key] = out.AddState(false)
				to.parent = s
				stages = append(stages, to)
			}
			out.AddEdge(s, label, number[key])
		}
		next := l.Next(at.set, m.Members)
		for _, b := range blocks {
			rest := without(next, b.Members)
			offered := without(next, rest)
			next = rest
			if len(without(offered, at.trailing)) == 0 {
				continue
			}
			label := at.block // its trailing labels would blur a second look at it
			if len(without(offered, at.trailing)) == len(offered) {
				p, err := l.block(b, at.set)
				if err != nil {
					return piece{}, err
				}
				label = out.internBlock(p.Nested)
				samples[label] = p.sample
			}
			link(label, l.after(out, label, at.set, samples[label]))
		}
		for _, label := range next {
			link(Label(label), stage{set: l.Step(at.set, label), sample: []int{label}})
		}
		out.Final[s] = s > 0 && l.ends(m, at.set, len(out.Edges[s]) == 0)
	}
	var sample []int
	for s := slices.Index(out.Final, true); s > 0; s = stages[s].parent {
		sample = slices.Concat(stages[s].sample, sample)
	}
	return piece{out, sample}, nil
}

// after returns the stage that follows a block of n. One sample stands for all of the block's complete runs.
func (l *learner) after(n *Nested, block Label, from mdd.Set, sample []int) stage {
	if sample == nil {
		return stage{}
	}
	to := stage{set: l.play(from, sample), sample: sample}
	trailing, _, _ := oneBlock(n.Blocks[block], n.Shapes[block]).After(asLabels(sample))
	for _, label := range trailing {
		to.block = block
		to.trailing = append(to.trailing, int(label))
	}
	return to
}

func (l *learner) play(from mdd.Set, run []int) mdd.Set {
	for _, label := range run {
		from = l.Step(from, label)
	}
	return from
}

// without returns the labels that are not among others, which are in order.
func without(labels, others []int) []int {
	return slices.DeleteFunc(slices.Clone(labels), func(label int) bool {
		_, found := slices.BinarySearch(others, label)
		return found
	})
}

// ends tells whether a module's automaton may end at a set. stuck says that it has no edge there.
func (l *learner) ends(m *modular.Module, at mdd.Set, stuck bool) bool {
	// Where nothing ever follows a block, as in an endless loop round it, there is no ending to go by.
	if m.Parent != nil && (l.linear || l.exit(m.Parent) == mdd.Empty) {
		return stuck && at != mdd.Empty
	}
	return l.Meets(at, l.ending(m))
}

// ending holds the states in which a module's automaton may end. For a branch, those are the states from which the
// other branches alone can get their block to its exit.
func (l *learner) ending(m *modular.Module) mdd.Set {
	if m.Parent == nil {
		return l.Final
	}
	if _, known := l.endings[m]; !known {
		l.endings[m] = l.Reaching(l.exit(m.Parent), without(m.Parent.Members, m.Members))
	}
	return l.endings[m]
}

// exit holds the states in which a block is over: the automaton round it ends, or takes another label.
func (l *learner) exit(block *modular.Module) mdd.Set {
	outer := block.Parent
	if outer == nil || outer.Kind != modular.Edgeless {
		return l.ending(block)
	}
	if _, known := l.exits[block]; !known {
		l.exits[block] = l.Union(l.ending(outer), l.Offering(without(outer.Members, block.Members)))
	}
	return l.exits[block]
}

// branch learns a child of a block, and leaves its state 0 to the caller.
func (l *learner) branch(m *modular.Module, start mdd.Set) (piece, error) {
	// smallBranch is far above the branches that people draw, and takes some milliseconds to reach.
	const smallBranch = 512
	blocks := l.blocksIn(m)
	p, err := l.automaton(m, blocks, start, l.limit)
	if err != nil || !l.careful || len(blocks) == 0 {
		return p, err
	}
	flat, err := l.automaton(m, nil, start, smallBranch)
	if errors.Is(err, ErrLimit) {
		return p, nil
	}
	if err != nil {
		return p, err
	}
	difference, err := Compare(l.budget, flat.Nested, p.Nested, Equal)
	if difference != nil {
		return flat, nil
	}
	return p, err
}
