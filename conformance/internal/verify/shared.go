package verify

import (
	"context"
	"slices"
	"strings"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/conformance/internal/finding"
	"github.com/bpmnchor/bpmnchor/conformance/internal/input"
	"github.com/bpmnchor/bpmnchor/conformance/internal/model"
)

// mostSharedDecisions is how many pairs of gateways are tried. Each costs a whole search for errors.
const mostSharedDecisions = 4

// offerSharedDecisions adds the flag --shared-decision to the findings about gateways that decide apart, if no error
// is left with it. It tries each pair by itself, and then all together.
func offerSharedDecisions(ctx context.Context, request Request, selection input.Selection, causes []finding.Cause) {
	var pairs [][2]string
	for _, cause := range causes {
		// The flag ends its first gateway at the first equals sign.
		isUsable := cause.Alike != [2]string{} && !strings.Contains(cause.Alike[0], "=")
		if isUsable && !slices.Contains(pairs, cause.Alike) && len(pairs) < mostSharedDecisions {
			pairs = append(pairs, cause.Alike)
		}
	}
	trials := slices.Collect(slices.Chunk(pairs, 1))
	if len(pairs) > 1 {
		trials = append(trials, pairs)
	}
	at := slices.IndexFunc(trials, func(trial [][2]string) bool { return passesWith(ctx, request, selection, trial) })
	if at < 0 {
		return
	}
	advice := " If both decide on the same data, say so, and no such error is left:"
	for _, pair := range trials[at] {
		advice += " --shared-decision " + shellQuoted(pair[0]+"="+pair[1])
	}
	for _, cause := range causes {
		if slices.Contains(trials[at], cause.Alike) {
			cause.Findings[0].Message += advice
		}
	}
}

// passesWith is also false if the names do not tell the gateways, or their branches have different labels.
func passesWith(ctx context.Context, request Request, selection input.Selection, pairs [][2]string) bool {
	shared := slices.Clone(request.Shared)
	for _, pair := range pairs {
		shared = append(shared, meaning.SharedDecision{Gateways: pair})
	}
	system, err := model.ReadSystem(ctx, request.Settings, selection, shared)
	if err != nil {
		return false
	}
	verdict := system.Analysis.Safety(ctx).Verdict
	return verdict == cfsm.Safe || verdict == cfsm.Bounded
}

func shellQuoted(word string) string { return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'" }
