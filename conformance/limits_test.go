package conformance_test

import (
	"context"
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/layout"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/bpmn/svg"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
	"github.com/bpmnchor/bpmnchor/conformance"
	"github.com/bpmnchor/bpmnchor/gmst"
	"github.com/bpmnchor/bpmnchor/petri"
	"github.com/bpmnchor/bpmnchor/testdata/sketch"
)

// countdown is a context that is cancelled after some looks.
type countdown struct {
	context.Context //nolint:containedctx // it is a context itself
	left            int
}

func (c *countdown) Err() error {
	c.left--
	if c.left < 0 {
		return context.Canceled
	}
	return nil
}

func second[T any](_ T, err error) error { return err }

func TestStagesLookAtTheContextThroughoutAndStopAtOnce(t *testing.T) {
	const messages = 20
	converted := func(to conformance.Format) []byte {
		model := sketched(sketch.Family("chain", messages).Sketch())
		output, _ := conformance.Convert(t.Context(), conformance.Options{}, to, model)
		return output
	}
	xml, machines := converted(conformance.BPMN), string(converted("fsm"))
	doc := parsed(t, xml)
	global, err := gmst.ParseGlobal(string(converted("global")))
	require.NoError(t, err)
	played, err := meaning.Perform(t.Context(), doc, doc.Choreographies[0], cfsm.Options{})
	require.NoError(t, err)
	system, err := cfsm.Parse(machines)
	require.NoError(t, err)

	for name, stage := range map[string]func(context.Context) error{
		"BPMN":     func(ctx context.Context) error { return second(bpmn.ReadContext(ctx, "f", xml)) },
		"machines": func(ctx context.Context) error { return second(cfsm.ParseContext(ctx, machines)) },
		"XPath":    func(ctx context.Context) error { return second(doc.SelectContext(ctx, "//*[@name]")) },
		"writing":  func(ctx context.Context) error { return second(doc.WriteContext(ctx)) },
		"rules":    func(ctx context.Context) error { return second(played.UnenforceableContext(ctx)) },
		"pools":    func(ctx context.Context) error { return second(played.Project(ctx, "", nil)) },
		"analysis": func(ctx context.Context) error {
			return second(cfsm.NewAnalysisContext(ctx, system, cfsm.Options{}))
		},
		"net": func(ctx context.Context) error {
			return second(petri.Synthesise(lts.NewBudget(ctx, 0), played.Runs))
		},
		"drawing": func(ctx context.Context) error {
			return second(meaning.DrawContext(ctx, global, nil, meaning.Style{}))
		},
		"layout": func(ctx context.Context) error {
			return second(layout.Diagram(ctx, doc, doc.Choreographies[0], 0))
		},
		"SVG": func(ctx context.Context) error { return second(svg.SVGContext(ctx, doc, doc.Diagrams[0])) },
		"PNG": func(ctx context.Context) error {
			_, _, err := svg.PNGContext(ctx, doc, doc.Diagrams[0])
			return err
		},
	} {
		t.Run(name, func(t *testing.T) {
			const plenty = 1 << 30
			whole := &countdown{Context: t.Context(), left: plenty}
			require.NoError(t, stage(whole))
			looks := plenty - whole.left
			require.GreaterOrEqual(t, looks, messages)
			for _, allowed := range []int{0, looks / 3, looks / 2, looks - 1} {
				ctx := &countdown{Context: t.Context(), left: allowed}
				require.ErrorIs(t, stage(ctx), context.Canceled, "after %d of %d looks", allowed, looks)
				assert.Greater(t, ctx.left, -messages, "after %d of %d looks", allowed, looks)
			}
		})
	}
}

func TestAnInterruptAtAnyAnnouncementLeavesTheWorkUndecided(t *testing.T) {
	convert := func(ctx context.Context, progress func(string)) ([]byte, *conformance.Result) {
		return conformance.Convert(ctx, conformance.Options{Progress: progress}, conformance.SVG, order)
	}
	var activities []string
	convert(t.Context(), func(activity string) { activities = append(activities, activity) })
	require.NotEmpty(t, activities)
	for _, last := range activities {
		ctx, cancel := context.WithCancel(t.Context())
		output, result := convert(ctx, func(activity string) {
			if activity == last {
				cancel()
			}
		})
		cancel()
		assert.Nil(t, output, last)
		assert.Equal(t, conformance.ExitUndecided, result.ExitCode(), last)
	}
}

// repeated fills a pattern in for each number below the count.
func repeated(pattern string, count int) string {
	var text strings.Builder
	for i := range count {
		text.WriteString(strings.ReplaceAll(pattern, "#", fmt.Sprint(i)))
	}
	return text.String()
}

func process(content string) string {
	return `<definitions xmlns="http://www.omg.org/spec/BPMN/20100524/MODEL"><process id="p">` + content +
		`</process></definitions>`
}

func TestSurplusFindingsAreCounted(t *testing.T) {
	model := inMemory("f", process(`<task id="t"/>`+repeated(`<sequenceFlow id="f#"/>`, 1500)))
	result := conformance.Check(t.Context(), conformance.Options{}, model)[0]
	var broken []string
	for _, f := range result.Findings {
		if f.Rule == "broken-flow" {
			broken = append(broken, f.Message)
		}
	}
	require.Len(t, broken, 1001)
	assert.Equal(t, "Of the 1500 findings of this rule, only the first 1000 are listed.", broken[1000])
}

func TestWhatNoToolWritesIsRefused(t *testing.T) {
	for cause, text := range map[string]string{
		"more than 1000 attributes": process(`<task ` + repeated(`a#="" `, 1001) + `/>`),
		"longer than 64 KB":         process(`<task name="` + strings.Repeat("x", 64<<10+1) + `"/>`),
		"more than 3000000 words":   "A -> B : {" + repeated("m#.end,", 750_001) + "}",
	} {
		result := conformance.Check(t.Context(), conformance.Options{}, inMemory("f", text))[0]
		require.Equal(t, conformance.Invalid, result.Verdict, cause)
		assert.Contains(t, result.Findings[0].Message, cause)
	}
	_, err := conformance.LoadConfig(inMemory("f", strings.Repeat("# a comment\n", 400_000)))
	assert.ErrorContains(t, err, "larger than 4 MB")
}
