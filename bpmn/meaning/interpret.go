package meaning

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/game"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// Options steer [Interpret].
type Options struct {
	cfsm.Options
	Shared []SharedDecision
}

// Model is a collaboration as machines.
type Model struct {
	Cast
	// System has a machine for each modelled pool. Its wide blocks are serial, so only Analysis should judge it.
	System   *cfsm.System
	Analysis *cfsm.Analysis

	version *version
	options Options
}

// Interpret joins the sources into one system, under the reading that works best. An unusable model gives a
// [bpmn.Error]. If a limit is reached, the error comes with a model that has its Cast alone.
func Interpret(ctx context.Context, sources []Source, options Options) (*Model, error) {
	c, err := resolve(sources)
	if err != nil {
		return nil, err
	}
	accords, err := c.share(options.Shared)
	if err != nil {
		return nil, err
	}
	options.Channels = cmp.Or(options.Channels, cfsm.Mailbox)
	m, doubts := &Model{options: options}, c.doubts()
	var judged *version
	r, err := bestReading(doubts, func(r reading) (score, error) {
		judged = c.version(r, accords)
		return judged.score(ctx, options.Options)
	})
	if m.version = c.version(r, accords); judged != nil && err == nil && options.Channels == cfsm.Mailbox && maps.Equal(judged.reading, r) {
		m.version = judged
	} else if err == nil {
		err = m.version.analyse(ctx, options.Options)
	}
	m.describe(doubts)
	if err == nil {
		m.System, m.Analysis = m.version.system, m.version.analysis
	}
	return m, err
}

func usual(options cfsm.Options) manner {
	if options.Plain {
		return manner{haste: game.None}
	}
	return manner{haste: game.Decisions, serial: true}
}

// analyse builds the machines so that serial blocks hide no error and add none.
func (v *version) analyse(ctx context.Context, options cfsm.Options) error {
	for how := usual(options); ; {
		if err := v.assemble(lts.NewBudget(ctx, options.MaxStates), how); err != nil {
			return err
		}
		var err error
		if v.analysis, err = cfsm.NewAnalysis(v.system, options); err != nil || !v.serial() {
			return err
		}
		safety := v.analysis.Safety(ctx)
		if safety.Endless && safety.Verdict != cfsm.Unsafe {
			how.serial = false
			continue
		}
		// A stuck branch leaves the partners of the later ones waiting, so it moves to the end.
		const mostMoves = 8
		before := len(how.last)
		for _, example := range safety.Counterexamples {
			for _, f := range example.Faults {
				if slices.ContainsFunc(v.actors, func(a *actor) bool { return a.machine == f.Machine && a.net.blocks > 0 }) {
					how.last = appendNew(how.last, f.Machine.States[f.State].At...)
				}
			}
		}
		if len(how.last) == before || before > mostMoves {
			return nil
		}
	}
}

// score judges a reading under mailboxes, so that a drawing means the same whichever channels it is checked with.
func (v *version) score(ctx context.Context, options cfsm.Options) (score, error) {
	options.Channels = cfsm.Mailbox
	if err := v.analyse(ctx, options); err != nil {
		return score{}, err
	}
	safety := v.analysis.Safety(ctx)
	if safety.Verdict == cfsm.Unknown {
		return score{}, safety.Limit
	}
	synchronous, reached, err := v.analysis.Synchronous(ctx)
	s := score{verdict: slices.Index([]cfsm.Verdict{cfsm.Safe, cfsm.Bounded, cfsm.Unsafe}, safety.Verdict)}
	if !synchronous {
		s.crossing = 1
	}
	slices.SortFunc(reached, cfsm.Interaction.Compare)
	for _, m := range v.all {
		if _, found := slices.BinarySearchFunc(reached, m.interaction(), cfsm.Interaction.Compare); !found {
			s.unreached = append(s.unreached, m)
		}
	}
	return s, err
}

