// Package docs holds the manual to the programs and to itself.
package docs

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

var (
	link        = regexp.MustCompile(`(?:\]\(|src=")([^)"\s:]+)[)"]`)
	heading     = regexp.MustCompile(`(?m)^#+ (.+)$`)
	punctuation = regexp.MustCompile(`[^a-z0-9 _-]`)
)

func read(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Error(err)
	}
	return string(data)
}

func anchors(page string) []string {
	var names []string
	for _, match := range heading.FindAllStringSubmatch(page, -1) {
		names = append(names, strings.ReplaceAll(punctuation.ReplaceAllString(strings.ToLower(match[1]), ""), " ", "-"))
	}
	return names
}

func TestLinksLeadToEveryPageAndNowhereElse(t *testing.T) {
	pages, _ := filepath.Glob("*.md")
	pictures, _ := filepath.Glob("images/*")
	linked := map[string]bool{}
	for _, page := range append([]string{"../README.md", "../CHANGELOG.md"}, pages...) {
		for _, match := range link.FindAllStringSubmatch(read(t, page), -1) {
			file, anchor, _ := strings.Cut(match[1], "#")
			target := page
			if file != "" {
				target = strings.TrimPrefix(filepath.Join(filepath.Dir(page), file), "../docs/")
				linked[target] = true
			}
			if content := read(t, target); anchor != "" && !slices.Contains(anchors(content), anchor) {
				t.Errorf("%s: %s has no heading for #%s", page, target, anchor)
			}
		}
	}
	for _, file := range append(pages, pictures...) {
		if !linked[file] {
			t.Errorf("nothing leads to %s", file)
		}
	}
}
