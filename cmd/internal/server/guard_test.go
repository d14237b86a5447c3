package server

import (
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/cmd/internal/studio"
)

func TestItListensOnLoopbackOnly(t *testing.T) {
	listener, err := Listen(t.Context(), 0)
	require.NoError(t, err)
	assert.True(t, listener.Addr().(*net.TCPAddr).IP.IsLoopback())
	require.NoError(t, listener.Close())
}

// All of these go to the test's own server. Only their headers name others.
func TestOnlyItsOwnPageIsAnswered(t *testing.T) {
	f := serve(t, Options{}, nil)
	port := f.url[strings.LastIndex(f.url, ":"):]
	for _, c := range []struct {
		header, value string
		allowed       bool
	}{
		{"Host", "localhost" + port, true},
		{"Host", "other.example" + port, false},
		{"Host", "localhost.other.example" + port, false},
		{"Host", "localhost", false},
		{"Host", "127.0.0.1:1", false},
		{"Origin", f.url, true},
		{"Origin", "http://other.example", false},
		{"Origin", "http://127.0.0.1:1", false},
		{"Origin", "null", false},
		{"Sec-Fetch-Site", "same-origin", true},
		{"Sec-Fetch-Site", "none", true},
		{"Sec-Fetch-Site", "same-site", false},
		{"Sec-Fetch-Site", "cross-site", false},
	} {
		for _, route := range []string{"GET /", "GET /app.js", "GET /events", "POST /answer"} {
			method, path, _ := strings.Cut(route, " ")
			if c.allowed && path == "/events" {
				continue // the stream has no end
			}
			r := f.newRequest(method, path, strings.NewReader("{}"))
			r.Header.Set(c.header, c.value)
			r.Host = r.Header.Get("Host")
			response := f.send(r)
			assert.Equal(t, map[bool]int{true: http.StatusOK, false: http.StatusForbidden}[c.allowed], response.status,
				"%s with %v", route, c)
			assert.Empty(t, response.header.Get("Access-Control-Allow-Origin"))
			assert.Equal(t, "frame-ancestors 'self'", response.header.Get("Content-Security-Policy"))
		}
	}
}

func TestWhatAFormCanSendIsRefused(t *testing.T) {
	f := serve(t, Options{}, nil)
	r := f.newRequest(http.MethodPost, "/answer", strings.NewReader("{}"))
	r.Header.Set("Content-Type", "text/plain")
	assert.Equal(t, http.StatusUnsupportedMediaType, f.send(r).status)
}

func TestOnlyTheFoldersModelsAreRead(t *testing.T) {
	f := serve(t, Options{}, map[string]string{
		"a.bpmn": safe, "../outside/a.bpmn": safe, ".hidden.bpmn": safe, ".git/a.bpmn": safe, "notes.md": safe,
		"node_modules/a.bpmn": safe, "settings.xml": "<password/>", "folder.bpmn/notes.md": "",
	})
	for link, target := range map[string]string{
		"out.bpmn": "../outside/a.bpmn", "out": "../outside", "in.bpmn": ".hidden.bpmn", "in": ".git",
	} {
		require.NoError(t, os.Symlink(target, f.path(link)))
	}
	f.watch("").awaitGrades(grades{"a.bpmn": studio.Passed})

	for _, name := range []string{
		"../outside/a.bpmn", filepath.Join(f.dir, "..", "outside", "a.bpmn"), f.path("a.bpmn"), "x/../.hidden.bpmn",
		".hidden.bpmn", ".git/a.bpmn", "notes.md", "node_modules/a.bpmn", "settings.xml", "folder.bpmn",
		"out.bpmn", "out/a.bpmn", "in.bpmn", "in/a.bpmn", "missing.bpmn",
	} {
		assert.Equal(t, absent, f.watch(name).versionAfter("none yet"), name)
		_, status := f.check(name, "")
		assert.Equal(t, http.StatusNotFound, status, name)
	}
	for _, path := range []string{"/a.bpmn", "/files/app.js", "/%2e%2e/outside/a.bpmn", "/static.js"} {
		assert.Equal(t, http.StatusNotFound, f.send(f.newRequest(http.MethodGet, path, nil)).status, path)
	}
}

func TestALinkInPlaceOfTheFolderIsNotFollowed(t *testing.T) {
	f := serve(t, Options{}, map[string]string{"a.bpmn": safe})
	events := f.watch("")
	events.awaitGrades(grades{"a.bpmn": studio.Passed})
	elsewhere := f.dir + ".moved"
	require.NoError(t, os.Rename(f.dir, elsewhere))
	require.NoError(t, os.Symlink(elsewhere, f.dir))
	events.awaitGrades(grades{})
	_, status := f.check("a.bpmn", "")
	assert.Equal(t, http.StatusNotFound, status)

	require.NoError(t, os.Remove(f.dir))
	f.write("b.bpmn", stuck)
	events.awaitGrades(grades{"b.bpmn": studio.Failed})
}

func TestAnUploadNeverStandsForTheFileOfItsName(t *testing.T) {
	f := serve(t, Options{}, map[string]string{"../outside.bpmn": safe})
	files := []studio.File{{Name: f.path("../outside.bpmn")}}
	reply, _ := f.ask(request{Request: studio.Request{Task: studio.Check, Files: files}})
	assert.Equal(t, studio.Unusable, reply.Verdict.Grade)
}

type spaces struct{}

func (spaces) Read(buffer []byte) (int, error) {
	for i := range buffer {
		buffer[i] = ' '
	}
	return len(buffer), nil
}

func TestAnUploadHasALimitWhetherItDeclaresItsSizeOrNot(t *testing.T) {
	for _, declared := range []int64{maxBody + 1, -1} {
		r := httptest.NewRequestWithContext(t.Context(), http.MethodPost, "/", io.LimitReader(spaces{}, maxBody+1))
		r.ContentLength = declared
		_, err := readRequest(httptest.NewRecorder(), r)
		require.ErrorIs(t, err, errTooLarge)
	}
}

func TestTheNumberOfStreamsIsLimited(t *testing.T) {
	f := serve(t, Options{}, nil)
	for range maxStreams {
		f.watch("")
	}
	assert.Equal(t, http.StatusServiceUnavailable, f.send(f.newRequest(http.MethodGet, "/events", nil)).status)
}
