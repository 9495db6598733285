package chart

import (
	"image/color"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

func rgb(hex uint32) color.NRGBA {
	return color.NRGBA{R: uint8(hex >> 16), G: uint8(hex >> 8), B: uint8(hex), A: 255}
}

var (
	ink, grey, faint, white = rgb(0x1b2430), rgb(0x586473), rgb(0xe4e8ed), rgb(0xffffff)

	// The colours of Okabe and Ito, which stay apart under every common colour blindness.
	blue, orange, green, sky = rgb(0x0072b2), rgb(0xe69f00), rgb(0x009e73), rgb(0x56b4e9)
	vermilion, purple        = rgb(0xd55e00), rgb(0xcc79a7)
	colours                  = []color.NRGBA{blue, orange, green, vermilion, sky, purple, ink}

	// Each colour has a shape too, for print in grey.
	shapes = []draw.GlyphDrawer{
		draw.CircleGlyph{}, draw.BoxGlyph{}, draw.PyramidGlyph{}, draw.RingGlyph{},
		draw.SquareGlyph{}, draw.TriangleGlyph{}, draw.CrossGlyph{},
	}
)

// shade runs through the viridis scale from light at 0 to dark at 1, so that it
// reads by lightness alone.
func shade(t float64) color.NRGBA {
	stops := [...]uint32{0xfde725, 0x7ad151, 0x22a884, 0x2a788e, 0x414487, 0x440154}
	t *= float64(len(stops) - 1)
	i := min(int(t), len(stops)-2)
	a, b, t := rgb(stops[i]), rgb(stops[i+1]), t-float64(i)
	mix := func(a, b uint8) uint8 { return uint8(float64(a)*(1-t) + float64(b)*t) }
	return color.NRGBA{R: mix(a.R, b.R), G: mix(a.G, b.G), B: mix(a.B, b.B), A: 255}
}

func translucent(c color.NRGBA, opacity float64) color.NRGBA {
	c.A = uint8(255 * opacity)
	return c
}

func solid(c color.Color) draw.LineStyle { return draw.LineStyle{Color: c, Width: 1.8} }

func dashed(c color.Color) draw.LineStyle {
	return draw.LineStyle{Color: c, Width: 1.2, Dashes: []vg.Length{5, 3}}
}

func dotted(c color.Color) draw.LineStyle {
	return draw.LineStyle{Color: c, Width: 1.2, Dashes: []vg.Length{1.2, 2.4}}
}

// bead is a white dot in a dark ring, which shows on any shade.
var bead = draw.GlyphStyle{Color: ink, Shape: beadGlyph{}, Radius: 2.6}

type beadGlyph struct{}

func (beadGlyph) DrawGlyph(c *draw.Canvas, sty draw.GlyphStyle, at vg.Point) {
	draw.CircleGlyph{}.DrawGlyph(c, sty, at)
	c.DrawGlyphNoClip(draw.GlyphStyle{Color: white, Shape: draw.CircleGlyph{}, Radius: sty.Radius - 0.9}, at)
}

// marker is the symbol of the i-th series.
func marker(i int) draw.GlyphStyle {
	return draw.GlyphStyle{Color: colours[i], Shape: shapes[i], Radius: 2.8}
}
