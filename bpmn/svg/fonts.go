package svg

import (
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/image/font"
	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/internal/metrics"
)

// fonts finds the outline of each character: in the Go font, or else in the first font of the system that has it.
type fonts struct {
	loaded  []*sfnt.Font
	unread  []string
	listed  bool
	files   []*os.File
	buffer  sfnt.Buffer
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
	home, _ := os.UserHomeDir()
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
	fancy := func(path string) (count int) {
		for _, word := range []string{"bold", "italic", "oblique", "serif", "mono", "light", "emoji"} {
			count += strings.Count(strings.ToLower(filepath.Base(path)), word)
		}
		return count
	}
	slices.SortStableFunc(paths, func(x, y string) int { return fancy(x) - fancy(y) })
	return paths
}

// loadNext opens one more font, and reports whether any was left.
func (f *fonts) loadNext() bool {
	if !f.listed {
		f.listed, f.unread = true, systemFonts()
	}
	for ; len(f.unread) > 0; f.unread = f.unread[1:] {
		file, err := os.Open(f.unread[0])
		if err != nil {
			continue
		}
		f.files = append(f.files, file)
		if collection, err := sfnt.ParseCollectionReaderAt(file); err == nil {
			if first, err := collection.Font(0); err == nil {
				f.loaded, f.unread = append(f.loaded, first), f.unread[1:]
				return true
			}
		}
	}
	return false
}

// units is the size at which outlines are loaded, so that rounding does not show.
const units = 1024

func (f *fonts) glyph(r rune) (sfnt.Segments, fixed.Int26_6) {
	load := func(from *sfnt.Font, index sfnt.GlyphIndex) (sfnt.Segments, fixed.Int26_6, error) {
		advance, err := from.GlyphAdvance(&f.buffer, index, fixed.I(units), font.HintingNone)
		if err != nil {
			return nil, 0, err
		}
		segments, err := from.LoadGlyph(&f.buffer, index, fixed.I(units), nil)
		return segments, advance, err
	}
	for i := 0; i < len(f.loaded) || f.loadNext(); i++ {
		if index, err := f.loaded[i].GlyphIndex(&f.buffer, r); err == nil && index != 0 {
			if segments, advance, err := load(f.loaded[i], index); err == nil {
				return segments, advance
			}
		}
	}
	if !slices.Contains(f.missing, r) {
		f.missing = append(f.missing, r)
	}
	segments, advance, _ := load(f.loaded[0], 0) // the built-in font's box for a missing character
	return segments, advance
}

// outline sets a line from the origin, without shaping, and returns its contours and its width.
func (f *fonts) outline(line string) (contours [][]bpmn.Point, width float64) {
	const scale, steps = metrics.FontSize / 64.0 / units, 4
	for _, r := range line {
		if unicode.In(r, unicode.Cf, unicode.Variation_Selector) {
			continue
		}
		segments, advance := f.glyph(r)
		for _, s := range segments {
			var controls []bpmn.Point
			for _, p := range s.Args[:max(1, int(s.Op))] {
				controls = append(controls, bpmn.Point{X: width + float64(p.X)*scale, Y: float64(p.Y) * scale})
			}
			if s.Op == sfnt.SegmentOpMoveTo {
				contours = append(contours, controls)
				continue
			}
			contour := &contours[len(contours)-1]
			controls = slices.Insert(controls, 0, (*contour)[len(*contour)-1])
			for step := 1.0; step <= steps; step++ {
				*contour = append(*contour, bezier(slices.Clone(controls), step/steps))
			}
		}
		width += float64(advance) * scale
	}
	return contours, width
}

// bezier is de Casteljau's algorithm. It overwrites the controls.
func bezier(controls []bpmn.Point, t float64) bpmn.Point {
	for n := len(controls) - 1; n > 0; n-- {
		for i, p := range controls[:n] {
			controls[i] = bpmn.Point{X: p.X + t*(controls[i+1].X-p.X), Y: p.Y + t*(controls[i+1].Y-p.Y)}
		}
	}
	return controls[0]
}
