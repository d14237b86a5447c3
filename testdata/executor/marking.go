package executor

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// token waits on a flow to its node or, if flow is nil, is at work in the node.
type token struct {
	node *node
	flow *flow
	// stage is the index of the present stage, and done has a bit for each of its messages that has passed.
	stage, done int
	// round counts the finished rounds of a loop that has a maximum.
	round int
	// spent has a bit for each of the node's listeners that may not fire again.
	spent int
	// interrupted says that an interrupting event sub-process has taken the scope over.
	interrupted bool
	// ended marks the one token that a pool keeps when it is over for good.
	ended bool
}

func on(f *flow) token { return token{node: f.target, flow: f} }

func (t token) key() string {
	if t.flow != nil {
		return strconv.Itoa(t.flow.number)
	}
	return fmt.Sprint(t.node.number, t.stage, t.done, t.round, t.spent, t.interrupted, t.ended)
}

// marking is the tokens of one pool, in any order. It is empty before the start. Its methods never change it.
type marking []token

func (m marking) key() string {
	keys := make([]string, len(m))
	for i, t := range m {
		keys[i] = t.key()
	}
	slices.Sort(keys)
	return strings.Join(keys, ",")
}

func (m marking) with(tokens ...token) marking { return slices.Concat(m, tokens) }

func (m marking) withTokensOn(flows []*flow) marking {
	for _, f := range flows {
		m = m.with(on(f))
	}
	return m
}

func (m marking) without(t token) marking { return withoutFirst(m, t) }

// emptied takes all tokens out of a scope, but for the scope's own.
func (m marking) emptied(outer *node) marking {
	return slices.DeleteFunc(slices.Clone(m), func(t token) bool { return t.node.within(outer) })
}

func (m marking) has(f *flow) bool { return slices.Contains(m, on(f)) }

func (m marking) hasTokensIn(outer *node) bool {
	return slices.ContainsFunc(m, func(t token) bool { return t.node.within(outer) })
}

// at returns a token that is at work in a node.
func (m marking) at(n *node) (token, bool) {
	for _, t := range m {
		if t.node == n && t.flow == nil {
			return t, true
		}
	}
	return token{}, false
}

// maxTokens is how many tokens may be at one node, as in docs/meaning.md.
const maxTokens = 3

// overflows tells whether a node has too many tokens. The branches of a join are counted apart.
func (m marking) overflows() bool {
	for _, t := range m {
		isJoin := t.node.kind == parallelGateway || t.node.kind == inclusiveGateway
		count := 0
		for _, other := range m {
			if other.node == t.node && (!isJoin || other.flow == t.flow) {
				count++
			}
		}
		if count > maxTokens {
			return true
		}
	}
	return false
}
