package collab

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func findings(c *Collaboration) string {
	var text strings.Builder
	for _, d := range c.SourceMap.Log {
		fmt.Fprintf(&text, "%s: %s\n", d.Rule, d.Text)
	}
	return text.String()
}

func TestJoiningByName(t *testing.T) {
	const sender, receiver = "process A\nstart -> a=send ref:order\n", "process B\nstart -> x=receive ref:order\n"
	const twice = "pool A\nstart -> a=send ref:order -> b=send ref:order\n" +
		"pool B\nstart -> x=receive ref:order -> y=receive ref:order\n"
	const boxed = "pool A\nstart -> a=send ref:order\nbox Z\nflow a Z\n"
	for name, c := range map[string]struct {
		files, want []string
		// says is a pattern for the findings.
		says string
	}{
		"across files":       {[]string{sender, receiver}, []string{"a>x order"}, "^$"},
		"many to many":       {[]string{twice}, []string{"a,b>x,y order"}, "^assumption: No flow joins"},
		"one pair drawn":     {[]string{twice + "flow a x PO"}, []string{"a,b>x,y PO"}, "^assumption"},
		"both pairs drawn":   {[]string{twice + "flow a x 1\nflow b y 2"}, []string{"a>x 1", "b>y 2"}, "^$"},
		"named by both ends": {[]string{sender + receiver + "flow a x"}, []string{"a>x order"}, "^$"},
		"a box in the file":  {[]string{boxed + receiver}, []string{"a>Z order"}, "^$"},
		"a box for a file":   {[]string{boxed, receiver}, []string{"a>x order"}, "black box is taken to stand for B"},
		"several catchers": {
			[]string{sender, receiver, "process C\nstart -> receive ref:order"}, nil,
			`^doubtful-assumption: .* several pools wait for: "B" and "C"`,
		},
		"only its own pool": {
			[]string{"process A\nstart -> send ref:order -> receive ref:order"}, nil, "^approximation: .* own pool",
		},
		"a slip in the name": {
			[]string{sender, "process B\nstart -> receive ref:invoice -> receive ref:orders"}, nil,
			`^doubtful-assumption: .* "order", which no step waits for.* "orders"`,
		},
		"no name is near": {
			[]string{sender, "process B\nstart -> receive ref:invoice"}, nil,
			`^assumption: .* nearest name .* "invoice"`,
		},
		"other capitals": {
			[]string{sender, "process B\nstart -> x=receive ref:Order"}, []string{"a>x Order"},
			"^doubtful-assumption: .* compares names exactly",
		},
		"ends that disagree": {
			[]string{sender + "process B\nstart -> x=receive ref:bill -> receive ref:orders\nflow a x it"},
			[]string{"a>x it"}, `^doubtful-assumption: .* "order" .* "bill".* nearest name .* "orders"`,
		},
		"equal expressions": {
			[]string{"process A\nstart -> send ref:${x}", "process B\nstart -> receive ref:${x}"}, nil,
			`comes from the expression \$\{x\}`,
		},
		"a name in code": {
			[]string{"process A\nstart -> send", receiver}, nil, `^doubtful-assumption: .* only in code.* "order"`,
		},
		"two callers of a sender": {
			[]string{"process P\nstart -> call calls:A", "process Q\nstart -> call calls:A", sender, receiver},
			[]string{"a>x order", "a>x order"}, "^$",
		},
	} {
		resolved := resolve(t, c.files...)
		assert.Equal(t, c.want, describe(resolved, false), name)
		assert.Regexp(t, c.says, findings(resolved), name)
	}
}

func TestSeveralCatchersInOtherFolders(t *testing.T) {
	for last, hinted := range map[string]bool{"two/c.bpmn": true, "one/c.bpmn": false} {
		all := sources(t, "process A\nstart -> send ref:order", "process B\nstart -> receive ref:order",
			"process C\nstart -> receive ref:order")
		for i, file := range []string{"one/a.bpmn", "one/b.bpmn", last} {
			all[i].File = file
		}
		c, err := Resolve(nil, all)
		require.NoError(t, err)
		assert.Empty(t, describe(c, false))
		assert.Equal(t, hinted, strings.Contains(findings(c), "Only B is in the sender's folder"), last)
	}
}

func TestWiresOverrideTheFiles(t *testing.T) {
	all := sources(t, "process A\nstart -> a=task -> c=call", "process B\nstart -> x=receive ref:order",
		"process C\nstart -> y=receive ref:order", "process D\nstart -> x=task")
	c, err := Setting{Wires: map[string]Wire{
		"a": {Sends: "order", To: "C"}, "c": {Calls: "pD"}, "pD/x": {Sends: "order", To: "B"},
	}}.Resolve(nil, all)
	require.NoError(t, err)
	assert.Equal(t, []string{"x>x order", "a>y order"}, describe(c, false))
	assert.Nil(t, c.Pool("D"))
	assert.Empty(t, all[0].Processes[0].Nodes[1].Calls, "the document stays as it was")
}

func TestSplit(t *testing.T) {
	const helper = "process H\nstart -> task"
	for name, c := range map[string]struct {
		files []string
		want  [][]int
	}{
		"messages": {
			[]string{"process A\nsend ref:x", "process B\nsend ref:y", "process C\nreceive ref:X"},
			[][]int{{0, 2}, {1}},
		},
		"two catchers of what nobody sends": {
			[]string{"process A\nreceive ref:x", "process B\nreceive ref:x"}, [][]int{{0}, {1}},
		},
		"signals": {
			[]string{"process A\nthrow/signal code:Go", "process B\ncatch/signal code:Go"}, [][]int{{0, 1}},
		},
		"a black box":    {[]string{"pool A\nsend !B:x\nbox B", "pool B\ntask"}, [][]int{{0, 1}}},
		"one box in two": {[]string{"pool A\nsend !Z:x\nbox Z", "pool B\nsend !Z:x\nbox Z"}, [][]int{{0}, {1}}},
		"a quiet callee": {
			[]string{helper, "process A\ncall calls:H", "process B\ncall calls:H"}, [][]int{{0, 1}, {0, 2}},
		},
		"a callee that talks": {
			[]string{"process H\nsend ref:x", "process A\ncall calls:H", "process B\ncall calls:H"}, [][]int{{0, 1, 2}},
		},
		"a cycle of calls": {[]string{"process A\ncall calls:B", "process B\ncall calls:A"}, [][]int{{0, 1}}},
	} {
		var project []*Ties
		for _, source := range sources(t, c.files...) {
			project = append(project, TiesOf(nil, source, Setting{}, nil))
		}
		assert.Equal(t, c.want, Split(project), name)
	}
}
