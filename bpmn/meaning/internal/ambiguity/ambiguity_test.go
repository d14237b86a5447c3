package ambiguity

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collab"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/diag"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/testdata/fixture"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

func resolve(t *testing.T, doc *bpmn.Document) *collab.Collaboration {
	t.Helper()
	c, err := collab.Resolve(nil, []collab.Source{{Document: doc, Collaboration: doc.Collaborations[0]}})
	require.NoError(t, err)
	return c
}

func TestFindAndExplain(t *testing.T) {
	for node, want := range map[string]struct {
		weight int
		text   string
	}{
		"task !Z:a ?Z:b":    {byDefault, `to send "a" first`},
		"send !Z:a ?Z:b":    {byKind, `to send "a" first`},
		"receive !Z:a ?Z:b": {byKind, `to wait for "b" first`},
		"task ?Z:a ?Z:b":    {byDefault, "to need all of them"},
		"task !Z:_1 !Z:_2":  {byDefault, "as different messages"},
	} {
		c := resolve(t, fixture.Read(t, "pool A\nstart -> receive ?Z:x ?Z:y -> "+node+"\nbox Z"))
		found := Find(c)
		require.Len(t, found, 1, node)
		assert.Equal(t, want.weight, found[0].Weight, node)
		reading := Reading{found[0].Point: found[0].Likely}
		var log diag.Log
		Explain(&log, found, Choice{Reading: reading}, c.Messages(reading.Unites))
		assert.Contains(t, log[0].Text, want.text, node)
	}
}

func TestTheFlowThatDocksFirstComesFirst(t *testing.T) {
	doc := fixture.Read(t, "pool A\nstart -> task !Z:out ?Z:in\nbox Z")
	dock := map[string]float64{"in": 10, "out": 50}
	diagram := &bpmn.Diagram{}
	for _, f := range doc.Collaborations[0].MessageFlows {
		diagram.Edges = append(diagram.Edges, bpmn.Edge{Element: f.ID, Points: []bpmn.Point{{X: dock[f.Name]}}})
	}
	doc.Diagrams = []*bpmn.Diagram{diagram}
	found := Find(resolve(t, doc))
	require.Len(t, found, 1)
	assert.True(t, found[0].Likely)
	assert.Equal(t, byLayout, found[0].Weight)
}

// points makes ambiguities with the weights, whose likely answers are false.
func points(weights ...int) []Ambiguity {
	all := make([]Ambiguity, len(weights))
	for i, weight := range weights {
		all[i] = Ambiguity{Point: Point{Node: &flow.Node{Rank: i + 1}}, Weight: weight}
	}
	return all
}

// reversed spells a reading with a 1 for each answer that is true.
func reversed(all []Ambiguity, r Reading) string {
	digits := make([]byte, len(all))
	for i, a := range all {
		digits[i] = '0'
		if r[a.Point] {
			digits[i] = '1'
		}
	}
	return string(digits)
}

func TestFewPointsAreTriedLikeliestFirst(t *testing.T) {
	all := points(byKind, byDefault, byDefault)
	var tried []string
	best, err := Choose(all, func(r Reading) (Score, error) {
		tried = append(tried, reversed(all, r))
		return Score{Crossing: !r[all[0].Point]}, nil
	})
	require.NoError(t, err)
	assert.Equal(t, []string{"000", "001", "010", "011", "100"}, tried)
	assert.Equal(t, "100", reversed(all, best.Reading))
}

