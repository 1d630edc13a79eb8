package number

import (
	"regexp"
	"strings"
)

// words are the cells that hold no number, in lower case with no points.
var words = func() map[string]Kind {
	words := map[string]Kind{"": Missing}
	for kind, list := range map[Kind]string{
		Missing: "na|n/a|#n/a|null|nan|-|--|–|—|ns|n/s|nt|n/t|ins|i/s|ndp|not sampled|not tested|not analysed|not analyzed|insufficient sample|" +
			"nicht bestimmt|nicht untersucht|niet bepaald|niet geanalyseerd|non analysé|no analizado",
		BelowUnknown: "u|uj|" + notDetected,
		// Nicht bestimmt (not determined) or nicht bestimmbar (too low to quantify).
		Doubtful: "nb|n b",
		Rejected: "r",
		Failed: "#div/0!|#value!|#ref!|#name?|#num!|#null!|#spill!|#calc!|#error!|#wert!|#bezug!|#zahl!|#nv|" +
			"#deel/0!|#waarde!|#verw!|#naam?|#getal!|#n/b|#valeur!|#nom?|#nombre!|#¡div/0!|#¡valor!|#¡ref!|#¿nombre?|#¡num!|#n/d",
	} {
		for word := range strings.SplitSeq(list, "|") {
			words[word] = kind
		}
	}
	return words
}()

const (
	notDetected = "nd|n d|n/d|bdl|bld|bql|blq|bloq|blod|brl|not detected|non-detect|nondetect|non detect|" +
		"nn|n n|nicht nachweisbar|nicht nachgewiesen|nicht bestimmbar|niet aantoonbaar|niet aangetoond|non détecté|no detectado"
	limitNames = "lod|loq|lor|dl|mdl|idl|rl|mrl|ql|pql|eql|mql|crql|crdl|bg|ng|nwg|d|dg|rg|ld|lq|lc|ldd|ldq|ldm|lcm"
)

// namedLimit matches "<lod", "<lod (4.2)" and "nd<5". Points are optional in the name.
var namedLimit = func() *regexp.Regexp {
	dotted := func(names string) string { return regexp.MustCompile(`[a-z]`).ReplaceAllString(names, `${0}\.?`) }
	return regexp.MustCompile(`^(?:(?:<=?|≤) *(?:` + dotted(limitNames) + `)|` + dotted(notDetected) + `)` +
		`(?: *\( *<? *([\d.,][^()]*)\)| *\[ *<? *([\d.,][^\[\]]*)\]|( *[<=] *| +)([\d.,].*))?$`)
}()

// parseReported reads a cell that is not a plain number.
func parseReported(text string) Cell {
	lower := strings.ToLower(text)
	if kind, ok := words[strings.ReplaceAll(lower, ".", "")]; ok {
		return Cell{Kind: kind}
	}
	// The pattern is slow, and most cells that come here are names or "<0.25".
	if first := strings.TrimLeft(lower, "<=≤ "); first != "" && !isDigit(first[0]) && (first != lower || first[0] == 'n' || first[0] == 'b') {
		if match := namedLimit.FindStringSubmatch(lower); match != nil {
			limit := match[1] + match[2] + match[4]
			switch {
			case limit == "":
				return Cell{Kind: BelowUnknown}
			case match[3] != "" && first == lower && !strings.ContainsAny(match[3], "<="):
				return Cell{} // "ND 5" may be a name
			}
			return parseLimit(strings.TrimSpace(limit), Below)
		}
	}
	bound, rest := cutBound(text)
	digits, flags, ok := cutFlags(rest)
	cell := parsePlain(digits)
	switch undetected := strings.Contains(flags, "U"); {
	case !ok || cell.Kind != Plain || bound == Above && undetected:
		return Cell{}
	case strings.Contains(flags, "R"):
		return Cell{Kind: Rejected}
	case undetected:
		return parseLimit(digits, Below)
	case bound != Plain:
		return parseLimit(digits, bound)
	case flags == "J":
		cell.Kind = Estimated
	case flags != "":
		cell.Kind = Qualified
	default:
		return Cell{}
	}
	return cell
}

// cutBound strips a sign such as "<", and returns Below, Above or Plain.
func cutBound(text string) (Kind, string) {
	for i, sign := range [...]string{"<=", "<", "≤", ">=", ">", "≥"} {
		if rest, found := strings.CutPrefix(text, sign); found {
			return [...]Kind{Below, Above}[i/3], strings.TrimSpace(rest)
		}
	}
	return Plain, text
}

// cutFlags splits "62 J,B" into the number and the qualifiers, "JB".
func cutFlags(text string) (digits, flags string, ok bool) {
	end := strings.LastIndexAny(text, "0123456789") + 1
	digits, suffix := text[:end], strings.TrimPrefix(text[end:], ".")
	if end == 0 || suffix == "e" { // an exponent that was cut short
		return "", "", false
	}
	suffix = strings.ToUpper(strings.TrimSpace(suffix))
	if n := len(suffix); n > 2 && (suffix[0] == '(' && suffix[n-1] == ')' || suffix[0] == '[' && suffix[n-1] == ']') {
		suffix = suffix[1 : n-1]
	}
	for i, c := range suffix {
		switch {
		case strings.ContainsRune("UJBDER*", c) && !strings.ContainsRune(flags, c):
			flags += string(c)
		case i > 0 && strings.ContainsRune(" ,/", c):
		case i > 0 && (c == '+' || c == '-') && suffix[i-1] == 'J': // biased high or low
		default:
			return "", "", false
		}
	}
	return digits, flags, true
}
