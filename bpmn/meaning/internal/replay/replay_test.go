package replay_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/choreo"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collab"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/machines"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/replay"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/tokennet"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/testdata/fixture"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
	"github.com/bpmnchor/bpmnchor/testdata/generator"
)

func resolved(t *testing.T, doc *bpmn.Document) *collab.Collaboration {
	t.Helper()
	c, err := collab.Resolve(nil, []collab.Source{{Document: doc, Collaboration: doc.Collaborations[0]}})
	require.NoError(t, err)
	return c
}

func diagramNet(t *testing.T, doc *bpmn.Document) *tokennet.Net {
	t.Helper()
	c, err := choreo.Load(nil, doc, doc.Choreographies[0])
	require.NoError(t, err)
	return c.PlainNet()
}

// oneEach is the messaging of a model in which no step has several messages. It spares wide models the analysis.
type oneEach struct{ *collab.Messages }

func (o oneEach) Phases(n *flow.Node, _ flow.CallStack) (before, after []tokennet.Phase) {
	for kind, messages := range map[cfsm.Kind][]*collab.Message{cfsm.Send: o.Out[n], cfsm.Receive: o.In[n]} {
		for _, m := range messages {
			action := tokennet.Action{Kind: kind, Message: m.Interaction(), Node: n, Open: m.OpenStart || m.OpenEnd}
			before = append(before, tokennet.Phase{Actions: []tokennet.Action{action}})
		}
	}
	return before, nil
}

func (oneEach) Decision(gateway *flow.Node, branch *flow.SequenceFlow) tokennet.Action {
	return tokennet.LocalDecision(gateway, branch)
}

func claimOf(t *testing.T, pools, diagram string) replay.Claim {
	t.Helper()
	c := resolved(t, fixture.Read(t, pools))
	messaging := oneEach{c.Messages(func(collab.Fan) bool { return false })}
	claim := replay.Claim{Diagram: diagramNet(t, fixture.Read(t, "choreography C\n"+diagram))}
	for _, pool := range c.Pools {
		if !pool.BlackBox {
			net := tokennet.Build(pool.Graph, messaging, tokennet.Options{})
			passive := strings.Contains(pools, fmt.Sprintf("pool %s\nstart/message", pool.Role))
			claim.Pools = append(claim.Pools, replay.Pool{Role: pool.Role, Net: net, Passive: passive})
		}
	}
	return claim
}

// repeated writes a line for each number below width, with the number in place of # and the next in place of $.
func repeated(width int, line string) string {
	var text strings.Builder
	for i := range width {
		text.WriteString(strings.NewReplacer("#", fmt.Sprint(i), "$", fmt.Sprint(i+1)).Replace(line) + "\n")
	}
	return text.String()
}

type family struct {
	pools, diagram string
	crossing       bool
	// faults holds pairs of a piece of the diagram and what it is replaced by.
	faults map[string][]string
}

func hub(width int) family {
	return family{
		pools: "pool B\nstart -> f=and\nj=and -> end\n" + repeated(width, "f -> !S#:ask# -> ?S#:quote# -> j") +
			"pool K\nstart -> g=and\nk=and -> end\n" + repeated(width, "g -> ?S#:check# -> !S#:ok# -> k") +
			repeated(width, "pool S#\nstart -> ?B:ask# -> !K:check# -> ?K:ok# -> !B:quote# -> end"),
		diagram: "start -> f=and\nj=and -> end\n" +
			repeated(width, "f -> B>S#:ask# -> S#>K:check# -> K>S#:ok# -> q#=S#>B:quote# -> j"),
		faults: map[string][]string{
			"two steps swapped":     {"S1>K:check1 -> K>S1:ok1", "K>S1:ok1 -> S1>K:check1"},
			"a lost branch":         {"f -> B>S1:ask1 -> S1>K:check1 -> K>S1:ok1 -> q1=S1>B:quote1 -> j\n", ""},
			"a lost step":           {" -> q1=S1>B:quote1", ""},
			"two branches in a row": {"quote0 -> j\nf ->", "quote0 ->"},
			"branches mixed up":     {"S0>B:quote0", "S1>B:quote1", "q1=S1>B:quote1", "q1=S0>B:quote0"},
			"optional branches":     {"f=and", "f=or", "j=and", "j=or"},
		},
	}
}

