package page

import (
	"encoding/json"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// data is what the script gets beside the markup, with each element looked up in the pictures. script/types.js
// describes it and the types below.
type data struct {
	Key      string            `json:"key"`
	Findings []findingData     `json:"findings"`
	Starts   []standData       `json:"starts"`
	Pools    map[string][]spot `json:"pools"`
	Links    [][]Link          `json:"links"`
	Sources  map[string][]spot `json:"sources"`
	Runs     *lts.Nested       `json:"runs"`
	Cues     []Cue             `json:"cues"`
	Endings  map[string]Ending `json:"endings"`
}

type findingData struct {
	Key      string     `json:"key"`
	Headline string     `json:"headline"`
	Elements []spot     `json:"elements"`
	Steps    []stepData `json:"steps"`
	Stuck    []string   `json:"stuck"`
}

type standData struct {
	Stand
	At []spot `json:"at"`
}

type stepData struct {
	Text     string     `json:"text"`
	Moves    []moveData `json:"moves"`
	Elements []spot     `json:"elements"`
	Passage  Passage    `json:"passage"`
	Label    string     `json:"label"`
	Message  string     `json:"message"`
	Flows    []spot     `json:"flows"`
}

type moveData struct {
	Element []spot    `json:"element"`
	Stand   standData `json:"stand"`
}

func (a *article) writeData() {
	d := data{
		Key:      a.File + "#" + a.Model,
		Findings: each(a.Findings, a.findingData),
		Starts:   each(a.Starts, a.standData),
		Pools:    a.spotsOf(a.Pools),
		Links:    each(a.Collaborations, func(p Picture) []Link { return append([]Link{}, p.Links...) }),
		Cues:     []Cue{},
	}
	if c := a.Choreography; c != nil {
		d.Sources = a.spotsOf(c.Sources)
		d.Runs = c.Runs
		d.Endings = c.Endings
		d.Cues = append(d.Cues, c.Cues...)
	}
	// Marshal cannot fail on strings, numbers and lists. It writes < as \u003c, so no text can close the element.
	text, _ := json.Marshal(d)
	a.line(`<script type="application/json">` + string(text) + `</script>`)
}

// each converts a list. The result is never nil, which JSON would write as null.
func each[From, To any](list []From, convert func(From) To) []To {
	converted := make([]To, len(list))
	for i, item := range list {
		converted[i] = convert(item)
	}
	return converted
}

func (a *article) spotsOf(elements map[string][]Ref) map[string][]spot {
	spots := map[string][]spot{}
	for key, refs := range elements {
		spots[key] = a.atlas.find(refs...)
	}
	return spots
}

func (a *article) findingData(f Finding) findingData {
	// The key has no line in it, so that it outlasts edits elsewhere in the file.
	key := f.Rule
	if len(f.Elements) > 0 {
		key += " " + f.Elements[0].ID
	}
	return findingData{
		Key: key, Headline: f.Headline, Elements: a.atlas.find(f.Elements...), Steps: each(f.Steps, a.stepData),
		Stuck: append([]string{}, f.Stuck...),
	}
}

func (a *article) stepData(s Step) stepData {
	return stepData{
		Text: s.Text, Moves: each(s.Moves, a.moveData), Elements: a.atlas.find(s.Elements...),
		Passage: s.Passage, Label: s.Label, Message: s.Message, Flows: a.atlas.find(s.Flows...),
	}
}

func (a *article) moveData(m Move) moveData {
	return moveData{Element: a.atlas.find(m.Element), Stand: a.standData(m.Stand)}
}

func (a *article) standData(s Stand) standData { return standData{Stand: s, At: a.atlas.find(s.At...)} }
