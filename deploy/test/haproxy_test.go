package test

import (
	"context"
	"errors"
	"os/exec"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"
)

func TestReplicasRestartInTurnAndNoRequestFails(t *testing.T) {
	need(t, "haproxy")
	public, addrs, dir := freeAddr(), []string{freeAddr(), freeAddr()}, t.TempDir()
	replicas := []*exec.Cmd{serve(t, binary(t), addrs[0]), serve(t, binary(t), addrs[1])}
	// With no retries, nothing can hide a request that the shutdown loses.
	config := edited(t, "../haproxy.cfg", dir, "retries 1", "retries 0")
	env := []string{"LISTEN=" + public, "REPLICA1=" + addrs[0], "REPLICA2=" + addrs[1]}
	background(t, command(dir, env, "haproxy", "-db", "-f", config), "http://"+public+"/readyz")

	quote := read(root + "/examples/european.json")
	item := `{"route": "/v1/price/european", "body": ` + quote + `}`
	load := [][2]string{{"/v1/price/european", quote}, {"/v1/batch", `{"requests": [` + strings.Repeat(item+",", 500) + item + `]}`}}
	ctx, stop := context.WithTimeout(t.Context(), 2*time.Minute)
	var clients sync.WaitGroup
	var answered atomic.Int64
	for i := range 6 {
		clients.Go(func() {
			for request := load[i%2]; ctx.Err() == nil; time.Sleep(5 * time.Millisecond) {
				if _, err := fetch("http://"+public+request[0], request[1]); err != nil {
					t.Error(err)
					return
				}
				answered.Add(1)
			}
		})
	}
	defer clients.Wait()
	defer stop()

	for i, addr := range addrs {
		terminate(t, replicas[i])
		serve(t, binary(t), addr)
		eventually(t, func() error {
			if !strings.Contains(must(fetch("http://"+addr+"/metrics", "")), `cosprice_compute_duration_seconds_count{job="batch"}`) {
				return errors.New("the new replica gets no requests")
			}
			return nil
		})
	}
	t.Logf("%d requests were answered", answered.Load())
}
