package meaning

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/cfsm"
)

// Cast ties roles and interactions to the elements of a drawing.
type Cast struct {
	// Origin is the collaboration or choreography.
	Origin        cfsm.Origin
	Documentation string
	Parties       []*Party
	Messages      map[cfsm.Interaction]*Message
	Remarks       []Remark
	// Crowded, unless nil, is a node for which more than Tokens tokens can wait. What follows then is left out.
	Crowded *cfsm.Origin
	Tokens  int
}

// Party is a pool, or a participant of a choreography.
type Party struct {
	Role   cfsm.Role
	Origin *cfsm.Origin
	// IDs lists every element that stands for the party, and those that it was derived from.
	IDs                []string
	Documentation      string
	BlackBox, Multiple bool
	// Passive says that only messages start the party's process.
	Passive bool
}

// Message is the drawing of one interaction.
type Message struct {
	// Flows are its message flows. Senders and Receivers are the nodes at their ends; in a choreography, its tasks.
	Flows, Senders, Receivers []*cfsm.Origin
	// Sources lists the ids that an export recorded for it.
	Sources []string
	// Named is false if the label is not the name of a flow or a message.
	Named bool
	// Position orders the messages of one sender as they come in the drawing.
	Position int

	task, documentation string
	loop                bpmn.Loop
}

// Rule is the kind of a Remark.
type Rule string

// The kinds of remark.
const (
	BrokenFlow         Rule = "broken-flow"
	Approximation      Rule = "approximation"
	Assumption         Rule = "assumption"
	UnenforceableOrder Rule = "unenforceable-order"
)

// Remark is something about the drawing that its reader should know.
type Remark struct {
	Rule Rule
	Text string
	At   []*cfsm.Origin
	// Severs lists the ids of the nodes that a slip cuts off, so that errors about them can be put down to it.
	Severs []string
}

func (c *Cast) remark(rule Rule, at *cfsm.Origin, format string, args ...any) *Remark {
	c.Remarks = append(c.Remarks, Remark{Rule: rule, Text: fmt.Sprintf(format, args...), At: []*cfsm.Origin{at}})
	return &c.Remarks[len(c.Remarks)-1]
}

// Party finds a party by its role.
func (c *Cast) Party(role cfsm.Role) *Party {
	if at := slices.IndexFunc(c.Parties, func(p *Party) bool { return p.Role == role }); at >= 0 {
		return c.Parties[at]
	}
	return nil
}

func originOf(file, kind string, e *bpmn.Element) *cfsm.Origin {
	return &cfsm.Origin{ID: e.ID, Name: nameOf(e), Kind: kind, File: file, Line: e.Line}
}

func idsOf(origins ...*cfsm.Origin) []string {
	list := make([]string, len(origins))
	for i, o := range origins {
		list[i] = o.ID
	}
	return list
}

func appendNew[T comparable](list []T, items ...T) []T {
	for _, item := range items {
		if !slices.Contains(list, item) {
			list = append(list, item)
		}
	}
	return list
}

func sortedBy[T any, K cmp.Ordered](list []T, key func(T) K) []T {
	return slices.SortedStableFunc(slices.Values(list), func(x, y T) int { return cmp.Compare(key(x), key(y)) })
}

// partition is a union-find structure whose items come into being on first use.
type partition[T comparable] map[T]T

func (p partition[T]) find(item T) T {
	root := item
	for next, linked := p[root]; linked; next, linked = p[root] {
		root = next
	}
	for item != root {
		next := p[item]
		p[item] = root
		item = next
	}
	return root
}

func (p partition[T]) union(x, y T) {
	if x, y = p.find(x), p.find(y); x != y {
		p[y] = x
	}
}
