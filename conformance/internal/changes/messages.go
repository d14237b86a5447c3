package changes

import (
	"cmp"
	"maps"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/conformance/internal/finding"
	"github.com/bpmnchor/bpmnchor/conformance/internal/match"
	"github.com/bpmnchor/bpmnchor/conformance/internal/phrase"
	"github.com/bpmnchor/bpmnchor/conformance/internal/rule"
)

// candidate is a message of one version, with what it can be recognised by.
type candidate struct {
	cfsm.Interaction
	*meaning.Message
	from, to *party
	named    bool
	// senders, receivers and referred hold the keys of names, and words all names as they are written.
	senders, receivers, referred, words []string
}

// none stands for the partner of a message that has none.
const none = -1

// pairing holds the messages of both versions, in the order of their drawings.
type pairing struct {
	*alignment
	all [2][]*candidate
	// partner gives the new message for each old one.
	partner []int
	// scores holds the evidence for each pair that is possible and that no name has settled.
	scores map[[2]int]int
	open   []scored
}

func newPairing(a *alignment) *pairing {
	p := &pairing{alignment: a, scores: map[[2]int]int{}}
	for side, v := range a.versions {
		byPosition := func(i, j cfsm.Interaction) int {
			return cmp.Or(cmp.Compare(v.Messages[i].Position, v.Messages[j].Position), i.Compare(j))
		}
		for _, i := range slices.SortedFunc(maps.Keys(v.Messages), byPosition) {
			c := candidateOf(i, v.Messages[i])
			c.from = a.partyOf[side][i.From]
			c.to = a.partyOf[side][i.To]
			// Steps that refer to one nameless message are joined under a label that holds its id.
			c.named = c.Named && (v.isText() || len(c.Flows)+len(c.Referred) > 0)
			p.all[side] = append(p.all[side], c)
		}
	}
	p.partner = slices.Repeat([]int{none}, len(p.all[Old]))
	return p
}

func candidateOf(i cfsm.Interaction, drawn *meaning.Message) *candidate {
	c := &candidate{Interaction: i, Message: drawn, senders: keysOf(drawn.Senders), receivers: keysOf(drawn.Receivers)}
	for _, name := range drawn.Referred {
		c.referred = append(c.referred, meaning.Key(name))
	}
	c.words = slices.Clone(drawn.Referred)
	if drawn.Named {
		c.words = append(c.words, string(i.Label))
	}
	for _, step := range slices.Concat(drawn.Senders, drawn.Receivers) {
		if step.Name != "" {
			c.words = append(c.words, step.Name)
		}
	}
	return c
}

func keysOf(steps []*cfsm.Origin) (keys []string) {
	for _, step := range steps {
		if step.Name != "" {
			keys = append(keys, meaning.Key(step.Name))
		}
	}
	return keys
}

// byEvidence pairs messages of one name through an index, since there may be thousands, and the rest by their scores.
func (p *pairing) byEvidence() error {
	type route struct{ from, to *party }
	type name struct {
		route
		key string
	}
	nameOf := func(c *candidate) name {
		if p.versions[Old].isText() {
			return name{route{c.from, c.to}, string(c.Label)}
		}
		return name{route{c.from, c.to}, meaning.Key(c.Label)}
	}
	free := map[name]int{}
	for y, c := range p.all[New] {
		if c.named {
			free[nameOf(c)] = y
		}
	}
	taken := make([]bool, len(p.all[New]))
	for x, c := range p.all[Old] {
		if y, found := free[nameOf(c)]; found && c.named && !taken[y] {
			p.partner[x] = y
			taken[y] = true
		}
	}
	left := map[route][]int{}
	for y, c := range p.all[New] {
		if !taken[y] {
			left[route{c.from, c.to}] = append(left[route{c.from, c.to}], y)
		}
	}
	for x, c := range p.all[Old] {
		if err := p.budget.Check(len(p.open)); err != nil {
			return err
		}
		if p.partner[x] != none {
			continue
		}
		for _, y := range left[route{c.from, c.to}] {
			if score, possible := p.evidence(c, p.all[New][y]); possible {
				p.scores[[2]int{x, y}] = score
				p.open = append(p.open, scored{x: x, y: y, score: score})
			}
		}
	}
	pairOff(slices.Clone(p.open), func(pair scored) { p.partner[pair.x] = pair.y })
	return nil
}

