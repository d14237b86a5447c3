package judge

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/bpmnchor/bpmnchor/testdata/executor"
)

// The limits keep a comparison within some tens of milliseconds. Only wide parallel blocks meet them.
const (
	// maxPairs is for the comparison of one pool, which is undecided beyond it.
	maxPairs = 2000
	// maxRuns is how many steps of the broken model get a run through them, and maxConversations how many different
	// conversations of those are tried.
	maxRuns          = 2000
	maxConversations = 100
)

// act is a send or a receive as its pool sees it, such as "!order". The zero value is a hidden step.
type act struct{ pool, text string }

// comparison holds the two models, with the acts that both have.
type comparison struct {
	play
	acts map[executor.Step]act
	// surplus holds the acts that a second token may have caused.
	surplus map[act]bool
	pools   []string
	// toEnd has, for each state of the broken model that can complete, the first step of a shortest way to do so.
	toEnd map[int]executor.Step
}

func (r repair) compare(p play, names identities) *comparison {
	c := &comparison{play: p, acts: map[executor.Step]act{}, surplus: map[act]bool{}, toEnd: waysToEnd(p.before)}
	doubled := r.afterNewJoins(p.after.Messages)
	for _, sends := range []bool{true, false} {
		for m, name := range names {
			a, nodes := act{pool: m.To, text: "?" + name}, func(m *executor.Message) []string { return m.Receivers }
			if sends {
				a, nodes = act{pool: m.From, text: "!" + name}, func(m *executor.Message) []string { return m.Senders }
			}
			hasStep := func(m *executor.Message) bool { return len(nodes(m)) > 0 }
			if slices.ContainsFunc(names.among(p.before, name), hasStep) && len(names.among(p.after, name)) > 0 {
				c.acts[executor.Step{Message: m, Sends: sends}] = a
				c.surplus[a] = c.surplus[a] || overlap(nodes(m), doubled)
				c.pools = append(c.pools, a.pool)
			}
		}
	}
	slices.Sort(c.pools)
	c.pools = slices.Compact(c.pools)
	return c
}

func (c *comparison) actOf(step executor.Step) act {
	step.To = 0
	return c.acts[step]
}

func waysToEnd(space *executor.Space) map[int]executor.Step {
	type arrival struct {
		from int
		step executor.Step
	}
	arrivals := make([][]arrival, len(space.States))
	ways := map[int]executor.Step{}
	var todo []int
	for i, state := range space.States {
		for _, step := range state.Steps {
			arrivals[step.To] = append(arrivals[step.To], arrival{from: i, step: step})
		}
		if state.Complete {
			ways[i] = executor.Step{To: i}
			todo = append(todo, i)
		}
	}
	for ; len(todo) > 0; todo = todo[1:] {
		for _, a := range arrivals[todo[0]] {
			if _, known := ways[a.from]; !known {
				ways[a.from] = a.step
				todo = append(todo, a.from)
			}
		}
	}
	return ways
}

func (c *comparison) canComplete(state int) bool {
	_, can := c.toEnd[state]
	return can
}

// lostConversation describes one that only the broken model completes, or gives "".
func (c *comparison) lostConversation() (lost string, decided bool) {
	if len(c.before.States) == 1 { // no pool ever starts, which is no conversation
		return "", true
	}
	decided = true
	for _, pool := range c.pools {
		lost, isDecided := c.lostBy(pool)
		if lost != "" {
			return lost, true
		}
		decided = decided && isDecided
	}
	for _, old := range c.conversations() {
		if !c.completes(old) {
			return fmt.Sprint(old), true
		}
	}
	return "", decided
}

// lostBy compares all that one pool does in complete runs, by the subset construction on both models at once.
func (c *comparison) lostBy(pool string) (lost string, decided bool) {
	type pair struct {
		before, after []int
		acts          []string
	}
	seen := map[string]bool{}
	for todo := []pair{{before: []int{0}, after: []int{0}}}; len(todo) > 0; todo = todo[1:] {
		p := todo[0]
		before := c.closure(c.before, p.before, pool)
		after := c.closure(c.after, p.after, pool)
		key := fmt.Sprint(before.states, after.states)
		if seen[key] {
			continue
		}
		seen[key] = true
		if before.complete && !after.complete {
			return fmt.Sprint(pool, " ", p.acts), true
		}
		if len(seen) > maxPairs {
			return "", false
		}
		for _, text := range slices.Sorted(maps.Keys(before.next)) {
			next := pair{before: before.next[text], after: after.next[text], acts: append(slices.Clip(p.acts), text)}
			if c.surplus[act{pool: pool, text: text}] {
				next.after = slices.Concat(next.after, p.after)
			}
			if slices.ContainsFunc(next.before, c.canComplete) {
				todo = append(todo, next)
			}
		}
	}
	return "", true
}

