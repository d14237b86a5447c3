package meaning

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/internal/halt"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/compact"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/skeleton"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
	"github.com/bpmnchor/bpmnchor/petri"
)

// Synthesis is a conversation as a net with few tasks, ready to be drawn.
type Synthesis struct {
	// Net has labels that index the conversation's interactions, and then its standstills.
	Net *petri.Net

	form         *compact.Form
	conversation *cfsm.Conversation
	model        *Model
}

// Synthesise is [petri.Synthesise], and also looks for blocks that let the net repeat fewer messages. The model is the
// one whose conversation it is, or nil.
func Synthesise(budget lts.Budget, c *cfsm.Conversation, model *Model) (*Synthesis, error) {
	sources := func() (all []compact.Source) {
		// The steps of one instance do not tell apart the messages of several.
		// Nor do steps tell anything of standstills.
		if !model.hasPools() || c.Instances > 1 || len(c.Standstills) > 0 {
			return nil
		}
		pools, _ := model.interpretation.Players(0)
		for _, pool := range pools {
			all = append(all, compact.Source{Net: pool.Net, Restarts: pool.Passive})
		}
		return all
	}
	form, err := compact.Best(budget, c.Runs,
		func(budget lts.Budget) (*compact.Form, error) { return compact.BySteps(budget, c, sources()) },
		func(budget lts.Budget) (*compact.Form, error) { return compact.ByRounds(budget, c, sources()) },
	)
	if err != nil {
		return nil, err
	}
	return &Synthesis{Net: form.Net, form: form, conversation: c, model: model}, nil
}

// Draw is [Draw] for the net, with inclusive gateways where a global type needs a ladder of choices. The messages are
// named as [Spell] names them. Each standstill of the conversation becomes a stuck end.
func (s *Synthesis) Draw(budget lts.Budget, style Style) (_ *bpmn.Document, err error) {
	stop := halt.Within(budget)
	defer stop.End(&err)
	graph, err := skeleton.FromForm(stop, budget, s.form, slices.Concat(Spell(s.conversation.Interactions), s.ends()))
	if err != nil {
		return nil, err
	}
	return drawSkeleton(stop, graph, s.model, style), nil
}

// ends has a message without roles for each standstill, with a label that a diagram can hold.
func (s *Synthesis) ends() []cfsm.Interaction {
	ends := make([]cfsm.Interaction, len(s.conversation.Standstills))
	for i, text := range s.conversation.Standstills {
		ends[i].Label = cfsm.Label(text)
	}
	for i, spelt := range Spell(ends) {
		ends[i].Label = spelt.Label
	}
	return ends
}
