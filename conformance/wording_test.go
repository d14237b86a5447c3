package conformance_test

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/conformance"
	"github.com/bpmnchor/bpmnchor/testdata/sketch"
)

const unansweredBooking = `
	pool Dr.~No
	start -> !Acme~Inc.:Booking -> wait=catch/message ?Acme~Inc.:Key -> end
	pool Acme~Inc.
	start -> ?Dr.~No:Booking -> task "Check" -> choice=xor -yes-> !Dr.~No:Key -> end
	choice -no-> end`

func unansweredBookingFinding(t *testing.T) conformance.Finding {
	t.Helper()
	file := conformance.File{Name: "booking.bpmn", Content: strings.NewReader(sketch.BPMN(unansweredBooking))}
	results := conformance.Check(t.Context(), conformance.Options{}, file)
	require.NotEmpty(t, results[0].Findings)
	return results[0].Findings[0]
}

func TestAHeadlineSurvivesFullStopsInNamesAndJSON(t *testing.T) {
	t.Parallel()
	found := unansweredBookingFinding(t)
	stored, err := json.Marshal(found)
	require.NoError(t, err)
	var read conformance.Finding
	require.NoError(t, json.Unmarshal(stored, &read))
	for _, f := range []conformance.Finding{found, read} {
		headline, rest := f.Headline()
		assert.Equal(t, `Dr. No waits for "Key" from Acme Inc., which never comes.`, headline)
		assert.Equal(t, f.Message, headline+" "+rest)
	}

	headline, rest := conformance.Finding{Message: `A waits for "No. 5". Send it.`}.Headline()
	assert.Equal(t, `A waits for "No. 5".`, headline)
	assert.Equal(t, "Send it.", rest)
}

func TestARunHasOneLineForAnExchangeAndTheTraceTwo(t *testing.T) {
	t.Parallel()
	f := unansweredBookingFinding(t)
	assert.Equal(t, []string{
		`Dr. No sends "Booking" to Acme Inc.`,
		`Acme Inc. takes "no" at the exclusive gateway after "Check"`,
	}, f.Run())
	require.Len(t, f.Trace, 3)

	f.Trace = f.Trace[:2]
	assert.Equal(t, []string{f.Trace[0].Text, f.Trace[1].Text}, f.Run())
}

func TestDescriberHasTheWordsOfTheFindings(t *testing.T) {
	t.Parallel()
	doc, err := bpmn.Read("booking.bpmn", []byte(sketch.BPMN(unansweredBooking)))
	require.NoError(t, err)
	words := meaning.Describer(doc)("choice")
	assert.Equal(t, `the exclusive gateway after "Check"`, words)
	assert.Contains(t, unansweredBookingFinding(t).Message, words)
}
