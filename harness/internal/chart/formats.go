package chart

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"strings"
	"sync"

	"lpscale/internal/lazy"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"
)

const pngDPI = 200

// WritePNG writes the figure as an image.
func (l *Layout) WritePNG(w io.Writer) error {
	return l.write(w, vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(l.Width, l.Height), vgimg.UseDPI(pngDPI))})
}

// pdfLock keeps PDFs from being drawn side by side, as vgpdf shares its fonts among them.
var pdfLock sync.Mutex

// WritePDF writes the figure with its font.
func (l *Layout) WritePDF(w io.Writer) error {
	pdfLock.Lock()
	defer pdfLock.Unlock()
	return l.write(w, pdfCanvas{vgpdf.New(l.Width, l.Height)})
}

// write draws the figure on a canvas and writes that. The libraries report their failures by panicking.
func (l *Layout) write(w io.Writer, canvas vg.CanvasWriterTo) (err error) {
	defer func() {
		cause := recover()
		if cause == nil {
			return
		}
		fix := "use --no-plots"
		if strings.Contains(fmt.Sprint(cause), "font data for PDF") {
			fix = "a PDF's font is prepared in the temporary folder " + os.TempDir() +
				", so set TMPDIR to a writable folder with free space, or use --no-plots"
		}
		err = fmt.Errorf("the figure cannot be drawn (%v); every stored run is kept; %s", cause, fix)
	}()
	l.Draw(draw.New(canvas))
	_, err = canvas.WriteTo(w)
	return err
}

// svgCanvas notes the width of each text.
type svgCanvas struct {
	*vgsvg.Canvas
	widths []vg.Length
}

func (c *svgCanvas) FillString(face font.Face, at vg.Point, s string) {
	c.widths = append(c.widths, face.Width(s))
	c.Canvas.FillString(face, at, s)
}

var svgTextStart = lazy.Compile(`<text ([^>]*font-family:)[^;]*`)

// SVG returns the figure with its text as text. A viewer may lack the font, so the text names others
// of the same widths, and is held to the width that it was laid out with.
func (l *Layout) SVG() ([]byte, error) {
	canvas := &svgCanvas{Canvas: vgsvg.New(l.Width, l.Height)}
	var out bytes.Buffer
	if err := l.write(&out, canvas); err != nil {
		return nil, err
	}
	return svgTextStart().ReplaceAllFunc(out.Bytes(), func(start []byte) []byte {
		width := canvas.widths[0]
		canvas.widths = canvas.widths[1:]
		const form = `<text textLength="%.2f" lengthAdjust="spacingAndGlyphs" ` +
			`%s'Liberation Serif','Times New Roman',Times,serif`
		return fmt.Appendf(nil, form, width.Points(), svgTextStart().FindSubmatch(start)[1])
	}), nil
}
