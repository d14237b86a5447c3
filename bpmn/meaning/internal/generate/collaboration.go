package generate

import (
	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/internal/halt"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/captions"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collect"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/compact"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/skeleton"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/sourcemap"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/tokennet"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// Projection is a choreography that is to be drawn as pools.
type Projection struct {
	Source *sourcemap.Map
	Index  *captions.Index
	// Runs has labels that index Interactions.
	Runs         *lts.Nested
	Interactions []cfsm.Interaction
	// ByTasks, unless nil, returns the runs with a label for each message of each task.
	ByTasks func() (*compact.Form, error)
	// NewNet, unless nil, builds the choreography's token net.
	NewNet func() *tokennet.Net
	// Only, unless empty, is the one role that is no black box.
	Only cfsm.Role
	// Plain lists the roles that are drawn state by state, without parallel gateways.
	Plain []cfsm.Role
}

// Collaboration returns a document in which each pool plays its part.
func Collaboration(budget lts.Budget, p *Projection) (_ *bpmn.Document, err error) {
	stop := halt.Within(budget)
	defer stop.End(&err)
	ids := newIDs()
	c, pools := newCollaboration(p.Source, rolesByAppearance(p), ids)
	c.ID = ids.Fresh("Collaboration")
	doc := &bpmn.Document{File: p.Source.Origin.File, Collaborations: []*bpmn.Collaboration{c}}
	messages := map[cfsm.Interaction]*messageEnds{}
	for _, i := range p.Interactions {
		stop.Check()
		message := &bpmn.Element{ID: ids.Fresh(skeleton.StableID("Message", i.String())), Name: string(i.Label)}
		doc.Messages = append(doc.Messages, message)
		messages[i] = &messageEnds{message: message}
	}
	for _, pool := range c.Participants {
		role := cfsm.Role(pool.Name)
		if p.Only != "" && role != p.Only {
			continue
		}
		s, err := partSkeleton(stop, budget, p, role)
		if err != nil {
			return nil, err
		}
		s.drawAsProcess(p.Source)
		captions.Pool(s.Skeleton, p.Index, role)
		pool.Process = ids.Fresh(skeleton.StableID("Process", pool.Name))
		process := &bpmn.Process{Element: bpmn.Element{ID: pool.Process}, Graph: s.Graph(ids, pool.Name)}
		doc.Processes = append(doc.Processes, process)
		for _, v := range s.Vertices() {
			for _, i := range v.Messages {
				messages[i].attach(v.Node, i.From == role)
			}
		}
	}
	for _, i := range p.Interactions {
		stop.Check()
		c.MessageFlows = append(c.MessageFlows, messages[i].flows(pools[i.From], pools[i.To], ids)...)
	}
	return doc, nil
}

// rolesByAppearance orders the pools so that those who talk first lie at the top.
func rolesByAppearance(p *Projection) []cfsm.Role {
	position := func(i cfsm.Interaction) int { return p.Source.Message(i).Position }
	var roles []cfsm.Role
	seen := map[cfsm.Role]bool{}
	for _, i := range collect.SortedBy(p.Interactions, position) {
		for _, role := range []cfsm.Role{i.From, i.To} {
			if !seen[role] {
				seen[role] = true
				roles = append(roles, role)
			}
		}
	}
	return roles
}

// messageEnds is a message with the ids of the nodes that send and receive it.
type messageEnds struct {
	message            *bpmn.Element
	senders, receivers []string
}

func (m *messageEnds) attach(n *bpmn.Node, sends bool) {
	n.Message = m.message.ID
	if sends {
		m.senders = append(m.senders, n.ID)
	} else {
		m.receivers = append(m.receivers, n.ID)
	}
}

// flows connects the nodes, or a pool's border where it has none. Flows of one name are one message, so each node
// needs only one: two senders and three receivers get three flows, not six.
func (m *messageEnds) flows(fromPool, toPool string, ids bpmn.IDs) []*bpmn.Flow {
	nth := func(n int, nodes []string, border string) string {
		if len(nodes) == 0 {
			return border
		}
		return nodes[n%len(nodes)]
	}
	var flows []*bpmn.Flow
	for n := range max(len(m.senders), len(m.receivers)) {
		source := nth(n, m.senders, fromPool)
		target := nth(n, m.receivers, toPool)
		element := bpmn.Element{ID: ids.Fresh(skeleton.StableID("MessageFlow", source, target)), Name: m.message.Name}
		flows = append(flows, &bpmn.Flow{Element: element, Source: source, Target: target, Message: m.message.ID})
	}
	return flows
}
