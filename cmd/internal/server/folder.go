package server

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"strings"
	"sync"
	"time"

	"github.com/bpmnchor/bpmnchor/bpmn"
)

// folder is the only way to the disk. Names in it are relative, with slashes.
type folder struct {
	root *root

	mutex     sync.Mutex
	sightings map[string]sighting
	// listed is the models that the latest listing found.
	listed []string
}

// sighting is what a file was like when it was last read.
type sighting struct {
	info fs.FileInfo
	time time.Time
	// fingerprint differs whenever the content does. It is absent for a file that is not there or is no model.
	fingerprint string
}

const absent = ""

// clockTick is how coarse the time of a file can be: FAT counts in steps of two seconds.
const clockTick = 2 * time.Second

// stillHolds tells whether the file must be as it was. If it was read within a tick of being written, a second write
// may have left its size and time alone.
func (s sighting) stillHolds(now fs.FileInfo) bool {
	return s.info != nil && os.SameFile(s.info, now) && s.info.Size() == now.Size() && s.info.Mode() == now.Mode() &&
		s.info.ModTime().Equal(now.ModTime()) && s.time.Sub(now.ModTime()).Abs() > clockTick
}

// fingerprint reads the file only if it may have changed.
func (f *folder) fingerprint(name string) string {
	f.mutex.Lock()
	last := f.sightings[name]
	f.mutex.Unlock()
	if info, err := f.root.lstat(name); err == nil && last.stillHolds(info) {
		return last.fingerprint
	}
	_, fingerprint, _ := f.read(name) // a failure has a fingerprint too
	return fingerprint
}

// read returns a file's content, or why that cannot be read, and the fingerprint of either.
func (f *folder) read(name string) (content []byte, fingerprint string, failure error) {
	seen := sighting{time: time.Now()}
	seen.info, failure = f.stat(name)
	if failure == nil {
		content, failure = f.content(name, seen.info)
	}
	switch {
	case failure == nil:
		seen.fingerprint = fingerprintOf(content)
	case !errors.Is(failure, fs.ErrNotExist):
		seen.fingerprint = failure.Error()
		seen.info = nil // Windows refuses a file only for as long as an editor writes it
	}
	f.mutex.Lock()
	defer f.mutex.Unlock()
	f.sightings[name] = seen
	return content, seen.fingerprint, failure
}

func fingerprintOf(content []byte) string { return fmt.Sprintf("%x", sha256.Sum256(content)) }

// stat finds only a plain file with no link on the way to it. The root would follow a link that stays in the folder,
// but that may lead to a hidden file.
func (f *folder) stat(name string) (fs.FileInfo, error) {
	for parent := path.Dir(name); parent != "."; parent = path.Dir(parent) {
		if info, err := f.root.lstat(parent); err != nil || !info.IsDir() {
			return nil, fs.ErrNotExist
		}
	}
	info, err := f.root.lstat(name)
	if err == nil && !isPlain(info.Mode()) {
		return nil, fs.ErrNotExist
	}
	return info, err
}

// isPlain also accepts what Go calls irregular, as it may a file that Windows keeps in the cloud.
func isPlain(mode fs.FileMode) bool { return mode.Type()&^fs.ModeIrregular == 0 }

func (f *folder) content(name string, expected fs.FileInfo) ([]byte, error) {
	file, err := f.root.open(name)
	if err != nil {
		return nil, err
	}
	defer file.Close() //nolint:errcheck // it is only read
	if opened, err := file.Stat(); err != nil || !os.SameFile(opened, expected) {
		return nil, errors.New("it was replaced while it was being read")
	}
	// This is room for a licence and many namespaces, and is quick on large files of data.
	const headSize = 16 << 10
	head, err := io.ReadAll(io.LimitReader(file, headSize))
	switch {
	case err != nil:
		return nil, err
	case strings.EqualFold(path.Ext(name), ".xml") && !beginsLikeBPMN(name, head):
		return nil, fs.ErrNotExist
	case expected.Size() > bpmn.MaxSize:
		return nil, fmt.Errorf("the file is larger than %d MB", bpmn.MaxSize>>20)
	}
	return io.ReadAll(io.MultiReader(bytes.NewReader(head), io.LimitReader(file, bpmn.MaxSize)))
}

func beginsLikeBPMN(name string, head []byte) bool {
	text, _ := bpmn.Decode(name, head) // what is no text is no model
	return bytes.Contains(text, []byte("/BPMN/20100524/MODEL"))
}
