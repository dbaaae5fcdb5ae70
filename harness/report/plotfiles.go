package report

import (
	"bytes"
	"io"
	"os"
	"path/filepath"
	"regexp"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"

	"lpscale/internal/atomicfile"
)

// drawing is a figure that has been written.
type drawing struct {
	name, title string
	svg         []byte
}

// plotFileName matches the files that a report may have written, and no file of the user's.
var plotFileName = regexp.MustCompile(`^((?:` + plotKinds + `)(?:-\d+)?)\.(?:svg|png|pdf)$`)

const plotKinds = `speedup|speedup-phases|efficiency|runtime|runtime-size|` +
	`tracking-time|tracking-workers|rounds|pursuit`

// writePlots writes each figure in three formats, and removes the plots of an earlier report
// that this one lacks, as they would be mistaken for current ones.
func writePlots(dir string, figures []figure) ([]drawing, error) {
	current := map[string]bool{}
	var drawings []drawing
	for _, f := range figures {
		if err := os.MkdirAll(dir, 0o777); err != nil {
			return nil, atomicfile.Explain(dir, err)
		}
		svg, err := writeFigure(filepath.Join(dir, f.name), f)
		if err != nil {
			return nil, err
		}
		current[f.name] = true
		drawings = append(drawings, drawing{name: f.name, title: f.title, svg: svg})
	}
	entries, _ := os.ReadDir(dir) // without the folder nothing is stale
	for _, entry := range entries {
		if m := plotFileName.FindStringSubmatch(entry.Name()); m != nil && !current[m[1]] {
			if err := os.Remove(filepath.Join(dir, entry.Name())); err != nil {
				return nil, err
			}
		}
	}
	return drawings, nil
}

func writeFigure(stem string, f figure) (svg []byte, err error) {
	c, err := newChart(f)
	if err != nil {
		return nil, err
	}
	width, height := c.size()
	var vector bytes.Buffer
	for ext, canvas := range map[string]vg.CanvasWriterTo{
		".svg": vgsvg.New(width, height),
		".png": vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(160))},
		".pdf": vgpdf.New(width, height),
	} {
		c.draw(draw.New(canvas))
		err := atomicfile.Stream(stem+ext, 0o666, func(w io.Writer) error {
			if ext == ".svg" {
				w = io.MultiWriter(w, &vector)
			}
			_, err := canvas.WriteTo(w)
			return err
		})
		if err != nil {
			return nil, err
		}
	}
	return vector.Bytes(), nil
}
