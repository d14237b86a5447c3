package server

import (
	"bufio"
	"bytes"
	"encoding/json"
	"io"
	"maps"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/cmd/internal/studio"
	"github.com/bpmnchor/bpmnchor/testdata/sketch"
)

var (
	safe  = sketch.BPMN("pool A\nstart -> !B:x -> end\npool B\nstart -> ?A:x -> end")
	stuck = sketch.BPMN("pool A\nstart -> !B:x -> ?B:y -> end\n" +
		"pool B\nstart -> ?A:x -> g=xor -yes-> !A:y -> end\ng -no-> end")
)

// patience is only there so that a failing test ends.
const patience = 30 * time.Second

// fixture is a server for a folder of its own.
type fixture struct {
	t      *testing.T
	dir    string
	server *Server
	url    string
}

func serve(t *testing.T, options Options, files map[string]string) *fixture {
	t.Helper()
	f := &fixture{t: t, dir: filepath.Join(t.TempDir(), "models")}
	require.NoError(t, os.Mkdir(f.dir, 0o700))
	for name, content := range files {
		f.write(name, content)
	}
	options.Folder = f.dir
	var err error
	f.server, err = New(options)
	require.NoError(t, err)
	listening := httptest.NewServer(f.server)
	f.url = listening.URL
	t.Cleanup(func() {
		listening.Close()
		require.NoError(t, f.server.Close())
	})
	return f
}

func (f *fixture) path(name string) string { return filepath.Join(f.dir, name) }

func (f *fixture) write(name, content string) {
	require.NoError(f.t, os.MkdirAll(filepath.Dir(f.path(name)), 0o700))
	require.NoError(f.t, os.WriteFile(f.path(name), []byte(content), 0o600))
}

func (f *fixture) newRequest(method, path string, body io.Reader) *http.Request {
	r, err := http.NewRequestWithContext(f.t.Context(), method, f.url+path, body)
	require.NoError(f.t, err)
	r.Header.Set("Content-Type", "application/json")
	return r
}

// received is a whole response.
type received struct {
	status int
	header http.Header
	body   []byte
}

func (f *fixture) send(r *http.Request) received {
	response, err := http.DefaultClient.Do(r)
	require.NoError(f.t, err)
	body, err := io.ReadAll(response.Body)
	require.NoError(f.t, err)
	require.NoError(f.t, response.Body.Close())
	return received{status: response.StatusCode, header: response.Header, body: body}
}

func (f *fixture) ask(asked request) (reply studio.Reply, status int) {
	body, err := json.Marshal(asked)
	require.NoError(f.t, err)
	response := f.send(f.newRequest(http.MethodPost, "/answer", bytes.NewReader(body)))
	require.NoError(f.t, json.Unmarshal(response.body, &reply))
	return reply, response.status
}

func (f *fixture) check(name, version string) (studio.Reply, int) {
	return f.ask(request{Request: studio.Request{Task: studio.Check}, Model: idOf(name), Version: version})
}

// watcher reads the events of a stream.
type watcher struct {
	t     *testing.T
	lines *bufio.Scanner
}

func (f *fixture) watch(open string) *watcher {
	client := http.Client{Timeout: patience}
	response, err := client.Do(f.newRequest(http.MethodGet, "/events?model="+url.QueryEscape(idOf(open)), nil))
	require.NoError(f.t, err)
	f.t.Cleanup(func() { require.NoError(f.t, response.Body.Close()) })
	return &watcher{t: f.t, lines: bufio.NewScanner(response.Body)}
}

func (w *watcher) next() (e event) {
	w.t.Helper()
	for w.lines.Scan() {
		if data, found := bytes.CutPrefix(w.lines.Bytes(), []byte("data: ")); found {
			require.NoError(w.t, json.Unmarshal(data, &e))
			return e
		}
	}
	require.FailNow(w.t, "the expected event did not come", "%v", w.lines.Err())
	return e
}

// versionAfter waits for a version other than the given one.
func (w *watcher) versionAfter(last string) string {
	w.t.Helper()
	for {
		if e := w.next(); e.Version != nil && *e.Version != last {
			return *e.Version
		}
	}
}

// grades maps the names of models to their grades.
type grades map[string]studio.Grade

// awaitGrades waits for a listing with just these models and grades.
func (w *watcher) awaitGrades(wanted grades) {
	w.t.Helper()
	for {
		e := w.next()
		if e.Listing == nil {
			continue
		}
		listed := grades{}
		for _, m := range e.Listing.Models {
			listed[m.Name] = m.Verdict.Grade
		}
		if maps.Equal(listed, wanted) {
			return
		}
		w.t.Log("listed:", listed)
	}
}
