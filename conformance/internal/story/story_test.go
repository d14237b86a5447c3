package story

import (
	"fmt"
	"math/rand"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/conformance/internal/finding"
)

func send(from, to cfsm.Role, label cfsm.Label) finding.Step {
	return finding.Step{
		Action: finding.Send, Participant: from, Message: cfsm.Interaction{From: from, To: to, Label: label},
		Text: fmt.Sprintf(`%s sends "%s" to %s`, from, label, to),
	}
}

func receipt(of finding.Step) finding.Step {
	m := of.Message
	return finding.Step{
		Action: finding.Receive, Participant: m.To, Message: m, PeerInstance: of.Instance,
		Text: fmt.Sprintf(`%s receives "%s" from %s`, m.To, m.Label, m.From),
	}
}

func work(who cfsm.Role) finding.Step {
	return finding.Step{Action: finding.Proceed, Participant: who, Text: string(who) + " works"}
}

func texts(run ...finding.Step) (all []string) {
	for _, line := range Tell(run) {
		all = append(all, line.Text)
	}
	return all
}

func TestAReceiptJoinsItsSendUnlessTheReceiverActsBetween(t *testing.T) {
	x, y := send("A", "B", "x"), send("A", "B", "y")
	const waiting = `A sends "x" to B, where it waits unread`
	assert.Equal(t, []string{x.Text}, texts(x, receipt(x)))
	assert.Equal(t, []string{x.Text, "A works", y.Text}, texts(x, work("A"), y, receipt(x), receipt(y)))
	assert.Equal(t, []string{waiting, "B works", receipt(x).Text}, texts(x, work("B"), receipt(x)))
	assert.Equal(t, []string{waiting, y.Text, receipt(x).Text}, texts(x, y, receipt(y), receipt(x)))
	assert.Equal(t, []string{x.Text, waiting}, texts(x, x, receipt(x)))
}

func TestAReceiptDoesNotPassASignalOrASharedDecision(t *testing.T) {
	x, throw := send("A", "B", "x"), work("C")
	throw.Shared = true
	assert.Len(t, texts(x, throw, receipt(x)), 3)
}

func TestAMessageToABorderDoesNotWait(t *testing.T) {
	x := send("A", "B", "x")
	x.Instant = true
	assert.Equal(t, []string{x.Text}, texts(x))
}

func TestInstancesKeepTheirOwnMessages(t *testing.T) {
	first, second := send("A", "B", "x"), send("A", "B", "x")
	first.Instance, second.Instance = 1, 2
	taken := receipt(second)
	taken.Instance = 3
	lines := Tell([]finding.Step{first, second, taken})
	assert.Equal(t, Line{Text: `The second A sends "x" to the third B`, Steps: []int{1, 2}}, lines[1])

	first.PeerInstance, second.PeerInstance, second.Instance, taken.PeerInstance = 2, 3, 1, 1
	assert.Equal(t, []int{1, 2}, Tell([]finding.Step{first, second, taken})[1].Steps)
}

func TestTheLinesKeepEachPartysOrderAndEveryStep(t *testing.T) {
	roles := []cfsm.Role{"A", "B", "C"}
	for seed := range int64(200) {
		random := rand.New(rand.NewSource(seed))
		var run, unread []finding.Step
		for range 20 {
			who := random.Intn(len(roles))
			switch kind := random.Intn(5); {
			case kind == 0:
				run = append(run, work(roles[who]))
			case kind < 3 && len(unread) > 0:
				at := random.Intn(len(unread))
				run = append(run, receipt(unread[at]))
				unread = slices.Delete(unread, at, at+1)
			default:
				sent := send(roles[who], roles[(who+1+random.Intn(2))%len(roles)], cfsm.Label(rune('x'+kind%2)))
				run, unread = append(run, sent), append(unread, sent)
			}
		}
		told := 0
		last := map[cfsm.Role]int{}
		inFlight := map[cfsm.Interaction]int{}
		for _, line := range Tell(run) {
			for _, at := range line.Steps {
				step := run[at]
				require.Greater(t, at+1, last[step.Participant], "seed %d", seed)
				last[step.Participant] = at + 1
				inFlight[step.Message] += map[finding.Action]int{finding.Send: 1, finding.Receive: -1}[step.Action]
				require.GreaterOrEqual(t, inFlight[step.Message], 0, "seed %d", seed)
				told++
			}
		}
		require.Len(t, run, told, "seed %d", seed)
	}
}
