package machines

import (
	"errors"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collab"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collect"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/instances"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/tokennet"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// instanceStates limits the play of one pool for a crowd, whose machines cannot have threads. That is some tens of
// thousands of markings, and about a tenth of a second.
const instanceStates = 100_000

// instance is a way to play a pool: from one kind of start, with the rounds of a sizing.
type instance struct {
	pool    *collab.Pool
	trigger instances.Trigger
	sizing  *instances.Sizing
}

// addCrowds gives the system its crowds, unless no pool can have a second instance and no activity a second round.
func (in *Interpretation) addCrowds(budget lts.Budget, options tokennet.Options) error {
	sizings := in.plan.Sizings()
	if slices.ContainsFunc(in.Processes, func(p *Process) bool { return p.restarts }) {
		in.breakCircles()
	}
	awaited, err := awaitedServices(budget, in.Processes)
	if err != nil {
		return err
	}
	multiplies := func(p *Process) bool {
		mayOverlap := p.restarts && in.plan.IsOnDemand(p.Pool) && !slices.Contains(awaited, p)
		return mayOverlap || len(in.plan.Triggers(p.Pool)) > 1
	}
	if sizings[len(sizings)-1].IsOne() && !slices.ContainsFunc(in.Processes, multiplies) {
		return nil
	}
	in.breakCircles()
	options.Threads = false
	crowds := &cfsm.Crowds{Sampled: in.plan.IsSampled()}
	in.System.Crowds = crowds
	for _, sizing := range append([]*instances.Sizing{in.shown}, sizings...) {
		crowd, err := in.crowd(budget.AtMost(instanceStates), sizing, options)
		switch {
		case errors.Is(err, lts.ErrLimit):
			crowds.Sampled = true
			return nil
		case err != nil:
			return err
		case crowds.Shown == nil:
			crowds.Shown = crowd
		default:
			crowds.Checked = append(crowds.Checked, crowd)
		}
	}
	return nil
}

// breakCircles has the pools serve in turn whose instances can lead to further ones of their own kind.
func (in *Interpretation) breakCircles() {
	started := map[cfsm.Interaction]int{}
	for _, m := range collect.Filter(in.Messages.All, in.plan.Opens) {
		started[m.Interaction()] = slices.IndexFunc(in.Processes, func(p *Process) bool { return p.Pool == m.To })
	}
	starts := &lts.Automaton{}
	for i, p := range in.Processes {
		starts.AddState(false)
		for _, message := range (&cfsm.System{Machines: []*cfsm.Machine{p.Machine}}).Interactions() {
			if other, opens := started[message]; opens && other != i {
				starts.AddEdge(i, lts.Tau, other)
			}
		}
	}
	for i, circular := range starts.OnCycle() {
		if circular {
			in.plan.ServeInTurn(in.Processes[i].Pool, instances.InACircle)
		}
	}
}

// crowd has a machine for each kind of instance.
func (in *Interpretation) crowd(
	budget lts.Budget, sizing *instances.Sizing, options tokennet.Options,
) (crowd []*cfsm.Machine, err error) {
	var played []*Process
	for _, p := range in.Processes {
		for _, trigger := range in.plan.Triggers(p.Pool) {
			space, err := in.spaceOf(budget, p, instance{pool: p.Pool, trigger: trigger, sizing: sizing}, options)
			if err != nil {
				return nil, err
			}
			played = append(played, newProcess(p.Pool, space))
			crowd = append(crowd, in.instanceMachine(played[len(played)-1], sizing))
		}
	}
	in.noteTurns(played)
	return append(crowd, in.System.Machines[len(in.Processes):]...), nil
}

// noteTurns records the pools of a crowd that serve in turn, and may get a second start.
func (in *Interpretation) noteTurns(crowd []*Process) {
	for _, p := range collect.Filter(crowd, func(p *Process) bool { return p.restarts }) {
		starts := 0
		for _, sender := range crowd {
			starts += p.startsBy(sender)
		}
		if starts >= several {
			in.inTurn = collect.AppendNew(in.inTurn, p.Pool)
		}
	}
}

// spaceOf plays an instance of a process, unless that has been done.
func (in *Interpretation) spaceOf(
	budget lts.Budget, p *Process, i instance, options tokennet.Options,
) (*tokennet.StateSpace, error) {
	if !i.sizing.Repeats(i.pool) && !in.shown.Repeats(i.pool) {
		i.sizing = in.shown // a single round needs no number to find its instance
	}
	if i == in.shownInstance(i.pool) && p.Space.Threads == nil {
		return p.Space, nil
	}
	if at := slices.IndexFunc(in.further, func(f playedInstance) bool { return f.instance == i }); at >= 0 {
		return in.further[at].space, nil
	}
	messaging, options := in.setting(i, options)
	space, err := tokennet.Play(budget, i.pool.Graph, messaging, options)
	if err == nil {
		in.further = append(in.further, playedInstance{instance: i, space: space})
	}
	return space, err
}

// playedInstance is an instance with its markings.
type playedInstance struct {
	instance
	space *tokennet.StateSpace
}

func (in *Interpretation) instanceMachine(p *Process, sizing *instances.Sizing) *cfsm.Machine {
	m := p.Machine
	switch {
	case !p.Passive || !m.States[0].Rest:
	case in.plan.IsOnDemand(p.Pool):
		for i := range m.States[0].Out {
			m.States[0].Out[i].Occasion = cfsm.Instantiating
		}
	default:
		p.loopToStart()
	}
	m.Instances = sizing.Instances(p.Pool)
	for _, peer := range in.Processes {
		if count := sizing.Instances(peer.Pool); count > 1 && in.plan.TreatsAsOne(p.Pool, peer.Pool) {
			talkToAll(m, peer.Pool.Role, count)
		}
	}
	return m
}

// talkToAll makes each message to or from a peer a row of steps, one for each of its instances.
func talkToAll(m *cfsm.Machine, peer cfsm.Role, count int) {
	for _, state := range m.States {
		for i, t := range state.Out {
			isMessage := t.Kind == cfsm.Send || t.Kind == cfsm.Receive
			if !isMessage || t.Peer != peer || t.Open || t.Occasion == cfsm.Instantiating {
				continue
			}
			for t.Instance = count; t.Instance > 1; t.Instance-- {
				m.States = append(m.States, cfsm.State{Out: []cfsm.Transition{t}, At: []*cfsm.Origin{t.Origin}})
				t.To = len(m.States) - 1
			}
			state.Out[i] = t
		}
	}
}
