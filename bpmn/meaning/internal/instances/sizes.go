package instances

import (
	"cmp"
	"math"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collab"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collect"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/tokennet"
)

const (
	// samples is the highest number that stands for "several". Two show a race or a loser, and three that there can be
	// more than one loser.
	samples = 3
	// maxSideBySide is the highest declared number of instances or parallel rounds that is honoured. The states of one
	// are raised to that power.
	maxSideBySide = 5
)

// class is some activities and pools that must have one number.
type class struct {
	activities []*activity
	pools      []*collab.Pool
	// least and most limit the number.
	least, most int
	// guessed says that an activity which starts instances has no cardinality, and is taken to have that of another.
	guessed bool
	// ranked says that its cardinalities are played as smaller numbers in the same order.
	ranked bool
}

// size is the number that the class has in the sample from 1 to samples.
func (c *class) size(sample int) int {
	if c.least > maxSideBySide && c.least < c.most {
		return sample
	}
	return min(max(sample, c.least), c.most)
}

// isSampled tells whether the class can have a number that is in no sample.
func (c *class) isSampled() bool { return c.guessed || c.ranked || c.size(samples) < c.most }

// classify joins each activity with its peers, and with the activities at the other end of its messages.
func (p *Plan) classify() {
	joined := collect.Partition[*activity]{}
	for i, a := range p.activities {
		a.Owner.Halt.Check()
		isPeer := func(pool *collab.Pool) bool { return slices.Contains(a.peers, pool) }
		for _, other := range p.activities[:i] {
			if slices.ContainsFunc(other.peers, isPeer) || p.feeds(a, other) || p.feeds(other, a) {
				joined.Union(other, a)
			}
		}
	}
	for _, a := range p.activities {
		first := joined.Find(a)
		if first.class == nil {
			first.class = &class{}
			p.classes = append(p.classes, first.class)
		}
		a.class = first.class
		a.class.activities = append(a.class.activities, a)
		a.class.pools = collect.AppendNew(a.class.pools, a.peers...)
		for _, peer := range a.peers {
			p.classOf[peer] = a.class
		}
	}
	for _, c := range p.classes {
		p.limit(c)
	}
}

// feeds tells whether the rounds of one activity send what the rounds of another receive. Rounds that go by instances
// of the other's pool do not, since each instance runs that activity for itself.
func (p *Plan) feeds(sender, receiver *activity) bool {
	if slices.Contains(sender.peers, receiver.pool) || slices.Contains(receiver.peers, sender.pool) {
		return false
	}
	return slices.ContainsFunc(sender.sends, func(m *collab.Message) bool {
		return slices.Contains(receiver.receives, m) && p.depth(sender, m.To) == p.depth(receiver, m.From)
	})
}

// depth counts the activities round one that repeat its messages with one instance of a partner.
func (p *Plan) depth(a *activity, partner *collab.Pool) (depth int) {
	isIt := func(n *flow.Node) bool { return n == a.Node }
	for _, outer := range p.activities {
		if outer != a && !slices.Contains(outer.peers, partner) && outer.Contains(isIt) {
			depth++
		}
	}
	return depth
}

// limit narrows the number of a class to the declared multiplicities, and then to the highest cardinality within them.
func (p *Plan) limit(c *class) {
	c.least, c.most = 1, math.MaxInt
	for _, pool := range c.pools {
		if pool.Multiple {
			c.least = max(c.least, pool.Multiplicity.Minimum)
			c.most = min(c.most, cmp.Or(pool.Multiplicity.Maximum, math.MaxInt))
		}
	}
	c.most = max(c.most, c.least)
	if c.least > maxSideBySide {
		c.most = math.MaxInt
	}
	honoured := tokennet.MaxCount
	if len(c.pools) > 0 || slices.ContainsFunc(c.activities, p.runsSideBySide) {
		honoured = maxSideBySide
	}
	if c.rank(honoured) {
		return
	}
	constant := 0
	for _, a := range c.activities {
		if a.Loop.Multiple() && a.Cardinality <= honoured {
			a.constant = a.Cardinality
		}
		if a.constant >= c.least && a.constant <= c.most {
			constant = max(constant, a.constant)
		}
	}
	opens := func(a *activity) bool { return slices.ContainsFunc(a.sends, p.Opens) }
	switch {
	case constant > 0:
		c.least, c.most = constant, constant
		c.guessed = slices.ContainsFunc(c.activities, func(a *activity) bool {
			return a.constant == 0 && (opens(a) || a.Cardinality > 0)
		})
	case p.isStartedOnce(c):
		c.least, c.most = 1, 1
	}
}

// rank keeps cardinalities apart that differ and are not all honoured: 10 invitations and 9 answers are played as 3 and
// 2. It declines if several steps share a message, since their numbers may add up, which the ranks would not.
func (c *class) rank(honoured int) bool {
	numbers := []int{1} // one stays one, and several stay several
	distinct := map[int]bool{}
	isShared := func(m *collab.Message) bool { return len(m.Senders) > 1 || len(m.Receivers) > 1 }
	counted := collect.Filter(c.activities, func(a *activity) bool { return a.Loop.Multiple() && a.Cardinality > 0 })
	for _, a := range counted {
		if slices.ContainsFunc(slices.Concat(a.sends, a.receives), isShared) {
			return false
		}
		numbers = collect.AppendNew(numbers, a.Cardinality)
		distinct[a.Cardinality] = true
	}
	slices.Sort(numbers)
	highest := slices.Max(numbers)
	if len(distinct) < 2 || highest <= honoured || len(numbers) > honoured || highest < c.least {
		return false
	}
	for _, a := range counted {
		a.constant = slices.Index(numbers, a.Cardinality) + 1
	}
	c.least, c.most = len(numbers), len(numbers)
	c.ranked = true
	return true
}

