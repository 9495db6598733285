package vec

import (
	"slices"
	"testing"
	"unsafe"
)

func address(x []float64) uintptr { return uintptr(unsafe.Pointer(unsafe.SliceData(x))) }

func TestArenaArraysAreAlignedAndApart(t *testing.T) {
	w := NewArena()
	defer w.Release()
	var all [][]float64
	for i, n := range []int{1, 7, 8, 9, 4096, 4096, 4096, 100000, 3, 1 << 20, 64} {
		x := w.Floats(n)
		if len(x) != n || cap(x) != n || address(x)%64 != 0 {
			t.Fatalf("Floats(%d): length %d, capacity %d, address %x", n, len(x), cap(x), address(x))
		}
		Ramp(x, float64(i), 0)
		all = append(all, x)
	}
	for i, x := range all {
		if slices.Min(x) != float64(i) || slices.Max(x) != float64(i) {
			t.Errorf("array %d was overwritten", i)
		}
	}
}

func TestArenaResetReusesMemory(t *testing.T) {
	w := NewArena()
	defer w.Release()
	w.Floats(5)
	mark := w.Mark()
	z := w.Complex(512)
	if (address(z.Im)-address(z.Re))%4096 == 0 {
		t.Error("equal arrays are a whole number of pages apart")
	}
	allocations := testing.AllocsPerRun(3, func() {
		w.Reset(mark)
		if address(w.Floats(512)) != address(z.Re) {
			t.Error("Reset did not take the memory back")
		}
		FFT(w.Complex(16384), w)
	})
	if allocations != 0 {
		t.Errorf("%v allocations after Reset", allocations)
	}
}

func TestReleaseDropsLargeBlocks(t *testing.T) {
	w := NewArena()
	w.Floats(2 * keptFloats)
	w.Release()
	w = NewArena()
	defer w.Release()
	if kept := len(slices.Concat(w.blocks...)); kept > keptFloats {
		t.Errorf("kept %d floats", kept)
	}
}
