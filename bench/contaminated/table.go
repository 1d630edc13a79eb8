package main

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// A pair is the program's score and the release's on one survey.
type pair struct{ now, before score }

func kindOf(c score) string        { return c.kind }
func kindAndDesign(c score) string { return c.kind + ", " + c.design }
func lossOf(c score) float64       { return c.loss }
func brierOf(c score) float64      { return c.brier }

// split groups pairs by a name, in the order of first appearance.
func split(pairs []pair, name func(score) string) (groups [][]pair) {
	for _, p := range pairs {
		i := slices.IndexFunc(groups, func(g []pair) bool { return name(g[0].now) == name(p.now) })
		if i < 0 {
			i, groups = len(groups), append(groups, nil)
		}
		groups[i] = append(groups[i], p)
	}
	return groups
}

// ratio divides the program's mean over seeds by the release's, and takes the geometric
// mean of that over a kind's designs, and then over kinds.
func ratio(pairs []pair, measure func(score) float64) float64 {
	byKind, logRatio := split(pairs, kindOf), 0.0
	for _, ofKind := range byKind {
		byDesign := split(ofKind, kindAndDesign)
		for _, seeds := range byDesign {
			var now, before float64
			for _, p := range seeds {
				now, before = now+measure(p.now), before+measure(p.before)
			}
			logRatio += math.Log(now/before) / float64(len(byDesign)*len(byKind))
		}
	}
	return math.Exp(logRatio)
}

func table(pairs []pair, byDesign bool) string {
	name := kindOf
	if byDesign {
		name = kindAndDesign
	}
	var text strings.Builder
	text.WriteString("| Site | Surveys | Loss | Brier | 90% intervals that cover | Mean over truth | Decided | Over the limit, classed clean |\n")
	text.WriteString("|---|--:|--:|--:|--:|--:|--:|--:|\n")
	for _, group := range split(pairs, name) {
		text.WriteString(row(name(group[0].now), group))
	}
	text.WriteString(row("overall", pairs))
	return text.String()
}

// row gives the program's figures. Its shares pool the parcels of all the surveys.
func row(name string, pairs []pair) string {
	var parcels, covered, decided, over, missed int
	var meanRatio float64
	for _, p := range pairs {
		c := p.now
		parcels, covered, decided = parcels+c.parcels, covered+c.covered, decided+c.decided
		over, missed, meanRatio = over+c.over, missed+c.missed, meanRatio+c.meanRatio/float64(len(pairs))
	}
	return fmt.Sprintf("| %s | %d | %.3f | %.3f | %s | %.2f | %s | %s |\n", name, len(pairs), ratio(pairs, lossOf), ratio(pairs, brierOf),
		share(covered, parcels), meanRatio, share(decided, parcels), share(missed, over))
}

func share(part, whole int) string {
	if whole == 0 {
		return "–"
	}
	return fmt.Sprintf("%.1f%%", 100*float64(part)/float64(whole))
}
