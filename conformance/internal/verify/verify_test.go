package verify

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
	"github.com/bpmnchor/bpmnchor/conformance/internal/input"
	"github.com/bpmnchor/bpmnchor/conformance/internal/match"
	"github.com/bpmnchor/bpmnchor/conformance/internal/outcome"
	"github.com/bpmnchor/bpmnchor/conformance/internal/rule"
	"github.com/bpmnchor/bpmnchor/conformance/internal/work"
	"github.com/bpmnchor/bpmnchor/testdata/sketch"
)

const (
	asks    = "pool A\nstart -> !B:ask -> g=wait -> ?B:yes -> end\ng -> ?B:no -> end\n"
	answers = "pool B\nstart -> ?A:ask -> h=xor -> !A:yes -> end\nh -> !A:no -> end\n"
	agreed  = "choreography C\nstart -> A>B:ask -> x=xor -> B>A:yes -> end\nx -> B>A:no -> end\n"
)

func parse(t *testing.T, sketches ...string) []*input.Parsed {
	t.Helper()
	var files []input.File
	for i, text := range sketches {
		files = append(files, input.File{Name: fmt.Sprint("f", i), Content: strings.NewReader(sketch.BPMN(text))})
	}
	inputs, err := input.ParseAll(t.Context(), files)
	require.NoError(t, err)
	return inputs
}

func check(t *testing.T, request Request, text string) (Report, error) {
	t.Helper()
	selection, err := input.One(parse(t, text), "")
	require.NoError(t, err)
	return Check(t.Context(), request, selection)
}

func TestASystemGetsItsAnswers(t *testing.T) {
	report, err := check(t, Request{LeastK: true}, asks+answers)
	require.NoError(t, err)
	expected := Safety{Found: cfsm.Safe, Proof: cfsm.CompleteSearch, K: 1, SessionCompatible: outcome.Yes}
	assert.Equal(t, expected, report.Safety)
	assert.Empty(t, report.Causes)

	report, err = check(t, Request{}, strings.Replace(asks, "wait", "xor", 1)+answers)
	require.NoError(t, err)
	assert.Equal(t, Safety{Found: cfsm.Unsafe, SessionCompatible: outcome.No}, report.Safety)
}

func TestALimitKeepsWhatWasFoundBeforeIt(t *testing.T) {
	tight := Request{Settings: work.Settings{Search: cfsm.Options{MaxStates: 2}}}
	report, err := check(t, tight, asks+answers+"flow g nowhere")
	require.ErrorIs(t, err, lts.ErrLimit)
	assert.NotEqual(t, cfsm.Safe, report.Safety.Found)
	assert.Equal(t, rule.BrokenFlow, report.Causes[0].Findings[0].Rule)
}

func TestAChoreographyIsRealisableIfItsPartsKeepToIt(t *testing.T) {
	for text, expected := range map[string]outcome.Answer{
		agreed: outcome.Yes,
		"choreography C\nstart -> A>B:first -> X>Y:second -> end":           outcome.No,
		"choreography C\nstart -> x=xor -> A>B:one -> j=and -> end\nx -> j": outcome.No,
	} {
		report, err := check(t, Request{}, text)
		require.NoError(t, err)
		assert.Equal(t, expected, report.Realisable, text)
	}
}

func TestEachRelationAsksForMore(t *testing.T) {
	const (
		alwaysYes    = "pool B\nstart -> ?A:ask -> !A:yes -> end\nbox A"
		decidesFirst = "pool B\nstart -> h=xor -> ?A:ask -> !A:yes -> end\nh -> ?A:ask -> !A:no -> end\nbox A"
	)
	for pools, holding := range map[string][]match.Relation{
		asks + answers: {match.Equal, match.Subset, match.Bisimilar},
		decidesFirst:   {match.Equal, match.Subset},
		alwaysYes:      {match.Subset},
	} {
		for _, relation := range match.Relations() {
			for _, participant := range []string{"", "B"} {
				actual, choreography, err := input.Pair(parse(t, pools, agreed), "")
				require.NoError(t, err)
				terms := Terms{Relation: relation, Participant: participant}
				report, err := Conform(t.Context(), Request{}, terms, actual, choreography)
				require.NoError(t, err)
				expected := outcome.Whether(slices.Contains(holding, relation))
				assert.Equal(t, expected, report.Conforms, "%s %q\n%s", relation, participant, pools)
			}
		}
	}
}

func TestBisimilarIsUndecidedWhereCrossingMessagesPileUp(t *testing.T) {
	const (
		pools = "pool A\nstart -> !B:hello -> ?B:hi -> m=xor -> !B:item -> m\n" +
			"pool B\nstart -> !A:hi -> ?A:hello -> n=xor -> catch/timer -> ?A:item -> n"
		items = "choreography C\nstart -> f=and -> A>B:hello -> j=and -> m=xor -> A>B:item -> m\nf -> B>A:hi -> j"
	)
	for relation, expected := range map[match.Relation]outcome.Answer{
		match.Equal: outcome.Yes, match.Bisimilar: outcome.Undecided,
	} {
		actual, choreography, err := input.Pair(parse(t, pools, items), "")
		require.NoError(t, err)
		request := Request{Settings: work.Settings{Search: cfsm.Options{Plain: true}}}
		report, err := Conform(t.Context(), request, Terms{Relation: relation}, actual, choreography)
		require.NoError(t, err)
		assert.Equal(t, expected, report.Conforms, relation)
	}
}
