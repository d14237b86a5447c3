package conformance

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/conformance/internal/phrase"
	"github.com/bpmnchor/bpmnchor/conformance/internal/rule"
)

// setHeadlines marks the first sentence of each finding, while the names of the model are at hand.
func setHeadlines(r *record, result *Result) {
	if len(result.Findings)+len(result.Silenced) == 0 {
		return
	}
	names := namesIn(r)
	for _, findings := range [][]Finding{result.Findings, result.Silenced} {
		for i := range findings {
			f := &findings[i]
			f.Lead = f.Message
			// The text of an error is one clause, and may come from a file whose names are not known.
			if name := rule.Name(f.Rule); name != rule.InvalidInput && name != rule.InternalError {
				f.Lead = names.FirstSentence(f.Message)
			}
		}
	}
}

func namesIn(r *record) *phrase.Names {
	names := &phrase.Names{}
	for _, file := range slices.Concat([]string{r.file, r.agreedFile}, r.joined) {
		names.AddBare(file)
	}
	if system := r.report.System; system != nil {
		addCast(names, system.Cast)
		for _, source := range system.Sources {
			addDocument(names, source.Document)
		}
	}
	if c := r.report.Choreography; c != nil {
		addCast(names, &c.Cast)
		addDocument(names, c.Document)
	}
	return names
}

func addCast(names *phrase.Names, cast *meaning.Cast) {
	if cast == nil {
		return
	}
	for _, party := range cast.Parties {
		names.AddBare(string(party.Role))
	}
	for i := range cast.Messages {
		names.AddQuoted(string(i.Label))
	}
}

func addDocument(names *phrase.Names, doc *bpmn.Document) {
	if doc == nil {
		return
	}
	for _, c := range slices.Concat(doc.Collaborations, doc.Choreographies) {
		for _, p := range c.Participants {
			names.AddBare(p.Name)
		}
		for _, f := range c.MessageFlows {
			names.AddQuoted(f.Name)
		}
		addGraph(names, &c.Graph)
	}
	for _, p := range doc.Processes {
		names.AddBare(p.Name)
		addGraph(names, &p.Graph)
	}
	for _, m := range doc.Messages {
		names.AddQuoted(m.Name)
	}
}

func addGraph(names *phrase.Names, g *bpmn.Graph) {
	for content := range g.Walk {
		for _, n := range content.Nodes {
			names.AddQuoted(n.Name)
			for _, t := range n.Triggers {
				names.AddQuoted(t.Text())
			}
		}
		for _, f := range content.Flows {
			names.AddQuoted(f.Name)
			names.AddQuoted(f.Condition)
		}
	}
}
