package changes

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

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
	of := [2]map[cfsm.Role]traits{traitsOf(a.versions[Old]), traitsOf(a.versions[New])}
	var pairs []scored
	for x, before := range left[Old] {
		if err := a.budget.Check(len(pairs)); err != nil {
			return err
		}
		for y, after := range left[New] {
			if score := a.likeness(before, after, of[Old][before.Role], of[New][after.Role]); score > 0 {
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
			a.remark(rule.Warning, "%s is taken as the old version's %s under a new name. If that is so, "+
				"map the names in the configuration. If it is another party, its partners have to be told.",
				after.Role, before.Role)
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

// likeness is 0 for parties that cannot be one.
func (a *alignment) likeness(x, y *meaning.Party, ofX, ofY traits) (score int) {
	shared := func(one, other map[string]bool) (count int) {
		for trait := range one {
			if other[trait] {
				count++
			}
		}
		return count
	}
	names := shared(ofX.names, ofY.names)
	sameID := a.keptIDs && (overlap(x.IDs, y.IDs) || shared(ofX.steps, ofY.steps) > 0)
	// Where the rest of the file keeps its ids, a pool with a new name and new ids is another party.
	resembles := !a.keptIDs && 2*names > max(len(ofX.names), len(ofY.names))
	if hasName(x) && hasName(y) && !sameID && !resembles && lettersOf(x.Role) != lettersOf(y.Role) {
		return 0
	}
	// A trait counts for more than the number that a nameless pool happens to have, and an id for more than all traits.
	score = 2 * (names + shared(ofX.counts, ofY.counts))
	if sameID {
		score += 2*(len(ofX.names)+len(ofX.counts)) + 2
	}
	if lettersOf(x.Role) == lettersOf(y.Role) {
		score++
	}
	return score
}

// lettersOf is equal for "Team-Assistant" and "Team Assistant".
func lettersOf(role cfsm.Role) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsPunct(r) {
			return -1
		}
		return r
	}, meaning.Key(role))
}

// traits describe a party without its name.
type traits struct {
	// names has those of its messages and of their steps, and steps the ids of those. counts has an entry for its first
	// send, its second, and so on, and likewise for its receipts.
	names, steps, counts map[string]bool
}

func traitsOf(v *version) map[cfsm.Role]traits {
	all := map[cfsm.Role]traits{}
	for _, p := range v.Parties {
		all[p.Role] = traits{names: map[string]bool{}, steps: map[string]bool{}, counts: map[string]bool{}}
	}
	counts := map[string]int{}
	add := func(role cfsm.Role, way string, label cfsm.Label, steps []*cfsm.Origin) {
		counts[way+string(role)]++
		all[role].counts[fmt.Sprint(way, counts[way+string(role)])] = true
		all[role].names[way+meaning.Key(label)] = true
		if !v.isSystem() {
			return // the tasks of a choreography belong to both parties
		}
		for _, step := range steps {
			all[role].steps[step.ID] = true
		}
		for _, name := range keysOf(steps) {
			all[role].names["step "+name] = true
		}
	}
	for i, drawn := range v.Messages {
		add(i.From, "!", i.Label, drawn.Senders)
		add(i.To, "?", i.Label, drawn.Receivers)
	}
	return all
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
