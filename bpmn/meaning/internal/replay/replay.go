package replay

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collect"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/tokennet"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// Pool is a modelled pool.
type Pool struct {
	Role cfsm.Role
	Net  *tokennet.Net
	// Passive says that only messages and signals start it.
	Passive bool
}

// Claim is that a diagram shows the conversation of some pools.
type Claim struct {
	Pools []Pool
	// Unattached lists the messages that no step sends or receives.
	Unattached []cfsm.Interaction
	Diagram    *tokennet.Net
	// Messages lists those of the pools, and Names what the diagram calls each.
	Messages, Names []cfsm.Interaction
	// Crossing says that the diagram shows the order of the sends, Partial that it shows only runs that complete, and
	// Cut that it leaves out what follows a pile of tokens.
	Crossing, Partial, Cut bool
	// Loose says that the nets have runs which the pools lack, as those with instances side by side do.
	Loose bool
	// Standstills lists the labels of the diagram's messages that stand for stuck ends. With any, the diagram claims
	// to have the runs that do not complete too: all of them, unless it is Bounded to few waiting messages.
	Standstills []cfsm.Label
	Bounded     bool
}

// ErrRefuted is wrapped by the error that names a run which only one side has.
var ErrRefuted = errors.New("the diagram does not have the runs of the pools")

// Check returns nil unless it finds a run that refutes the claim, or the budget's context ends.
func Check(budget lts.Budget, claim Claim) error {
	c := newChecker(budget, claim)
	shownChecked, playedChecked, err := c.compareAll()
	if err == nil && !shownChecked {
		err = c.followDiagram()
	}
	if err == nil && !playedChecked && c.exact {
		err = c.followPools()
	}
	return err
}

type checker struct {
	Claim
	alphabet
	budget  lts.Budget
	diagram *troupe
	// players have only runs that the diagram must show. listeners have all that it may show.
	players   *troupe
	listeners []*net
	// exact is false if the players have more runs than the pools. connected says that they are one group.
	exact, connected bool
	// stuck marks the labels of the stuck ends.
	stuck map[lts.Label]bool
}

func newChecker(budget lts.Budget, claim Claim) *checker {
	c := &checker{Claim: claim, budget: budget, exact: !claim.Cut && !claim.Loose}
	c.stuck = map[lts.Label]bool{}
	c.labels = map[cfsm.Interaction]lts.Label{}
	original := map[[3]string]cfsm.Interaction{}
	for i, name := range claim.Names {
		original[spelling(name)] = claim.Messages[i]
	}
	c.diagram = newTroupe([]*net{netOf(claim.Diagram, func(name cfsm.Interaction) lts.Label {
		if message, known := original[spelling(name)]; known {
			return c.label(message)
		}
		c.stuck[c.label(name)] = slices.Contains(claim.Standstills, name.Label)
		return c.label(name)
	})}, nil)

	awaited := map[lts.Label]bool{}
	for _, pool := range claim.Pools {
		c.listeners = append(c.listeners, poolNet(pool, &c.alphabet))
		for i := range pool.Net.Moves {
			switch a := pool.Net.Action(i); a.Kind {
			case cfsm.Send:
				awaited[c.label(a.Message)] = !a.Open
			case cfsm.Agree, cfsm.Catch:
				c.exact = false
			default:
			}
		}
	}
	for _, message := range claim.Unattached {
		c.listeners = append(c.listeners, sendOnce(message, &c.alphabet))
	}
	c.connected = c.isConnected(awaited)
	players := slices.Clone(c.listeners)
	if claim.Crossing {
		for i, n := range c.listeners {
			c.listeners[i] = n.buffered(&c.alphabet, false)
			// Of several groups, some may be drawn with their synchronous runs.
			if c.connected {
				players[i] = n.buffered(&c.alphabet, true)
			}
		}
	}
	c.players = newTroupe(players, awaited)
	return c
}

