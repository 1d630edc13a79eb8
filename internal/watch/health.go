package watch

import (
	"context"
	"fmt"
	"net"
	"net/http"
	"strings"
	"sync"
	"time"

	"github.com/geokrige/geokrige-gis/engine"
)

type metrics struct {
	done, failed, crashes, jobs, waiting, broken, lagging int
	jobSeconds                                            float64
	// due is when the daemon will have shown life again, unless it hangs.
	due time.Time
}

// health is all that the server shares with the daemon.
type health struct {
	mu sync.Mutex
	metrics
}

func (h *health) update(change func(*metrics)) metrics {
	h.mu.Lock()
	defer h.mu.Unlock()
	change(&h.metrics)
	return h.metrics
}

func (h *health) expectWithin(d time.Duration) {
	h.update(func(m *metrics) { m.due = time.Now().Add(d).Add(time.Minute) })
}

func (h *health) serveHealth(w http.ResponseWriter, _ *http.Request) {
	if time.Now().After(h.update(func(*metrics) {}).due) {
		http.Error(w, "stuck: the folder has not been looked at for too long", http.StatusServiceUnavailable)
		return
	}
	fmt.Fprintln(w, "ok")
}

func (h *health) serveMetrics(w http.ResponseWriter, _ *http.Request) {
	m := h.update(func(*metrics) {})
	w.Header().Set("Content-Type", "text/plain; version=0.0.4")
	for _, metric := range []struct {
		name, kind, help string
		value            any
	}{
		{"done_total", "counter", "Drops that were mapped.", m.done},
		{"failed_total", "counter", "Drops that failed.", m.failed},
		{"crashes_total", "counter", "Jobs that crashed.", m.crashes},
		{"jobs_total", "counter", "Jobs that were run.", m.jobs},
		{"job_seconds_total", "counter", "Time spent in jobs.", m.jobSeconds},
		{"waiting_drops", "gauge", "Drops in the inboxes.", m.waiting},
		{"blocked_sites", "gauge", "Sites that cannot work, as with a broken job.toml.", m.broken},
		{"outdated_sites", "gauge", "Sites whose results/current could not be replaced by the latest result.", m.lagging},
	} {
		fmt.Fprintf(w, "# HELP %[1]s %[2]s\n# TYPE %[1]s %[3]s\n%[1]s %[4]v\n", "geokrige_watch_"+metric.name, metric.help, metric.kind, metric.value)
	}
}

// withHost puts an address that names only a port on loopback.
func withHost(address string) string {
	if port := strings.TrimPrefix(address, ":"); !strings.Contains(port, ":") {
		return "127.0.0.1:" + port
	}
	return address
}

func (d *daemon) serve() (stop func(), err error) {
	listener, err := net.Listen("tcp", withHost(d.Listen))
	if err != nil {
		return nil, engine.InputErrorf("--listen: %w: give a free port, such as 9464", err)
	}
	d.health.expectWithin(0)
	routes := http.NewServeMux()
	routes.HandleFunc("GET /healthz", d.health.serveHealth)
	routes.HandleFunc("GET /metrics", d.health.serveMetrics)
	server := &http.Server{Handler: routes, ReadTimeout: 10 * time.Second, WriteTimeout: 10 * time.Second}
	go server.Serve(listener) //nolint:errcheck // it ends when it is closed
	d.Log.Info("listening", "address", listener.Addr().String())
	return func() { _ = server.Close() }, nil
}

// Check returns an error unless the daemon that listens at address is well.
func Check(ctx context.Context, address string) error {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, "http://"+withHost(address)+"/healthz", nil)
	if err != nil {
		return engine.InputErrorf("--check is %q: give the port or address that --listen was given", address)
	}
	// A transport of its own uses no proxy.
	client := http.Client{Timeout: 5 * time.Second, Transport: &http.Transport{DisableKeepAlives: true}}
	response, err := client.Do(request)
	if err != nil {
		return fmt.Errorf("no daemon answers: %w", err)
	}
	defer response.Body.Close() //nolint:errcheck // only read
	if response.StatusCode != http.StatusOK {
		return fmt.Errorf("the daemon at %s answers %s", address, response.Status)
	}
	return nil
}
