//go:build linux

package main

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

const (
	job = `value = "zinc"
variogram = "nugget(20)+exp(400,200)"
cell = 100
threshold = 200
no-report = true
threads = 1
`
	// surveys is how many different good files there are; each costs a direct run.
	surveys = 25
	// backlog is how many drops are ahead of the daemon.
	backlog = 4
)

type soak struct {
	program, dir string
	drops, kills int
	seed         uint64
}

func (s soak) path(names ...string) string {
	return filepath.Join(append([]string{s.dir, "site"}, names...)...)
}

func name(i int) string   { return fmt.Sprintf("drop%04d", i) }
func isBroken(i int) bool { return i%10 == 3 }

// file returns the name and the content of drop i.
func (s soak) file(i int) (string, []byte) {
	random := rand.New(rand.NewPCG(s.seed, uint64(i%surveys)))
	text := []byte("x,y,zinc\n")
	for range 30 {
		x := 1000 * random.Float64()
		text = fmt.Appendf(text, "%.1f,%.1f,%.1f\n", 5000+x, 7000+800*random.Float64(), 100+x/5+10*random.Float64())
	}
	if !isBroken(i) {
		return name(i) + ".csv", text
	}
	switch i / 10 % 5 {
	case 0:
		return name(i) + ".csv", append(text, "5100,7100,lost\n"...)
	case 1:
		return name(i) + ".csv", append(text, "5100,71"...)
	case 2:
		return name(i) + ".gpkg", text
	case 3:
		return name(i) + ".zip", append([]byte("PK\x03\x04"), text...)
	}
	return name(i) + ".shp", text
}

// put writes a drop in two pieces, as a copy would.
func (s soak) put(i int) error {
	base, content := s.file(i)
	file, err := os.Create(s.path("inbox", base))
	if err != nil {
		return err
	}
	_, first := file.Write(content[:len(content)/2])
	time.Sleep(5 * time.Millisecond)
	_, second := file.Write(content[len(content)/2:])
	return errors.Join(first, second, file.Close())
}

func (s soak) ended() int {
	notes := func(name string) bool { return strings.HasSuffix(name, ".error.txt") || name[0] == '.' }
	return len(list(s.path("done"))) + len(slices.DeleteFunc(list(s.path("failed")), notes))
}

// usage is the daemon's resident memory and open files after so many drops.
type usage struct{ drops, kilobytes, files int }

func measure(daemon *exec.Cmd, drops int) usage {
	process := fmt.Sprintf("/proc/%d", daemon.Process.Pid)
	u := usage{drops: drops, files: len(list(process + "/fd"))}
	status, _ := os.ReadFile(process + "/status") // a dead daemon is found out when it is killed
	_, rest, _ := strings.Cut(string(status), "VmRSS:")
	_, _ = fmt.Sscan(rest, &u.kilobytes)
	return u
}

// run kills only during the first half of the drops. A restart would hide a leak,
// so memory and open files are followed through the second half, in one process.
func (s soak) run(out io.Writer) error {
	if err := makeSite(s.path(), job); err != nil {
		return err
	}
	began := time.Now()
	usages, err := s.feed()
	if err != nil {
		return err
	}
	fmt.Fprintf(out, "%d drops and %d kills in %.0f s\n", s.drops, s.kills, time.Since(began).Seconds())
	if err := s.checkOutcomes(); err != nil {
		return err
	}
	fmt.Fprintf(out, "%d done and equal to direct runs, %d failed with a note, each once\n", len(list(s.path("done"))), len(list(s.path("failed")))/2)
	return checkFlat(usages, out)
}

