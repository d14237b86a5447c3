package collab

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/diag"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/sourcemap"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/testdata/fixture"
	"github.com/bpmnchor/bpmnchor/cfsm"
)

func sources(t *testing.T, sketches ...string) []Source {
	t.Helper()
	var all []Source
	for i, text := range sketches {
		s := Source{Document: fixture.ReadAs(t, fmt.Sprintf("%d.bpmn", i), text)}
		if found := Select(s.Document); len(found) > 0 {
			s.Collaboration = found[0]
		}
		all = append(all, s)
	}
	return all
}

func resolve(t *testing.T, sketches ...string) *Collaboration {
	t.Helper()
	c, err := Resolve(nil, sources(t, sketches...))
	require.NoError(t, err)
	return c
}

// describe lists the messages as "senders>receivers label". An open end shows as its pool's role.
func describe(c *Collaboration, united bool) []string {
	end := func(nodes []*flow.Node, open bool, pool *Pool) string {
		if open {
			return string(pool.Role)
		}
		var ids []string
		for _, n := range nodes {
			ids = append(ids, n.ID)
		}
		return strings.Join(ids, ",")
	}
	var found []string
	for _, m := range c.Messages(func(Fan) bool { return united }).All {
		from, to := end(m.Senders, m.OpenStart, m.From), end(m.Receivers, m.OpenEnd, m.To)
		found = append(found, fmt.Sprintf("%s>%s %s", from, to, m.Label))
	}
	return found
}

func TestMessages(t *testing.T) {
	const pools = "pool A\nstart -> a=send \"Ask\" -> b=send\npool B\nstart -> x=receive \"Hear\" -> y=receive\nbox Z\n"
	for name, c := range map[string]struct {
		flows string
		want  []string
		log   int
	}{
		"one name, one message":        {"flow a x order\nflow b y ORDER", []string{"a,b>x,y ORDER"}, 0},
		"named after the sender":       {"flow a x", []string{"a>x Ask"}, 0},
		"named after the receiver":     {"flow b x", []string{"b>x Hear"}, 0},
		"nothing to name it after":     {"flow b y", []string{"b>y Message"}, 0},
		"to a black box":               {"flow a Z note", []string{"a>Z note"}, 0},
		"drawn twice":                  {"flow a x\nflow a x", []string{"a>x Ask"}, 1},
		"repeated between the borders": {"flow a x\nflow A B hear", []string{"a>x hear"}, 1},
		"repeated under a step's name": {"flow a x order\nflow A B hear", []string{"a>x order"}, 1},
		"another between the borders":  {"flow a x\nflow A B other", []string{"a>x Ask", "A>B other"}, 0},
		"inside one pool":              {"flow a b", nil, 1},
		"without an end":               {"flow a nowhere", nil, 1},
	} {
		resolved := resolve(t, pools+c.flows)
		assert.Equal(t, c.want, describe(resolved, false), name)
		assert.Len(t, resolved.SourceMap.Log, c.log, name)
	}
	fan := resolve(t, pools+"flow a x\nflow a y")
	assert.Equal(t, []string{"a>x Hear", "a>y Ask (from A)"}, describe(fan, false))
	assert.Equal(t, []string{"a>x,y Ask"}, describe(fan, true))
}

func TestProcessesThatShareAMessageBecomePools(t *testing.T) {
	c := resolve(t, "process A\nstart -> a=send ref:order\nprocess B\nstart -> b=receive ref:order")
	assert.Equal(t, []string{"a>b order"}, describe(c, false))
	assert.True(t, c.Pool("A").Implicit)
}

func TestAPoolOwnsWhatItCalls(t *testing.T) {
	c := resolve(t, "pool A\nstart -> call calls:P\nprocess P\nstart -> a=send\nbox Z\nflow a Z note")
	assert.Len(t, c.Pools, 2)
	assert.True(t, c.Elements("A")["a"])
	assert.False(t, c.Elements("Z")["a"])
}

