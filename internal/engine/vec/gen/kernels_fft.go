package main

import (
	"fmt"
	"math"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// These are the passes of a Stockham transform; fft.go in package vec describes them.
var _ = register("fft", func(out *File) {
	const arrays = "dstRe, dstIm, srcRe, srcIm *float64, part int"
	out.Routine("fftFirst("+arrays+", twiddles *float64)", fftFirst)
	for _, radix := range []int{4, 8} {
		out.Routine(fmt.Sprintf("fftMiddle%d(%s, twiddles *float64, stride int)", radix, arrays), func(f *Func) { fftMiddle(f, radix) })
		out.Routine(fmt.Sprintf("fftLast%d(%s)", radix, arrays), func(f *Func) { fftLast(f, radix) })
	}
})

// rows addresses equally spaced rows of a complex array with few registers.
type rows struct {
	f *Func
	Array
	spacing reg.Register // in bytes
}

func newRows(f *Func, array, spacing string) rows {
	r := rows{f, f.ArrayParam(array), f.Param(spacing)}
	f.asm.SHLQ(operand.U8(3), r.spacing)
	return r
}

// address returns row i of base. Rows 3, 5, 6 and 7 have no addressing mode of
// their own, so their address is first put together in spare.
func (r rows) address(base, spare reg.Register, i int) operand.Mem {
	for bit := 1; bit < i; bit *= 2 {
		if i&bit != 0 {
			sum := operand.Mem{Base: base, Index: r.spacing, Scale: uint8(bit)}
			r.f.record(nil, nil, func(*allocator) { r.f.asm.LEAQ(sum, spare) })
			base, i = spare, i-bit
		}
	}
	if i == 0 {
		return operand.Mem{Base: base}
	}
	return operand.Mem{Base: base, Index: r.spacing, Scale: uint8(i)}
}

func (r rows) load(i int) Complex {
	load := func(base reg.Register) *Value { return r.f.Load(r.address(base, r.f.asm.GP64(), i), nil) }
	return Complex{load(r.Re), load(r.Im)}
}

func (r rows) store(i int, z Complex) {
	r.f.Store(r.address(r.Re, r.f.asm.GP64(), i), z.Re, nil)
	r.f.Store(r.address(r.Im, r.f.asm.GP64(), i), z.Im, nil)
}

// dft transforms n = 1, 2, 4 or 8 inputs. It asks for each input, and hands
// over each output, at the moment that keeps the fewest registers busy.
func dft(n int, input func(int) Complex, output func(int, Complex)) {
	if n == 1 {
		output(0, input(0))
		return
	}
	even, odd := make([]Complex, n/2), make([]Complex, n/2)
	dft(n/2, func(j int) Complex { return input(2 * j) }, func(k int, z Complex) { even[k] = z })
	dft(n/2, func(j int) Complex { return input(2*j + 1) }, func(k int, z Complex) { odd[k] = z })
	for k := range n / 2 {
		sum, difference := butterfly(even[k], odd[k], 8*k/n)
		output(k, sum)
		output(k+n/2, difference)
	}
}

// butterfly returns a ± b e^(-2πi eighths/8).
func butterfly(a, b Complex, eighths int) (sum, difference Complex) {
	const h = math.Sqrt2 / 2
	switch eighths {
	case 0:
		return a.Add(b), a.Sub(b)
	case 2:
		return Complex{a.Re.Add(b.Im), a.Im.Sub(b.Re)}, Complex{a.Re.Sub(b.Im), a.Im.Add(b.Re)}
	}
	plus, minus := b.Im.Add(b.Re), b.Im.Sub(b.Re)
	if eighths == 1 {
		return Complex{plus.FMA(h, a.Re), minus.FMA(h, a.Im)}, Complex{plus.FNMA(h, a.Re), minus.FNMA(h, a.Im)}
	}
	return Complex{minus.FMA(h, a.Re), plus.FNMA(h, a.Im)}, Complex{minus.FNMA(h, a.Re), plus.FMA(h, a.Im)}
}

// twiddle multiplies output k by its factor, from a table with lanes numbers to an entry.
func twiddle(z Complex, k int, table reg.Register, lanes int, read func(operand.Mem) *Value) Complex {
	if k == 0 {
		return z
	}
	re := operand.Mem{Base: table, Disp: 16 * lanes * (k - 1)}
	return Complex{read(re), read(re.Offset(8 * lanes))}.Mul(z)
}

// fftFirst has stride 1 and radix Width. Each lane does its own butterfly, and
// a transposition puts each one's outputs side by side.
func fftFirst(f *Func) {
	src, dst, table := newRows(f, "src", "part"), f.ArrayParam("dst"), f.Param("twiddles")
	f.Repeat(f.Param("part"), f.Width, func() {
		f.Block(func() {
			re, im := make([]*Value, f.Width), make([]*Value, f.Width)
			dft(f.Width, src.load, func(k int, z Complex) {
				z = twiddle(z, k, table, f.Width, f.At)
				re[k], im[k] = z.Re, z.Im
			})
			for way, v := range Transpose(re) {
				Cursor{Way: way, f: f}.Store(dst.Re, v)
			}
			for way, v := range Transpose(im) {
				Cursor{Way: way, f: f}.Store(dst.Im, v)
			}
		})
		f.Advance(f.Width, src.Re, src.Im)
		f.Advance(f.Width*f.Width, dst.Re, dst.Im)
		f.Advance(2*f.Width*(f.Width-1), table)
	})
}

// fftMiddle has a stride of whole vectors, so all lanes share their twiddles.
func fftMiddle(f *Func, radix int) {
	src, dst, table, left := newRows(f, "src", "part"), newRows(f, "dst", "stride"), f.Param("twiddles"), f.Param("part")
	group := f.newLabel("group")
	f.place(group)
	count := f.Param("stride")
	f.asm.SUBQ(count, left)
	f.Repeat(count, f.Width, func() {
		f.Block(func() {
			dft(radix, src.load, func(k int, z Complex) { dst.store(k, twiddle(z, k, table, 1, f.Broadcast)) })
		})
		f.Advance(f.Width, src.Re, src.Im, dst.Re, dst.Im)
	})
	for _, p := range []reg.Register{dst.Re, dst.Im} {
		f.asm.LEAQ(operand.Mem{Base: p, Index: dst.spacing, Scale: uint8(radix)}, p)
		f.asm.SUBQ(dst.spacing, p)
	}
	f.Advance(2*(radix-1), table)
	f.asm.TESTQ(left, left)
	f.asm.JG(group)
}

// fftLast has no twiddles, and may work in place.
func fftLast(f *Func, radix int) {
	src, dst := newRows(f, "src", "part"), newRows(f, "dst", "part")
	f.Repeat(f.Param("part"), f.Width, func() {
		f.Block(func() { dft(radix, src.load, dst.store) })
		f.Advance(f.Width, src.Re, src.Im, dst.Re, dst.Im)
	})
}
