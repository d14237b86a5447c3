package changes

import (
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/conformance/internal/rule"
)

// madeUp matches the roles that are numbered for lack of a name of their own, and so may change places.
var madeUp = regexp.MustCompile(`^(Pool|Participant)( \d+)?$`)

func hasName(p *meaning.Party) bool {
	return p.Origin.Name != "" || !madeUp.MatchString(string(p.Role)) && string(p.Role) != p.Origin.ID
}

// alignParties pairs parties by their names, by the configuration, and then by their ids and messages.
func (a *alignment) alignParties() error {
	left := [2][]*meaning.Party{slices.Clone(a.versions[Old].Parties), slices.Clone(a.versions[New].Parties)}
	for _, same := range []func(x, y *meaning.Party) bool{
		func(x, y *meaning.Party) bool { return a.synonyms.Participants.Has(string(x.Role), string(y.Role)) },
		func(x, y *meaning.Party) bool { return hasName(x) && x.Role == y.Role },
		func(x, y *meaning.Party) bool { return hasName(x) && meaning.Key(x.Role) == meaning.Key(y.Role) },
	} {
		left[Old] = slices.DeleteFunc(left[Old], func(x *meaning.Party) bool {
			at := slices.IndexFunc(left[New], func(y *meaning.Party) bool { return same(x, y) })
			if at < 0 || a.budget.Check(0) != nil {
				return false
			}
			a.parties = append(a.parties, &party{in: [2]*meaning.Party{x, left[New][at]}})
			left[New] = slices.Delete(left[New], at, at+1)
			return true
		})
	}
	if err := a.pairAlike(left); err != nil {
		return err
	}
	a.nameParties()
	return a.budget.Check(0)
}

// pairAlike pairs the parties that no name has paired, and adds the rest by themselves.
func (a *alignment) pairAlike(left [2][]*meaning.Party) error {
	traits := [2]map[cfsm.Role]map[string]bool{traitsOf(a.versions[Old]), traitsOf(a.versions[New])}
	var pairs []scored
	for x, before := range left[Old] {
		if err := a.budget.Check(len(pairs)); err != nil {
			return err
		}
		for y, after := range left[New] {
			if score := a.likeness(before, after, traits[Old][before.Role], traits[New][after.Role]); score > 0 {
				pairs = append(pairs, scored{x: x, y: y, score: score})
			}
		}
	}
	pairOff(pairs, func(p scored) {
		before, after := left[Old][p.x], left[New][p.y]
		a.parties = append(a.parties, &party{in: [2]*meaning.Party{before, after}})
		left[Old][p.x] = nil
		left[New][p.y] = nil
		switch {
		case hasName(before) && hasName(after):
			a.remark(rule.Warning, "%s is taken as the old version's %s under a new name. If that is so, map the names "+
				"in the configuration. If it is another party, its partners have to be told.", after.Role, before.Role)
		case before.Role != after.Role:
			a.remark(rule.Note, "%s is taken as the old version's %s, since one has no name.", after.Role, before.Role)
		}
	})
	for _, side := range sides {
		for _, alone := range left[side] {
			if alone != nil {
				p := &party{}
				p.in[side] = alone
				a.parties = append(a.parties, p)
			}
		}
	}
	return nil
}

// likeness is 0 for parties that cannot be one. Two names that differ need an id or all traits in common.
func (a *alignment) likeness(x, y *meaning.Party, ofX, ofY map[string]bool) (score int) {
	sameID := a.keptIDs && overlap(x.IDs, y.IDs)
	if hasName(x) && hasName(y) && !sameID && (len(ofX) == 0 || !maps.Equal(ofX, ofY)) {
		return 0
	}
	for trait := range ofX {
		if ofY[trait] {
			score += 2 // more than the number that a nameless pool happens to have
		}
	}
	if sameID {
		score += 2*len(ofX) + 2
	}
	if x.Role == y.Role {
		score++
	}
	return score
}

// traitsOf describes each party without its name: by the names of its messages and of its steps that have one, and by
// how many messages go each way.
func traitsOf(v *version) map[cfsm.Role]map[string]bool {
	traits := map[cfsm.Role]map[string]bool{}
	counts := map[string]int{}
	add := func(role cfsm.Role, way string, i cfsm.Interaction, steps []*cfsm.Origin) {
		if traits[role] == nil {
			traits[role] = map[string]bool{}
		}
		counts[way+string(role)]++
		traits[role][fmt.Sprint("count ", way, counts[way+string(role)], len(steps) > 0)] = true
		traits[role]["message "+way+meaning.Key(i.Label)] = true
		for _, name := range keysOf(steps) {
			traits[role]["step "+name] = true
		}
	}
	for _, i := range slices.SortedFunc(maps.Keys(v.Messages), cfsm.Interaction.Compare) {
		add(i.From, "!", i, v.Messages[i].Senders)
		add(i.To, "?", i, v.Messages[i].Receivers)
	}
	return traits
}

func (a *alignment) nameParties() {
	a.partyOf = [2]map[cfsm.Role]*party{{}, {}}
	a.partyCalled = map[cfsm.Role]*party{}
	for _, side := range []Side{New, Old} {
		for _, p := range a.parties {
			if p.in[side] == nil {
				continue
			}
			a.partyOf[side][p.in[side].Role] = p
			if p.role == "" {
				p.role = p.in[side].Role
				for a.partyCalled[p.role] != nil {
					p.role += " (old)"
				}
				a.partyCalled[p.role] = p
			}
		}
	}
	slices.SortFunc(a.parties, func(p, q *party) int { return cmp.Compare(p.role, q.role) })
	for i, p := range a.parties {
		p.index = i
	}
}