func scatter(width int) family {
	head := strings.ReplaceAll(repeated(width, "!A#:task# -> ")+repeated(width, "?A#:report# -> "), "\n", "")
	return family{
		pools: "pool H\nstart -> " + head + "end\n" +
			repeated(width, "pool A#\nstart -> ?H:task# -> !Z:query# -> !H:report# -> end") + "box Z\n",
		diagram: repeated(width, "t#=H>A#:task# -> f#=and -> A#>Z:query# -> j#=and -> r#=A#>H:report#") +
			repeated(width-1, "f# -> t$\nr# -> j$") + fmt.Sprintf("start -> t0\nf%d -> j0\nr%[1]d -> end\n", width-1),
		faults: map[string][]string{
			"a lost order":  {"r0 -> j1\n", "r0 -> end\n"},
			"a new order":   {"f0 -> t1\n", "", "query0 -> j0", "query0 -> x=and -> t1\nx -> j0"},
			"a wrong order": {"t0=H>A0:task0", "t0=H>A1:task1", "t1=H>A1:task1", "t1=H>A0:task0"},
		},
	}
}

func optional(width int) family {
	return family{
		pools: "pool B\nstart -> f=or\nj=or -> end\n" + repeated(width, "f -> !S#:ask# -> ?S#:quote# -> j") +
			repeated(width, "pool S#\nstart/message ?B:ask# -> !B:quote# -> end"),
		diagram: "start -> f=or\nj=or -> end\n" + repeated(width, "f -> B>S#:ask# -> S#>B:quote# -> j"),
		faults: map[string][]string{
			"all branches":  {"f=or", "f=and", "j=or", "j=and"},
			"a lost branch": {"f -> B>S1:ask1 -> S1>B:quote1 -> j\n", ""},
			"a wrong order": {"B>S1:ask1 -> S1>B:quote1", "S1>B:quote1 -> B>S1:ask1"},
		},
	}
}

func twoBlocks(width int) family {
	return family{
		pools: "pool A\nstart -> f=and\nj=and -> g=and\nk=and -> end\n" +
			repeated(width, "f -> !Z:a# -> j\ng -> !Z:b# -> k") + "box Z\n",
		diagram: "start -> f=and\nj=and -> g=and\nk=and -> end\n" +
			repeated(width, "f -> A>Z:a# -> j\ng -> A>Z:b# -> k"),
		faults: map[string][]string{
			"blocks mixed up":     {"f -> A>Z:a1 -> j", "f -> A>Z:b1 -> j", "g -> A>Z:b1 -> k", "g -> A>Z:a1 -> k"},
			"blocks side by side": {"j=and -> g=and", "j=and -> end\nf -> g=and"},
			"one late branch":     {"A>Z:a1 -> j", "A>Z:a1 -> k"},
		},
	}
}

func crossing(width int) family {
	return family{
		pools: "pool A\nstart -> f=and\nj=and -> end\n" + repeated(width, "f -> !S#:a# -> ?S#:b# -> !S#:c# -> j") +
			repeated(width, "pool S#\nstart -> !A:b# -> ?A:a# -> ?A:c# -> end"),
		diagram: "start -> f=and\nj=and -> end\n" +
			repeated(width, "f -> A>S#:a# -> j#=and -> A>S#:c# -> j\nf -> S#>A:b# -> j#"),
		crossing: true,
		faults: map[string][]string{
			"a lost order": {"S1>A:b1 -> j1", "S1>A:b1 -> j"},
			"a new order":  {"f -> S1>A:b1 -> j1\n", "", "A>S1:a1", "A>S1:a1 -> S1>A:b1"},
		},
	}
}

func TestSeededFaultsAreCaughtAtAnyWidth(t *testing.T) {
	for name, build := range map[string]func(int) family{
		"hub": hub, "scatter": scatter, "optional": optional, "two blocks": twoBlocks, "crossing": crossing,
	} {
		for _, width := range []int{2, 3, 20} {
			t.Run(fmt.Sprint(name, " ", width), func(t *testing.T) {
				f := build(width)
				check := func(diagram string) error {
					claim := claimOf(t, f.pools, diagram)
					claim.Crossing = f.crossing
					return replay.Check(lts.Budget{}, claim)
				}
				require.NoError(t, check(f.diagram))
				for fault, edits := range f.faults {
					faulty := strings.NewReplacer(edits...).Replace(f.diagram)
					require.NotEqual(t, f.diagram, faulty, fault)
					assert.ErrorIs(t, check(faulty), replay.ErrRefuted, fault)
				}
			})
		}
	}
}

