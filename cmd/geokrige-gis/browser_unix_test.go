//go:build unix

package main

import (
	"bufio"
	"cmp"
	"encoding/json"
	"fmt"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"
)

// browser is a headless Chromium with one page, driven over its DevTools pipe.
// The test fails on anything in the console, and on any request but for the page itself.
type browser struct {
	t                *testing.T
	to               *os.File
	from             *bufio.Reader
	calls            int
	session, address string
}

func startBrowser(t *testing.T) *browser {
	t.Helper()
	program, err := exec.LookPath(cmp.Or(os.Getenv("GEOKRIGE_TEST_BROWSER"), "chromium"))
	if err != nil {
		t.Skip("there is no Chromium: run scripts/need.sh browser, or name one in GEOKRIGE_TEST_BROWSER")
	}
	flags := strings.Fields("--headless --remote-debugging-pipe --window-size=1000,1400 --disable-gpu --disable-quic --no-first-run " +
		"--disable-background-networking --disable-component-update --disable-sync")
	if os.Geteuid() == 0 {
		flags = append(flags, "--no-sandbox") // without which it does not start as root
	}
	commands, to, err := os.Pipe()
	must(t, err)
	from, answers, err := os.Pipe()
	must(t, err)
	chromium := exec.Command(program, append(flags, "--user-data-dir="+t.TempDir(), "about:blank")...)
	chromium.ExtraFiles, chromium.SysProcAttr = []*os.File{commands, answers}, &syscall.SysProcAttr{Setpgid: true}
	must(t, chromium.Start())
	_, _ = commands.Close(), answers.Close()
	t.Cleanup(func() {
		_ = syscall.Kill(-chromium.Process.Pid, syscall.SIGKILL)
		_, _, _ = chromium.Wait(), to.Close(), from.Close()
	})
	must(t, from.SetReadDeadline(time.Now().Add(8*time.Minute)))
	b := &browser{t: t, to: to, from: bufio.NewReader(from)}
	var page struct{ TargetID, SessionID string }
	b.call("Target.createTarget", map[string]any{"url": "about:blank"}, &page)
	b.call("Target.attachToTarget", map[string]any{"targetId": page.TargetID, "flatten": true}, &page)
	b.session = page.SessionID
	for _, domain := range []string{"Runtime", "Log", "Network", "Page"} {
		b.call(domain+".enable", nil, nil)
	}
	return b
}

func (b *browser) call(method string, params map[string]any, result any) {
	b.t.Helper()
	b.calls++
	command := map[string]any{"id": b.calls, "method": method, "params": params, "sessionId": b.session}
	if params == nil {
		delete(command, "params")
	}
	if b.session == "" {
		delete(command, "sessionId")
	}
	text, err := json.Marshal(command)
	must(b.t, err)
	_, err = b.to.Write(append(text, 0))
	must(b.t, err)
	for {
		text, err := b.from.ReadBytes(0)
		must(b.t, err)
		var message struct {
			ID            int
			Method        string
			Params        struct{ Request struct{ URL string } }
			Result, Error json.RawMessage
		}
		must(b.t, json.Unmarshal(text[:len(text)-1], &message))
		switch address := message.Params.Request.URL; {
		case message.Error != nil:
			b.t.Fatalf("%s: %s", method, message.Error)
		case message.ID == b.calls:
			if result != nil {
				must(b.t, json.Unmarshal(message.Result, result))
			}
			return
		case slices.Contains([]string{"Runtime.exceptionThrown", "Runtime.consoleAPICalled", "Log.entryAdded", "Page.javascriptDialogOpening"}, message.Method),
			message.Method == "Network.requestWillBeSent" && address != b.address && !strings.HasPrefix(address, "data:"):
			b.t.Fatalf("the page did this: %.600s", text)
		}
	}
}

// open waits until the page's main map is ready.
func (b *browser) open(path string) {
	b.t.Helper()
	b.visit(path)
	b.until(`document.querySelector("#viewer[data-ready]")`)
}

