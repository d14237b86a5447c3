package server

import (
	"bytes"
	"context"
	"encoding/json"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/cmd/internal/studio"
	"github.com/bpmnchor/bpmnchor/conformance"
	"github.com/bpmnchor/bpmnchor/testdata/sketch"
)

// padded gives models the same size.
func padded(model string) string { return model + strings.Repeat(" ", 8000-len(model)) }

func TestEachWayOfSavingGivesTheNewResult(t *testing.T) {
	for way, save := range map[string]func(*testing.T, *fixture){
		"in place": func(_ *testing.T, f *fixture) { f.write("a.bpmn", stuck) },
		"by renaming": func(t *testing.T, f *fixture) {
			f.write("a.bpmn.tmp", stuck)
			require.NoError(t, os.Rename(f.path("a.bpmn.tmp"), f.path("a.bpmn")))
		},
		"after a backup": func(t *testing.T, f *fixture) {
			require.NoError(t, os.Rename(f.path("a.bpmn"), f.path("a.bpmn~")))
			time.Sleep(followInterval)
			f.write("a.bpmn", stuck)
		},
		"in a new folder of the same name": func(t *testing.T, f *fixture) {
			require.NoError(t, os.Rename(f.dir, f.dir+".old"))
			f.write("a.bpmn", stuck)
		},
		"after truncating": func(_ *testing.T, f *fixture) {
			f.write("a.bpmn", "")
			time.Sleep(followInterval)
			f.write("a.bpmn", stuck)
		},
		"with the same size and time": func(t *testing.T, f *fixture) {
			before, err := os.Stat(f.path("a.bpmn"))
			require.NoError(t, err)
			f.write("a.bpmn", padded(stuck))
			require.NoError(t, os.Chtimes(f.path("a.bpmn"), time.Time{}, before.ModTime()))
		},
	} {
		t.Run(way, func(t *testing.T) {
			t.Parallel()
			f := serve(t, Options{}, map[string]string{"a.bpmn": padded(safe)})
			events := f.watch("a.bpmn")
			first := events.versionAfter(absent)
			reply, _ := f.check("a.bpmn", first)
			require.Equal(t, studio.Passed, reply.Verdict.Grade)

			save(t, f)
			_, status := f.check("a.bpmn", first)
			assert.Equal(t, http.StatusConflict, status)
			// On a busy machine the save itself may stall, so that a version in between is announced.
			for version := first; status != http.StatusOK; {
				version = events.versionAfter(version)
				reply, status = f.check("a.bpmn", version)
			}
			assert.Equal(t, studio.Verdict{Grade: studio.Failed, Status: "unsafe"}, reply.Verdict)
			assert.Contains(t, reply.Page, "deadlock")
		})
	}
}

func TestAFileThatWasReadSoonAfterItsSaveIsReadAgain(t *testing.T) {
	f := serve(t, Options{}, map[string]string{"a.bpmn": safe})
	info, err := os.Stat(f.path("a.bpmn"))
	require.NoError(t, err)
	assert.False(t, sighting{info: info, time: info.ModTime().Add(time.Second)}.stillHolds(info))
	assert.True(t, sighting{info: info, time: info.ModTime().Add(time.Minute)}.stillHolds(info))
}

func TestTheListFollowsTheFolder(t *testing.T) {
	t.Parallel()
	f := serve(t, Options{}, map[string]string{"a.bpmn": safe, "b.bpmn": stuck})
	events := f.watch("")
	events.awaitGrades(grades{"a.bpmn": studio.Passed, "b.bpmn": studio.Failed})
	f.write("new/deep/c 100%#?.bpmn", safe)
	f.write("b.bpmn", safe)
	require.NoError(t, os.Remove(f.path("a.bpmn")))
	events.awaitGrades(grades{"b.bpmn": studio.Passed, "new/deep/c 100%#?.bpmn": studio.Passed})
	assert.NotEqual(t, absent, f.watch("new/deep/c 100%#?.bpmn").versionAfter("none yet"))
	require.NoError(t, os.RemoveAll(f.path("new")))
	events.awaitGrades(grades{"b.bpmn": studio.Passed})
}