func (s soak) feed() (usages []usage, err error) {
	random := rand.New(rand.NewPCG(s.seed, 1<<32))
	moments := make([]int, s.kills)
	for k := range moments {
		moments[k] = random.IntN(s.drops / 2)
	}
	slices.Sort(moments)
	options := []string{"--settle", "30ms", "--part-wait", "200ms"}
	daemon, err := start(s.program, s.path(), options...)
	if err != nil {
		return nil, err
	}
	defer func() {
		if daemon.Process != nil {
			err = errors.Join(err, kill(daemon))
		}
	}()
	for put, seen, progress := 0, 0, time.Now(); seen < s.drops || len(moments) > 0; time.Sleep(5 * time.Millisecond) {
		for ; put < min(s.drops, seen+backlog); put++ {
			if err := s.put(put); err != nil {
				return nil, err
			}
		}
		if len(moments) > 0 && seen >= moments[0] {
			time.Sleep(time.Duration(random.IntN(300)) * time.Millisecond)
			if err := kill(daemon); err != nil {
				return nil, err
			}
			if daemon, err = start(s.program, s.path(), options...); err != nil {
				return nil, err
			}
			moments, usages = moments[1:], nil
		}
		if now := s.ended(); now > seen {
			seen, progress, usages = now, time.Now(), append(usages, measure(daemon, now))
		} else if time.Since(progress) > time.Minute {
			return nil, fmt.Errorf("nothing has ended for a minute, after %d drops", seen)
		}
	}
	return usages, nil
}

func (s soak) checkOutcomes() error {
	want := map[string][]string{"inbox": nil}
	for i := range s.drops {
		base, content := s.file(i)
		folder := "done"
		if isBroken(i) {
			folder, want["failed"] = "failed", append(want["failed"], name(i)+".error.txt")
		} else {
			want["results"] = append(want["results"], name(i))
			if err := s.checkResult(i); err != nil {
				return err
			}
		}
		want[folder] = append(want[folder], base)
		if kept, err := os.ReadFile(s.path(folder, base)); err != nil || !bytes.Equal(kept, content) {
			return fmt.Errorf("%s is not in %s as it was dropped", base, folder)
		}
	}
	for folder, names := range want {
		if slices.Sort(names); !slices.Equal(list(s.path(folder)), names) {
			return fmt.Errorf("%s holds %v, and should hold %v", folder, list(s.path(folder)), names)
		}
	}
	return nil
}

// checkResult wants the same files as a direct run gives, and the same bytes in its maps.
func (s soak) checkResult(i int) error {
	direct, result := filepath.Join(s.dir, fmt.Sprint("direct", i%surveys)), s.path("results", name(i))
	if list(direct) == nil {
		_, content := s.file(i)
		own := fmt.Sprintf("%ssamples = %q\n", job, direct+".csv")
		if err := errors.Join(os.WriteFile(direct+".csv", content, 0o666), os.WriteFile(direct+".toml", []byte(own), 0o666)); err != nil {
			return err
		}
		if err := execute(s.program, "run", direct+".toml", "--out", direct); err != nil {
			return err
		}
	}
	if !slices.Equal(list(result), list(direct)) {
		return fmt.Errorf("%s holds %v, and a direct run gives %v", result, list(result), list(direct))
	}
	for _, base := range []string{"prediction.tif", "variance.tif", "exceedance_200.tif"} {
		got, first := os.ReadFile(filepath.Join(result, base))
		want, second := os.ReadFile(filepath.Join(direct, base))
		if err := errors.Join(first, second); err != nil {
			return err
		} else if !bytes.Equal(got, want) {
			return fmt.Errorf("%s of %s differs from that of a direct run", base, name(i))
		}
	}
	return nil
}

// checkFlat compares the medians of the last two thirds; in the first the heap is still filling.
func checkFlat(usages []usage, out io.Writer) error {
	const enough = 60
	if len(usages) < enough {
		fmt.Fprintln(out, "too few drops after the last kill to follow memory and open files")
		return nil
	}
	var memory, files [3]int
	for k := range 3 {
		third := usages[k*len(usages)/3 : (k+1)*len(usages)/3]
		from, to := third[0].drops, third[len(third)-1].drops
		slices.SortFunc(third, func(a, b usage) int { return a.kilobytes - b.kilobytes })
		memory[k] = third[len(third)/2].kilobytes
		slices.SortFunc(third, func(a, b usage) int { return a.files - b.files })
		files[k] = third[len(third)/2].files
		fmt.Fprintf(out, "drops %d to %d: median %.1f MB resident, %d open files\n", from, to, float64(memory[k])/1024, files[k])
	}
	// A running child accounts for up to six open files.
	if memory[2] > memory[1]+memory[1]/20 || files[2] > files[1]+6 {
		return errors.New("memory or open files grew")
	}
	return nil
}