// isConnected tells whether the diagram's messages link all pools.
func (c *checker) isConnected(awaited map[lts.Label]bool) bool {
	groups := collect.Partition[cfsm.Role]{}
	for label := range c.diagram.nets[0].byLabel {
		if awaited[label] {
			groups.Union(c.messages[label].From, c.messages[label].To)
		}
	}
	return collect.All(c.Pools, func(p Pool) bool { return groups.Find(p.Role) == groups.Find(c.Pools[0].Role) })
}

// compareAll compares all runs if they are few, and tells whether that has settled those of the diagram and those of
// the pools.
func (c *checker) compareAll() (shownChecked, playedChecked bool, err error) {
	// Each message adds about three states, even without any concurrency.
	if c.Cut || len(c.listeners) > maxNets || 3*len(c.messages) > maxStates {
		return false, false, nil
	}
	shown := c.diagram.graph()
	if shown == nil {
		return false, false, nil
	}
	played := c.players.graph()
	if played == nil {
		return false, false, nil
	}
	budget := c.budget.AtMost(maxStates)
	if !c.Crossing {
		r, err := excess(budget, shown, endingInSilence(played))
		if r != nil {
			return false, false, c.refutation("the pools cannot follow", *r)
		}
		shownChecked = err == nil
	}
	if played, err = played.Minimal(budget); err != nil || !c.exact {
		return shownChecked, false, c.budget.Check(0)
	}
	// Beside an endless group, a run of another would count although it has come to a dead end.
	switch {
	case c.showsAll():
	case c.Partial || !c.connected:
		played = played.Completing()
	default:
		played = played.Live()
	}
	r, err := excess(budget, played, shown)
	if r != nil {
		return false, false, c.refutation("it lacks", *r)
	}
	return shownChecked, err == nil, c.budget.Check(0)
}

// showsAll tells whether the diagram must have each beginning of a run, whatever comes of it.
func (c *checker) showsAll() bool { return len(c.Standstills) > 0 && !c.Bounded }

// followDiagram lets each pool follow its share of some runs of the diagram.
func (c *checker) followDiagram() error {
	takesPart := map[lts.Label][]int{}
	mustEnd := make([]bool, len(c.listeners))
	for i, n := range c.listeners {
		mustEnd[i] = !c.Cut && (c.Partial || !n.mayIdle())
		for label := range n.byLabel {
			takesPart[label] = append(takesPart[label], i)
		}
	}
	done := map[string]bool{}
	for r := range c.diagram.walks(c.budget) {
		shares := make([][]lts.Label, len(c.listeners))
		for _, label := range r.labels {
			if c.stuck[label] {
				r.complete = false
				continue
			}
			if takesPart[label] == nil {
				return c.refutation("no pool has all messages of", r)
			}
			for _, i := range takesPart[label] {
				shares[i] = append(shares[i], label)
			}
		}
		for i, n := range c.listeners {
			share := run{labels: shares[i], complete: r.complete && mustEnd[i]}
			key := share.key(i)
			if !done[key] && n.follow(c.budget, share) == refused {
				return c.refutation(string(n.role)+" cannot follow", share)
			}
			done[key] = true
			if err := c.budget.Check(0); err != nil {
				return err
			}
		}
	}
	return c.budget.Check(0)
}

// followPools lets the diagram follow some runs of the pools.
func (c *checker) followPools() error {
	for r := range c.players.walks(c.budget) {
		if (r.complete || c.showsAll()) && c.diagram.nets[0].follow(c.budget, r) == refused {
			return c.refutation("it lacks", r)
		}
		if err := c.budget.Check(0); err != nil {
			return err
		}
	}
	return c.budget.Check(0)
}

func (c *checker) refutation(problem string, r run) error {
	var steps []string
	for _, label := range r.labels {
		steps = append(steps, c.messages[label].String())
	}
	if r.complete {
		steps = append(steps, "the end")
	}
	return fmt.Errorf("%w: %s the run %s", ErrRefuted, problem, strings.Join(steps, ", "))
}