func TestAModelCanGoAndComeBack(t *testing.T) {
	t.Parallel()
	f := serve(t, Options{}, map[string]string{"a.bpmn": safe})
	events := f.watch("a.bpmn")
	first := events.versionAfter(absent)
	require.NoError(t, os.Remove(f.path("a.bpmn")))
	assert.Equal(t, absent, events.versionAfter(first))
	f.write("a.bpmn", safe)
	assert.Equal(t, first, events.versionAfter(absent))
}

func TestTheListHasTheModelsThatCheckTakes(t *testing.T) {
	files := map[string]string{"pom.xml": "<project/>"}
	for _, name := range strings.Fields(`a.bpmn B.BPMN c.bpmn2 d.bpmn20.xml e.fsm f.global g.local h.classic i.png
		.git/a.bpmn node_modules/x/j.bpmn shop/src/k.bpmn shop/target/classes/k.bpmn build/l.bpmn bank/out/k.bpmn
		bin/a.bpmn dist/k.bpmn`) {
		files[name] = safe
	}
	f := serve(t, Options{}, files)
	expanded, err := conformance.Expand(conformance.File{Name: f.dir})
	require.NoError(t, err)
	listed, err := f.server.folder.list(t.Context())
	require.NoError(t, err)
	var paths []conformance.File
	for _, name := range listed {
		paths = append(paths, conformance.File{Name: f.path(name)})
	}
	assert.ElementsMatch(t, expanded, paths)
}

func TestABadFileShowsItsCauseAndTheServerGoesOn(t *testing.T) {
	t.Parallel()
	f := serve(t, Options{}, map[string]string{
		"cut.bpmn": safe[:len(safe)/2], "empty.bpmn": "", "noise.bpmn": "\x00\xff\x01\x02", "huge.bpmn": "",
		"ok.bpmn": safe,
	})
	require.NoError(t, os.Truncate(f.path("huge.bpmn"), bpmn.MaxSize+1))
	for _, name := range []string{"cut.bpmn", "empty.bpmn", "noise.bpmn", "huge.bpmn"} {
		reply, _ := f.check(name, f.watch(name).versionAfter(absent))
		assert.Equal(t, studio.Unusable, reply.Verdict.Grade, name)
		onDisk := conformance.File{Name: f.path(name)}
		cause := conformance.Check(t.Context(), conformance.Options{}, onDisk)[0].Findings[0]
		// The page may set the cause in two parts, and begin it with a capital.
		words := strings.Fields(cause.Message)
		assert.Contains(t, reply.Page, strings.Join(words[len(words)-2:], " "), name)
	}
	malformed := f.send(f.newRequest(http.MethodPost, "/answer", strings.NewReader("{")))
	assert.Equal(t, http.StatusBadRequest, malformed.status)
	reply, _ := f.check("ok.bpmn", f.watch("ok.bpmn").versionAfter(absent))
	assert.Equal(t, studio.Passed, reply.Verdict.Grade)
}

func TestTheFoldersConfigurationIsFollowed(t *testing.T) {
	t.Parallel()
	f := serve(t, Options{}, map[string]string{"a.bpmn": stuck, "drafts/b.bpmn": stuck})
	events := f.watch("")
	events.awaitGrades(grades{"a.bpmn": studio.Failed, "drafts/b.bpmn": studio.Failed})
	f.write(conformance.ConfigName, "version: 1\nsilence: [{rule: deadlock, file: drafts/*.bpmn, reason: Not final}]")
	events.awaitGrades(grades{"a.bpmn": studio.Failed, "drafts/b.bpmn": studio.Passed})

	f.write(conformance.ConfigName, "version: 1\nsilense: []")
	events.awaitGrades(grades{"a.bpmn": studio.Unusable, "drafts/b.bpmn": studio.Unusable})
	reply, _ := f.check("a.bpmn", f.watch("a.bpmn").versionAfter(absent))
	assert.Regexp(t, `configuration cannot be used: .*\.bpmnchor\.yaml:2.*silense`, reply.Problem)
}

func TestAConfigurationThatWasNamedIsKept(t *testing.T) {
	f := serve(t, Options{KeepConfig: true}, map[string]string{"a.bpmn": safe, conformance.ConfigName: "nonsense"})
	f.watch("").awaitGrades(grades{"a.bpmn": studio.Passed})
}

