// Package model turns a selection from the inputs into one of the two things that are verified: a [System] of
// machines, or a [Choreography] with its runs. It hides from later stages which language they were written in.
package model

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/conformance/internal/input"
	"github.com/bpmnchor/bpmnchor/conformance/internal/work"
	"github.com/bpmnchor/bpmnchor/petri"
)

// System is a set of machines, with the places of their parties and messages in the files.
type System struct {
	*meaning.Cast
	// Machines and Analysis are nil if a limit was reached before they were built.
	Machines *cfsm.System
	Analysis *cfsm.Analysis
	// Pools and Sources are set if the system was drawn in BPMN.
	Pools   *meaning.Model
	Sources []meaning.Source
	// FromBPMN says that the file is BPMN, and no text in one of the theory's languages.
	FromBPMN bool
	// Projected says that the machines are a choreography's parts, whose elements are in no file.
	Projected bool
	// Partial says that only one of the machines is drawn, among the parts of the others.
	Partial bool

	conversation *cfsm.Conversation
	// sendOrder says that the conversation is the order of the sends, even if no messages cross.
	sendOrder bool
	// participants holds the participant of each party that belongs to one.
	participants map[cfsm.Role]cfsm.Role
}

// ReadSystem builds the machines of a selection. An error may come with a system that has its Cast alone.
func ReadSystem(
	ctx context.Context, settings work.Settings, selection input.Selection, shared []meaning.SharedDecision,
) (*System, error) {
	return ReadNearest(ctx, settings, selection, shared, nil)
}

// Deviation tells how far a system is from what is wanted of it, and is 0 if it is just that.
type Deviation func(context.Context, *System) (int, error)

// ReadNearest is [ReadSystem] with a deviation, which may be nil, to choose among the readings of an open drawing.
func ReadNearest(
	ctx context.Context, settings work.Settings, selection input.Selection, shared []meaning.SharedDecision,
	deviation Deviation,
) (*System, error) {
	settings.Announce("building the machines")
	in := selection.Inputs[0]
	if in.Document == nil {
		return readText(ctx, settings, in)
	}
	options := meaning.Options{
		Options: settings.Search, Shared: shared, Wires: selection.Wires, Project: selection.Project,
		Orders: selection.Orders,
	}
	if deviation != nil {
		options.Deviation = func(ctx context.Context, reading *meaning.Model) (int, error) {
			return deviation(ctx, drawnSystem(reading, selection))
		}
	}
	pools, err := meaning.Interpret(ctx, selection.Sources, options)
	if pools == nil {
		return nil, err
	}
	return drawnSystem(pools, selection), err
}

func drawnSystem(pools *meaning.Model, selection input.Selection) *System {
	system := systemOf(pools)
	system.Sources = selection.Sources
	system.FromBPMN = true
	system.participants = participantsOf(system, selection.Participants)
	return system
}

func systemOf(pools *meaning.Model) *System {
	return &System{Cast: &pools.Cast, Machines: pools.System, Analysis: pools.Analysis, Pools: pools}
}

func readText(ctx context.Context, settings work.Settings, in *input.Parsed) (*System, error) {
	machines := cmp.Or(in.Machines, &cfsm.System{})
	for _, local := range in.Locals {
		machine, err := local.Machine(ctx, settings.Search.MaxStates)
		if errors.Is(err, petri.ErrUnsafe) {
			return nil, &bpmn.Error{File: in.Name, Line: local.Equations[0].Line, Cause: err.Error()}
		}
		if err != nil {
			return nil, err
		}
		machines.Machines = append(machines.Machines, machine)
	}
	system := &System{Cast: sourceMapOf(machines), Machines: machines}
	analysis, err := cfsm.NewAnalysisContext(ctx, machines, settings.Search)
	if work.IsLimit(err) {
		return nil, err
	}
	if err != nil {
		return system, &bpmn.Error{File: in.Name, Cause: err.Error()}
	}
	system.Analysis = analysis
	return system, nil
}

// sourceMapOf locates each message of machines that were read from text, at its first send and its first receive.
func sourceMapOf(system *cfsm.System) *meaning.Cast {
	sourceMap := &meaning.Cast{Messages: map[cfsm.Interaction]*meaning.Message{}}
	for _, machine := range system.Machines {
		sourceMap.Parties = append(sourceMap.Parties, &meaning.Party{Role: machine.Role, Origin: &cfsm.Origin{}})
		for _, state := range machine.States {
			for _, t := range state.Out {
				interaction := machine.Interaction(&t)
				if sourceMap.Messages[interaction] == nil {
					sourceMap.Messages[interaction] = &meaning.Message{Named: true}
				}
				ends := &sourceMap.Messages[interaction].Senders
				if t.Kind == cfsm.Receive {
					ends = &sourceMap.Messages[interaction].Receivers
				}
				if len(*ends) == 0 && t.Origin != nil {
					*ends = append(*ends, t.Origin)
				}
			}
		}
	}
	return sourceMap
}

// Conversation returns the system's runs. It derives them once.
func (s *System) Conversation(ctx context.Context) (conversation *cfsm.Conversation, err error) {
	switch {
	case s.conversation != nil:
	case s.sendOrder:
		s.conversation, err = s.Analysis.SendOrder(ctx)
	default:
		s.conversation, err = s.Analysis.Conversation(ctx)
	}
	return s.conversation, err
}

// InSendOrder returns the same system, with the order of its sends for its conversation.
func (s *System) InSendOrder() *System {
	sent := *s
	sent.conversation = nil
	sent.sendOrder = true
	return &sent
}

// WithStandstills returns the same system, with the runs that do not complete in its conversation.
func (s *System) WithStandstills(ctx context.Context, describe func(cfsm.Standstill) string) (_ *System, err error) {
	all := *s
	all.conversation, err = s.Analysis.Standstills(ctx, describe)
	return &all, err
}

// Whole returns the machines with all interleavings of their parallel branches.
func (s *System) Whole(ctx context.Context) (*cfsm.System, error) {
	if s.Pools == nil {
		return s.Machines, nil
	}
	return s.Pools.Whole(ctx)
}

// Alone returns one party's machine, as if all others were black boxes. With threads, a wide pool may have them.
func (s *System) Alone(ctx context.Context, role cfsm.Role, threads bool) (*cfsm.Machine, error) {
	if s.Pools == nil {
		return Machine(s.Machines, role), nil
	}
	return s.Pools.Alone(ctx, role, threads)
}

// ActsUnprompted tells whether only its messages can hold a party back. Nothing is known of a black box, and a
// signal that the model throws can tell a pool when to go on.
func (s *System) ActsUnprompted(role cfsm.Role) bool {
	party := s.Party(role)
	return party != nil && !party.BlackBox && len(SignalsCaughtBy(Machine(s.Machines, role))) == 0
}

// Signals lists, in order, the signals that the machines throw and catch.
func (s *System) Signals() (signals []cfsm.Label) {
	for _, machine := range s.Machines.Machines {
		signals = append(signals, SignalsCaughtBy(machine)...)
	}
	slices.Sort(signals)
	return slices.Compact(signals)
}

// SignalsCaughtBy has a signal for each catch of a machine, which may be nil.
func SignalsCaughtBy(machine *cfsm.Machine) (signals []cfsm.Label) {
	if machine == nil {
		return nil
	}
	for _, state := range machine.States {
		for _, t := range state.Out {
			if t.Kind == cfsm.Catch {
				signals = append(signals, t.Label)
			}
		}
	}
	return signals
}