// knowledge is the states that a pool cannot tell apart, and where each of its acts leads from them.
type knowledge struct {
	states   []int
	complete bool
	next     map[string][]int
}

func (c *comparison) closure(space *executor.Space, from []int, pool string) knowledge {
	k := knowledge{next: map[string][]int{}}
	seen := make([]bool, len(space.States))
	for todo := slices.Clone(from); len(todo) > 0; todo = todo[1:] {
		if seen[todo[0]] {
			continue
		}
		seen[todo[0]] = true
		k.states = append(k.states, todo[0])
		k.complete = k.complete || space.States[todo[0]].Complete
		for _, step := range space.States[todo[0]].Steps {
			if a := c.actOf(step); a.pool == pool {
				k.next[a.text] = append(k.next[a.text], step.To)
			} else {
				todo = append(todo, step.To)
			}
		}
	}
	slices.Sort(k.states)
	return k
}

// conversation has the acts of each pool, in the order of comparison.pools.
type conversation [][]act

func (c conversation) String() string {
	var text strings.Builder
	for _, acts := range c {
		for i, a := range acts {
			if i == 0 {
				text.WriteString("; " + a.pool)
			}
			text.WriteString(" " + a.text)
		}
	}
	return "[" + strings.TrimPrefix(text.String(), "; ") + "]"
}

// conversations lists those of the shortest complete runs through each step of the broken model.
func (c *comparison) conversations() []conversation {
	var beginnings [][]executor.Step
	wayTo := map[int][]executor.Step{0: nil}
	for i, state := range c.before.States { // they are in the order of a breadth-first search
		for _, step := range state.Steps {
			if !c.canComplete(step.To) {
				continue
			}
			way := append(slices.Clip(wayTo[i]), step)
			beginnings = append(beginnings, way)
			if _, known := wayTo[step.To]; !known {
				wayTo[step.To] = way
			}
		}
	}
	var all []conversation
	seen := map[string]bool{}
	for _, beginning := range spread(beginnings, maxRuns) {
		if found := c.completed(beginning); !seen[found.String()] {
			seen[found.String()] = true
			all = append(all, found)
		}
	}
	return spread(all, maxConversations)
}

// spread picks at most so many items, at even distances.
func spread[T any](items []T, most int) (picked []T) {
	for i := 0; i < len(items); i += (len(items) + most - 1) / most {
		picked = append(picked, items[i])
	}
	return picked
}

// completed is the conversation of a run that begins as given and then ends as soon as it can.
func (c *comparison) completed(run []executor.Step) conversation {
	run = slices.Clone(run)
	for at := run[len(run)-1].To; !c.before.States[at].Complete; at = c.toEnd[at].To {
		run = append(run, c.toEnd[at])
	}
	found := make(conversation, len(c.pools))
	for _, step := range run {
		a := c.actOf(step)
		if i := slices.Index(c.pools, a.pool); i >= 0 {
			found[i] = append(found[i], a)
		}
	}
	return found
}

// completes searches the mended model for a complete run in which each pool acts as in the conversation.
func (c *comparison) completes(old conversation) bool {
	type progress struct {
		state int
		// done has a rune for each pool, which counts its acts.
		done string
	}
	end := make([]rune, len(old))
	for i, acts := range old {
		end[i] = rune(len(acts))
	}
	seen := map[progress]bool{}
	var search func(progress) bool
	// pass goes on in a state with one more act of a pool done, if its next act is a suitable one.
	pass := func(p progress, state, pool int, suits func(act) bool) bool {
		done := []rune(p.done)
		if done[pool] == end[pool] || !suits(old[pool][done[pool]]) {
			return false
		}
		done[pool]++
		return search(progress{state: state, done: string(done)})
	}
	search = func(p progress) bool {
		if seen[p] {
			return false
		}
		seen[p] = true
		if c.after.States[p.state].Complete && p.done == string(end) {
			return true
		}
		for _, step := range c.after.States[p.state].Steps {
			a := c.actOf(step)
			pool := slices.Index(c.pools, a.pool)
			if pool < 0 && search(progress{state: step.To, done: p.done}) ||
				pool >= 0 && pass(p, step.To, pool, func(next act) bool { return next == a }) {
				return true
			}
		}
		for pool := range old {
			if pass(p, p.state, pool, func(next act) bool { return c.surplus[next] }) {
				return true
			}
		}
		return false
	}
	return search(progress{done: string(make([]rune, len(old)))})
}
