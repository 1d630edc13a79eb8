// Package docs holds the manual, and the tests that keep it whole and short.
package docs

import (
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

var (
	fenced     = regexp.MustCompile("(?ms)^```.*?^```")
	inlineCode = regexp.MustCompile("`[^`\n]*`")
	link       = regexp.MustCompile(`\]\(([^)]*)\)`)
	heading    = regexp.MustCompile(`(?m)^#+ (.+)$`)
	unanchored = regexp.MustCompile(`[^\pL\pN_ -]`)
)

// root is the repository. Its names are compared exactly, also where the system ignores case.
var root = os.DirFS("..")

func read(t *testing.T, name string) string {
	t.Helper()
	text, err := fs.ReadFile(root, name)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// tree lists the repository's files and folders, less those that are hidden or built.
func tree(t *testing.T) (names []string) {
	t.Helper()
	ignored := strings.Fields(read(t, ".gitignore"))
	err := fs.WalkDir(root, ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && entry.IsDir() && name != "." && (entry.Name()[0] == '.' || slices.Contains(ignored, "/"+name+"/")) {
			return fs.SkipDir
		}
		names = append(names, name)
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return names
}

func captured(pattern *regexp.Regexp, text string) (found []string) {
	for _, match := range pattern.FindAllStringSubmatch(text, -1) {
		found = append(found, match[1])
	}
	return found
}

func links(page string) []string {
	return captured(link, inlineCode.ReplaceAllString(fenced.ReplaceAllString(page, ""), ""))
}

// anchor follows GitHub.
func anchor(title string) string {
	return strings.ReplaceAll(unanchored.ReplaceAllString(strings.ToLower(title), ""), " ", "-")
}

func anchors(page string) (found []string) {
	seen := map[string]int{}
	for _, title := range captured(heading, fenced.ReplaceAllString(page, "")) {
		name := anchor(title)
		if seen[name]++; seen[name] > 1 {
			name += "-" + strconv.Itoa(seen[name]-1)
		}
		found = append(found, name)
	}
	return found
}

// section returns what stands under a heading of the second level.
func section(t *testing.T, name, title string) string {
	t.Helper()
	_, rest, found := strings.Cut(read(t, name), "\n## "+title+"\n")
	if !found {
		t.Fatalf("%s has no section %q", name, title)
	}
	text, _, _ := strings.Cut(rest, "\n## ")
	return text
}

func TestLinksLeadSomewhere(t *testing.T) {
	names, linked := tree(t), map[string]bool{}
	for _, name := range names {
		if path.Ext(name) != ".md" {
			continue
		}
		for _, target := range links(read(t, name)) {
			file, fragment, _ := strings.Cut(target, "#")
			if file == "" {
				file = path.Base(name)
			}
			file = path.Join(path.Dir(name), file)
			if linked[file] = true; !slices.Contains(names, file) {
				t.Errorf("%s links to %s, which is not in the repository", name, target)
			} else if fragment != "" && !slices.Contains(anchors(read(t, file)), fragment) {
				t.Errorf("%s links to %s, but that page has no such heading", name, target)
			}
		}
	}
	for _, name := range names {
		if path.Dir(name) == "docs/img" && !linked[name] {
			t.Errorf("no page shows %s", name)
		}
	}
}

func TestSourcesNamePagesThatExist(t *testing.T) {
	names, page := tree(t), regexp.MustCompile(`\b(docs/[\w/-]+\.(?:md|png))`)
	for _, name := range names {
		if name != "Makefile" && !slices.Contains(strings.Fields(".go .py .sh .R .md .txt .json .yaml .service .html"), path.Ext(name)) {
			continue
		}
		for _, named := range captured(page, read(t, name)) {
			if !slices.Contains(names, named) {
				t.Errorf("%s names %s, which does not exist", name, named)
			}
		}
	}
}

func TestTheIndexSortsEveryPageWithinItsBudget(t *testing.T) {
	listed := []string{"README.md"}
	for part, budget := range map[string]int{"Guides": 8000, "Reference": 16000, "Methods": 12000} {
		words := 0
		for _, page := range links(section(t, "docs/README.md", part)) {
			// That one is generated from the options.
			if listed = append(listed, page); page != "reference.md" {
				words += len(strings.Fields(read(t, "docs/"+page)))
			}
		}
		if t.Logf("%s: %d words", part, words); words >= budget {
			t.Errorf("%s must stay under %d words", part, budget)
		}
	}
	slices.Sort(listed)
	if pages, err := filepath.Glob("*.md"); err != nil || !slices.Equal(pages, listed) {
		t.Errorf("the index must list each page once: it has %v of %v (%v)", listed, pages, err)
	}
}

// A guide explains a term where it has it in bold, or else links to the glossary's entry.
func TestGuidesExplainTheirTerms(t *testing.T) {
	entry := regexp.MustCompile(`(?m)^### (.+)$`)
	terms := append(captured(entry, section(t, "docs/glossary.md", "Statistics")), "ked", "ck")
	for _, name := range links(section(t, "docs/README.md", "Guides")) {
		page := strings.ToLower(fenced.ReplaceAllString(read(t, "docs/"+name), ""))
		prose := link.ReplaceAllString(page, "]")
		for _, term := range terms {
			word := strings.ToLower(term) + "s?"
			used := regexp.MustCompile(`[^\w-]` + word + `[^\w.]|[^\w-]` + word + `\.\s`)
			explained := regexp.MustCompile(`\*\*` + word + `\*\*|\(glossary\.md#` + anchor(term) + `\)`)
			if used.MatchString(prose) && !explained.MatchString(page) {
				t.Errorf("%s uses %q: explain it there in bold, or link to glossary.md#%s", name, term, anchor(term))
			}
		}
	}
}

// A row of the table names a package in full, and its siblings by their last part.
func TestTheArchitectureNamesEveryPackage(t *testing.T) {
	names, named := tree(t), map[string]bool{}
	for _, cell := range captured(regexp.MustCompile("(?m)^\\| (`[^|]*)"), section(t, "docs/architecture.md", "Packages")) {
		parent := "."
		for _, name := range captured(regexp.MustCompile("`([^`]*)`"), cell) {
			if !strings.Contains(name, "/") {
				name = path.Join(parent, name)
			}
			if parent, named[name] = path.Dir(name), true; path.Base(name) != "NAME" && !slices.Contains(names, name) {
				t.Errorf("there is no package %s", name)
			}
		}
	}
	product := regexp.MustCompile(`^(cmd|engine|gisio|grid|internal)/.*\.go$`)
	for _, name := range names {
		dir := path.Dir(name)
		if product.MatchString(name) && !named[dir] && !named[path.Dir(dir)+"/NAME"] && !slices.Contains(names, dir+"/go.mod") {
			named[dir] = true
			t.Errorf("docs/architecture.md does not name %s", dir)
		}
	}
}
