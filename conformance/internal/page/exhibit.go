package page

import "github.com/bpmnchor/bpmnchor/cfsm/lts"

// Exhibit is one result with its pictures. Here and in the types below, the fields with a JSON name go to page.js,
// and the others only into the markup.
type Exhibit struct {
	File    string `json:"-"`
	Name    string `json:"-"`
	Verdict string `json:"-"`
	Summary string `json:"-"`
	Passed  bool   `json:"-"`
	// Collaborations has a picture for each file with pools.
	Collaborations []Picture `json:"-"`
	// Choreography is nil if there is none to show.
	Choreography *Picture `json:"-"`
	// Roles lists those whose part of the choreography the reader can pick out.
	Roles []string `json:"-"`

	Findings []Finding `json:"findings"`
	// Starts says where each pool stands before the first step of a run.
	Starts []Stand `json:"starts"`
	// Sources maps the choreography's nodes to the collaboration's elements.
	Sources map[string][]string `json:"sources"`
	// Runs is what the reader can play on the choreography. Its labels index Cues.
	Runs *lts.Nested `json:"runs"`
	Cues []Cue       `json:"cues"`
}

// Picture is a diagram. Its SVG goes into the page as it is, so the text in it must have been escaped.
type Picture struct {
	File string
	SVG  []byte
}

// Finding is a finding with its run.
type Finding struct {
	Severity string `json:"-"`
	Message  string `json:"-"`
	Place    string `json:"-"`
	// Reason, unless empty, is why the configuration accepts the finding.
	Reason      string `json:"-"`
	Consequence bool   `json:"-"`

	Rule     string   `json:"rule"`
	Elements []string `json:"elements"`
	Steps    []Step   `json:"steps"`
	// Stuck lists the roles and instances that can never move again after the steps.
	Stuck []string `json:"stuck"`
}

// Stand is where a pool stands.
type Stand struct {
	Role string `json:"role"`
	// Instance, unless empty, names one of the several instances that the pool has in a run. Number is its number.
	Instance string `json:"instance,omitempty"`
	Number   int    `json:"number,omitempty"`
	// At lists the ids of the elements, and Words names them for a reader. Words is empty if the pool has finished.
	At    []string `json:"at"`
	Words string   `json:"words"`
}

// Step is a step of a run.
type Step struct {
	Text    string `json:"text"`
	Element string `json:"element"`
	// Stand is where the pool that takes the step stands afterwards.
	Stand Stand `json:"stand"`
	// Flows lists the ids of the message's flows.
	Flows []string `json:"flows"`
	// Message, unless empty, is put in flight if Sent is true, and is otherwise taken out.
	Message string `json:"message"`
	Sent    bool   `json:"sent"`
}

// Cue is one message of one choreography task.
type Cue struct {
	Task    string `json:"task"`
	From    string `json:"from"`
	To      string `json:"to"`
	Message string `json:"message"`
}