func TestJoinedFilesShareTheVerdictOfTheirPart(t *testing.T) {
	t.Parallel()
	f := serve(t, Options{Together: true}, map[string]string{
		"client.bpmn": sketch.BPMN("pool Client\nstart -> !Shop:x -> ?Shop:y -> end\nbox Shop"),
		"shop.bpmn":   sketch.BPMN("pool Shop\nstart -> ?Client:x -> !Client:y -> end\nbox Client"),
		"other.bpmn":  safe,
	})
	f.watch("").awaitGrades(grades{
		"client.bpmn": studio.Passed, "shop.bpmn": studio.Passed, "other.bpmn": studio.Passed,
	})
	events := f.watch("client.bpmn")
	first := events.versionAfter(absent)
	f.write("shop.bpmn",
		sketch.BPMN("pool Shop\nstart -> ?Client:x -> g=xor -> !Client:y -> end\ng -> end\nbox Client"))
	reply, _ := f.check("client.bpmn", events.versionAfter(first))
	assert.Equal(t, studio.Failed, reply.Verdict.Grade)
	assert.NotContains(t, reply.Page, "other.bpmn")
	events.awaitGrades(grades{"client.bpmn": studio.Failed, "shop.bpmn": studio.Failed, "other.bpmn": studio.Passed})
}

func TestAJoinedFileIsNeverShownWithoutItsPartners(t *testing.T) {
	f := serve(t, Options{Together: true}, map[string]string{
		"client.bpmn": sketch.BPMN("pool Client\nstart -> ?Shop:y -> !Shop:x -> end\nbox Shop"),
		"shop.bpmn":   sketch.BPMN("pool Shop\nstart -> ?Client:x -> !Client:y -> end\nbox Client"),
	})
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	f.server.follow(ctx, "client.bpmn", func(first event) {
		reply, _ := f.check("client.bpmn", *first.Version)
		assert.Equal(t, studio.Failed, reply.Verdict.Grade)
		stop()
	})
}

// hopeless would take far longer than a test's patience.
func hopeless() (conformance.Options, string) {
	options := conformance.Options{Unreduced: true, MaxStates: 1 << 30, Timeout: time.Hour}
	return options, sketch.BPMN(sketch.Wide("hub", sketch.Loops, 30).Sketch())
}

func TestAHardModelHoldsUpNeitherTheListNorItsOwnNextVersion(t *testing.T) {
	options, hard := hopeless()
	f := serve(t, Options{Analysis: options}, map[string]string{"a.bpmn": hard, "b.bpmn": safe})
	events := f.watch("")
	events.awaitGrades(grades{"a.bpmn": "", "b.bpmn": studio.Passed})
	f.write("a.bpmn", stuck)
	events.awaitGrades(grades{"a.bpmn": studio.Failed, "b.bpmn": studio.Passed})
}

func TestADroppedRequestEndsItsWork(t *testing.T) {
	options, hard := hopeless()
	ctx, drop := context.WithCancel(t.Context())
	options.Progress = func(string) { drop() }
	f := serve(t, Options{Analysis: options}, nil)
	body, err := json.Marshal(studio.Request{Task: studio.Check, Files: []studio.File{{Content: []byte(hard)}}})
	require.NoError(t, err)
	_, err = http.DefaultClient.Do(f.newRequest(http.MethodPost, "/answer", bytes.NewReader(body)).WithContext(ctx))
	require.ErrorIs(t, err, context.Canceled)

	waiting, cancel := context.WithTimeout(t.Context(), patience)
	defer cancel()
	require.NoError(t, f.server.requests.Acquire(waiting, maxRequests))
}

func TestNothingIsWritten(t *testing.T) {
	f := serve(t, Options{}, map[string]string{"a.bpmn": stuck})
	version := f.watch("a.bpmn").versionAfter(absent)
	checked, _ := f.check("a.bpmn", version)
	require.Len(t, checked.Drawings, 1)
	for _, task := range []studio.Task{studio.Repair, studio.BPMN, studio.SVG} {
		reply, _ := f.ask(request{
			Request: studio.Request{Task: task, Drawing: checked.Drawings[0]}, Model: "a.bpmn", Version: version,
		})
		assert.NotEmpty(t, reply.Page+reply.Product, task)
	}
	left, err := filepath.Glob(f.path("*"))
	require.NoError(t, err)
	assert.Equal(t, []string{f.path("a.bpmn")}, left)
	content, err := os.ReadFile(f.path("a.bpmn"))
	require.NoError(t, err)
	assert.Equal(t, stuck, string(content))
}
