package main

import (
	"os"
	"os/exec"
	"testing"
)

// BenchmarkWorkloads is the engine's side alone, for profiling.
func BenchmarkWorkloads(b *testing.B) {
	for _, w := range workloads {
		b.Run(w.name, func(b *testing.B) {
			prepare, err := w.job(w.tolerance)
			if err != nil {
				b.Fatal(err)
			}
			b.ReportAllocs()
			for b.Loop() {
				if _, _, err := once(prepare); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

// compare fails unless both sides come within the tolerance of the same prices.
func TestQuantLibAgreesOnEveryWorkload(t *testing.T) {
	_, noCompiler := exec.LookPath("g++")
	if _, noLibrary := os.Stat("/usr/include/ql/version.hpp"); noCompiler != nil || noLibrary != nil || testing.Short() {
		t.Skip("needs g++ and libquantlib0-dev, and a run that is not -short")
	}
	p, err := buildPeer(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	for _, w := range workloads {
		if _, err := compare(w, p, 1); err != nil {
			t.Errorf("%s: %v", w.name, err)
		}
	}
}
