package main

import (
	"bufio"
	"bytes"
	"context"
	"io"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/cmd/internal/server"
	"github.com/bpmnchor/bpmnchor/conformance"
)

func TestServePrintsItsAddressAndEndsOnAnInterruptWhileAPageIsOpen(t *testing.T) {
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	printed, stdout := io.Pipe()
	var stderr bytes.Buffer
	exitCode := make(chan int)
	args := []string{"serve", t.TempDir(), "--port", "0"}
	go func() { exitCode <- (&program{stdout: stdout, stderr: &stderr}).run(ctx, args) }()
	line, err := bufio.NewReader(printed).ReadString('\n')
	require.NoError(t, err)
	address := regexp.MustCompile(`http://127\.0\.0\.1:\d+/`).FindString(line)
	request, err := http.NewRequestWithContext(t.Context(), http.MethodGet, address+"events", nil)
	require.NoError(t, err)
	events, err := http.DefaultClient.Do(request)
	require.NoError(t, err)
	assert.Equal(t, http.StatusOK, events.StatusCode)

	interrupt()
	assert.Zero(t, <-exitCode)
	assert.Empty(t, stderr.String())
	require.NoError(t, events.Body.Close())
}

func TestServeRefusesWhatItCannotUse(t *testing.T) {
	taken, err := server.Listen(t.Context(), 0)
	require.NoError(t, err)
	defer func() { require.NoError(t, taken.Close()) }()
	misconfigured := t.TempDir()
	require.NoError(t, os.WriteFile(filepath.Join(misconfigured, conformance.ConfigName), []byte("verson: 1"), 0o600))
	for cause, args := range map[string][]string{
		"is not a folder":      {"serve.go"},
		"choose another port":  {t.TempDir(), "--port", strconv.Itoa(taken.Addr().(*net.TCPAddr).Port)},
		"must be more than 0":  {"--bound", "0"},
		conformance.ConfigName: {misconfigured},
	} {
		var out bytes.Buffer
		p := &program{stdout: &out, stderr: &out}
		assert.Equal(t, conformance.ExitUnusable, p.run(t.Context(), append([]string{"serve"}, args...)))
		assert.Contains(t, out.String(), cause)
	}
}

func TestServeReadsAConfigurationAboveTheFolderOnlyIfAsked(t *testing.T) {
	t.Chdir(t.TempDir())
	require.NoError(t, os.Mkdir("models", 0o700))
	require.NoError(t, os.WriteFile(conformance.ConfigName, []byte("version: 1"), 0o600))
	for _, c := range []struct{ folder, flag, says string }{
		{"models", "", "is not used"},
		{"models", conformance.ConfigName, "using"},
		{".", "", ""},
	} {
		var stderr bytes.Buffer
		p := &program{stderr: &stderr, flags: flags{configFile: c.flag}}
		options, err := p.serverOptions(c.folder)
		require.NoError(t, err)
		assert.Equal(t, c.flag != "", options.Analysis.Config != nil)
		assert.Contains(t, stderr.String(), c.says)
		assert.Equal(t, c.says == "", stderr.Len() == 0)
	}
}
