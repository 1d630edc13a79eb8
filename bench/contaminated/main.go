// Command contaminated scores a program's default predictions of parcel means on ten
// kinds of simulated contaminated site, each sampled by three designs, and prints a
// Markdown table that compares them with the first release's.
//
//	go run ./bench/contaminated -program bin/geokrige-gis
//
// Loss is the pinball loss over seven quantiles, and Brier is the squared error of the
// probability of exceeding the limit. Both are ratios to the release, so lower is better.
//
// The release's scores for the default seeds are embedded from release.csv. Other seeds
// need -release. After a change to the sites, designs or scores, remake the file:
//
//	git worktree add ../release 0da0f99
//	make -C ../release build
//	go run ./bench/contaminated -release ../release/bin/geokrige-gis -save bench/contaminated/release.csv
package main

import (
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
)

const defaultFirstSeed, defaultSeeds = 1, 8

type options struct {
	program, release, save, only string
	firstSeed, seeds             uint64
	byDesign                     bool
}

func main() {
	var o options
	flag.StringVar(&o.program, "program", "", "the binary to score; without it, the table is the release's own")
	flag.StringVar(&o.release, "release", "", "the first release's binary, to score it afresh")
	flag.StringVar(&o.save, "save", "", "write the scores of -release to this file")
	flag.StringVar(&o.only, "only", "", "run only the kinds of site whose name holds this")
	flag.Uint64Var(&o.seeds, "seeds", defaultSeeds, "sites of each kind")
	flag.Uint64Var(&o.firstSeed, "first-seed", defaultFirstSeed, "seed of the first site")
	flag.BoolVar(&o.byDesign, "by-design", false, "print a row for each design of each kind")
	flag.Parse()
	log.SetFlags(0)
	if flag.NArg() > 0 {
		log.Fatalf("%q is no flag; name the binary with -program", flag.Arg(0))
	}
	pairs, err := study(o)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(table(pairs, o.byDesign))
}

// study scores the program and the release on the same surveys.
func study(o options) ([]pair, error) {
	if o.save != "" && o.release == "" {
		return nil, errors.New("-save needs -release")
	}
	all := surveys(o.only, o.firstSeed, o.seeds)
	if len(all) == 0 {
		return nil, fmt.Errorf("-only %q and -seeds %d leave no survey", o.only, o.seeds)
	}
	before, err := releaseScores(o.release, all)
	if err == nil && o.save != "" {
		err = os.WriteFile(o.save, formatScores(before), 0o666)
	}
	now := before
	if err == nil && o.program != "" {
		now, err = scoreAll(o.program, all)
	}
	if err != nil {
		return nil, err
	}
	pairs := make([]pair, len(all))
	for i := range pairs {
		pairs[i] = pair{now[i], before[i]}
	}
	return pairs, nil
}
