package changes

import (
	"iter"
	"maps"
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/conformance/internal/outcome"
	"github.com/bpmnchor/bpmnchor/conformance/internal/rule"
)

const (
	// maxMixes bounds the mixes that each search adds to those that a single order needs. It allows all those of eight
	// parties.
	maxMixes = 256
	// fewParties is the most for which every mix is checked although an order has been found: 64 mixes.
	fewParties = 6
)

// planner searches the stages between the old version and the new for a way on which each works.
type planner struct {
	start   stage
	parties []*party
	judge   func(stage) (Mix, error)
	// left counts the stages that may still be judged, and hopeless holds the outcome for those that lead nowhere.
	left     int
	hopeless map[stage]outcome.Answer
}

// plan finds out who can go first, and in which order all can go.
func (c *comparison) plan(newFails bool) error {
	p := &planner{start: c.all(Old), parties: c.changed, judge: c.judge, hopeless: map[stage]outcome.Answer{}}
	for _, first := range c.changed {
		c.Announce("checking the new " + string(first.role) + " with its old partners")
		mix, err := c.judge(p.start.upgrading(first))
		if err != nil {
			return err
		}
		c.First = append(c.First, mix)
	}
	if newFails {
		c.OneAtATime = outcome.No
		return nil
	}
	c.Announce("searching for an order of the upgrades")
	order, found, err := p.singly()
	if err != nil {
		return err
	}
	c.OneAtATime = found
	if found != outcome.Yes {
		if order, err = p.inGroups(); err != nil {
			return err
		}
	}
	for _, group := range order {
		var roles []cfsm.Role
		for _, member := range group {
			roles = append(roles, member.role)
		}
		c.Order = append(c.Order, roles)
	}
	if slices.ContainsFunc(c.First, func(m Mix) bool { return m.Works != outcome.Yes }) {
		return nil
	}
	return c.lookAtLaterMixes(p)
}

// lookAtLaterMixes looks for a mix that fails although each party can go first.
func (c *comparison) lookAtLaterMixes(p *planner) error {
	if len(c.changed) > fewParties {
		c.remark(rule.Note, "With more than %d parties that change, not every mix of versions is checked.", fewParties)
		for _, s := range slices.Sorted(maps.Keys(c.judged)) {
			if mix := c.judged[s]; mix.Works != outcome.Yes && c.Later == nil {
				c.Later = &mix
			}
		}
		return nil
	}
	for size := 2; size <= len(c.changed); size++ {
		for group := range subsets(c.changed, size) {
			mix, err := c.judge(p.start.upgrading(group...))
			if err != nil {
				return err
			}
			if mix.Works != outcome.Yes {
				c.Later = &mix
				return nil
			}
		}
	}
	c.AnyOrder = true
	return nil
}

// works is Undecided once the search has used up its mixes.
func (p *planner) works(s stage) (outcome.Answer, error) {
	if p.left <= 0 {
		return outcome.Undecided, nil
	}
	p.left--
	mix, err := p.judge(s)
	return mix.Works, err
}

func (p *planner) waiting(s stage) []*party {
	return slices.DeleteFunc(slices.Clone(p.parties), func(member *party) bool { return s.of(member) == New })
}

// singly searches for an order in which each step has one party.
func (p *planner) singly() (order [][]*party, found outcome.Answer, err error) {
	count := len(p.parties)
	p.left = count
	// If nobody can go last, the search would try all orders of the others in vain.
	end := p.start.upgrading(p.parties...)
	for _, last := range p.parties {
		works := outcome.Yes
		if count > 1 {
			works, err = p.works(end.with(last, Old))
		}
		if err != nil {
			return nil, outcome.Undecided, err
		}
		if works != outcome.No {
			p.left = count*(count+1)/2 + maxMixes
			return p.goOn(p.start)
		}
	}
	return nil, outcome.No, nil
}

// goOn searches depth first from a stage that works.
func (p *planner) goOn(from stage) (order [][]*party, found outcome.Answer, err error) {
	waiting := p.waiting(from)
	if len(waiting) == 0 {
		return nil, outcome.Yes, nil
	}
	found = outcome.No
	for _, next := range waiting {
		s := from.upgrading(next)
		leads, known := p.hopeless[s]
		if !known {
			if leads, err = p.works(s); leads == outcome.Yes {
				order, leads, err = p.goOn(s)
			}
		}
		switch {
		case err != nil:
			return nil, outcome.Undecided, err
		case leads == outcome.Yes:
			return slices.Insert(order, 0, []*party{next}), leads, nil
		case leads == outcome.Undecided:
			found = leads
		}
		p.hopeless[s] = leads
	}
	return nil, found, nil
}

// inGroups takes, again and again, a smallest group that can upgrade together. Once the mixes are used up, all who
// are left go together. It returns nil if even that is not known to work.
func (p *planner) inGroups() (order [][]*party, err error) {
	if end, err := p.judge(p.start.upgrading(p.parties...)); end.Works != outcome.Yes {
		return nil, err
	}
	p.left = maxMixes
	for s := p.start; len(p.waiting(s)) > 0; {
		group, err := p.smallestGroup(s)
		if err != nil {
			return nil, err
		}
		order = append(order, group)
		s = s.upgrading(group...)
	}
	return order, nil
}

func (p *planner) smallestGroup(from stage) ([]*party, error) {
	waiting := p.waiting(from)
	for size := 1; size < len(waiting); size++ {
		for group := range subsets(waiting, size) {
			if p.left <= 0 {
				return waiting, nil
			}
			if works, err := p.works(from.upgrading(group...)); err != nil || works == outcome.Yes {
				return group, err
			}
		}
	}
	return waiting, nil
}

// subsets yields the subsets of some size, in order.
func subsets(parties []*party, size int) iter.Seq[[]*party] {
	return func(yield func([]*party) bool) {
		if size == 0 {
			yield(nil)
			return
		}
		for i, first := range parties[:len(parties)-size+1] {
			for rest := range subsets(parties[i+1:], size-1) {
				if !yield(slices.Insert(rest, 0, first)) {
					return
				}
			}
		}
	}
}
