package repair

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/conformance/internal/config"
	"github.com/bpmnchor/bpmnchor/conformance/internal/input"
	"github.com/bpmnchor/bpmnchor/conformance/internal/repair/draft"
	"github.com/bpmnchor/bpmnchor/conformance/internal/verify"
	"github.com/bpmnchor/bpmnchor/testdata/sketch"
	"github.com/bpmnchor/bpmnchor/testdata/slips"
)

func searchOn(t *testing.T, xml string) *search {
	t.Helper()
	in, err := input.Parse(t.Context(), input.File{Name: "model.bpmn", Content: strings.NewReader(xml)})
	require.NoError(t, err)
	selection, err := input.One([]*input.Parsed{in}, "")
	require.NoError(t, err)
	request := Request{Policy: config.Policy{}}
	request.Search = cfsm.Options{Channels: cfsm.Mailbox, MaxStates: 100_000}
	report, err := verify.Check(t.Context(), request.Request, selection)
	require.NoError(t, err)
	j := newJudge(request, selection)
	original := &version{draft: draft.New(selection.Sources, report.System.Pools)}
	j.begin(t.Context(), original, report)
	return newSearch(j, original)
}

// isMendedWithin is the naive search: it tries every edit for every defect, in every order, up to a depth.
func (s *search) isMendedWithin(t *testing.T, v *version, depth int) bool {
	t.Helper()
	if len(v.defects) == 0 {
		isHarmless, _ := s.isHarmless(t.Context(), v)
		return isHarmless
	}
	if depth == 0 {
		return false
	}
	for _, p := range s.plansFor(v, len(v.defects)) {
		if next := s.try(t.Context(), p); next != nil && s.isMendedWithin(t, next, depth-1) {
			return true
		}
	}
	return false
}

func TestNoRepairHasFewerEdits(t *testing.T) {
	const deepest = 2
	small := []string{
		`pool Shop
start -> !Buyer:Offer -> g=wait -> ?Buyer:Order -> !Buyer:Goods -> end
g -> ?Buyer:Refusal -> end
pool Buyer
start/message ?Shop:Offer -> h=xor -> !Shop:Order -> ?Shop:Goods -> end
h -> !Shop:Refusal -> end`,
		`pool Guest
start -> !Hotel:Booking -> ?Hotel:Bill -> !Hotel:Payment -> end
pool Hotel
start/message ?Guest:Booking -> !Guest:Bill -> ?Guest:Payment -> end`,
	}
	compared := 0
	for seed := range uint64(30) {
		broken, _, err := slips.Make([]byte(sketch.BPMN(small[seed%2])), seed, slips.Choose(seed)...)
		require.NoError(t, err)
		s := searchOn(t, string(broken))
		s.run(t.Context())
		require.NoError(t, s.bug, "seed %d", seed)
		found := s.leader()
		if fewer := min(deepest, found.editCount()-1); len(found.defects) == 0 && fewer > 0 {
			compared++
			assert.False(t, s.isMendedWithin(t, s.original, fewer), "seed %d has a repair of %d edits", seed, fewer)
		}
	}
	assert.GreaterOrEqual(t, compared, 5)
}

func TestCostsAreOrderedByEditsThenPoolsThenMessages(t *testing.T) {
	ordered := []cost{
		{edits: 1, doubt: 9},
		{edits: 1, unproved: 1},
		{edits: 1, newMessages: 1},
		{edits: 1, pools: 1},
		{edits: 2},
		{defects: 1},
		{failing: 1},
	}
	for i, c := range ordered[1:] {
		assert.Negative(t, ordered[i].compare(c), "%+v", c)
	}
}
