package conformance_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/conformance"
)

// withBlackBox is a pool A that talks to a black box Z.
func withBlackBox(steps string) conformance.File { return sketched("pool A\n" + steps + "\nbox Z") }

func convertedTo(t *testing.T, format conformance.Format, file conformance.File) []byte {
	t.Helper()
	output, result := conformance.Convert(t.Context(), conformance.Options{OneWay: true}, format, file)
	require.NotNil(t, output, result.Findings)
	return output
}

func countKind(g *bpmn.Graph, kind bpmn.Kind) (count int) {
	for _, n := range g.Nodes {
		if n.Kind == kind {
			count++
		}
	}
	return count
}

func TestEachSendingStepIsOneTask(t *testing.T) {
	t.Parallel()
	const (
		others = "\nf -> !Z:b -> ?Z:c -> j\nf -> !Z:d -> ?Z:e -> j"
		and    = "start -> f=and\nj=and -> !Z:z -> end"
		or     = "start -> f=or\nj=or -> !Z:z -> end"
		again  = "start -> m=xor -> f=%s\nj=%[1]s -> x=xor -> !Z:z -> end\nx -> m"
	)
	for name, steps := range map[string]string{
		"a trailing loop":          and + others + "\nf -> !Z:a -> send !Z:l loop -> j",
		"a leading loop":           and + others + "\nf -> send !Z:l loop -> !Z:a -> j",
		"a loop in the middle":     and + others + "\nf -> !Z:g -> send !Z:l loop -> !Z:a -> j",
		"a loop past the join":     and + others + "\nf -> !Z:a -> g=and -> j\ng -> send !Z:l loop -> end",
		"the same last message":    and + "\nf -> !Z:a -> !Z:k -> j\nf -> !Z:b -> !Z:k -> j\nf -> !Z:c -> !Z:k -> j",
		"the same first message":   and + "\nf -> !Z:k -> !Z:a -> j\nf -> !Z:k -> !Z:b -> j\nf -> !Z:k -> !Z:c -> j",
		"the same reply":           and + "\nf -> !Z:a -> ?Z:k -> j\nf -> !Z:b -> ?Z:k -> j\nf -> !Z:c -> ?Z:k -> j",
		"optional branches":        or + others + "\nf -> !Z:a -> j",
		"optional with a default":  or + others + "\nf -*-> !Z:a -> j",
		"optional within optional": or + others + "\nf -> !Z:a -> g=or -> !Z:g -> k=or -> j\ng -> !Z:h -> k",
		"optional with one reply":  or + "\nf -> !Z:a -> ?Z:k -> j\nf -> !Z:b -> ?Z:k -> j\nf -> !Z:c -> ?Z:k -> j",
		"optional in a loop":       fmt.Sprintf(again, "or") + others,
		"loops within a loop":      fmt.Sprintf(again, "and") + others + "\nf -> !Z:a -> send !Z:l loop -> j",
		"conditional flows": "start -> f=task -?x-> !Z:a -> j=or -> !Z:z -> end\nf -?y-> !Z:b -> ?Z:c -> j\n" +
			"f -> !Z:d -> ?Z:e -> j",
	} {
		t.Run(name, func(t *testing.T) {
			diagram := parsed(t, convertedTo(t, "bpmn", withBlackBox(steps))).Choreographies[0]
			assert.Equal(t, strings.Count(steps, "Z:"), countKind(&diagram.Graph, bpmn.ChoreographyTask))
		})
	}
}

const channelsOfNotice = `pool A
start -> f=or "How?"
j=or -> !Z:done -> end
f -post-> !P:letter -> ?P:delivered -> j
f -mail-> !M:mail -> ?M:read -> j
f -*-> !Z:none -> j
pool P
start/message ?A:letter -> !A:delivered -> end
pool M
start/message ?A:mail -> !A:read -> end
box Z`

func TestOptionalBranchesKeepTheirGatewayThereAndBack(t *testing.T) {
	t.Parallel()
	assertGateway := func(g *bpmn.Graph) {
		t.Helper()
		assert.Equal(t, 2, countKind(g, bpmn.Inclusive))
		assert.Zero(t, countKind(g, bpmn.Exclusive))
		var words []string
		for _, n := range g.Nodes {
			for _, f := range g.Flows {
				if n.Kind == bpmn.Inclusive && f.Source == n.ID && n.Name != "" {
					words = append(words, fmt.Sprint(n.Name, " ", f.Name, " ", f.ID == n.Default))
				}
			}
		}
		assert.ElementsMatch(t, []string{"How? post false", "How? mail false", "How?  true"}, words)
	}
	diagram := convertedTo(t, "bpmn", sketched(channelsOfNotice))
	assertGateway(&parsed(t, diagram).Choreographies[0].Graph)

	pools, result := conformance.Project(t.Context(), conformance.Options{}, "bpmn", inMemory("agreed.bpmn", diagram))
	require.NotNil(t, pools, result.Findings)
	assertGateway(&parsed(t, pools).Processes[0].Graph)
	result = conformance.Conform(t.Context(), conformance.Options{},
		inMemory("pools.bpmn", pools), inMemory("agreed.bpmn", diagram))
	assert.Zero(t, result.ExitCode(), result.Findings)
}

func TestOptionalBranchesInOtherNotations(t *testing.T) {
	t.Parallel()
	sequence := strings.Join(strings.Fields(string(convertedTo(t, "mermaid", sketched(channelsOfNotice)))), " ")
	assert.Regexp(t,
		`alt par at least one of these opt How\? \w+ .* end and opt How\? \w+ .* end end else .*none end`, sequence)

	global := convertedTo(t, "global", sketched(channelsOfNotice))
	assert.Equal(t, 6, strings.Count(string(global), "->"))
	result := conformance.Conform(t.Context(), conformance.Options{},
		sketched(channelsOfNotice), inMemory("a.global", global))
	assert.Zero(t, result.ExitCode(), result.Findings)
}

// After the error, B waits for good while its handler can still run, so a branch would stop without ending.
func TestABranchThatStopsShortIsNotDrawnAsOne(t *testing.T) {
	convertedTo(t, "bpmn", sketched(`pool A
start -> !B:order -> x=xor -> end/error
x -> !Z:note -> !B:details -> end
late=sub handler
start/timer in:late -> !Z:late in:late
pool B
start/message ?A:order -> ?A:details -> end
asked=sub handler
start/message continues ?Z:question in:asked -> !Z:answer in:asked
box Z`))
}