func TestEveryLostOrderOfALadderIsCaught(t *testing.T) {
	const width = 20
	f := scatter(width)
	for i := range width - 1 {
		faulty := strings.Replace(f.diagram, fmt.Sprintf("r%d -> j%d\n", i, i+1), fmt.Sprintf("r%d -> end\n", i), 1)
		assert.ErrorIs(t, replay.Check(lts.Budget{}, claimOf(t, f.pools, faulty)), replay.ErrRefuted, i)
	}
}

func TestADiagramWithStuckEndsMustHaveTheRunsThatGetStuck(t *testing.T) {
	const pools = "pool A\nstart -> x=xor -> !B:a -> ?B:late -> end\nx -> !B:b -> end\n" +
		"pool B\nstart -> w=wait -> ?A:a -> ?A:b -> !A:late -> end\nw -> ?A:b -> end"
	check := func(diagram string) error {
		claim := claimOf(t, pools, diagram)
		claim.Crossing, claim.Partial = true, true
		claim.Standstills = []cfsm.Label{"stuck"}
		return replay.Check(lts.Budget{}, claim)
	}
	require.NoError(t, check("start -> x=xor -> A>B:a -> Y>Z:stuck -> end\nx -> A>B:b -> end"))
	for fault, diagram := range map[string]string{
		"a lost run":         "start -> A>B:b -> end",
		"a lost mark":        "start -> x=xor -> A>B:a -> end\nx -> A>B:b -> end",
		"a proper end stuck": "start -> x=xor -> A>B:a -> Y>Z:stuck -> end\nx -> A>B:b -> Y>Z:stuck -> end",
		"a step too many":    "start -> x=xor -> A>B:a -> B>A:late -> Y>Z:stuck -> end\nx -> A>B:b -> end",
	} {
		assert.ErrorIs(t, check(diagram), replay.ErrRefuted, fault)
	}
}

func TestWalksComeToEveryTask(t *testing.T) {
	const width = 30
	diagram := "start -> x=xor\n" + repeated(width, "x -> y#=xor -> A>Z:a# -> end\ny# -> A>Z:b# -> end")
	assert.Len(t, replay.Shown(claimOf(t, "pool A\nstart -> !Z:a -> end\nbox Z", diagram)), 2*width)
}

// generated returns the claim about a generated model's own diagram, unless it has none.
func generated(t *testing.T, seed uint64) (claim replay.Claim, drawn bool) {
	t.Helper()
	model := generator.Generate(seed)
	if seed%3 == 0 {
		model, _ = model.Slip(seed)
	}
	doc, err := bpmn.Read("model.bpmn", model.XML())
	require.NoError(t, err)
	options := cfsm.Options{Channels: cfsm.Mailbox, MaxStates: 5000}
	in, err := machines.Interpret(t.Context(), resolved(t, doc), nil, options, nil, nil)
	if err != nil {
		return claim, false
	}
	c, err := in.Analysis.Conversation(t.Context())
	if err != nil || c.Runs.Len() == 0 {
		return claim, false
	}
	s, err := meaning.Synthesise(lts.Budget{}, c, nil)
	require.NoError(t, err)
	diagram, err := s.Draw(lts.Budget{}, meaning.Style{})
	require.NoError(t, err)
	claim = replay.Claim{
		Diagram: diagramNet(t, diagram), Messages: c.Interactions, Names: meaning.Spell(c.Interactions),
		Crossing: c.Crossing, Partial: in.Analysis.Safety(t.Context()).Verdict == cfsm.Unsafe,
		Cut: in.Collaboration.SourceMap.Overflow != nil, Loose: c.Instances > 0,
	}
	claim.Pools, claim.Unattached = in.Players(c.Instances)
	return claim, true
}

func TestTrueDiagramsPassAndLazyPlayMissesNoRun(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(1, 2))
	kinds := map[bool]int{}
	seeds := []uint64{2168} // its inclusive join can fire before a token has chosen its way
	for seed := range uint64(200) {
		seeds = append(seeds, seed)
	}
	for _, seed := range seeds {
		claim, drawn := generated(t, seed)
		if !drawn {
			continue
		}
		assert.NoError(t, replay.Check(lts.Budget{}, claim), seed)
		assert.NoError(t, replay.CheckByWalks(claim), seed)
		for _, trial := range replay.Trials(claim, random) {
			assert.Equal(t, replay.Trial{Has: trial.Has, Lazy: trial.Has, Wary: trial.Has}, trial, seed)
			kinds[trial.Has]++
		}
	}
	assert.Greater(t, min(kinds[true], kinds[false]), 300)
}
