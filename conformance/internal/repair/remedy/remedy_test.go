package remedy_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/conformance/internal/input"
	"github.com/bpmnchor/bpmnchor/conformance/internal/repair/draft"
	"github.com/bpmnchor/bpmnchor/conformance/internal/repair/remedy"
	"github.com/bpmnchor/bpmnchor/conformance/internal/verify"
	"github.com/bpmnchor/bpmnchor/testdata/sketch"
)

// proposed lists the edits for all findings of a sketch, in words. It also makes each.
func proposed(t *testing.T, text string) (sentences []string) {
	t.Helper()
	in, err := input.Parse(t.Context(), input.File{Name: "model.bpmn", Content: strings.NewReader(sketch.BPMN(text))})
	require.NoError(t, err)
	selection, err := input.One([]*input.Parsed{in}, "")
	require.NoError(t, err)
	request := verify.Request{OnlyErrors: true}
	request.Search.Channels = cfsm.Mailbox
	report, err := verify.Check(t.Context(), request, selection)
	require.NoError(t, err)
	d := draft.New(selection.Sources, report.System.Pools)
	situation := remedy.NewSituation(d, report.System.Cast)
	for _, cause := range report.Causes {
		for _, f := range cause.Findings {
			for _, edit := range situation.Propose(f) {
				assert.NotEmpty(t, edit.Apply(d).Touched, edit.Sentence)
				sentences = append(sentences, d.Spell(edit.Sentence))
			}
		}
	}
	require.NotEmpty(t, sentences)
	return sentences
}

const guest = "pool Guest\nstart -> !Hotel:Booking -> ?Hotel:Confirmation -> end\n"

func TestARefusalIsNeverLedToTheConfirmation(t *testing.T) {
	for _, sentence := range proposed(t, guest+`pool Hotel
start/message ?Guest:Booking -> g=xor -> !Guest:Confirmation -> end
g -> task "Refuse"`) {
		assert.Contains(t, sentence, `new message "Refuse"`)
	}
}

func TestAPoolKeepsADecisionOfItsOwn(t *testing.T) {
	sentences := strings.Join(proposed(t, `pool Shop
start -> g=xor "Buys?" -yes-> ?Buyer:Order -> end
g -no-> end
pool Buyer
start -> h=xor "Buy?" -yes-> !Shop:Order -> end
h -no-> end`), "\n")
	assert.Contains(t, sentences, `Make the exclusive gateway "Buys?" an event-based gateway`)
	assert.NotContains(t, sentences, `Make the exclusive gateway "Buy?"`)
}

func TestANewMessageIsNamedAfterItsBranch(t *testing.T) {
	for branch, name := range map[string]string{
		`g -no-> end`:                             "Free: no",
		`g -overbooked-> end`:                     "overbooked",
		`g -> task "Note" -> end "Sold out"`:      "Sold out",
		`g -> task "Decline" -> end`:              "Decline",
		`g -> end`:                                "No Confirmation",
		`g -> task "Confirmation" -> task -> end`: "Confirmation 2",
	} {
		sentences := proposed(t, guest+"pool Hotel\n"+
			"start/message ?Guest:Booking -> g=xor \"Free?\" -> !Guest:Confirmation -> end\n"+branch)
		assert.Contains(t, sentences[0], `new message "`+name+`"`)
	}
}
