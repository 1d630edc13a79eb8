package main

import (
	"encoding/json"
	"flag"
	"fmt"
	"maps"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"
)

const namesFile = "testdata/names-v1.txt"

var release = flag.String("release", "", "remake "+namesFile+" from this build of the first release")

// promises holds what scripts may rely on: for each name, such as
// "predict option value", its traits, such as "repeats". A later release may
// add names and traits, and may lose none.
type promises map[string][]string

type description struct {
	Commands []struct {
		Name    string
		Options []describedOption
		Outputs []struct{ Name, Kind, File string }
	}
}

type describedOption struct {
	Name, Kind                    string
	Required, Repeats, Positional bool
	PerAnalyte                    string `json:"per_analyte"`
	Aliases                       []string
	Choices                       []struct{ Name string }
}

func (o describedOption) traits() []string {
	traits := []string{"kind=" + o.Kind}
	for trait, has := range map[string]bool{
		"optional": !o.Required, "repeats": o.Repeats, "positional": o.Positional, "flag": !o.Positional, "per-analyte": o.PerAnalyte != "",
	} {
		if has {
			traits = append(traits, trait)
		}
	}
	for _, alias := range o.Aliases {
		traits = append(traits, "alias="+alias)
	}
	for _, choice := range o.Choices {
		traits = append(traits, "choice="+choice.Name)
	}
	slices.Sort(traits)
	return traits
}

var flagInHelp = regexp.MustCompile(`(?m)^ {2,6}(?:(-\w), )?(--[a-z-]+)`)

// promisesOf asks a build of the program, through a function that returns a command line's output.
func promisesOf(t *testing.T, output func(line string) string) promises {
	var described description
	must(t, json.Unmarshal([]byte(output("describe --json")), &described))
	p := promises{}
	for _, c := range described.Commands {
		p[c.Name] = nil
		for _, o := range c.Options {
			p[c.Name+" option "+o.Name] = o.traits()
		}
		for _, o := range c.Outputs {
			p[c.Name+" output "+o.Name] = []string{"file=" + o.File, "kind=" + o.Kind}
		}
	}
	// describe leaves these out, so their help is read.
	for _, command := range []string{"run", "merge", "slurm", "watch", "describe", "doctor", "version", "man", "completion"} {
		p[command] = nil
		for _, match := range flagInHelp.FindAllStringSubmatch(output(command+" --help"), -1) {
			p[command+" flag "+match[2]] = strings.Fields(match[1])
		}
	}
	return p
}

func (p promises) String() string {
	var text strings.Builder
	for _, name := range slices.Sorted(maps.Keys(p)) {
		fmt.Fprintln(&text, strings.Join(append([]string{name + ":"}, p[name]...), " "))
	}
	return text.String()
}

func parsePromises(text string) promises {
	p := promises{}
	for line := range strings.Lines(text) {
		name, traits, _ := strings.Cut(line, ":")
		p[name] = strings.Fields(traits)
	}
	return p
}

// brokenBy lists what a later build fails to keep. A lost command is one entry.
func (p promises) brokenBy(later promises) (broken []string) {
	for name, traits := range p {
		command, _, _ := strings.Cut(name, " ")
		if _, kept := later[command]; !kept && name != command {
			continue
		}
		now, kept := later[name]
		if !kept {
			broken = append(broken, name+" is lost")
			continue
		}
		for _, trait := range traits {
			if !slices.Contains(now, trait) {
				broken = append(broken, name+" has lost "+trait)
			}
		}
	}
	for name, traits := range later {
		command, _, isOption := strings.Cut(name, " option ")
		_, oldCommand := p[command]
		if _, old := p[name]; isOption && oldCommand && !old && !slices.Contains(traits, "optional") {
			broken = append(broken, name+" is new and required")
		}
	}
	slices.Sort(broken)
	return broken
}

func TestNamesOfVersionOneAreKept(t *testing.T) {
	if *release != "" {
		write(t, namesFile, promisesOf(t, func(line string) string {
			output, err := exec.Command(*release, strings.Fields(line)...).Output()
			must(t, err)
			return string(output)
		}).String())
		t.Skip("remade " + namesFile)
	}
	old := parsePromises(read(t, namesFile))
	mention(t, old.String(), "predict option value:", "predict output prediction:", "run flag --shard:", "watch flag --once:")
	for _, broken := range old.brokenBy(promisesOf(t, func(line string) string { return succeed(t, line).stdout })) {
		t.Error(broken)
	}
}

func TestLostNamesAreNoticed(t *testing.T) {
	const old = "map:\nmap option cell: choice=a optional repeats\nmap output grid: file=a.tif\n"
	for _, c := range []struct{ from, to, want string }{
		{"choice=a", "choice=a choice=b", ""},
		{"map:", "map:\nmap option more: optional\nnew:\nnew option x:", ""},
		{"map", "chart", "map is lost"},
		{"cell", "size", "map option cell is lost"},
		{"choice=a", "choice=b", "map option cell has lost choice=a"},
		{"optional", "", "map option cell has lost optional"},
		{"repeats", "", "map option cell has lost repeats"},
		{"a.tif", "b.tif", "map output grid has lost file=a.tif"},
		{"map:", "map:\nmap option more:", "map option more is new and required"},
	} {
		later := parsePromises(strings.ReplaceAll(old, c.from, c.to))
		if got := strings.Join(parsePromises(old).brokenBy(later), "; "); got != c.want {
			t.Errorf("with %q for %q: %q, want %q", c.to, c.from, got, c.want)
		}
	}
}
