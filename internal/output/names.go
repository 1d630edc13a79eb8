package output

import (
	"fmt"
	"regexp"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// windowsDevice matches the names that Windows gives to no folder.
var windowsDevice = regexp.MustCompile(`(?i)^(con|prn|aux|nul|(com|lpt)\d)$`)

// SafeNames returns a name of a file or folder for each text that every system takes,
// and that differ even where case is ignored. They have no dot, so none is the
// name of an output.
func SafeNames(texts []string) []string {
	const longest = 40 // characters, which leaves room in Windows' 260 for a path
	var names []string
	taken := map[string]bool{}
	key := func(name string) string { return strings.ToLower(strings.ToUpper(name)) }
	for _, text := range texts {
		words := strings.FieldsFunc(norm.NFKC.String(text), func(r rune) bool {
			return r != '-' && !unicode.In(r, unicode.Letter, unicode.Digit, unicode.Mark)
		})
		base := strings.Trim(fmt.Sprintf("%.*s", longest, strings.Join(words, "_")), "-_")
		if base == "" {
			base = "value"
		} else if windowsDevice.MatchString(base) {
			base += "_"
		}
		name := base
		for k := 2; taken[key(name)]; k++ {
			name = fmt.Sprintf("%s_%d", base, k)
		}
		taken[key(name)] = true
		names = append(names, name)
	}
	return names
}
