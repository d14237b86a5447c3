package input

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestGatherTakesEachSourceOnce(t *testing.T) {
	t.Chdir(t.TempDir())
	for name, content := range map[string]string{
		"shop/src/order.bpmn":            "<order/>\n",
		"shop/target/classes/order.bpmn": "<stale/>",
		"shop/src/twin.bpmn":             "<order/>\r\n",
		"house/build/order.bpmn":         "<bricks/>",
		"shop/notes.bpmn":                "damaged",
		"shop/agreed.classic":            "A -> B: x; end",
	} {
		require.NoError(t, os.MkdirAll(filepath.Dir(name), 0o700))
		require.NoError(t, os.WriteFile(name, []byte(content), 0o600))
	}
	named := func(names ...string) (files []File) {
		for _, name := range names {
			files = append(files, File{Name: filepath.FromSlash(name)})
		}
		return files
	}
	processes, others, err := Gather(named("shop", ".", "house/build/order.bpmn"))
	require.NoError(t, err)
	assert.Equal(t, named("house/build/order.bpmn", "shop/notes.bpmn", "shop/src/order.bpmn"), processes)
	assert.Equal(t, named("shop/agreed.classic"), others)
}
