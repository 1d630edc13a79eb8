package lab

import (
	"regexp"
	"strings"
)

// finding is what qualifiers say of a result. A greater one overrules a lesser.
type finding int

const (
	unremarkable finding = iota
	// flagged is detected, but estimated, diluted or found in a blank too.
	flagged
	below
	over
	unmeasured
	rejected
	// unknown is a text that is not understood.
	unknown finding = -1
)

var (
	belowPhrases = words(`nd notdetected nondetect nondetected undetected bdl bql brl lt belowdetectionlimit belowreportinglimit belowmethoddetectionlimit belowquantificationlimit
		presentbelowquantificationlimit notdetectedatreportinglimit notdetectedatdetectionlimit notpresent nn nichtnachweisbar nondetecte nietaangetoond nodetectado`)
	overPhrases       = words(`gt presentabovequantificationlimit aboveoperatingrange`)
	unmeasuredPhrases = words(`ns nt ndp notreported notsampled nottested notanalyzed notanalysed`)
	rejectedPhrases   = words(`rej rejected systematiccontamination`)
	emptyPhrases      = words(`na none null ok detected detect`)
	letterCodes       = regexp.MustCompile(`^[UJBDER*][UJBDERNHLKMPQTX*]{0,3}$|^[NHMPQ][UJR]$`)

	yes = words(`y yes true t 1 j ja oui o si s`)
	no  = words(`n no false f 0 nein non nee`)

	controls = words(`lb mb fb eb tb rb ab fblk lcs lcsd bsd ms msd msdup lr labd labdup labduplicate laboratoryduplicate crm srm sur surr surrogate sc is ccv icv ccb icb qc labqc
		lcm ncp tripb fieldb tripblk rinsate standard`)
	// doubtfulControls are also codes for sediment and the like, and count only beside codes of the same list.
	doubtfulControls, listedTypes = words(`sd bs bd`), words(`n fd normal`)
	controlWord                   = regexp.MustCompile(`blank|blanc|blindwert|blindprobe|spike|labcontrol|laboratorycontrol|referencematerial|referencesample|labduplicate|labsplit|calibration|kontrollprobe|aufstock`)
)

// parseQualifier reads such as "U", "J+", "UJ,B", "<" and "Not Detected".
func parseQualifier(text string) (found finding) {
	text = strings.TrimSpace(text)
	switch k := key(text); {
	case strings.HasPrefix(text, "<"), strings.HasPrefix(text, "≤"), belowPhrases[k]:
		return below
	case strings.HasPrefix(text, ">"), strings.HasPrefix(text, "≥"), overPhrases[k]:
		return over
	case unmeasuredPhrases[k]:
		return unmeasured
	case rejectedPhrases[k]:
		return rejected
	case k == "" && !strings.Contains(text, "*"), emptyPhrases[k]:
		return unremarkable
	}
	strange := false
	for _, code := range strings.FieldsFunc(strings.ToUpper(text), func(r rune) bool { return strings.ContainsRune(" ,;/|+-()", r) }) {
		switch {
		case code == "ND":
			found = max(found, below)
		case !letterCodes.MatchString(code) || code == "DUP" || code == "RE" || code == "REP" || code == "RL" || code == "RPD":
			// A letter of a word, or of a code that is not known, says nothing.
			if strange = true; len(code) > 3 {
				return unknown
			}
		case strings.Contains(code, "R"):
			found = rejected
		case strings.Contains(code, "U"):
			found = max(found, below)
		default:
			found = max(found, flagged)
		}
	}
	if strange && found == unremarkable {
		return unknown
	}
	return found
}

// parseFlag reads a cell of a column with one of the roles that qualify a result.
func parseFlag(role Role, text string) finding {
	if role == Qualifier {
		return parseQualifier(text)
	}
	switch k := key(text); {
	case strings.TrimSpace(text) == "<", role == Detected && no[k], role == Undetected && yes[k]:
		return below
	case k == "" || k == "na" || yes[k] || no[k]:
		return unremarkable
	}
	return parseQualifier(text)
}

// isControl reports whether a sample type is a blank, a spike or another of the
// laboratory's checks. A field duplicate is none.
func isControl(sampleType string) bool {
	k := key(sampleType)
	return controls[k] || controlWord.MatchString(k)
}
