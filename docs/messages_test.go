package docs

import (
	"go/ast"
	"go/parser"
	"go/token"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// reporters are the functions that are given the words of a warning or an error.
var reporters = []string{
	"New", "Error", "Errorf", "Failf", "failWith", "failure", "mismatch", "unsupported", "condition",
	"Warn", "Warnf", "WarnOnce", "warn", "warnf",
}

// unseen are errors that the programs handle, or show only inside a message that is listed.
var unseen = []string{
	"there is no table for code page %d",
	"the symbology has no such data",
	"the backend has failed",
	"cupsd has more unfinished jobs than it lists",
	"cupsd keeps job-uuid private",
	"its job of that number is another",
	"its format %d is unknown to this version of Pinfeed",
	"its figures contradict each other",
	"the printer closed it",
	"the job is raw data",
	"the job has been read",
	"the chunk was not sent",
	"no SNMP connection to %s: %w",
	"no SNMP answer from %s: %w",
	"there is no terminal to ask on",
}

var (
	verb   = regexp.MustCompile(`%[-+#.0-9\[\]]*[a-zA-Z]`)
	quoted = regexp.MustCompile(`"([^"]+)"`)
)

type text struct {
	words, place string
	reported     bool
}

// programTexts returns the strings in the programs' own code. The simulators and the
// codecs are left out, since their errors reach users only as details of another.
func programTexts(t *testing.T) []text {
	t.Helper()
	const format = `{{if and .Module .Module.Main}}{{range .GoFiles}}{{$.ImportPath}} {{$.Dir}}/{{.}}{{"\n"}}{{end}}{{end}}`
	list, err := exec.Command("go", "list", "-deps", "-f", format, "../filter", "../backend", "../cmd/pinfeed").Output()
	if err != nil {
		t.Fatal(err)
	}
	var texts []text
	files := token.NewFileSet()
	for line := range strings.Lines(string(list)) {
		pkg, path, _ := strings.Cut(strings.TrimSpace(line), " ")
		if pkg == "pinfeed/ipds" || pkg == "pinfeed/pcos" || strings.HasPrefix(pkg, "pinfeed/internal/sim/") {
			continue
		}
		file, err := parser.ParseFile(files, path, nil, 0)
		if err != nil {
			t.Fatal(err)
		}
		ast.PreorderStack(file, nil, func(node ast.Node, parents []ast.Node) bool {
			words, isText := wordsOf(node)
			if isText {
				texts = append(texts, text{words, files.Position(node.Pos()).String(), slices.ContainsFunc(parents, reports)})
			}
			_, isLiteral := node.(*ast.BasicLit)
			return !isText && !isLiteral
		})
	}
	return texts
}

// wordsOf reads a string, or a sum of strings with %v for each part that is not a literal.
func wordsOf(node ast.Node) (words string, isText bool) {
	switch node := node.(type) {
	case *ast.BasicLit:
		words, err := strconv.Unquote(node.Value)
		return words, err == nil && node.Kind == token.STRING
	case *ast.BinaryExpr:
		left, leftIsText := wordsOf(node.X)
		right, rightIsText := wordsOf(node.Y)
		return left + right, node.Op == token.ADD && (leftIsText || rightIsText)
	}
	return "%v", false
}

func reports(node ast.Node) bool {
	call, isCall := node.(*ast.CallExpr)
	if !isCall {
		return false
	}
	if selector, ok := call.Fun.(*ast.SelectorExpr); ok {
		return slices.Contains(reporters, selector.Sel.Name)
	}
	name, ok := call.Fun.(*ast.Ident)
	return ok && slices.Contains(reporters, name.Name)
}

// listedPhrases returns the quotations in the first column of the troubleshooting page.
func listedPhrases(t *testing.T) map[string]*regexp.Regexp {
	t.Helper()
	phrases := map[string]*regexp.Regexp{}
	for line := range strings.Lines(read(t, "troubleshooting.md")) {
		if !strings.HasPrefix(line, `| "`) {
			continue
		}
		for _, match := range quoted.FindAllStringSubmatch(strings.Split(line, "|")[1], -1) {
			phrases[match[1]] = regexp.MustCompile("(?i)" + strings.ReplaceAll(regexp.QuoteMeta(match[1]), "…", ".*%.*"))
		}
	}
	return phrases
}

func TestEveryMessageIsOnTheTroubleshootingPage(t *testing.T) {
	const fewestWords = 4 // Shorter strings only join or introduce other messages.
	phrases, checked := listedPhrases(t), 0
	for _, text := range programTexts(t) {
		words := strings.FieldsFunc(verb.ReplaceAllString(text.words, ""), func(r rune) bool { return strings.ContainsRune(" :;,.()", r) })
		if !text.reported || len(words) < fewestWords || slices.Contains(unseen, text.words) {
			continue
		}
		checked++
		listed := false
		for _, phrase := range phrases {
			listed = listed || phrase.MatchString(text.words)
		}
		if !listed {
			t.Errorf("%s: troubleshooting.md quotes nothing of %q", text.place, text.words)
		}
	}
	if checked < 200 {
		t.Errorf("only %d messages were found in the code", checked)
	}
}

func TestTheTroubleshootingPageQuotesOnlyRealMessages(t *testing.T) {
	texts := programTexts(t)
	for words, phrase := range listedPhrases(t) {
		if !slices.ContainsFunc(texts, func(t text) bool { return phrase.MatchString(t.words) }) {
			t.Errorf("no program says %q", words)
		}
	}
}