func (b *browser) visit(path string) {
	b.t.Helper()
	path, err := filepath.Abs(path)
	must(b.t, err)
	b.address = (&url.URL{Scheme: "file", Path: path}).String()
	b.call("Page.navigate", map[string]any{"url": b.address}, nil)
	b.until(fmt.Sprintf(`location.href == %q && document.readyState == "complete"`, b.address))
}

// text returns the value of an expression.
func (b *browser) text(format string, args ...any) string {
	b.t.Helper()
	var answer struct {
		Result           struct{ Value string }
		ExceptionDetails json.RawMessage
	}
	b.call("Runtime.evaluate", map[string]any{"expression": "String(" + fmt.Sprintf(format, args...) + ")"}, &answer)
	if answer.ExceptionDetails != nil {
		b.t.Fatalf("%s: %s", format, answer.ExceptionDetails)
	}
	return answer.Result.Value
}

func (b *browser) until(condition string) {
	b.t.Helper()
	for start := time.Now(); b.text("!!(%s)", condition) != "true"; time.Sleep(20 * time.Millisecond) {
		if time.Since(start) > 2*time.Minute {
			b.t.Fatalf("it never came about that %s", condition)
		}
	}
}

// shown returns the text that a reader sees of a part of the page.
func (b *browser) shown(selector string) string {
	b.t.Helper()
	return b.text(`[...document.querySelectorAll(%q)].filter(e => e.checkVisibility()).map(e => e.innerText).join("|")`, selector)
}

// mouse sends an event at so many pixels from the middle of an element.
func (b *browser) mouse(kind, selector string, right, down, wheel float64) {
	b.t.Helper()
	var x, y float64
	_, err := fmt.Sscan(b.text(`(e => { e.scrollIntoView({block: "nearest"}); const r = e.getBoundingClientRect(); return (r.x + r.width/2) + " " + (r.y + r.height/2) })(document.querySelector(%q))`, selector), &x, &y)
	must(b.t, err)
	b.call("Input.dispatchMouseEvent", map[string]any{"type": kind, "x": x + right, "y": y + down, "button": "left", "clickCount": 1, "deltaX": 0, "deltaY": wheel}, nil)
}

func (b *browser) click(selector string) {
	b.t.Helper()
	b.mouse("mousePressed", selector, 0, 0, 0)
	b.mouse("mouseReleased", selector, 0, 0, 0)
}

func (b *browser) find(name string) {
	b.t.Helper()
	b.click(".find")
	b.text(`document.querySelector(".find").select()`)
	b.call("Input.insertText", map[string]any{"text": name}, nil)
}

func (b *browser) choose(selector, text string) {
	b.t.Helper()
	if b.text(`(e => { e.value = %q; e.dispatchEvent(new Event("change")); return e.value })(document.querySelector(%q))`, text, selector) != text {
		b.t.Fatalf("%s does not offer %q", selector, text)
	}
}

// span returns the eastings of the main map's left and right.
func (b *browser) span() (left, right float64) {
	b.t.Helper()
	_, text, _ := strings.Cut(b.text(`document.querySelector("canvas").ariaLabel`), ", from ")
	_, err := fmt.Sscanf(text, "%f to %f", &left, &right)
	must(b.t, err)
	return left, right
}

// colour returns that of the main map at so many pixels right of its middle and as many below.
func (b *browser) colour(offset int) string {
	b.t.Helper()
	return b.text(`(c => "#" + [...c.getContext("2d").getImageData(c.width/2 + %d, c.height/2 + %[1]d, 1, 1).data].slice(0, 3).map(v => v.toString(16).padStart(2, "0")).join(""))`+
		`((c => { const d = Object.assign(document.createElement("canvas"), {width: c.width, height: c.height}); d.getContext("2d").drawImage(c, 0, 0); return d })(document.querySelector("canvas")))`, offset)
}
