package main

import (
	"bytes"
	_ "embed"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
)

//go:embed peer/quantlib.cpp
var peerSource []byte

// peer is the path of the compiled QuantLib program.
type peer string

func buildPeer(dir string) (peer, error) {
	path := filepath.Join(dir, "quantlib")
	build := exec.Command("g++", "-std=c++17", "-O2", "-o", path, "-x", "c++", "-", "-lQuantLib")
	build.Stdin = bytes.NewReader(peerSource)
	if output, err := build.CombinedOutput(); err != nil {
		return "", fmt.Errorf("building the peer needs g++ and libquantlib0-dev: %w\n%.2000s", err, output)
	}
	return peer(path), nil
}

// measure returns QuantLib's fastest setting that comes within the tolerance of truth.
func (p peer) measure(w workload, truth []float64) (timing, error) {
	run := exec.Command(string(p), w.name, fmt.Sprint(w.tolerance))
	run.Env = append(os.Environ(), "OMP_NUM_THREADS=1") // Debian builds it with OpenMP
	run.Stdin, run.Stderr = strings.NewReader(strings.Trim(fmt.Sprint(truth), "[]")), os.Stderr
	output, err := run.Output()
	if err != nil {
		return timing{}, fmt.Errorf("QuantLib: %w", err)
	}
	fields := strings.Split(strings.TrimSpace(string(output)), "\t")
	if len(fields) != 4 {
		return timing{}, fmt.Errorf("QuantLib printed %q", output)
	}
	t := timing{setting: fields[0] + " " + fields[1]}
	if t.miss, err = strconv.ParseFloat(fields[2], 64); err == nil {
		t.microseconds, err = strconv.ParseFloat(fields[3], 64)
	}
	return t, err
}
