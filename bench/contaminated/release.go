package main

import (
	_ "embed"
	"fmt"
	"strings"
)

//go:embed release.csv
var releaseCSV string

// releaseScores runs the release's binary on the surveys or, with none, looks up its stored scores.
func releaseScores(binary string, all []*survey) ([]score, error) {
	if binary != "" {
		return scoreAll(binary, all)
	}
	stored, err := parseScores(releaseCSV)
	if err != nil {
		return nil, err
	}
	scores := make([]score, len(all))
	for i, s := range all {
		var found bool
		if scores[i], found = stored[s.key()]; !found {
			return nil, fmt.Errorf("%v: release.csv has no score for this survey, so the seed is new or the survey has changed; give -release", s)
		}
	}
	return scores, nil
}

func formatScores(scores []score) []byte {
	text := []byte("kind,design,seed,checksum,loss,brier,mean_ratio,parcels,covered,decided,over,missed\n")
	for _, c := range scores {
		text = fmt.Appendf(text, "%s,%s,%d,%d,%.6g,%.6g,%.6g,%d,%d,%d,%d,%d\n", c.kind, c.design, c.seed, c.checksum,
			c.loss, c.brier, c.meanRatio, c.parcels, c.covered, c.decided, c.over, c.missed)
	}
	return text
}

func parseScores(text string) (map[key]score, error) {
	scores := map[key]score{}
	_, rows, _ := strings.Cut(text, "\n")
	for row := range strings.Lines(rows) {
		var c score
		if _, err := fmt.Sscan(strings.ReplaceAll(row, ",", " "), &c.kind, &c.design, &c.seed, &c.checksum,
			&c.loss, &c.brier, &c.meanRatio, &c.parcels, &c.covered, &c.decided, &c.over, &c.missed); err != nil {
			return nil, fmt.Errorf("release.csv, row %q: %w", row, err)
		}
		scores[c.key] = c
	}
	return scores, nil
}