// The weights of evidence. Each outweighs all that follows it together, so ids only decide what names leave open.
const (
	byConfiguration = 256
	byReference     = 64
	byStepName      = 16 // for each end
	byID            = 3  // for the flow and each end
	byWords         = 1
)

// evidence scores two messages between the same parties. With a score of 0 only their position speaks for them.
func (p *pairing) evidence(x, y *candidate) (score int, possible bool) {
	switch {
	case p.areSynonyms(x, y):
		return byConfiguration, true
	case x.named && y.named, referToOthers(x, y):
		return 0, false
	}
	count := func(weight int, holds bool) {
		if holds {
			score += weight
		}
	}
	count(byReference, overlap(x.referred, y.referred) || isNamedAfter(x, y) || isNamedAfter(y, x))
	count(byStepName, overlap(x.senders, y.senders))
	count(byStepName, overlap(x.receivers, y.receivers))
	if p.keptIDs {
		count(byID, overlap(finding.IDs(x.Flows), finding.IDs(y.Flows)))
		count(byID, overlap(finding.IDs(x.Senders), finding.IDs(y.Senders)))
		count(byID, overlap(finding.IDs(x.Receivers), finding.IDs(y.Receivers)))
	}
	count(byWords, score < byStepName && match.NamesAgree(x.words, y.words))
	// Where the rest of the file keeps its ids, new steps with new names are a new message.
	isReplaced := score == 0 && p.keptIDs && len(x.words) > 0 && len(y.words) > 0
	return score, !isReplaced
}

func (p *pairing) areSynonyms(x, y *candidate) bool {
	if len(p.synonyms.Messages) == 0 {
		return false
	}
	names := func(c *candidate) []string {
		return slices.Concat(finding.IDs(c.Flows), c.Referred, []string{string(c.Label)})
	}
	return slices.ContainsFunc(names(x), func(one string) bool {
		return slices.ContainsFunc(names(y), func(other string) bool { return p.synonyms.Messages.Has(one, other) })
	})
}

// referToOthers tells whether the steps of two messages give them different names, by which an engine goes.
func referToOthers(x, y *candidate) bool {
	return len(x.referred) > 0 && len(y.referred) > 0 && !overlap(x.referred, y.referred)
}

// isNamedAfter tells whether a message has the name of an unnamed one's step, or the name that such a step refers to.
func isNamedAfter(named, other *candidate) bool {
	return named.named && slices.Contains(slices.Concat(other.senders, other.receivers, other.referred),
		meaning.Key(named.Label))
}

// explain reports the pairs that no name of a message or a step settles.
func (p *pairing) explain() {
	for x, y := range p.partner {
		if y == none {
			continue
		}
		before, after := p.all[Old][x], p.all[New][y]
		subject := phrase.Messages(after.Interaction)
		score, isOpen := p.scores[[2]int{x, y}]
		switch {
		case !isOpen && referToOthers(before, after) && !p.areSynonyms(before, after):
			p.remark(rule.Warning, "%s keeps its name, but its steps refer to %s in place of %s. An engine goes by "+
				"that name, so there the two versions do not understand each other.",
				subject, meaning.List(after.Referred, "and"), meaning.List(before.Referred, "and"))
		case !isOpen, score >= byStepName, len(before.words)+len(after.words) == 0:
		case score == 0:
			p.remark(rule.Warning, `%s is taken as the old version's "%s", by its position alone. If they are `+
				"different messages, old and new partners do not fit. "+
				"Name the flows, or map them in the configuration.",
				subject, before.Label)
		default:
			p.remark(rule.Note,
				`%s is taken as the old version's "%s": one has no name, and its steps have been renamed.`,
				subject, before.Label)
		}
	}
}