func TestImplicitPoolsDoNotDependOnTheOrderOfTheFile(t *testing.T) {
	processes := []string{
		"process C\nstart -> a=send\n", "process M\nstart -> call calls:C\n",
		"process X\nstart -> call calls:M\n", "process Y\nstart -> call calls:M\n",
	}
	for range 2 {
		for range processes {
			c := resolve(t, "box Z\n"+strings.Join(processes, "")+"flow a Z note")
			assert.Equal(t, cfsm.Role("X"), c.Flows[0].From.Pool.Role, processes)
			assert.Len(t, c.Pools, 3)
			processes = append(processes[1:], processes[0])
		}
		slices.Reverse(processes)
	}
}

func TestElementsHasEveryFlowOfAPool(t *testing.T) {
	c := resolve(t, "pool A\nstart -> a=send -> end\nbox Z\nflow a Z\nflow a Z\nflow A Z\nflow A nowhere")
	own := c.Elements("A")
	for _, f := range slices.Concat(c.Sources[0].Collaboration.MessageFlows, c.Sources[0].Processes[0].Flows) {
		assert.True(t, own[f.ID], f.ID)
	}
	assert.Empty(t, c.Elements("Nobody"))
}

func TestHalvesInAGuessedOrderAreDoubtful(t *testing.T) {
	const sender = "pool A\nstart -> send \"Order\" !B:_1 -> send \"Pay\" !B:_2\nbox B"
	c := resolve(t, sender, "pool B\nstart -> receive \"Order\" ?A:_1 -> receive \"Cancel\" ?A:_2\nbox A")
	require.Len(t, c.SourceMap.Log, 2)
	assert.Equal(t, diag.Assumption, c.SourceMap.Log[0].Rule)
	assert.Equal(t, diag.DoubtfulAssumption, c.SourceMap.Log[1].Rule)
}

func TestFilesAreJoined(t *testing.T) {
	const buyer = "pool A\nstart -> a=send !B:order -> b=send !B:_1 -> c=send !B:extra\nbox B"
	c := resolve(t, buyer, "pool B\nstart -> x=receive ?A:Order -> y=receive ?A:_1 -> z=receive ?A:other\nbox A")
	assert.ElementsMatch(t, []string{"a>x Order", "b>y Message", "c> extra", ">z other"}, describe(c, false))

	_, err := Resolve(nil, sources(t, buyer, buyer))
	assert.ErrorContains(t, err, `the pool "A" has a process here and in 0.bpmn`)
}

func TestAModelledPoolKeepsItsName(t *testing.T) {
	pool := func(name string, blackBox bool) *Pool {
		return &Pool{Participant: &sourcemap.Participant{BlackBox: blackBox}, name: name}
	}
	pools := []*Pool{pool("", false), pool("Bank", true), pool("bank", false), pool("Pool 1", true)}
	assignRoles(nil, pools)
	for i, want := range []cfsm.Role{"Pool 1 (2)", "Bank (2)", "bank", "Pool 1"} {
		assert.Equal(t, want, pools[i].Role)
	}
}

func TestSharedDecisions(t *testing.T) {
	c := resolve(t, `
		pool A
		start -> a=xor "Ok?" -yes-> other=xor -left-> end
		a -no-> end
		other -right-> end
		pool B
		start -> b=xor "OK?" -No-> end
		b -Yes-> end`)
	for gateways, want := range map[[2]string]string{
		{"a", "b"}:       "",
		{"ok?", "ok?"}:   "",
		{"A/Ok?", "b"}:   "",
		{"ok?", "b"}:     `2 exclusive gateways with several branches answer to "ok?"`,
		{"a", "other"}:   "both are in the pool A",
		{"other", "b"}:   "but have [left, right] and [no, yes]",
		{"none", "such"}: "0 exclusive gateways",
	} {
		shared, err := ShareDecisions(c, []Declaration{{Gateways: gateways}})
		if want != "" {
			require.ErrorContains(t, err, want)
			continue
		}
		require.NoError(t, err)
		assert.Same(t, c.Pool("B"), shared[c.Pool("A").Graph.ByID["a"]].Peer)
	}
	shared, err := ShareDecisions(c, []Declaration{{Gateways: [2]string{"none", "such"}, Optional: true}})
	require.NoError(t, err)
	assert.Empty(t, shared)
}
