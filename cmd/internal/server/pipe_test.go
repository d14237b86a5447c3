//go:build unix

package server

import (
	"net/http"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/cmd/internal/studio"
	"github.com/bpmnchor/bpmnchor/conformance"
)

func TestAPipeIsNeitherListedNorWaitedFor(t *testing.T) {
	f := serve(t, Options{}, map[string]string{"a.bpmn": safe})
	for _, name := range []string{"pipe.bpmn", conformance.ConfigName} {
		require.NoError(t, syscall.Mkfifo(f.path(name), 0o600))
	}
	f.watch("").awaitGrades(grades{"a.bpmn": studio.Passed})
	_, status := f.check("pipe.bpmn", "")
	assert.Equal(t, http.StatusNotFound, status)

	// The pipe may also take a file's place between the look at it and the reading.
	file, err := f.server.folder.stat("a.bpmn")
	require.NoError(t, err)
	_, err = f.server.folder.content("pipe.bpmn", file)
	require.ErrorContains(t, err, "replaced")
}
