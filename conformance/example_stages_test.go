package conformance_test

import (
	"context"
	"fmt"
	"log"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/layout"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
	"github.com/bpmnchor/bpmnchor/gmst"
	"github.com/bpmnchor/bpmnchor/petri"
)

// A client applies for a loan and waits. The bank decides, and sends an offer or a refusal.
const loanXML = `<definitions xmlns="http://www.omg.org/spec/BPMN/20100524/MODEL">
  <collaboration id="loan">
    <participant id="client" name="Client" processRef="applying"/>
    <participant id="bank" name="Bank" processRef="deciding"/>
    <messageFlow id="m1" name="application" sourceRef="apply" targetRef="applied"/>
    <messageFlow id="m2" name="offer" sourceRef="offer" targetRef="offered"/>
    <messageFlow id="m3" name="refusal" sourceRef="refuse" targetRef="refused"/>
  </collaboration>
  <process id="applying">
    <sendTask id="apply" name="Apply"/>
    <eventBasedGateway id="wait"/>
    <receiveTask id="offered"/>
    <receiveTask id="refused"/>
    <sequenceFlow id="c1" sourceRef="apply" targetRef="wait"/>
    <sequenceFlow id="c2" sourceRef="wait" targetRef="offered"/>
    <sequenceFlow id="c3" sourceRef="wait" targetRef="refused"/>
  </process>
  <process id="deciding">
    <receiveTask id="applied"/>
    <exclusiveGateway id="decide" name="Creditworthy?"/>
    <sendTask id="offer" name="Make an offer"/>
    <sendTask id="refuse" name="Refuse"/>
    <sequenceFlow id="b1" sourceRef="applied" targetRef="decide"/>
    <sequenceFlow id="b2" name="yes" sourceRef="decide" targetRef="offer"/>
    <sequenceFlow id="b3" name="no" sourceRef="decide" targetRef="refuse"/>
  </process>
</definitions>`

// This example takes the steps of Convert one by one, for a program that needs what lies between them. Convert also
// explains errors, and plays the diagram against the conversation before it returns it.
func Example_stages() {
	ctx := context.Background()
	exitOn := func(err error) {
		if err != nil {
			log.Fatal(err)
		}
	}
	// State spaces can be exponential in the size of a model, so each search takes a limit and a context.
	const maxStates = 10_000
	budget := lts.NewBudget(ctx, maxStates)

	// 1. XML to a document: plain data in which every element has its id and line.
	doc, err := bpmn.Read("loan.bpmn", []byte(loanXML))
	exitOn(err)

	// 2. Pools to machines. Interpret plays BPMN's token game in each pool, and keeps what other pools can see of it.
	// With mailboxes, a message waits until its receiver asks for it, as in a process engine.
	sources := []meaning.Source{{Document: doc, Collaboration: doc.Collaborations[0]}}
	search := cfsm.Options{Channels: cfsm.Mailbox, MaxStates: maxStates}
	model, err := meaning.Interpret(ctx, sources, meaning.Options{Options: search})
	exitOn(err)
	for _, machine := range model.System.Machines {
		for _, state := range machine.States {
			for _, transition := range state.Out {
				// A transition's Origin leads back to the drawing, which is how findings get their lines.
				if transition.Kind == cfsm.Send {
					fmt.Printf("%s sends %s on line %d\n", machine.Role, transition.Label, transition.Origin.Line)
				}
			}
		}
	}

	// 3. Safety: whatever happens, can each message still be received, and each pool move on or rest? If the client
	// had an exclusive gateway, it could guess wrong, and Counterexamples would hold a run in which it does.
	safety := model.Analysis.Safety(ctx)
	fmt.Println("verdict:", safety.Verdict, "by", safety.Proof)

	// 4. The conversation: one automaton for all pools, in which a send and its receive are a single step. Its labels
	// are numbers that index Interactions.
	conversation, err := model.Conversation(ctx)
	exitOn(err)
	first, _, _ := conversation.Runs.After(nil)
	second, _, _ := conversation.Runs.After(first)
	fmt.Println("first:", conversation.Interactions[first[0]])
	for _, label := range second {
		fmt.Println("then: ", conversation.Interactions[label])
	}

	// 5. A Petri net with the same runs. An automaton spells out every order of parallel messages; a net has them
	// side by side, and that is where a diagram's parallel gateways come from.
	net, err := petri.Synthesise(budget, conversation.Runs)
	exitOn(err)

	// 6. The global type is the net as equations. A place with two ways out becomes a choice (+), and a transition
	// with two places after it would become a fork (|).
	global := gmst.FromNet(net, conversation.Interactions)
	fmt.Print(global)

	// 7. The choreography: messages become tasks, and choices gateways. The model lends it its words.
	drawn := meaning.Draw(global, model, meaning.Style{})
	choreography := drawn.Choreographies[0]
	for _, node := range choreography.Nodes {
		if node.Name != "" {
			fmt.Printf("%s: %s\n", node.Kind.Words(), node.Name)
		}
	}

	// 8. Layout gives each node a shape and each flow its points. Now any BPMN viewer can open the XML.
	const unlimitedWidth = 0
	diagram, err := layout.Diagram(ctx, drawn, choreography, unlimitedWidth)
	exitOn(err)
	drawn.Diagrams = []*bpmn.Diagram{diagram}
	xml, err := drawn.Write()
	exitOn(err)
	written, err := bpmn.Read("choreography.bpmn", xml)
	exitOn(err)
	fmt.Println("sequence flows drawn:", len(written.Diagrams[0].Edges))

	// Output:
	// Bank sends offer on line 21
	// Bank sends refusal on line 22
	// Client sends application on line 10
	// verdict: safe by complete-search
	// first: Client -> Bank : application
	// then:  Bank -> Client : offer
	// then:  Bank -> Client : refusal
	// def x0 = Client -> Bank : application ; x1
	//     x1 = x2 + x3
	//     x2 = Bank -> Client : offer ; x4
	//     x3 = Bank -> Client : refusal ; x5
	//     x4 + x5 = x6
	//     x6 = end
	// in x0
	// choreography task: Apply
	// exclusive gateway: Creditworthy?
	// choreography task: Make an offer
	// choreography task: Refuse
	// sequence flows drawn: 6
}
