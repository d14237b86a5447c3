package instances

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collab"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collect"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/diag"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/names"
)

// Explain tells how the markers were taken.
func (p *Plan) Explain(log *diag.Log) {
	for _, pool := range p.pools {
		p.explainPool(log, pool)
	}
	for _, a := range p.activities {
		if a.Loop.Multiple() && a.Cardinality > 0 && a.constant == 0 {
			log.About(diag.Approximation, a.Origin,
				"has %d instances, which is too many to play. It is checked like one without a number.", a.Cardinality)
		}
		if a.class.ranked && a.constant > 0 && a.constant != a.Cardinality {
			log.About(diag.Approximation, a.Origin, "has %d instances, and is checked with %d. "+
				"The numbers of this exchange are too high to play, so only their order is kept.",
				a.Cardinality, a.constant)
		}
		if !a.Loop.Multiple() {
			log.About(diag.Assumption, a.Origin,
				"has a loop marker. It is taken to run once for each instance of %s.", a.peers[0].Role)
		}
	}
}

func (p *Plan) explainPool(log *diag.Log, pool *collab.Pool) {
	c := p.classOf[pool]
	switch {
	case !pool.Multiple:
	case p.sharing[pool]:
		log.Add(diag.Approximation, pool.Origin,
			"The pool %s stands for several parties, and shares a decision. One is analysed.", pool.Role)
	case c == nil, p.isStartedOnce(c):
		log.Add(diag.Assumption, pool.Origin, "The pool %s stands for several parties, but no multi-instance activity "+
			"talks to it. They are taken to act as one.", pool.Role)
	case c.least > maxSideBySide:
		log.Add(diag.Approximation, pool.Origin,
			"The pool %s has at least %d instances, which is too many to play. Up to %d are checked.",
			pool.Role, c.least, samples)
	}
	if c == nil || c.size(samples) == 1 {
		return
	}
	ExplainCorrelation(log, pool)
	for _, other := range p.pools {
		talks := func(m *collab.Message) bool {
			return m.From == pool && m.To == other && !p.Opens(m) || m.From == other && m.To == pool
		}
		if slices.ContainsFunc(p.messages.All, talks) && p.TreatsAsOne(other, pool) {
			log.Add(diag.Assumption, other.Origin, "%s has no multi-instance activity towards %s. "+
				"It is taken to exchange each message with every instance.", other.Role, pool.Role)
		}
	}
}

// ExplainCorrelation tells what is assumed of a pool whose instances run side by side.
func ExplainCorrelation(log *diag.Log, pool *collab.Pool) {
	log.Add(diag.Assumption, pool.Origin, "Several instances of %s can run at once. Correlation is taken to be right: "+
		"a reply reaches the instance that asked, and any other message one that waits for it.", pool.Role)
}

// HasNumbers tells whether the sizings give the pool more than one instance.
func (p *Plan) HasNumbers(pool *collab.Pool) bool {
	return p.classOf[pool] != nil && p.classOf[pool].size(samples) > 1
}

// ExplainTurns tells why a pool that can be started again serves its starts one after another.
func (p *Plan) ExplainTurns(log *diag.Log, pool *collab.Pool) {
	switch reason := p.starts[pool].inTurn; reason {
	case "":
	case TakesItLater:
		log.Add(diag.Assumption, pool.Origin, "%s also receives its start message later on. "+
			"While it runs, that message is taken to be for the running instance, and to start no other.", pool.Role)
	default:
		log.Add(diag.Approximation, pool.Origin,
			"%s can be started more than once. Its instances are taken to run one after another, because %s.",
			pool.Role, reason)
	}
}

// ExplainSamples tells which numbers a verdict covers, given how many of the sizings were checked.
func (p *Plan) ExplainSamples(log *diag.Log, checked int) {
	sizings := p.Sizings()
	for _, c := range p.classes {
		var numbers []string
		for _, s := range sizings[:checked] {
			numbers = collect.AppendNew(numbers, strconv.Itoa(c.size(s.sample)))
		}
		allChecked := !c.isSampled() && c.size(sizings[checked-1].sample) == c.most
		isFree := func(a *activity) bool { return a.constant == 0 }
		if allChecked {
			continue
		}
		at := cmp.Or(collect.Find(c.activities, isFree), c.activities[0]).Origin
		subject := names.Describe(at)
		if len(c.pools) > 0 {
			at, subject = c.pools[0].Origin, string(c.pools[0].Role)
		}
		log.Add(diag.BoundReached, at, "No error was found with %s of %s, but there is no proof for other numbers. "+
			"If the number is fixed, give it as a loopCardinality.", Count(numbers...), subject)
	}
}

// Count is "1 instance" or "1, 2 or 3 instances".
func Count(numbers ...string) string {
	last := numbers[len(numbers)-1]
	switch {
	case last == "1":
		return "1 instance"
	case len(numbers) == 1:
		return last + " instances"
	}
	return strings.Join(numbers[:len(numbers)-1], ", ") + " or " + last + " instances"
}
