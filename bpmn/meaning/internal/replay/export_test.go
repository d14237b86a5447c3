package replay

import (
	"math/rand/v2"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// CheckByWalks is Check as it treats large models.
func CheckByWalks(claim Claim) error {
	c := newChecker(lts.Budget{}, claim)
	if err := c.followDiagram(); err != nil || !c.exact {
		return err
	}
	return c.followPools()
}

// Shown lists the messages that the walks over the diagram come to.
func Shown(claim Claim) map[lts.Label]bool {
	shown := map[lts.Label]bool{}
	for r := range newChecker(lts.Budget{}, claim).diagram.walks(lts.Budget{}) {
		for _, label := range r.labels {
			shown[label] = true
		}
	}
	return shown
}

// Trial is a run, with whether a pool's graph has it and whether lazy searches find it.
type Trial struct{ Has, Lazy, Wary bool }

// Trials plays random runs of each small pool, of which every second has a wrong last step.
func Trials(claim Claim, random *rand.Rand) (trials []Trial) {
	for _, pool := range claim.Pools {
		n := poolNet(pool, &newChecker(lts.Budget{}, claim).alphabet)
		for i := range n.moves {
			n.moves[i].follows = false
			unhurried := *n.moves[i].Move
			unhurried.Pace = 0
			n.moves[i].Move = &unhurried
		}
		graph := newTroupe([]*net{n}, nil).graph()
		if graph == nil || len(graph.Alphabet()) == 0 {
			continue
		}
		runs, _ := graph.Minimal(lts.Budget{})
		for range 10 {
			r, has := randomRun(runs, random)
			f := &follower{net: n, run: r, visits: make([]int, len(n.moves))}
			const limit = 100_000
			finds := func(how manner) bool { return f.search(how, limit) == followed }
			trials = append(trials, Trial{has, finds(lazily), finds(warily)})
		}
	}
	return trials
}

func randomRun(runs *lts.Automaton, random *rand.Rand) (r run, has bool) {
	state := 0
	for steps := random.IntN(12); steps > 0 && len(runs.Edges[state]) > 0; steps-- {
		e := runs.Edges[state][random.IntN(len(runs.Edges[state]))]
		r.labels = append(r.labels, e.Label)
		state = e.To
	}
	if random.IntN(2) == 0 {
		r.complete = true
		return r, runs.Final[state]
	}
	alphabet := runs.Alphabet()
	last := alphabet[random.IntN(len(alphabet))]
	r.labels = append(r.labels, last)
	return r, runs.Next(state, last) >= 0
}
