package sketch

import (
	"crypto/sha256"
	"fmt"
	"strings"
	"testing"

	"github.com/beevik/etree"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func xmlOf(t *testing.T, sketch string) *etree.Document {
	t.Helper()
	doc := etree.NewDocument()
	require.NoError(t, doc.ReadFromString(BPMN(sketch)), sketch)
	return doc
}

func TestTheNotationBecomesElements(t *testing.T) {
	for sketch, path := range map[string]string{
		"pool A~B multi":                   "//participant[@name='A B'][@processRef='pAB']/participantMultiplicity",
		"process A":                        "//process[@id='pA'][@name='A']",
		`pool A; user "Do it"`:             "//userTask[@name='Do it']",
		"pool A; ?B:m":                     "//intermediateCatchEvent/messageEventDefinition",
		"pool A; xor -?no~way-> end":       "//sequenceFlow[@name='no way']/conditionExpression",
		"pool A; xor -*-> end":             "//exclusiveGateway[@default='f0003']",
		"pool A; s=sub; start in:s -> end": "//subProcess/endEvent",
		"pool A; sub handler":              "//subProcess[@triggeredByEvent='true']",
		"pool A; start/timer continues":    "//startEvent[@isInterrupting='false']",
		"pool A; catch/timer cycle":        "//timerEventDefinition/timeCycle",
		"pool A; end/error code:E":         "//errorEventDefinition[@errorRef='E']",
		"pool A; throw/link code:L":        "//linkEventDefinition[@name='L']",
		"pool A; task while":               "//standardLoopCharacteristics[@testBefore='true']",
		"pool A; call calls:B":             "//callActivity[@calledElement='pB']",
		"pool A; start/message ref:m":      "//messageEventDefinition[@messageRef='m']",
		"choreography C; A>B:m loop":       "//choreographyTask[@initiatingParticipantRef='A'][@loopType='Standard']",

		"pool A; t=task; boundary/timer continues @t": "//boundaryEvent[@attachedToRef='t'][@cancelActivity='false']",
	} {
		assert.NotNil(t, xmlOf(t, strings.ReplaceAll(sketch, "; ", "\n")).FindElement(path), sketch)
	}
}

func TestMessagesFlowToTheirCounterpartsOrToTheBorder(t *testing.T) {
	doc := xmlOf(t, `pool A
		s=!B:m -> t=!Z:_hidden
		pool B
		r1=?A:m -> r2=?A:m
		box Z
		flow Z r1 extra`)
	var flows []string
	for _, f := range doc.FindElements("//messageFlow") {
		of := func(key string) string { return f.SelectAttrValue(key, "") }
		flows = append(flows, of("sourceRef")+">"+of("targetRef")+":"+of("name"))
	}
	assert.Equal(t, []string{"Z>r1:extra", "s>r1:m", "s>r2:m", "t>Z:"}, flows)
}

func TestALoopIsDrawnWithAFlowBack(t *testing.T) {
	s := System{Box: nil}
	s.Append("A", Of(Loop, Of(Xor, &Term{Op: Send, Peer: Box, Label: "m"}, Of(Seq))))
	assert.Equal(t, `pool A
x00001=start
x00002=xor
x00001 -> x00002
x00003=xor
x00002 -> x00003
x00004=!Z:m
x00003 -> x00004
x00004 -> x00002
x00005=end
x00003 -> x00005
box Z
`, s.Sketch())
}

func TestSplitFindsTheFirstStepInNestedSequences(t *testing.T) {
	first, rest := Of(Seq, Of(Seq, Of(Timer), Of(Task)), Of(Xor)).Split()
	assert.Equal(t, Of(Timer), first)
	assert.Equal(t, Of(Seq, Of(Seq, Of(Seq), Of(Task)), Of(Xor)), rest)
}

// messages lists the sends and the receives of a system as "A>B:m".
func messages(s System) map[Op][]string {
	found := map[Op][]string{}
	var visit func(role string, t *Term)
	visit = func(role string, t *Term) {
		if t.Op == Send {
			found[Send] = append(found[Send], role+">"+t.Peer+":"+t.Label)
		}
		if t.Op == Receive {
			found[Receive] = append(found[Receive], t.Peer+">"+role+":"+t.Label)
		}
		for _, part := range t.Parts {
			visit(role, part)
		}
	}
	for role, process := range s {
		visit(role, process)
	}
	return found
}

func TestEachSendOfASafeSystemHasItsReceive(t *testing.T) {
	sends := map[string]int{"chain": 3, "ring": 3, "choices": 15, "pairs": 6, "fanout": 6, "rich": 20, "burst": 12}
	for name, expected := range sends {
		found := messages(Family(name, 3))
		assert.Len(t, found[Send], expected, name)
		assert.ElementsMatch(t, found[Send], found[Receive], name)
	}
	for seed := range uint64(200) {
		found := messages(Protocol(seed))
		assert.NotEmpty(t, found[Send], "seed %d", seed)
		assert.ElementsMatch(t, found[Send], found[Receive], "seed %d", seed)
	}
}

// Other tests name models by their seeds, and count on how many of them are safe or have some shape.
func TestSeedsKeepTheirModels(t *testing.T) {
	sum := sha256.New()
	for seed := range uint64(200) {
		mutant := Protocol(seed)
		Mutate(mutant, seed)
		fmt.Fprintln(sum, Protocol(seed).Sketch(), Random(seed).Sketch(), mutant.Sketch())
	}
	assert.Equal(t, "d49b83b1b7ad6654", fmt.Sprintf("%x", sum.Sum(nil)[:8]))
}