func (m *Model) describe(doubts []doubt) {
	v := m.version
	m.Cast, m.Messages = v.Cast, make(map[cfsm.Interaction]*Message, len(v.all))
	talks := map[*pool]bool{}
	for _, message := range v.all {
		talks[message.from], talks[message.to] = true, true
		m.Messages[message.interaction()] = message.drawing()
		m.reviewEnds(message)
	}
	for _, p := range v.pools {
		if talks[p] && p.Origin.Kind == "process" {
			m.remark(Assumption, p.Origin, "%s exchanges messages but has no pool. It is taken as the pool %s.", Describe(p.Origin), p.Role)
		} else if talks[p] && p.Origin.Name == "" {
			m.remark(Assumption, p.Origin, "%s has no name. It is shown as %s.", Describe(p.Origin), p.Role)
		}
		if p.Multiple {
			m.remark(Approximation, p.Origin, "The pool %s stands for several parties (multi-instance). One is analysed.", p.Role)
		}
		for _, c := range p.charts {
			for _, n := range c.all {
				m.reviewFlows(n, len(v.in[n]) > 0, len(v.out[n]) > 0)
			}
			c.review(&m.Cast, func(n *node) bool { return len(v.in[n])+len(v.out[n]) > 0 })
		}
	}
	for _, a := range v.actors {
		a.Passive = a.passive
		a.net.review(&m.Cast, a.graph)
	}
	v.explain(&m.Cast, doubts)
}

// Conversation is that of the Analysis or, where serial blocks turn out to be entangled, that of whole machines.
func (m *Model) Conversation(ctx context.Context) (*cfsm.Conversation, error) {
	c, err := m.Analysis.Conversation(ctx)
	if !errors.Is(err, lts.ErrEntangled) {
		return c, err
	}
	system, err := m.Whole(ctx)
	if err != nil {
		return nil, err
	}
	analysis, err := cfsm.NewAnalysis(system, m.options.Options)
	if err != nil {
		return nil, err
	}
	return analysis.Conversation(ctx)
}

// Whole returns machines without serial blocks, in which each silent choice is made where the drawing makes it.
func (m *Model) Whole(ctx context.Context) (*cfsm.System, error) {
	v := m.version.version(m.version.reading, m.version.accords)
	err := v.assemble(lts.NewBudget(ctx, m.options.MaxStates), manner{haste: game.Steps})
	return v.system, err
}

// Alone returns the machine of one pool, as if all others were black boxes. Its wide blocks are serial if that is
// allowed.
func (m *Model) Alone(ctx context.Context, role cfsm.Role, serial bool) (*cfsm.Machine, error) {
	at := slices.IndexFunc(m.version.pools, func(p *pool) bool { return p.Role == role && !p.BlackBox })
	if at < 0 {
		return nil, &bpmn.Error{File: m.Origin.File, Cause: fmt.Sprintf("the pool %s has no process to check", role)}
	}
	v := m.version.version(m.version.reading, nil)
	for _, message := range v.all {
		message.openStart, message.openEnd = true, true
	}
	a, how := &actor{pool: v.pools[at], version: v}, manner{haste: game.Steps}
	if serial {
		how = usual(m.options.Options)
	}
	var err error
	if a.net, a.graph, err = play(lts.NewBudget(ctx, m.options.MaxStates), a.chart, a, how); err != nil {
		return nil, err
	}
	a.toMachine()
	a.Passive = a.passive
	return a.machine, nil
}

// Elements returns the ids of a pool, of its nodes and flows, and of the message flows that touch it.
func (m *Model) Elements(role cfsm.Role) map[string]bool {
	own := map[string]bool{}
	for _, p := range m.version.pools {
		if p.Role != role {
			continue
		}
		own[p.Origin.ID] = true
		for _, c := range p.charts {
			for _, n := range c.all {
				own[n.ID] = true
			}
			for _, l := range c.broken {
				own[l.ID] = true
			}
		}
	}
	for _, w := range m.version.wires {
		own[w.ID] = own[w.ID] || w.from.pool.Role == role || w.to.pool.Role == role
	}
	return own
}
