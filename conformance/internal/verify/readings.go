package verify

import (
	"context"
	"errors"

	"github.com/bpmnchor/bpmnchor/conformance/internal/model"
	"github.com/bpmnchor/bpmnchor/conformance/internal/outcome"
)

// errUndecided tells the search for a reading that nothing is known of one.
var errUndecided = errors.New("conformance is undecided")

// furthest is the deviation of runs that differ from their start. It exceeds the length of any run.
const furthest = 1 << 30

// deviation tells how far the collaboration is from conforming under one reading of its drawing. The longer the runs
// agree, the nearer it is, so that readings can be put right one place after another.
func (c contract) deviation(ctx context.Context, reading *model.System) (int, error) {
	if reading.IsGrouped() && !c.comparesRuns() {
		return 0, errUndecided
	}
	c.system = reading
	// Only the answer is of use here, so nothing is announced or accepted.
	c.Progress = nil
	c.Accepts = nil
	c.LeastK = false
	conform := conformSystem
	if c.Participant != "" {
		conform = conformParticipant
	}
	report, err := conform(ctx, c)
	switch {
	case err != nil:
		return 0, err
	case report.Conforms == outcome.Yes:
		return 0, nil
	case report.Conforms == outcome.Undecided:
		return 0, errUndecided
	}
	return max(1, furthest-report.Comparison.Agreement()), nil
}
