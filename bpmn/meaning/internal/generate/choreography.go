package generate

import (
	"cmp"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/internal/halt"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/captions"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collect"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/skeleton"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/sourcemap"
	"github.com/bpmnchor/bpmnchor/cfsm"
)

// Style says how a choreography is drawn. It has the fields of the public Style.
type Style struct {
	OneWay bool
	Note   string
}

// Choreography returns a document with the choreography of a skeleton. The source map and the index are empty
// if it was not derived from a drawing.
func Choreography(
	stop *halt.Point, s *skeleton.Skeleton, source *sourcemap.Map, index *captions.Index, style Style,
) *bpmn.Document {
	captions.Choreography(s, index)
	if !style.OneWay {
		pairReplies(s, source)
	}
	s.Straighten()
	ids := newIDs()
	c, participants := newCollaboration(source, rolesOf(s), ids)
	c.ID = ids.Fresh("Choreography")
	c.Graph = s.Graph(ids, "")
	doc := &bpmn.Document{Choreographies: []*bpmn.Collaboration{c}}
	for _, v := range s.Vertices() {
		stop.Check()
		for _, i := range v.Messages {
			freshID := func(stem string) string { return ids.Fresh(skeleton.StableID(stem, v.Node.ID, i.String())) }
			drawn := source.Message(i)
			message := &bpmn.Element{ID: freshID("Message"), Name: string(i.Label)}
			messageFlow := &bpmn.Flow{
				Element: bpmn.Element{ID: freshID("MessageFlow"), Sources: sourceIDs(drawn)},
				Source:  participants[i.From],
				Target:  participants[i.To],
				Message: message.ID,
			}
			doc.Messages = append(doc.Messages, message)
			c.MessageFlows = append(c.MessageFlows, messageFlow)
			addToTask(v.Node, messageFlow, i.Label, drawn)
		}
	}
	if style.Note != "" {
		c.Notes = []*bpmn.Element{{ID: ids.Fresh("Note"), Name: style.Note}}
	}
	return doc
}

func rolesOf(s *skeleton.Skeleton) []cfsm.Role {
	var roles []cfsm.Role
	for _, v := range s.Vertices() {
		for _, i := range v.Messages {
			roles = append(roles, i.From, i.To)
		}
	}
	slices.Sort(roles)
	return slices.Compact(roles)
}

// addToTask gives a task a message. The first is its request, and settles its name, its bands and its marker.
func addToTask(task *bpmn.Node, f *bpmn.Flow, label cfsm.Label, drawn *sourcemap.Message) {
	if len(task.MessageFlows) == 0 {
		task.Name = cmp.Or(drawn.Task, string(label))
		task.Initiator = f.Source
		task.Participants = []string{f.Source, f.Target}
		task.Loop = drawn.Loop
	}
	task.MessageFlows = append(task.MessageFlows, f.ID)
	task.Sources = collect.AppendNew(task.Sources, f.Sources...)
	switch {
	case task.Documentation == "":
		task.Documentation = drawn.Documentation
	case drawn.Documentation != "" && drawn.Documentation != task.Documentation:
		task.Documentation += "\n\n" + drawn.Documentation
	}
}

// sourceIDs lists the elements that a message was derived from.
func sourceIDs(drawn *sourcemap.Message) []string {
	origins := slices.Concat(drawn.Senders, drawn.Flows, drawn.Receivers)
	ids := make([]string, len(origins))
	for i, o := range origins {
		ids[i] = o.ID
	}
	return ids
}
