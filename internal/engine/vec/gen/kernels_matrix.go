package main

import (
	"slices"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// matrixChains independent sums keep both FMA ports busy. Package vec has the same constant.
const matrixChains = 8

var _ = register("matrix", func(out *File) {
	out.Routine("matVecRows(dst, m, x *float64, n int)", matVecRows)
	out.Routine("vecMatColumns(dst *float64, n int, x *float64, rows int, m *float64, stride int)", vecMatColumns)
})

// matVecRows multiplies matrixChains rows of length n by x.
func matVecRows(f *Func) {
	x, n := f.Param("x"), f.Param("n")
	rows := []reg.Register{f.Param("m")}
	for i := range matrixChains - 1 {
		rows = append(rows, f.asm.GP64())
		f.asm.LEAQ(operand.Mem{Base: rows[i], Index: n, Scale: 8}, rows[i+1])
	}
	sums := f.Zeros(matrixChains)
	f.Each(n, 1, func(at Cursor) {
		v := at.Load(x)
		for i, row := range rows {
			sums[i].AddProduct(v, at.Load(row))
		}
	})
	dst := operand.Mem{Base: f.Param("dst")}
	f.Block(func() {
		for square := range slices.Chunk(sums, f.Width) {
			f.Store(dst, SumRows(square), nil)
			dst = dst.Offset(8 * f.Width)
		}
	})
}

// vecMatColumns multiplies x by n columns, which fill at most matrixChains vectors.
func vecMatColumns(f *Func) {
	dst, x, rows, m, stride := f.Param("dst"), f.Param("x"), f.Param("rows"), f.Param("m"), f.Param("stride")
	f.Switch(f.Param("n"), matrixChains, func(vectors int, at func(int) Cursor) {
		sums := f.Zeros(vectors)
		f.Repeat(rows, 1, func() {
			f.Block(func() {
				weight := f.Broadcast(operand.Mem{Base: x})
				for i, sum := range sums {
					sum.AddProduct(weight, at(i).Load(m))
				}
			})
			f.Advance(1, x)
			f.asm.LEAQ(operand.Mem{Base: m, Index: stride, Scale: 8}, m)
		})
		f.Block(func() {
			for i, sum := range sums {
				at(i).Store(dst, sum)
			}
		})
	})
}
