package option

import (
	"regexp"
	"runtime"
	"strings"
)

// Shell names this system's shell.
func Shell() string {
	if runtime.GOOS == "windows" {
		return "PowerShell"
	}
	return "a POSIX shell"
}

// Quote makes one word of a text, for this system's shell.
func Quote(word string) string {
	if runtime.GOOS == "windows" {
		return quotePowerShell(word)
	}
	return quotePOSIX(word)
}

// Escape returns a text as it stands between the quotes of [Quote].
func Escape(text string) string {
	quoted := Quote(" " + text)
	return quoted[len("' ") : len(quoted)-len("'")]
}

// Words returns the values of the options, as they would be typed in this system's shell.
func (v Values) Words(options []*Option) (words []string) {
	for _, o := range options {
		for _, value := range v[o] {
			switch {
			case o.Positional:
				words = append(words, Quote(value))
			case o.Kind == Switch:
				words = append(words, Quote("--"+o.Name+"="+value))
			default:
				words = append(words, "--"+o.Name, Quote(value))
			}
		}
	}
	return words
}

var (
	plainWord = regexp.MustCompile(`^\w+$`)
	plainPath = regexp.MustCompile(`^[\w./-][\w./:=,+-]*$`)
	// PowerShell takes curly quotes for straight ones.
	singleQuote = regexp.MustCompile(`['‘’‚‛]`)
)

func quotePOSIX(word string) string {
	if plainPath.MatchString(word) {
		return word
	}
	return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
}

func quotePowerShell(word string) string {
	if plainWord.MatchString(word) {
		return word
	}
	return "'" + singleQuote.ReplaceAllString(word, "$0$0") + "'"
}
