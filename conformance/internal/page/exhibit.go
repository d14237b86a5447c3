package page

import (
	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// Exhibit is one result with its pictures.
type Exhibit struct {
	// Model is the id of the collaboration or choreography, and Name its name.
	File, Model, Name string
	Status, Summary   string
	Tone              Tone
	// Facts say what the verdict rests on.
	Facts    []Fact
	Findings []Finding

	// Collaborations has a picture for each diagram of each file with pools.
	Collaborations []Picture
	// Starts says where each pool stands before the first step of a run, and Pools which elements draw each role.
	Starts []Stand
	Pools  map[string][]Ref
	// Choreography and Repair are nil if there is none to show.
	Choreography *Choreography
	Repair       *Repair
}

// Tone is how the banner reads at a glance.
type Tone string

// The tones. Qualified is a pass that is no proof of safety.
const (
	Passed    Tone = "passed"
	Qualified Tone = "qualified"
	Undecided Tone = "undecided"
	Failed    Tone = "failed"
)

// Fact is one row of a table.
type Fact struct{ Name, Value string }

// Ref is an element. Files that are joined may use the same ids. Without a File, it is the element in any of them.
type Ref struct{ File, ID string }

// Picture is a diagram.
type Picture struct {
	// Model is the id of the collaboration that was checked in the file.
	File, Model string
	// Part, unless empty, names the sub-process or process that the picture is limited to.
	Part string
	// SVG goes into the page as it is, so the text in it must have been escaped.
	SVG []byte
	// Boxes and Lines say where the shapes and flows are drawn, by id.
	Boxes map[string]bpmn.Rect
	Lines map[string][]bpmn.Point
	// Owners gives the element that stands in for one which is not drawn, such as the sub-process that holds a task.
	Owners map[string]string
	Links  []Link
}

// Link is a flow with its ends.
type Link struct {
	ID        string `json:"id"`
	Source    string `json:"source"`
	Target    string `json:"target"`
	IsMessage bool   `json:"isMessage,omitempty"`
}

// Choreography is a choreography that the reader can play.
type Choreography struct {
	Picture
	// Derived says that it is in no file of the user's, so that no finding is about its elements.
	Derived bool
	// Caption says what it shows.
	Caption string
	// Roles lists those whose part the reader can pick out.
	Roles []string
	// Sources maps its nodes to the collaboration's elements.
	Sources map[string][]Ref
	// Runs, unless nil, is what can be played. Its labels index Cues.
	Runs *lts.Nested
	Cues []Cue
	// Endings has the tasks after which a run can get stuck, and "" if it can before the first.
	Endings map[string]Ending
}

// Ending is how a run can stop after a task.
type Ending struct {
	// Stuck lists the ids of the stuck ends that it can come to, and CanComplete says that there is a proper one too.
	Stuck       []string `json:"stuck"`
	CanComplete bool     `json:"canComplete"`
}

// Cue is one message of one choreography task.
type Cue struct {
	Task    string `json:"task"`
	From    string `json:"from"`
	To      string `json:"to"`
	Message string `json:"message"`
}

// Finding is a finding with its run.
type Finding struct {
	Rule, Severity, Place string
	// Headline is one short sentence, and Explanation the rest.
	Headline, Explanation string
	// Reason, unless empty, is why the configuration accepts the finding.
	Reason string
	Group  Group
	// Fails says that the finding makes the check fail, and Consequence that it follows from the last one that does not
	// follow from another.
	Fails, Consequence bool
	// Elements lists those concerned, the chief one first.
	Elements []Ref
	Steps    []Step
	// Stuck lists the roles and instances that can never move again after the steps.
	Stuck []string
	// Edits indexes those of the repair that mend the finding.
	Edits []int
}

// Group is where a finding is listed. All groups but Chief are folded.
type Group int

// The groups, in the order of the page.
const (
	Chief Group = iota
	Compatibility
	Notes
	Accepted
)

// Stand is where a pool stands.
type Stand struct {
	Role string `json:"role"`
	// Instance, unless empty, names one of the several instances that the pool has in a run. Number is its number.
	Instance string `json:"instance,omitempty"`
	Number   int    `json:"number,omitempty"`
	// Words names the elements for a reader. It is empty if the pool has finished.
	At    []Ref  `json:"-"`
	Words string `json:"words"`
}

// Step is one line of a run.
type Step struct {
	Text string
	// Moves has one for each pool that takes part, the sender's first. It is empty in a run that consists of messages
	// alone, whose steps have Elements instead.
	Moves    []Move
	Elements []Ref
	// Passage, unless empty, is what becomes of the message. Label is its name, and Message says who sends it to whom.
	Passage        Passage
	Label, Message string
	Flows          []Ref
}

// Move is what a pool does in a step: it acts at an element, and then stands elsewhere.
type Move struct {
	Element Ref
	Stand   Stand
}

// Passage is how far a message gets in one step.
type Passage string

// A message that is Sent waits until it is Received. One that is Exchanged never waits.
const (
	Sent      Passage = "sent"
	Received  Passage = "received"
	Exchanged Passage = "exchanged"
)

// Repair is the edits that mend a model, with pictures of the files that they change.
type Repair struct {
	Edits         []Edit
	Passes        bool
	Files         []File
	Before, After []Picture
}

// Edit is one change to the model.
type Edit struct {
	Text string
	// Elements lists the ids of those that it adds, changes or removes.
	Elements    []string
	AddsMessage bool
}

// File is a mended file.
type File struct {
	Name    string
	Content []byte
}
