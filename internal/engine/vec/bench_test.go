package vec

import (
	"fmt"
	"testing"
)

func measure(b *testing.B, name string, f func()) {
	b.Run(name, func(b *testing.B) {
		eachLevel(b, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				f()
			}
		})
	})
}

func BenchmarkElementwise(b *testing.B) {
	for _, k := range kernels {
		for _, n := range []int{16, 200} {
			dst, x := arrays(k.outputs, n, whole), arrays(k.inputs, n, uniform(0.1, 3))
			measure(b, fmt.Sprint(k.name, "/", n), func() { k.run(dst, x) })
		}
	}
}

func BenchmarkSums(b *testing.B) {
	dst, z, m := circle(4096), circle(1e6), circle(128*128)
	measure(b, "Dot/256", func() { Dot(m.Re[:256], m.Im) })
	measure(b, "CDot/256", func() { CDot(m.Slice(0, 256), z) })
	measure(b, "MatVec/128x128", func() { MatVec(dst.Re[:128], m.Re, z.Re[:128]) })
	measure(b, "VecMat/128x128", func() { VecMat(dst.Re[:128], z.Re[:128], m.Re) })
	measure(b, "Phases/64", func() { Phases(dst.Slice(0, 64), 0.3) })
	measure(b, "Phases/4096", func() { Phases(dst, 0.3) })
	measure(b, "Horner/100x250", func() { Horner(dst.Slice(0, 100), m.Slice(0, 250), z) })
	measure(b, "PowerSums/1000000x128", func() { PowerSums(dst.Slice(0, 128), z) })
}

func BenchmarkFFT(b *testing.B) {
	w := NewArena()
	defer w.Release()
	for _, n := range []int{64, 256, 1024, 4096, 65536} {
		z := w.Complex(n)
		z.Clear() // other values would grow without bound
		measure(b, fmt.Sprint(n), func() { FFT(z, w) })
	}
}
