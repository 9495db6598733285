package vec

import (
	"fmt"
	"os"
	"runtime"
	"strings"

	"golang.org/x/sys/cpu"
)

// Level is an instruction set that the kernels can run on.
type Level uint8

// The levels, slowest first.
const (
	Generic Level = iota // plain Go
	AVX2                 // AVX2 with FMA
	AVX512               // AVX-512 F and DQ
)

var levelNames = [...]string{"generic", "avx2", "avx512"}

var active = Supported()

func init() {
	// The server reports a bad setting itself, through Limit. The test cache
	// does not see this read, so run go test with -count=1 when setting it.
	_ = Limit(os.Getenv("COSPRICE_SIMD"))
}

// String returns the name that Limit accepts.
func (l Level) String() string { return levelNames[l] }

// Active returns the level in use.
func Active() Level { return active }

// Supported returns the highest level that this processor has.
func Supported() Level {
	switch {
	case !cpu.X86.HasAVX2 || !cpu.X86.HasFMA || runtime.GOARCH != "amd64":
		return Generic
	case cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ:
		return AVX512
	}
	return AVX2
}

// Limit selects the named level, or the highest supported one if that is lower
// or the name is "auto" or empty. Call it at start-up, while no kernel runs.
func Limit(name string) error {
	if name == "" || strings.EqualFold(name, "auto") {
		name = AVX512.String()
	}
	for l := Generic; l <= AVX512; l++ {
		if strings.EqualFold(name, l.String()) {
			active = min(l, Supported())
			return nil
		}
	}
	return fmt.Errorf("unknown vector level %q: use auto, avx512, avx2 or generic", name)
}

// width is the number of float64s in a vector, at a level other than Generic.
func (l Level) width() int { return 2 << l }
