package export

import (
	"bytes"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/conformance/internal/input"
	"github.com/bpmnchor/bpmnchor/conformance/internal/model"
	"github.com/bpmnchor/bpmnchor/conformance/internal/work"
	"github.com/bpmnchor/bpmnchor/testdata/sketch"
)

const hello = "pool A\nstart -> !B:hello -> end\npool B\nstart -> ?A:hello -> end"

func selected(t *testing.T, text string) input.Selection {
	t.Helper()
	inputs, err := input.ParseAll(t.Context(), []input.File{{Name: "f", Content: strings.NewReader(sketch.BPMN(text))}})
	require.NoError(t, err)
	selection, err := input.One(inputs, "")
	require.NoError(t, err)
	return selection
}

func systemSource(t *testing.T, text string) Source {
	t.Helper()
	system, err := model.ReadSystem(t.Context(), work.Settings{}, selected(t, text), nil)
	require.NoError(t, err)
	return Source{System: system, Safety: system.Analysis.Safety(t.Context()).Verdict, Stage: GlobalStage}
}

func choreographySource(t *testing.T) Source {
	t.Helper()
	selection := selected(t, "choreography C\nstart -> A>B:hello -> end")
	c, err := model.ReadChoreography(t.Context(), work.Settings{}, selection, meaning.Style{})
	require.NoError(t, err)
	projection, err := model.Project(t.Context(), work.Settings{}, c)
	require.NoError(t, err)
	return Source{
		Choreography: c, Projection: projection, Stage: GlobalStage,
		Document: c.Document, Redrawn: []*bpmn.Collaboration{c.Element},
	}
}

// A new entry of the table is covered by this test as it stands.
func TestEveryFormatWritesSomethingOfItsOwn(t *testing.T) {
	for _, c := range []struct {
		command Command
		source  func() Source
	}{
		{Convert, func() Source { return systemSource(t, hello) }},
		{Convert, func() Source { return choreographySource(t) }},
		{Project, func() Source { return choreographySource(t) }},
		{Layout, func() Source { return choreographySource(t) }},
	} {
		written := map[string]string{}
		for _, name := range c.command.Names() {
			format, err := c.command.Find(name)
			require.NoError(t, err)
			output, err := c.command(format)(t.Context(), c.source())
			require.NoError(t, err, name)
			assert.Equal(t, format.IsPage, len(output.Data) == 0, name)
			assert.Empty(t, written[string(output.Data)], "%s writes what another format does", name)
			written[string(output.Data)] = name
		}
	}
}

func TestAFormatThatIsNotOfferedIsAnError(t *testing.T) {
	_, err := Convert.Find("pdf")
	require.ErrorContains(t, err, `cannot write "pdf" here`)
	_, err = Layout.Find("pnml")
	require.ErrorContains(t, err, "the formats are bpmn svg png")
}

func TestEachExtensionNamesOneFormat(t *testing.T) {
	for _, format := range table {
		assert.NotNil(t, format.Convert, format.Name)
		for _, extension := range append([]string{format.Name}, format.Extensions...) {
			assert.Equal(t, format.Name, NameFor("out."+strings.ToUpper(extension)))
		}
	}
	assert.Equal(t, "bpmn", NameFor("out.xml"))
}

func TestTheSelfCheckRefusesADiagramWithOtherRuns(t *testing.T) {
	s, err := derive(t.Context(), systemSource(t, hello))
	require.NoError(t, err)
	other := bytes.ReplaceAll(s.xml, []byte(`name="hello"`), []byte(`name="goodbye"`))
	_, err = selfCheck(t.Context(), work.Settings{}, other, s)
	assert.ErrorContains(t, err, "does not have the runs of the conversation")
}

func TestAFormatThatCannotShowASignalSaysSo(t *testing.T) {
	for _, name := range []string{"fsm", "local", "classic", "scribble", "dot"} {
		format, err := Convert.Find(name)
		require.NoError(t, err)
		source := systemSource(t, hello)
		source.Stage = MachineStage
		output, err := Write(t.Context(), format, source)
		require.NoError(t, err)
		require.Empty(t, output.Causes, name)

		start := &source.System.Machines.Machines[1].States[0]
		start.Out = append(start.Out, cfsm.Transition{Kind: cfsm.Catch, Label: "go"})
		output, err = Write(t.Context(), format, source)
		require.NoError(t, err)
		require.Len(t, output.Causes, 1, name)
		assert.Contains(t, output.Causes[0].Findings[0].Message, `cannot show signals, so it leaves out "go"`)
	}
}
