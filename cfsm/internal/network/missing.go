package network

import (
	"errors"
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/internal/mdd"
)

// ErrUndecided says that inclusion could be neither proved nor refuted.
var ErrUndecided = errors.New("inclusion of runs is undecided")

// Gap says that after Run only the first of two networks can take Next, or can end if Next is Silent.
type Gap struct {
	Run  []int
	Next int
}

const (
	// quickSteps is how far the plain search goes for the sake of a shortest gap, and lastSteps how far it goes when
	// nothing else decides. A step rebuilds two diagrams, so these are milliseconds and seconds.
	quickSteps = 1 << 8
	lastSteps  = 1 << 15
	// maxJointMoves is reached when some 300 moves on each side have one label.
	maxJointMoves = 100_000
)

// Missing returns nil if b has every run and every complete run of a, else a gap. A network without any run counts as
// one that has only the empty run, and cannot end. See [mdd.New] for check.
func Missing(a, b Network, check func(states int) error) (*Gap, error) {
	g, err := newGame(a, b, check)
	if err != nil {
		return nil, err
	}
	gap, decided := g.decide()
	switch {
	case g.Err() != nil:
		return nil, g.Err()
	case !decided:
		return nil, ErrUndecided
	}
	return gap, nil
}

func (g *game) decide() (gap *Gap, decided bool) {
	if g.plainlyWon() {
		return nil, true
	}
	g.refine(func() bool { return !g.won() })
	if g.won() {
		return nil, true
	}
	if gap, decided = g.search(quickSteps); decided {
		return gap, true
	}
	if gap = g.replay(g.suspect()); gap != nil {
		return gap, true
	}
	g.refine(func() bool { return false })
	if gap = g.replay(g.suspect()); gap != nil {
		return gap, true
	}
	return g.search(lastSteps)
}

// outcome is where a run leads in both networks.
type outcome struct{ first, second mdd.Set }

func (g *game) start() outcome { return outcome{g.first.Start(), g.second.Start()} }

func (g *game) step(from outcome, label int) outcome {
	return outcome{g.first.Step(from.first, label), g.second.Step(from.second, label)}
}

// inspect lists which of the labels the first network offers, or returns a gap whose Run is left to the caller.
func (g *game) inspect(at outcome, labels []int) (offered []int, gap *Gap) {
	offered = g.first.Next(at.first, labels)
	answered := g.second.Next(at.second, offered)
	for i, label := range offered {
		if i == len(answered) || answered[i] != label {
			return nil, &Gap{Next: label}
		}
	}
	if g.Meets(at.first, g.first.Final) && !g.Meets(at.second, g.second.Final) {
		return nil, &Gap{Next: Silent}
	}
	return offered, nil
}

// replay returns the first gap along a run.
func (g *game) replay(run []int) *Gap {
	labels := g.first.Labels()
	at := g.start()
	for i := 0; ; i++ {
		if _, gap := g.inspect(at, labels); gap != nil {
			gap.Run = run[:i]
			return gap
		}
		if i == len(run) {
			return nil
		}
		at = g.step(at, run[i])
	}
}

// search goes breadth first through the outcomes of all runs, for at most so many steps.
func (g *game) search(steps int) (gap *Gap, decided bool) {
	type visit struct {
		outcome
		parent, label int
	}
	labels := g.first.Labels()
	visits := []visit{{outcome: g.start()}}
	seen := map[outcome]bool{g.start(): true}
	for i := 0; i < len(visits); i++ {
		offered, gap := g.inspect(visits[i].outcome, labels)
		if gap != nil {
			for ; i > 0; i = visits[i].parent {
				gap.Run = append(gap.Run, visits[i].label)
			}
			slices.Reverse(gap.Run)
			return gap, true
		}
		if steps -= len(offered); steps < 0 {
			return nil, false
		}
		for _, label := range offered {
			if next := g.step(visits[i].outcome, label); !seen[next] {
				seen[next] = true
				visits = append(visits, visit{next, i, label})
			}
		}
	}
	return nil, true
}
