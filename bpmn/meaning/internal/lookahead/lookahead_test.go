package lookahead

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/tokennet"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/testdata/fixture"
	"github.com/bpmnchor/bpmnchor/cfsm"
)

// byName lets each send task send its name.
type byName struct{}

func (byName) Phases(n *flow.Node, _ flow.CallStack) (before, after []tokennet.Phase) {
	if n.Kind != bpmn.SendTask {
		return nil, nil
	}
	send := tokennet.Action{Kind: cfsm.Send, Message: cfsm.Interaction{Label: cfsm.Label(n.Name)}, Node: n}
	return []tokennet.Phase{{Actions: []tokennet.Action{send}}}, nil
}

func (byName) Decision(n *flow.Node, branch *flow.SequenceFlow) tokennet.Action {
	return tokennet.LocalDecision(n, branch)
}

// fromStart describes each outcome of the start as its node's name, its choices, its timer and whether it forked.
func fromStart(t *testing.T, text string) []string {
	t.Helper()
	doc := fixture.Read(t, "pool A\n"+text)
	p := doc.Processes[0]
	net := tokennet.Build(flow.New(nil, doc, &p.Element, &p.Graph), byName{}, tokennet.Options{})
	var found []string
	for _, o := range New(nil, net).From(net.Start) {
		words := []string{o.Node.Name}
		for _, choice := range o.Choices {
			words = append(words, choice.Answer)
		}
		if o.Timer != nil {
			words = append(words, "after "+o.Timer.Name)
		}
		if o.Forked {
			words = append(words, "forked")
		}
		found = append(found, strings.Join(words, ", "))
	}
	return found
}

func TestOutcomesCarryTheirWay(t *testing.T) {
	assert.ElementsMatch(t, []string{
		"a, yes",
		"Given up, no, never",
		"b, no, later, after a day, forked",
		"c, no, later, after a day, forked",
	}, fromStart(t, `
		start -> x=xor -yes-> send "a" -> send "hidden"
		x -no-> y=xor -never-> end "Given up"
		y -later-> catch/timer "a day" -> f=and -> send "b"
		f -> send "c"`))
}

func TestTheEndOfASubProcessIsNoOutcome(t *testing.T) {
	assert.Equal(t, []string{"a"}, fromStart(t, "start -> s=sub -> send \"a\"\nstart in:s -> end \"Inner\""))
}

func TestALookAheadIsBounded(t *testing.T) {
	assert.Empty(t, fromStart(t, "start"+strings.Repeat(" -> task", maxMoves)+` -> send "far"`))
}
