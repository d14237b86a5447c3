package executor

import (
	"regexp"
	"slices"
	"strings"
)

// An ending is a further step at the end of a run that does not complete. It is written ">:" and then either "endless",
// if messages go on for ever, or some facts with commas between: "shop-unfinished" for a pool that never comes to rest,
// and "shop-unread-order" for a message that it never takes.
const endless = "endless"

func ending(facts []string) *message {
	if slices.Contains(facts, endless) {
		facts = []string{endless}
	}
	slices.Sort(facts)
	return &message{name: strings.Join(slices.Compact(facts), ",")}
}

func unfinished(pool string) string { return normalised(pool) + "-unfinished" }

func unread(pool, name string) string { return normalised(pool) + "-unread-" + normalised(name) }

// AllRuns gives the order of the sends in all runs. One that does not complete has an ending wherever nothing new is
// sure to happen any more. isWhole is false if the search met a bound, beyond which runs and endings are missing.
func (o *Outcome) AllRuns() (runs *Runs, isWhole bool) {
	g := o.graph.withEndings(func(last []*vertex) (facts []string) {
		for _, v := range last {
			for _, e := range v.edges {
				if e.isReliable() && e.message != nil {
					facts = append(facts, endless)
				}
			}
		}
		for _, l := range last[0].queued {
			facts = append(facts, unread(l.to, l.name))
		}
		for i, p := range o.system.pools {
			if !slices.ContainsFunc(last, func(v *vertex) bool { return p.rests(v.states[i]) }) {
				facts = append(facts, unfinished(p.name))
			}
		}
		return facts
	})
	return g.runs(slices.Repeat([]bool{true}, len(g)), sendOf), !o.graph.isCut()
}

// withEndings adds an ending to each vertex that all its reliable paths can come back to, unless one of those completes
// or meets a bound. factsOf gets the vertices of these paths.
func (g graph) withEndings(factsOf func(last []*vertex) []string) graph {
	ended := append(slices.Clone(g), &vertex{complete: true})
	reliable := g.predecessors(edge.isReliable)
	settled := g.reaching(reliable, func(v *vertex) bool { return v.complete || v.cut })
	// A breadth-first search finds the last vertices late, and each that is found settles all that lead to it.
	for i := range slices.Backward(g) {
		if settled[i] {
			continue
		}
		leadsHere := make([]bool, len(g))
		leadsHere[i] = true
		spread(leadsHere, reliable)
		ahead := g.ahead(i)
		isLast := !slices.ContainsFunc(ahead, func(j int) bool { return !leadsHere[j] })
		if !isLast {
			settled[i] = true
			continue
		}
		var last []*vertex
		for _, j := range ahead {
			last = append(last, g[j])
		}
		step := edge{to: len(g), action: send, message: ending(factsOf(last))}
		for _, j := range ahead {
			ended[j] = &vertex{edges: append(slices.Clone(g[j].edges), step)}
		}
		for j, leads := range leadsHere {
			settled[j] = settled[j] || leads
		}
	}
	return ended
}

// ahead lists the vertices that reliable paths from one get to, with itself.
func (g graph) ahead(from int) []int {
	found, seen := []int{from}, map[int]bool{from: true}
	for i := 0; i < len(found); i++ {
		for _, e := range g[found[i]].edges {
			if e.isReliable() && !seen[e.to] {
				seen[e.to] = true
				found = append(found, e.to)
			}
		}
	}
	return found
}

// ChoreographyWithEndings is [Choreography] with the endings that the names of the stuck ends state.
func ChoreographyWithEndings(content []byte) (*Runs, error) {
	s, err := choreographyOf(content)
	if err != nil {
		return nil, err
	}
	// A stuck end keeps its token, as a join does that waits for a flow from nowhere.
	var ends []*node
	for _, n := range s.pools[0].nodes {
		if n.is("stuck") {
			ends = append(ends, n)
			n.kind = parallelGateway
			n.incoming = append(n.incoming, n.entry)
		}
	}
	g := s.search()
	if g.isCut() {
		return nil, ErrBeyond
	}
	g = g.withEndings(func(last []*vertex) (facts []string) {
		for _, end := range ends {
			if slices.ContainsFunc(end.incoming, last[0].states[0].marking.has) {
				facts = append(facts, factsIn(end.get("name"))...)
			}
		}
		return facts
	})
	return g.runs(slices.Repeat([]bool{true}, len(g)), sendOf), nil
}

var (
	sentence = regexp.MustCompile(`[:.] ([^.:]+?) (waits|cannot go on|loops|never reads|sends)((?:"[^"]*"|[^."])*)`)
	quoted   = regexp.MustCompile(`"([^"]*)"`)
)

// factsIn reads the name of a stuck end.
func factsIn(name string) (facts []string) {
	for _, said := range sentence.FindAllStringSubmatch(name, -1) {
		switch pool, verb, rest := said[1], said[2], said[3]; verb {
		case "sends":
			facts = append(facts, endless)
		case "never reads":
			for _, label := range quoted.FindAllStringSubmatch(rest, -1) {
				facts = append(facts, unread(pool, label[1]))
			}
		default:
			facts = append(facts, unfinished(pool))
		}
	}
	return facts
}
