package changes

import (
	"slices"
	"strings"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
	"github.com/bpmnchor/bpmnchor/conformance/internal/model"
)

// stage says which version each party runs. It has a byte for each, so that it can be a key.
type stage string

func (a *alignment) all(side Side) stage {
	return stage(strings.Repeat(string(rune(side)), len(a.parties)))
}

func (s stage) of(p *party) Side { return Side(s[p.index]) }

func (s stage) with(p *party, side Side) stage {
	return s[:p.index] + stage(rune(side)) + s[p.index+1:]
}

func (s stage) upgrading(parties ...*party) stage {
	for _, p := range parties {
		s = s.with(p, New)
	}
	return s
}

// canMix is false if a version has no machines.
func (c *comparison) canMix() bool {
	return c.versions[Old].system != nil && c.versions[New].system != nil
}

// systemOf builds the machines of a stage, in the common names and with willing black boxes. It keeps those of the two
// versions, with which each party is compared.
func (c *comparison) systemOf(s stage) (*model.System, error) {
	if system := c.systems[s]; system != nil {
		return system, nil
	}
	build := c.mixPools
	if c.versions[Old].isText() {
		build = c.mixMachines
	}
	system, err := build(s)
	if err == nil && (s == c.all(Old) || s == c.all(New)) {
		c.systems[s] = system
	}
	return system, err
}

func (c *comparison) mixPools(s stage) (*model.System, error) {
	var members []meaning.Member
	for _, p := range c.parties {
		member := meaning.Member{Role: p.role}
		if side := s.of(p); p.in[side] != nil {
			member.Own = p.in[side].Role
			member.Version = c.versions[side].system.Pools
			member.Name = c.naming(side)
		}
		members = append(members, member)
	}
	pools, err := meaning.Mix(c.context(), members, c.Search)
	if err != nil {
		return nil, err
	}
	system := &model.System{Cast: &pools.Cast, Machines: pools.System, Analysis: pools.Analysis, Pools: pools}
	if c.versions[Old].system.Projected || c.versions[New].system.Projected {
		system.Projected = true
		system.Cast = c.castOf(s)
	}
	return system, nil
}

func (c *comparison) mixMachines(s stage) (*model.System, error) {
	machines := &cfsm.System{}
	for _, p := range c.parties {
		side := s.of(p)
		if p.in[side] == nil {
			machines.Machines = append(machines.Machines, idle(p.role))
			continue
		}
		own := model.Machine(c.versions[side].system.Machines, p.in[side].Role)
		machines.Machines = append(machines.Machines, rewritten(own, p.role, func(t *cfsm.Transition) {
			if t.Kind == cfsm.Send || t.Kind == cfsm.Receive {
				t.Label = c.find(side, own.Interaction(t)).Label
			}
			if peer := c.partyOf[side][t.Peer]; peer != nil {
				t.Peer = peer.role
			}
		}))
	}
	return c.analysed(&model.System{Cast: c.castOf(s)}, machines, c.Search)
}

// castOf places each message in the version of its sender, or else in the other.
func (c *comparison) castOf(s stage) *meaning.Cast {
	cast := &meaning.Cast{Messages: map[cfsm.Interaction]*meaning.Message{}}
	for _, m := range c.messages {
		side := s.of(m.from)
		if m.in[side] == nil {
			side = side.other()
		}
		cast.Messages[m.Interaction] = m.in[side]
	}
	return cast
}

// analysed returns a system like the given one, with other machines.
func (c *comparison) analysed(like *model.System, machines *cfsm.System, options cfsm.Options) (*model.System, error) {
	analysis, err := cfsm.NewAnalysisContext(c.context(), machines, options)
	system := *like
	system.Machines = machines
	system.Analysis = analysis
	return &system, err
}

// viewsOf lists the systems that must all work for a stage to. One with strict black boxes has a single instance of
// each pool, so where there can be more, the system with willing boxes is needed too.
func (c *comparison) viewsOf(s stage) ([]*model.System, error) {
	willing, err := c.systemOf(s)
	if err != nil {
		return nil, err
	}
	machines, err := c.withStrictBoxes(s, willing.Machines)
	if machines == nil {
		return []*model.System{willing}, err
	}
	strict, err := c.analysed(willing, machines, c.Search)
	if willing.Machines.Crowds == nil {
		return []*model.System{strict}, err
	}
	return []*model.System{willing, strict}, err
}

func idle(role cfsm.Role) *cfsm.Machine {
	return &cfsm.Machine{Role: role, States: []cfsm.State{{Rest: true}}}
}

// rewritten copies a machine under a role, and lets a function change each transition.
func rewritten(m *cfsm.Machine, role cfsm.Role, change func(*cfsm.Transition)) *cfsm.Machine {
	if m.Threads == nil {
		copied := &cfsm.Machine{Role: role, States: slices.Clone(m.States), Instances: m.Instances}
		for s := range copied.States {
			out := slices.Clone(copied.States[s].Out)
			for i := range out {
				change(&out[i])
			}
			copied.States[s].Out = out
		}
		return copied
	}
	threads := &cfsm.Threads{States: m.Threads.States, Moves: slices.Clone(m.Threads.Moves)}
	for i := range threads.Moves {
		change(&threads.Moves[i].Transition)
	}
	if m.Threads.Product != nil {
		threads.Product = func(budget lts.Budget) (*cfsm.Machine, error) {
			whole, err := m.Threads.Product(budget)
			if err != nil {
				return nil, err
			}
			return rewritten(whole, role, change), nil
		}
	}
	return threads.Machine(role)
}
