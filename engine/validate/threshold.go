package validate

// ThresholdScores tell how well a method finds the values above a threshold.
type ThresholdScores struct {
	// Hits and Misses were observed above the threshold, and were predicted
	// above it or not. FalseAlarms and CorrectNegatives are the same for the rest.
	Hits, Misses, FalseAlarms, CorrectNegatives int
	// Undecided counts the censored values whose limit leaves their side of the
	// threshold unknown. They are left out.
	Undecided int
	// HitRate is the share of the values above that were predicted above, and
	// FalseAlarmRate the share of the others that were.
	HitRate, FalseAlarmRate float64
	// Bias is the number predicted above over the number observed above.
	Bias float64
	// Peirce is HitRate − FalseAlarmRate: 1 is perfect, and 0 no better than chance.
	Peirce float64
	// Brier is the mean squared difference between the probability of exceeding
	// and the outcome, 1 or 0.
	Brier float64
}

// ScoreThreshold scores one method's predictions against a threshold.
func ScoreThreshold(cases []Case, threshold float64) (s ThresholdScores) {
	for _, c := range cases {
		if c.Prediction.IsEmpty() {
			continue
		}
		observed, alarm := c.Observed > threshold, c.Prediction.Value > threshold
		if c.Above {
			observed = c.Observed >= threshold
		}
		switch {
		case c.Censored && observed != c.Above:
			s.Undecided++
			continue
		case observed && alarm:
			s.Hits++
		case observed:
			s.Misses++
		case alarm:
			s.FalseAlarms++
		default:
			s.CorrectNegatives++
		}
		p := c.distribution().Exceedance(threshold)
		if observed {
			p = 1 - p
		}
		s.Brier += p * p
	}
	above, below := float64(s.Hits+s.Misses), float64(s.FalseAlarms+s.CorrectNegatives)
	s.HitRate, s.FalseAlarmRate = ratio(float64(s.Hits), above), ratio(float64(s.FalseAlarms), below)
	s.Bias, s.Peirce = ratio(float64(s.Hits+s.FalseAlarms), above), s.HitRate-s.FalseAlarmRate
	s.Brier = ratio(s.Brier, above+below)
	return s
}
