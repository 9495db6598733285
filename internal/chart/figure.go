package chart

import (
	"bytes"
	"image/color"
	"image/png"
	"strings"
	"unicode"

	xfont "golang.org/x/image/font"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"
)

// Lengths are in points. A PNG has two pixels to the point.
const (
	width, height = 640, 400
	margin        = 12
	lineHeight    = 16
)

// figure is a whole chart: headings, panels side by side, and their legend.
type figure struct {
	title, subtitle string
	panels          []*panel
	colourBar       *panel
	notes           []string
}

func (f *figure) encode(format Format) ([]byte, error) {
	var out bytes.Buffer
	if format == PNG {
		canvas := vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(144))
		f.draw(draw.New(canvas))
		err := (&png.Encoder{CompressionLevel: png.BestSpeed}).Encode(&out, canvas.Image())
		return out.Bytes(), err
	}
	canvas := vgsvg.New(width, height)
	f.draw(draw.New(canvas))
	_, err := canvas.WriteTo(&out)
	return []byte(portable.Replace(out.String())), err
}

// portable names fonts of the same widths for readers who lack Liberation, and
// corrects the media type that gonum gives an embedded PNG.
var portable = strings.NewReplacer(
	"font-family:Liberation Sans;", "font-family:Liberation Sans,Arial,Helvetica,sans-serif;",
	`xlink:href="data:image/jpg`, `preserveAspectRatio="none" xlink:href="data:image/png`,
)

func (f *figure) draw(c draw.Canvas) {
	c.SetColor(white)
	c.Fill(c.Path())
	c = draw.Crop(c, margin, -margin, margin/2, -margin)
	heading := style(15, ink)
	heading.Font.Weight = xfont.WeightBold
	writeLine(c, heading, c.Max.Y, f.title)
	writeLine(c, style(11, grey), c.Max.Y-20, f.subtitle)
	c.Max.Y -= 42
	for i := len(f.notes) - 1; i >= 0; i-- {
		c.Min.Y += 13
		writeLine(c, style(10, grey), c.Min.Y, f.notes[i])
	}
	c.Min.Y += f.drawLegend(c)
	if f.colourBar != nil {
		room := labelRoom + f.colourBar.plot().DataCanvas(c).Min.X - c.Min.X + 14
		f.colourBar.draw(draw.Crop(c, c.Size().X-room, 0, 16, 0))
		c.Max.X -= room + margin
	}
	tiles := draw.Tiles{Rows: 1, Cols: len(f.panels), PadX: 2 * margin}
	for i, p := range f.panels {
		p.draw(tiles.At(c, i, 0))
	}
}

// drawLegend writes rows at the foot of c, where they hide no data, and returns their height.
func (f *figure) drawLegend(c draw.Canvas) vg.Length {
	const key, gap = 20, 14
	sty := style(11, ink)
	var rows [][]entry
	free := vg.Length(0)
	for _, p := range f.panels {
		for _, e := range p.legend {
			needed := key + 5 + sty.Width(e.label) + gap
			if needed > free {
				rows, free = append(rows, nil), c.Size().X+gap
			}
			rows[len(rows)-1], free = append(rows[len(rows)-1], e), free-needed
		}
	}
	for i, row := range rows {
		at := vg.Point{X: c.Min.X, Y: c.Min.Y + lineHeight*vg.Length(len(rows)-i)}
		for _, e := range row {
			box := draw.Canvas{Canvas: c, Rectangle: vg.Rectangle{Min: at.Add(vg.Point{Y: -12}), Max: at.Add(vg.Point{X: key, Y: -2})}}
			for _, mark := range e.marks {
				mark.Thumbnail(&box)
			}
			c.FillText(sty, at.Add(vg.Point{X: key + 5}), e.label)
			at.X += key + 5 + sty.Width(e.label) + gap
		}
	}
	return lineHeight*vg.Length(len(rows)) + 8
}

// style is for text that hangs from its top left corner.
func style(size vg.Length, c color.Color) text.Style {
	return text.Style{Color: c, Font: sans(size), YAlign: draw.YTop, Handler: plot.DefaultTextHandler}
}

func sans(size vg.Length) font.Font {
	return font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}
}

// writeLine writes what fits of a text. It may quote a user's file, so it loses the
// characters that XML does not allow.
func writeLine(c draw.Canvas, sty text.Style, top vg.Length, line string) {
	letters := []rune(line)
	letters = letters[:min(len(letters), 200)]
	for i, r := range letters {
		if !unicode.IsPrint(r) {
			letters[i] = ' '
		}
	}
	for len(letters) > 4 && sty.Width(string(letters)) > c.Size().X {
		letters = append(letters[:len(letters)-4], '…')
	}
	c.FillText(sty, vg.Point{X: c.Min.X, Y: top}, string(letters))
}
