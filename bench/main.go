// Command bench times the engine beside QuantLib, on one core and at equal accuracy, and
// then some jobs that have no peer.
//
// The true prices are the engine's at a hundredth of the tolerance. That QuantLib comes
// within the tolerance of them checks them in turn.
package main

import (
	"cmp"
	"flag"
	"fmt"
	"os"
	"runtime"
	"slices"
	"strings"

	"cosprice/internal/engine/vec"
)

func main() {
	rounds := flag.Int("rounds", 5, "times to measure each side in turn; the round with the median ratio is shown")
	only := flag.String("only", "", "run only the workloads whose names hold this text")
	flag.Parse()
	if err := run(max(1, *rounds), *only); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func run(rounds int, only string) error {
	runtime.GOMAXPROCS(1)
	dir, err := os.MkdirTemp("", "cosprice-bench")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	p, err := buildPeer(dir)
	if err != nil {
		return err
	}
	fmt.Printf("kernels: %v\n\n", vec.Active())
	fmt.Println("| workload | tolerance | cosprice, µs | its error | QuantLib, µs | its error | ratio | target | QuantLib's fastest |")
	fmt.Println("| --- | --- | --- | --- | --- | --- | --- | --- | --- |")
	for _, w := range workloads {
		if !strings.Contains(w.name, only) {
			continue
		}
		r, err := compare(w, p, rounds)
		if err != nil {
			return fmt.Errorf("%s: %w", w.name, err)
		}
		fmt.Printf("| %s | %.0e | %.1f | %.0e | %.1f | %.0e | %.1f | %v | %s |\n", w.name, w.tolerance,
			r.ours.microseconds, r.ours.miss, r.theirs.microseconds, r.theirs.miss, r.ratio(), w.target, r.theirs.setting)
	}
	return runAlone(only)
}

type round struct {
	ours, theirs timing
}

func (r round) ratio() float64 { return r.theirs.microseconds / r.ours.microseconds }

func compare(w workload, p peer, rounds int) (round, error) {
	truth, err := w.prices(w.tolerance / 100)
	if err != nil {
		return round{}, err
	}
	all := make([]round, rounds)
	for i := range all {
		if all[i].theirs, err = p.measure(w, truth); err != nil {
			return round{}, err
		}
		if all[i].ours, err = w.measure(truth); err != nil {
			return round{}, err
		}
	}
	slices.SortFunc(all, func(a, b round) int { return cmp.Compare(a.ratio(), b.ratio()) })
	return all[rounds/2], nil
}
