package machines

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collab"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/game"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/tokennet"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/testdata/fixture"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
	"github.com/bpmnchor/bpmnchor/testdata/sketch"
)

func interpret(t *testing.T, text string, options cfsm.Options, declared ...collab.Declaration) *Interpretation {
	t.Helper()
	doc := fixture.Read(t, text)
	c, err := collab.Resolve(nil, []collab.Source{{Document: doc, Collaboration: doc.Collaborations[0]}})
	require.NoError(t, err)
	shared, err := collab.ShareDecisions(c, declared)
	require.NoError(t, err)
	in, err := Interpret(t.Context(), c, shared, options, nil, nil)
	require.NoError(t, err)
	return in
}

var mailbox = cfsm.Options{Channels: cfsm.Mailbox}

func verdict(t *testing.T, in *Interpretation) cfsm.Verdict {
	t.Helper()
	return in.Analysis.Safety(t.Context()).Verdict
}

func TestASilentChoiceIsNotAnEventBasedOne(t *testing.T) {
	const text = "pool A\nstart -> a=xor -yes-> !B:x\na -no-> !B:y\npool B\nstart -> b=%s -yes-> ?A:x\nb -no-> ?A:y"
	assert.Equal(t, cfsm.Safe, verdict(t, interpret(t, fmt.Sprintf(text, "wait"), mailbox)))
	assert.Equal(t, cfsm.Unsafe, verdict(t, interpret(t, fmt.Sprintf(text, "xor"), mailbox)))
	alike := collab.Declaration{Gateways: [2]string{"a", "b"}}
	assert.Equal(t, cfsm.Safe, verdict(t, interpret(t, fmt.Sprintf(text, "xor"), mailbox, alike)))
}

func TestTheReadingThatWorksIsChosen(t *testing.T) {
	for _, channels := range []cfsm.Channels{cfsm.Mailbox, cfsm.FIFO} {
		in := interpret(t, "pool A\nstart -> !B:ask -> ?B:answer\npool B\nstart -> b=task ?A:ask !A:answer",
			cfsm.Options{Channels: channels})
		assert.False(t, in.reading.SendsFirst(in.Collaboration.Pool("B").Graph.ByID["b"]))
		assert.Equal(t, cfsm.Safe, verdict(t, in))
	}
}

func TestAPoolThatMessagesStartRestartsOnlyIfItMust(t *testing.T) {
	for client, restarts := range map[string]bool{"!B:go": false, "!B:go -> !B:go": true, "!B:go loop": true} {
		in := interpret(t, "pool A\nstart -> "+client+"\npool B\nstart/message ?A:go -> end", mailbox)
		server := in.Processes[1]
		assert.True(t, server.Pool.Passive, client)
		assert.True(t, server.Machine.States[0].Rest, client)
		assert.Equal(t, restarts, server.Machine.States[0].Out[0].To == 0, client)
	}
}

func TestThreadsStartAPoolAsOftenAsTheySend(t *testing.T) {
	text := "pool A\nstart -> f=and -> !Once:go\nf -> !Twice:go\nf -> !Twice:go\n"
	for i := range 20 {
		text += fmt.Sprintf("f -> !Box:m%d\n", i)
	}
	text += "box Box\npool Once\nstart/message ?A:go -> end\npool Twice\nstart/message ?A:go -> end"
	for _, p := range interpret(t, text, mailbox).Processes {
		assert.Equal(t, p.Pool.Role == "Twice", p.restarts, p.Pool.Role)
	}
}

func TestAWidePoolHasThreadsAndAProduct(t *testing.T) {
	text := "pool A\nstart -> f=and\n"
	var partners string
	for i := range 8 {
		text += fmt.Sprintf("f -> !P%d:go\n", i)
		partners += fmt.Sprintf("pool P%d\nstart -> ?A:go -> p%d=task\n", i, i)
	}
	in := interpret(t, text+partners, mailbox)
	require.NotNil(t, in.System.Machines[0].Threads)
	product, err := in.System.Machines[0].Threads.Product(lts.Budget{})
	require.NoError(t, err)
	assert.Len(t, product.States, 1<<8)
	whole, err := in.Whole(lts.Budget{})
	require.NoError(t, err)
	assert.Len(t, whole.Machines[0].States, 1<<8)
}

func TestAloneOpensEveryMessage(t *testing.T) {
	in := interpret(t, "pool A\nstart -> !B:x\npool B\nstart -> ?A:x", mailbox)
	alone, err := in.Alone(lts.Budget{}, in.Collaboration.Pool("A"), tokennet.Options{Reduction: game.ReduceSteps})
	require.NoError(t, err)
	assert.True(t, alone.Machine.States[0].Out[0].Open)
	assert.False(t, in.System.Machines[0].States[0].Out[0].Open)
}

func TestReductionsKeepTheVerdict(t *testing.T) {
	for seed := range uint64(20) {
		text := sketch.Random(seed).Sketch()
		plain := interpret(t, text, cfsm.Options{Channels: cfsm.Mailbox, Plain: true, Bound: 2})
		reduced := interpret(t, text, cfsm.Options{Channels: cfsm.Mailbox, Bound: 2})
		require.Equal(t, verdict(t, plain) == cfsm.Unsafe, verdict(t, reduced) == cfsm.Unsafe, "seed %d", seed)
	}
}