func TestManyPointsAreDecidedAlongTheRun(t *testing.T) {
	// Message i lies between points 2i and 2i+1, and passes if both are right and the messages before it pass.
	const want = "110001101100011011"
	all := points(slices.Repeat([]int{byDefault}, len(want))...)
	var messages []*collab.Message
	for ends := range slices.Chunk(all, 2) {
		messages = append(messages, &collab.Message{
			Flows:     []*collab.MessageFlow{{From: collab.Endpoint{Node: ends[0].Node}}},
			Senders:   []*flow.Node{ends[0].Node},
			Receivers: []*flow.Node{ends[1].Node},
		})
	}
	analyses := 0
	best, err := Choose(all, func(r Reading) (Score, error) {
		analyses++
		got := reversed(all, r)
		for i := range got {
			if got[i] != want[i] {
				return Score{Danger: 2, Unreached: messages[i/2:]}, nil
			}
		}
		return Score{}, nil
	})
	require.NoError(t, err)
	assert.Equal(t, want, reversed(all, best.Reading))
	assert.Less(t, analyses, len(want)*maxLocalPoints)
}

func TestScoresRankInTheirOrder(t *testing.T) {
	ranked := []Score{
		{}, {Unreached: []*collab.Message{{}}}, {Crossing: true}, {Deviation: 1}, {Danger: 2},
		{Stalled: []*flow.Node{{}}},
	}
	for i, x := range ranked {
		for j, y := range ranked {
			assert.Equal(t, i < j, x.betterThan(y), "%d against %d", i, j)
		}
	}
}

func TestOverrulingTheTypeIsDoubtfulIfTheResultRestsOnIt(t *testing.T) {
	for name, c := range map[string]struct {
		weight    int
		otherwise Score
		doubtful  bool
	}{
		"unsafe":          {byKind, Score{Danger: 2, Fault: "A can get stuck"}, true},
		"stalled":         {byKind, Score{Stalled: []*flow.Node{{}}}, true},
		"not conforming":  {byKind, Score{Deviation: 1}, true},
		"only crossing":   {byKind, Score{Crossing: true}, false},
		"only the layout": {byLayout, Score{Danger: 2, Fault: "A can get stuck"}, false},
	} {
		all := points(c.weight)
		choice, err := Choose(all, func(r Reading) (Score, error) {
			if r[all[0].Point] {
				return Score{}, nil
			}
			return c.otherwise, nil
		})
		require.NoError(t, err)
		assert.Equal(t, "1", reversed(all, choice.Reading), name)
		assert.Equal(t, c.doubtful, len(choice.Doubts) == 1, name)
	}
}

func TestASearchThatIsCutShortSaysSo(t *testing.T) {
	for count, cutShort := range map[int]bool{maxExhaustive: false, maxExhaustive + 1: true} {
		c := resolve(t, fixture.Read(t, "box Z\npool A\nstart"+strings.Repeat(" -> task !Z:a ?Z:b", count)))
		all := Find(c)
		choice, err := Choose(all, func(Reading) (Score, error) { return Score{Danger: 1}, nil })
		require.NoError(t, err)
		var log diag.Log
		Explain(&log, all, choice, c.Messages(choice.Reading.Unites))
		assert.Equal(t, cutShort, log[len(log)-1].Rule == diag.DoubtfulAssumption)
	}
}

func TestEveryPairAtAMessageIsALocalChange(t *testing.T) {
	all := points(byDefault, byLayout, byKind)
	message := &collab.Message{
		Flows:     []*collab.MessageFlow{{}},
		Senders:   []*flow.Node{all[0].Node},
		Receivers: []*flow.Node{all[1].Node, all[2].Node},
	}
	var got []string
	for _, c := range localChanges(all, []*collab.Message{message, message}) {
		got = append(got, reversed(all, c.of(Reading{})))
	}
	assert.Equal(t, []string{"100", "010", "001", "110", "101", "011"}, got)
}

func TestAnErrorEndsTheSearch(t *testing.T) {
	all := points(byDefault, byDefault)
	best, err := Choose(all, func(r Reading) (Score, error) {
		if r[all[1].Point] {
			return Score{}, lts.ErrLimit
		}
		return Score{Danger: 1}, nil
	})
	require.ErrorIs(t, err, lts.ErrLimit)
	assert.Equal(t, "00", reversed(all, best.Reading))
}
