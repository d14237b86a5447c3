package export

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
	"github.com/bpmnchor/bpmnchor/gmst/classic"
)

const noRoles = "no message is exchanged, and a protocol of %s needs roles"

func writeScribble(ctx context.Context, source Source, global *classic.Global) (Output, error) {
	if len(global.Roles()) == 0 {
		return Output{}, inexpressible(noRoles, "Scribble")
	}
	// A name such as /dev/stdout says nothing of where the text will be kept.
	extension := filepath.Ext(source.OutputFile)
	name := source.Name
	if extension != "" {
		name = strings.TrimSuffix(filepath.Base(source.OutputFile), extension)
	}
	text := global.Scribble(name)
	output := Output{Data: []byte(text)}
	if module, _, _ := strings.Cut(strings.TrimPrefix(text, "module "), ";"); extension != "" && module != name {
		output.warnOfTool(source, "Scribble wants a module named after its file, and %q cannot name a module. "+
			"Call the file %s.scr.", name, module)
	}
	objection, err := scribbleObjection(ctx, global)
	if objection != "" {
		output.warnOfTool(source, "Scribble will refuse this protocol: %s.", objection)
	}
	return output, err
}

func writeNuscr(ctx context.Context, source Source, global *classic.Global) (Output, error) {
	if len(global.Roles()) == 0 {
		return Output{}, inexpressible(noRoles, "nuscr")
	}
	output := Output{Data: []byte(global.Nuscr(source.Name))}
	objection, err := projectionObjection(ctx, global)
	if objection != "" {
		output.warnOfTool(source, "nuscr may refuse to project this protocol: %s.", objection)
	}
	return output, err
}

// projectionObjection says why a type cannot be projected, or is empty. Both tools merge a role's branches much as
// the theory does. A type that is too large to tell is still written.
func projectionObjection(ctx context.Context, global *classic.Global) (string, error) {
	if err := global.WellFormed(ctx); errors.Is(err, classic.ErrNoType) {
		return strings.TrimPrefix(err.Error(), classic.ErrNoType.Error()+": "), nil
	}
	return "", ctx.Err()
}

// scribbleObjection adds Scribble's own rules for a choice: every other role must receive before it sends, and from
// the same sender in each branch.
func scribbleObjection(ctx context.Context, global *classic.Global) (string, error) {
	runs, interactions := global.Runs()
	for _, role := range global.Roles() {
		if err := ctx.Err(); err != nil {
			return "", err
		}
		for state, senders := range firstSenders(runs, interactions, role) {
			edges := runs.Edges[state]
			if len(edges) < 2 {
				continue
			}
			switch chooser := interactions[edges[0].Label].From; {
			case chooser == role:
			case slices.Contains(senders, role):
				return fmt.Sprintf("after a choice of %s, %s sends before it has received anything. "+
					"Tell it of the choice in each branch", chooser, role), nil
			case len(senders) > 1:
				return fmt.Sprintf("%s hears of a choice of %s from two senders, %s and %s. "+
					"Let the same one tell it in each branch", role, chooser, senders[0], senders[1]), nil
			}
		}
	}
	return projectionObjection(ctx, global)
}

// firstSenders lists, for each state, up to two senders of the next message that the role sends or receives.
func firstSenders(runs *lts.Automaton, interactions []cfsm.Interaction, role cfsm.Role) [][]cfsm.Role {
	type fact struct {
		state  int
		sender cfsm.Role
	}
	var pending []fact
	before := make([][]int, runs.Len()) // by messages of others
	for state, edges := range runs.Edges {
		for _, e := range edges {
			if message := interactions[e.Label]; message.From == role || message.To == role {
				pending = append(pending, fact{state, message.From})
			} else {
				before[e.To] = append(before[e.To], state)
			}
		}
	}
	senders := make([][]cfsm.Role, runs.Len())
	for ; len(pending) > 0; pending = pending[1:] {
		f := pending[0]
		if len(senders[f.state]) == 2 || slices.Contains(senders[f.state], f.sender) {
			continue
		}
		senders[f.state] = append(senders[f.state], f.sender)
		for _, earlier := range before[f.state] {
			pending = append(pending, fact{earlier, f.sender})
		}
	}
	return senders
}
