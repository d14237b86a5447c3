package neighbours

import (
	"math/rand"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/testdata/fixture"
)

const hotel = `
	pool Hotel
	s=start -> order=catch ?Guest:Order -> pick=task "Pick" -> fork=and -> a=task "A" -> join=and -> ship=task "Ship"
	fork -> b=task "B" -> join
	ship -> wait=task "Wait for reply" -> x=xor -yes-> refuse=task "Refuse" -> refused=end
	x -no-> other=end
	late=boundary/timer @wait -> over=end
	failed=boundary/error @ship
	raised=boundary/escalation @ship
	pool Guest
	gs=start -> ask=task !Hotel:_ask -> tell=task !Hotel:Order -> ge=end`

func TestUnnamedNodesAreDescribedByTheirNeighbours(t *testing.T) {
	words := Describe(nil, fixture.Read(t, hotel))
	for id, want := range map[string]string{
		"s":       `the start event of Hotel`,
		"order":   `the event that receives "Order"`,
		"pick":    `the task "Pick"`,
		"fork":    `the parallel gateway after "Pick"`,
		"join":    `the parallel gateway before "Ship"`,
		"late":    `the timer on "Wait for reply"`,
		"refused": `the end event after "Refuse"`,
		"other":   `the end event on the branch "no"`,
		"over":    `the end event after the timer on "Wait for reply"`,
		"failed":  `the boundary event for an error on "Ship"`,
		"ask":     `the task at the start of Guest`,
		"tell":    `the task that sends "Order"`,
		"ge":      `the end event after sending "Order"`,
		"missing": ``,
	} {
		assert.Equal(t, want, words.Of(id))
	}
}

func TestSiblingsAreToldApartByWhatFollows(t *testing.T) {
	words := Describe(nil, fixture.Read(t, `pool P
		start -> a=task "A" -> x=xor -> task "B"
		a -> y=xor -> task "C"`))
	assert.Equal(t, `the exclusive gateway between "A" and "B"`, words.Of("x"))
	assert.Equal(t, `the exclusive gateway between "A" and "C"`, words.Of("y"))
}

func TestFlowsAndPoolsAreDescribed(t *testing.T) {
	doc := fixture.Read(t, hotel)
	c := doc.Collaborations[0]
	guest := c.Participants[0]
	guest.Name = ""
	words := Describe(nil, doc)
	var all []string
	for _, f := range slices.Concat(doc.Processes[0].Flows, doc.Processes[1].Flows, c.MessageFlows) {
		all = append(all, words.Of(f.ID))
	}
	assert.Subset(t, all, []string{
		`the flow from "Ship" to "Wait for reply"`,
		`the flow from the parallel gateway after "Pick" to "A"`,
		`the sequence flow "yes"`,
		`the message flow "Order"`,
		`the message flow from the task at the start to Hotel`,
	})
	assert.Equal(t, `the pool "Hotel"`, words.Of(c.Participants[1].ID))
	assert.Equal(t, `the pool that sends "Order"`, words.Of(guest.ID))
}

func TestTwinsFallBackToTheLineAndThenToTheID(t *testing.T) {
	doc := fixture.Read(t, "pool P\nstart -> g=and -> x=end\ng -> y=end")
	assert.Regexp(t, `^the end event on line \d+$`, Describe(nil, doc).Of("x"))
	for _, n := range doc.Processes[0].Nodes {
		n.Line = 1
	}
	assert.Equal(t, `the end event with the id "x"`, Describe(nil, doc).Of("x"))
}

func TestWordsStayShortBesideALongName(t *testing.T) {
	doc := fixture.Read(t, `pool P
		start -> task "`+strings.Repeat("é", 1000)+`" -> e=end`)
	assert.Equal(t, `the end event after "`+strings.Repeat("é", longestName)+`…"`, Describe(nil, doc).Of("e"))
}

// tangle is a process with few names, many of them alike, and flows between any nodes.
func tangle(random *rand.Rand) *bpmn.Document {
	kinds := []bpmn.Kind{bpmn.Task, bpmn.Exclusive, bpmn.EndEvent}
	labels := []string{"", "", "", "A", "B", "C"}
	p := &bpmn.Process{}
	element := func(line int) bpmn.Element {
		return bpmn.Element{ID: strings.Repeat("n", line), Line: line, Name: labels[random.Intn(len(labels))]}
	}
	const size = 12
	for line := 1; line <= size; line++ {
		p.Nodes = append(p.Nodes, &bpmn.Node{Element: element(line), Kind: kinds[random.Intn(len(kinds))]})
	}
	for line := size + 1; line <= 2*size; line++ {
		from, to := p.Nodes[random.Intn(size)], p.Nodes[random.Intn(size)]
		p.Flows = append(p.Flows, &bpmn.Flow{Element: element(line), Source: from.ID, Target: to.ID})
	}
	return &bpmn.Document{Processes: []*bpmn.Process{p}}
}

func TestWordsDifferAndDependNeitherOnOrderNorOnIDs(t *testing.T) {
	for seed := range int64(300) {
		random := rand.New(rand.NewSource(seed))
		doc := tangle(random)
		p := doc.Processes[0]
		var elements []*bpmn.Element
		for _, n := range p.Nodes {
			elements = append(elements, &n.Element)
		}
		for _, f := range p.Flows {
			elements = append(elements, &f.Element)
		}
		describe := func() (all []string) {
			words := Describe(nil, doc)
			for _, e := range elements {
				if e.Name == "" {
					all = append(all, words.Of(e.ID))
				}
			}
			return all
		}
		before := describe()
		require.Len(t, slices.Compact(slices.Sorted(slices.Values(before))), len(before), "seed %d", seed)

		renamed := func(id string) string { return strings.Repeat("m", 100-len(id)) }
		for _, e := range elements {
			e.ID = renamed(e.ID)
		}
		for _, f := range p.Flows {
			f.Source, f.Target = renamed(f.Source), renamed(f.Target)
		}
		random.Shuffle(len(p.Nodes), func(i, j int) { p.Nodes[i], p.Nodes[j] = p.Nodes[j], p.Nodes[i] })
		slices.Reverse(p.Flows)
		require.Equal(t, before, describe(), "seed %d", seed)
	}
}
