package export

import (
	"context"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/conformance/internal/phrase"
)

// writeFSM writes the machines, and warns where KMC would not read them as they are meant.
func writeFSM(ctx context.Context, source Source, system *cfsm.System) (Output, error) {
	output := Output{Data: []byte(system.String())}
	if roles := emptyMachines(system); len(roles) > 0 {
		output.warnOfTool(source, "KMC refuses a machine without transitions, and there is one for %s.", named(roles))
	}
	if roles := rolesWith(system, isStuck); len(roles) > 0 {
		output.warnOfTool(source, "KMC ignores the comment @stuck, and takes a dead end of %s for a proper end. "+
			"It may call the system safe.", named(roles))
	}
	if roles := rolesThatNeedRest(ctx, source, system); len(roles) > 0 {
		output.warnOfTool(source, "KMC ignores the comment @rest, which lets %s stop where there is a way on. "+
			"It may give another verdict. To avoid that, end each such wait or choice with a message.", named(roles))
	}
	return output, ctx.Err()
}

func named(roles []cfsm.Role) string {
	if len(roles) > phrase.LongestList {
		roles = append(slices.Clip(roles[:phrase.LongestList]), "others")
	}
	return meaning.List(roles, "and")
}

func rolesWith(system *cfsm.System, has func(cfsm.State) bool) (roles []cfsm.Role) {
	for _, machine := range system.Machines {
		if slices.ContainsFunc(machine.States, has) {
			roles = append(roles, machine.Role)
		}
	}
	return roles
}

func hasWayOn(state cfsm.State) bool { return len(state.Out) > 0 }

func isStuck(state cfsm.State) bool { return !state.Rest && !hasWayOn(state) }

func restsOnTheWay(state cfsm.State) bool { return state.Rest && hasWayOn(state) }

func restsOrSends(state cfsm.State) bool {
	return state.Rest && slices.ContainsFunc(state.Out, func(t cfsm.Transition) bool { return t.Kind == cfsm.Send })
}

// emptyMachines lists the machines without transitions that the text cannot leave out.
func emptyMachines(system *cfsm.System) (roles []cfsm.Role) {
	interactions := system.Interactions()
	involved := map[cfsm.Role]bool{}
	for _, i := range interactions {
		involved[i.From] = true
		involved[i.To] = true
	}
	for _, m := range system.Machines {
		isNeeded := involved[m.Role] || isStuck(m.States[0]) || len(interactions) == 0
		if isNeeded && !slices.ContainsFunc(m.States, hasWayOn) {
			roles = append(roles, m.Role)
		}
	}
	return roles
}

// maxRestSearch keeps the search behind a warning to a fraction of a second. Beyond it, the warning is given.
const maxRestSearch = 50_000

// rolesThatNeedRest lists the machines whose resting may decide the verdict. A pool that is always started rests before
// its first message, but is never left there.
func rolesThatNeedRest(ctx context.Context, source Source, system *cfsm.System) []cfsm.Role {
	resting, stopping := rolesWith(system, restsOnTheWay), rolesWith(system, restsOrSends)
	if len(resting) == len(stopping) || source.Safety == cfsm.Unsafe {
		return stopping
	}
	restless := &cfsm.System{}
	for _, m := range system.Machines {
		states := slices.Clone(m.States)
		for i, state := range states {
			states[i].Rest = state.Rest && !hasWayOn(state)
		}
		restless.Machines = append(restless.Machines, &cfsm.Machine{Role: m.Role, States: states})
	}
	options := source.Search
	options.MaxStates = maxRestSearch
	analysis, err := cfsm.NewAnalysisContext(ctx, restless, options)
	if err != nil {
		return resting
	}
	if verdict := analysis.Safety(ctx).Verdict; verdict == cfsm.Safe || verdict == cfsm.Bounded {
		return stopping
	}
	return resting
}
