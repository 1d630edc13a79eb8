package main

import (
	"maps"
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"

	"golang.org/x/sys/windows"
	"golang.org/x/sys/windows/svc"
	"golang.org/x/sys/windows/svc/mgr"
)

// oddName has what a name can have here that is special in a page or an address.
const oddName = "sité & 'A' #[1]"

func fillDisk() { panic("Windows has no limit on a file's size to set") }

// hold opens a file as GDAL does: others may read and write it, but not rename it.
func hold(t *testing.T, path string) (release func() error) {
	file, err := os.Open(path)
	must(t, err)
	t.Cleanup(func() { _ = file.Close() })
	return file.Close
}

func hasEnded(pid int) bool {
	process, err := windows.OpenProcess(windows.SYNCHRONIZE, false, uint32(pid))
	if err != nil {
		return true
	}
	defer windows.CloseHandle(process) //nolint:errcheck // only waited for
	event, _ := windows.WaitForSingleObject(process, 0)
	return event == windows.WAIT_OBJECT_0
}

// stoppable returns what stops the command cleanly once it has started.
func stoppable(t *testing.T, command *exec.Cmd) (stop func() error) {
	command.Env = append(command.Env, stopVariable+"=1")
	stdin, err := command.StdinPipe()
	must(t, err)
	return stdin.Close
}

func TestOverwriteOfAHeldResultFailsBeforeComputing(t *testing.T) {
	enterSite(t)
	const line = "predict samples.csv --value zinc --cell 100 --overwrite --progress json" + given + "--out"
	succeed(t, line, oddName)
	before := snapshot(t, oddName)
	release := hold(t, oddName+"/variance.tif")
	o := try(t, line, oddName)
	mention(t, o.stderr, "variance.tif cannot be replaced while another program has it open")
	if o.status != exitBadInput || strings.Contains(o.stderr, `"event":"progress"`) || !maps.Equal(snapshot(t, oddName), before) {
		t.Errorf("got %+v", o)
	}
	must(t, release())
	succeed(t, line, oddName)
}

func TestWatchTakesANameThatNoFolderCanHave(t *testing.T) {
	w := newWatched(t, watchJob)
	for _, name := range []string{"day.csv", "day .csv", "day..csv"} {
		w.drop(name, dayTable)
	}
	w.holds("results", "day", "day_", "day_-2")
}

func TestWatchRunsAsAService(t *testing.T) {
	if windows.NewLazySystemDLL("ntdll.dll").NewProc("wine_get_version").Find() != nil {
		t.Skip("installs a service, which only Wine's own folder is given up to")
	}
	w := newWatched(t, watchJob)
	w.put("inbox/first.csv", dayTable)
	write(t, w.log, "")
	write(t, w.log+".env", strings.Join(w.command().Env, "\x00"))
	self, err := os.Executable()
	must(t, err)
	manager, err := mgr.Connect()
	must(t, err)
	service, err := manager.CreateService("geokrige-test-"+time.Now().Format("150405"), self, mgr.Config{}, "watch", w.root, "--settle", "20ms", "--service", "--log", w.log)
	must(t, err)
	defer func() {
		_, _ = service.Control(svc.Stop) // if the test has failed
		must(t, service.Delete())
	}()
	must(t, service.Start())
	w.await("done/first.csv")
	w.put("job.toml", slowJob)
	w.put("inbox/day.csv", dayTable)
	child := w.logged(`"mapping"`, 2).PID
	_, err = service.Control(svc.Stop)
	must(t, err)
	w.logged(`"stopped"`, 1)
	w.until("the service and its child to end", func() bool {
		status, err := service.Query()
		return err == nil && status.State == svc.Stopped && status.Win32ExitCode == 0 && hasEnded(child)
	})
	w.put("job.toml", watchJob)
	w.once()
	w.holds("results", "day", "first")
}
