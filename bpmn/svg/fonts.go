package svg

import (
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/image/font"
	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
)

// fonts finds the outline of each character: in the Go font, or else in the first font of the system that has it.
type fonts struct {
	// loaded begins with the Go font. Others are opened only when a character needs them.
	loaded []*sfnt.Font
	// unread holds the paths of the system's other fonts, once listed is true.
	unread []string
	listed bool
	// files stay open, because a font reads its glyphs on demand.
	files  []*os.File
	buffer sfnt.Buffer
	// missing lists the characters that no font has.
	missing []rune
}

func newFonts() (*fonts, error) {
	builtIn, err := sfnt.Parse(goregular.TTF)
	return &fonts{loaded: []*sfnt.Font{builtIn}}, err
}

func (f *fonts) close() {
	for _, file := range f.files {
		_ = file.Close() // it was only read
	}
}

// systemFonts lists font files, plain sans-serif ones first.
func systemFonts() (paths []string) {
	home, _ := os.UserHomeDir() // without one, the other folders remain
	for _, dir := range []string{
		"/usr/share/fonts", "/usr/local/share/fonts", "/System/Library/Fonts", "/Library/Fonts",
		`C:\Windows\Fonts`, filepath.Join(home, ".local", "share", "fonts"), filepath.Join(home, "Library", "Fonts"),
	} {
		// A folder that cannot be read has no fonts for us.
		_ = filepath.WalkDir(dir, func(path string, _ fs.DirEntry, _ error) error {
			if slices.Contains([]string{".ttf", ".otf", ".ttc"}, strings.ToLower(filepath.Ext(path))) {
				paths = append(paths, path)
			}
			return nil
		})
	}
	slices.SortStableFunc(paths, func(x, y string) int { return styleWords(x) - styleWords(y) })
	return paths
}

// styleWords counts the words in a font's file name that set it apart from a plain one: 2 for "DejaVuSerif-Bold.ttf".
func styleWords(path string) (count int) {
	name := strings.ToLower(filepath.Base(path))
	for _, word := range []string{"bold", "italic", "oblique", "serif", "mono", "light", "emoji"} {
		count += strings.Count(name, word)
	}
	return count
}

// loadNext opens one more font, and reports whether any was left. Files that cannot be used are passed over.
func (f *fonts) loadNext() bool {
	if !f.listed {
		f.unread = systemFonts()
		f.listed = true
	}
	for len(f.unread) > 0 {
		path := f.unread[0]
		f.unread = f.unread[1:]
		if next, err := f.open(path); err == nil {
			f.loaded = append(f.loaded, next)
			return true
		}
	}
	return false
}

// open returns the first font in a file.
func (f *fonts) open(path string) (*sfnt.Font, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	f.files = append(f.files, file)
	collection, err := sfnt.ParseCollectionReaderAt(file)
	if err != nil {
		return nil, err
	}
	return collection.Font(0)
}

const (
	// loadSize is the font size at which outlines are loaded, so that rounding does not show.
	loadSize = 1024
	// missingGlyph is the index at which every font has its box for a character that it lacks.
	missingGlyph = 0
)

// glyph returns the outline of a character, which holds until the next call, and how far it moves the pen.
func (f *fonts) glyph(r rune) (sfnt.Segments, fixed.Int26_6) {
	for i := 0; i < len(f.loaded) || f.loadNext(); i++ {
		index, err := f.loaded[i].GlyphIndex(&f.buffer, r)
		if err != nil || index == missingGlyph {
			continue
		}
		// A glyph may be there and have no outline, as in a font of coloured emoji.
		if segments, advance, err := f.load(f.loaded[i], index); err == nil {
			return segments, advance
		}
	}
	if !slices.Contains(f.missing, r) {
		f.missing = append(f.missing, r)
	}
	segments, advance, _ := f.load(f.loaded[0], missingGlyph) // the Go font has it
	return segments, advance
}

func (f *fonts) load(from *sfnt.Font, index sfnt.GlyphIndex) (sfnt.Segments, fixed.Int26_6, error) {
	advance, err := from.GlyphAdvance(&f.buffer, index, fixed.I(loadSize), font.HintingNone)
	if err != nil {
		return nil, 0, err
	}
	segments, err := from.LoadGlyph(&f.buffer, index, fixed.I(loadSize), nil)
	return segments, advance, err
}
