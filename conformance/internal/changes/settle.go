package changes

import (
	"fmt"
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// maxTrials bounds the pairings that are tried, each of which costs a comparison of the conversations. It allows every
// order of five messages.
const maxTrials = 200

// trial is a pairing, with the length up to which the conversations agree under it.
type trial struct {
	partner   []int
	agreement int
}

// settle decides by position what the evidence leaves open. Among the pairings with the same score it searches, the
// most promising first, for the one under which the conversations agree longest.
func (p *pairing) settle() error {
	if len(p.alternatives(p.partner)) == 0 {
		return nil
	}
	best, err := p.try(p.partner)
	tried := map[string]bool{fmt.Sprint(p.partner): true}
	for todo := []trial{best}; err == nil && len(todo) > 0 && best.agreement < everywhere; {
		from := todo[0]
		todo = todo[1:]
		for _, partner := range p.alternatives(from.partner) {
			key := fmt.Sprint(partner)
			if tried[key] || len(tried) >= maxTrials || best.agreement == everywhere {
				continue
			}
			tried[key] = true
			next, err := p.try(partner)
			if err != nil {
				return err
			}
			todo = append(todo, next)
			if next.agreement > best.agreement {
				best = next
			}
		}
		slices.SortStableFunc(todo, func(s, t trial) int { return t.agreement - s.agreement })
	}
	p.partner = best.partner
	return err
}

// alternatives lists the pairings with as many pairs and the same score, in which one old message has another partner.
// Whoever had that partner gets the one that has become free.
func (p *pairing) alternatives(partner []int) (found [][]int) {
	holder := map[int]int{}
	for x, y := range partner {
		holder[y] = x
	}
	for _, pair := range p.open {
		freed := partner[pair.x]
		rival, isHeld := holder[pair.y]
		if freed == pair.y || freed == none && !isHeld {
			continue
		}
		before, after, possible := p.scores[[2]int{pair.x, freed}], pair.score, true
		if isHeld {
			before += p.scores[[2]int{rival, pair.y}]
		}
		if isHeld && freed != none {
			var score int
			score, possible = p.scores[[2]int{rival, freed}]
			after += score
		}
		if !possible || after != before {
			continue
		}
		changed := slices.Clone(partner)
		changed[pair.x] = pair.y
		if isHeld {
			changed[rival] = freed
		}
		if found = append(found, changed); len(found) == maxTrials {
			break
		}
	}
	return found
}

func (p *pairing) try(partner []int) (t trial, err error) {
	labels := [2]map[cfsm.Interaction]int{{}, {}}
	for y, c := range p.all[New] {
		labels[New][c.Interaction] = y
	}
	for x, c := range p.all[Old] {
		labels[Old][c.Interaction] = partner[x]
		if partner[x] == none {
			labels[Old][c.Interaction] = len(p.all[New]) + x
		}
	}
	for side, twins := range p.twins(partner) {
		for twin, original := range twins {
			labels[side][p.all[side][twin].Interaction] = labels[side][p.all[side][original].Interaction]
		}
	}
	var runs [2]*lts.Nested
	for side, v := range p.versions {
		runs[side], err = renamed(p.budget, v.runs, func(l lts.Label) lts.Label {
			return lts.Label(labels[side][v.table[l]])
		})
		if err != nil {
			return trial{}, err
		}
	}
	t.partner = partner
	t.agreement, err = agreement(p.budget, runs)
	return t, err
}