// isStartedOnce tells whether the class only has loops that collect from a pool which unmarked steps start.
func (p *Plan) isStartedOnce(c *class) bool {
	collects := func(a *activity) bool { return !a.Loop.Multiple() && len(a.sends) == 0 }
	return collect.All(c.activities, collects) && collect.All(c.pools, p.IsOnDemand)
}

// runsSideBySide tells whether the order of an activity's rounds can matter. Those of a task with one message are all
// alike, unless they talk to instances that are under way. So one order stands for all.
func (p *Plan) runsSideBySide(a *activity) bool {
	if a.Loop != bpmn.MultiParallel {
		return false
	}
	return !p.isOneMessage(a) || len(a.peers) > 0 && !slices.ContainsFunc(p.messages.Out[a.Node], p.Opens)
}

// isOneMessage tells whether an activity is a task with one message at most.
func (p *Plan) isOneMessage(a *activity) bool {
	return len(a.Inner()) == 0 && len(p.messages.In[a.Node])+len(p.messages.Out[a.Node]) <= 1
}

// Sizing gives each activity its rounds, and each pool its instances.
type Sizing struct {
	Repetitions map[*flow.Node]tokennet.Repetition
	// sample is 0 where one stands for all.
	sample int
	plan   *Plan
}

// One is the sizing in which one round and one instance stand for all.
func (p *Plan) One() *Sizing { return p.sizing(0) }

// Sizings lists those that are checked, the smallest first. There is at least one.
func (p *Plan) Sizings() (sizings []*Sizing) {
	for sample := 1; sample <= samples; sample++ {
		differs := func(c *class) bool { return c.size(sample) != c.size(sample-1) }
		if sample == 1 || slices.ContainsFunc(p.classes, differs) {
			sizings = append(sizings, p.sizing(sample))
		}
	}
	return sizings
}

// IsSampled tells whether the drawing allows numbers that no sizing has.
func (p *Plan) IsSampled() bool { return slices.ContainsFunc(p.classes, (*class).isSampled) }

func (p *Plan) sizing(sample int) *Sizing {
	s := &Sizing{Repetitions: map[*flow.Node]tokennet.Repetition{}, sample: sample, plan: p}
	for _, a := range p.activities {
		r := tokennet.Repetition{Rounds: 1}
		if sample > 0 {
			r.Rounds = a.rounds(sample)
		}
		// With another number of rounds than there are instances, a round talks to any one.
		if sample > 0 && r.Rounds == a.class.size(sample) {
			for _, peer := range a.peers {
				if p.startsWithNumbers(peer, sample) {
					r.Peers = append(r.Peers, peer.Role)
				}
			}
		}
		areAlike := len(r.Peers) == 0 && p.isOneMessage(a)
		r.Parallel = r.Rounds > 1 && p.runsSideBySide(a) && !areAlike
		s.Repetitions[a.Node] = r
	}
	return s
}

// rounds is how many the activity has in a sample. A loop that collects stops at its maximum.
func (a *activity) rounds(sample int) int {
	size := a.class.size(sample)
	if !a.Loop.Multiple() && len(a.sends) == 0 && a.LoopMaximum != nil && *a.LoopMaximum > 0 {
		return min(size, *a.LoopMaximum)
	}
	return cmp.Or(a.constant, size)
}

// startsWithNumbers tells whether a round can address an instance of the pool by its number. It cannot if they are
// started in batches of other sizes, as when two activities invite two each and one collects four answers.
func (p *Plan) startsWithNumbers(pool *collab.Pool, sample int) bool {
	c := p.classOf[pool]
	starters := collect.Filter(c.activities, func(a *activity) bool {
		return slices.Contains(a.peers, pool) &&
			slices.ContainsFunc(a.sends, func(m *collab.Message) bool { return m.To == pool && p.Opens(m) })
	})
	startsAll := func(a *activity) bool { return a.rounds(sample) == c.size(sample) }
	return len(starters) == 0 || slices.ContainsFunc(starters, startsAll)
}

// Instances is how many numbered instances a pool has.
func (s *Sizing) Instances(pool *collab.Pool) int {
	if c := s.plan.classOf[pool]; c != nil && s.sample > 0 {
		return c.size(s.sample)
	}
	return 1
}

// Repeats tells whether the pool has an activity with more than one round.
func (s *Sizing) Repeats(pool *collab.Pool) bool {
	return slices.ContainsFunc(s.plan.activities, func(a *activity) bool {
		return a.pool == pool && s.Repetitions[a.Node].Rounds > 1
	})
}

// IsOne tells whether each activity has one round, and each pool one instance.
func (s *Sizing) IsOne() bool {
	// A pool has several instances only by an activity that talks to them.
	return collect.All(s.plan.activities, func(a *activity) bool {
		return s.Repetitions[a.Node].Rounds == 1 && (len(a.peers) == 0 || s.Instances(a.peers[0]) == 1)
	})
}
