//go:build unix

package main

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestReplacingAFileKeepsItsLinkAndPermissions(t *testing.T) {
	dir := t.TempDir()
	target := filepath.Join(dir, "target")
	link := filepath.Join(dir, "link")
	require.NoError(t, os.WriteFile(target, []byte("old"), 0o600))
	require.NoError(t, os.Symlink(target, link))

	require.NoError(t, new(program).writeFile(link, []byte("new")))

	content, err := os.ReadFile(target)
	require.NoError(t, err)
	assert.Equal(t, "new", string(content))
	info, err := os.Stat(target)
	require.NoError(t, err)
	assert.Equal(t, fs.FileMode(0o600), info.Mode())
	entries, err := os.ReadDir(dir)
	require.NoError(t, err)
	assert.Len(t, entries, 2, "no temporary file is left")
}

func contentOf(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	require.NoError(t, err)
	return string(content)
}

func TestADanglingLinkGetsItsFile(t *testing.T) {
	t.Chdir(t.TempDir())
	require.NoError(t, os.MkdirAll("deep/er", 0o700))
	require.NoError(t, os.Symlink("deep/er", "short"))
	require.NoError(t, os.Symlink("../target", "short/link"))
	require.NoError(t, new(program).writeFile("short/link", []byte("new")))
	assert.Equal(t, "new", contentOf(t, "deep/target"))

	require.NoError(t, os.Symlink("circle", "circle"))
	assert.ErrorContains(t, new(program).writeFile("circle", nil), "in a circle")
}

func TestAReadOnlyFileIsLeftAlone(t *testing.T) {
	path := filepath.Join(t.TempDir(), "f")
	require.NoError(t, os.WriteFile(path, []byte("old"), 0o400))
	require.ErrorContains(t, replaceFile(path, []byte("new")), "read-only")
	assert.Equal(t, "old", contentOf(t, path))
}

func TestReplacingAFileKeepsItsOwner(t *testing.T) {
	path := filepath.Join(t.TempDir(), "f")
	require.NoError(t, os.WriteFile(path, []byte("old"), 0o600))
	if os.Chown(path, 1234, 5678) != nil {
		t.Skip("only root can give a file away")
	}
	require.NoError(t, replaceFile(path, []byte("new")))
	var info syscall.Stat_t
	require.NoError(t, syscall.Stat(path, &info))
	assert.Equal(t, []uint32{1234, 5678}, []uint32{info.Uid, info.Gid})
	assert.Equal(t, "new", contentOf(t, path))
}

func TestALogBehindADescriptorKeepsItsOtherLines(t *testing.T) {
	log, err := os.Create(filepath.Join(t.TempDir(), "log"))
	require.NoError(t, err)
	descriptor, err := syscall.Dup(int(log.Fd()))
	require.NoError(t, err)
	p := &program{stdout: log, stderr: log}
	for _, name := range []string{"/dev/stdout", fmt.Sprint("/dev/fd/", descriptor), "/dev/stderr"} {
		require.NoError(t, p.writeFile(name, []byte("report ")))
		_, err = log.WriteString("line ")
		require.NoError(t, err)
	}
	require.NoError(t, log.Close())
	assert.Equal(t, "report line report line report line ", contentOf(t, log.Name()))
}
