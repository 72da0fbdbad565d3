package graph

import (
	"regexp"
	"strings"

	"gonum.org/v1/gonum/graph/encoding/graph6"

	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
)

// maxTitleLines is the most lines of free text that may stand above a graph.
const maxTitleLines = 10

var (
	matrixMarketStart = regexp.MustCompile(`(?i)^%%?\s*MatrixMarket\s`)
	dimacsStart       = regexp.MustCompile(`(?i)^p\s+[a-z]+(\s+\d+){2,4}$`)
	dimacsComment     = regexp.MustCompile(`^[cC](\s|$)`)
	dimacsEdge        = regexp.MustCompile(`^e\s+\d+\s+\d+$`)
	xmlStart          = regexp.MustCompile(`^<(\?xml|!--|!DOCTYPE|(\w+:)?(graphml|gexf|graph\s))`)
	dotStart          = regexp.MustCompile(`(?is)^(\s|/\*.*?\*/|(//|#)[^\n]*\n)*(strict\s+)?(di)?graph\b\s*("(\\.|[^"\\])*"|[^\s{",;]*)(\s|/\*.*?\*/|//[^\n]*\n)*\{`)
	graph6Start       = regexp.MustCompile(`^(>>(graph6|sparse6|digraph6)<<|[:&]?[?-~]+$)`)
	pipedPair         = regexp.MustCompile(`^\w+(\|\w*)+$`)

	gmlStart     = regexp.MustCompile(`(?i)^(\s|#[^\n]*\n|(creator|version|comment)\s+("[^"]*"|[\w.]+))*graph\s*\[\s*(#|\]|\w+\s)`)
	pajekStart   = regexp.MustCompile(`(?i)^\*(vertices\s+\d|network\b)`)
	literalStart = regexp.MustCompile(`^(\w+\s*=\s*)?([\w.]+\()?[\[({]`)

	otherFormats = []struct {
		name  string
		start *regexp.Regexp
	}{
		{"UCINET's DL", regexp.MustCompile(`(?i)^dl(\s*$|[\s,]+n[rc]?\s*=)`)},
		{"LEDA", regexp.MustCompile(`^LEDA\.GRAPH`)},
		{"GDF", regexp.MustCompile(`(?i)^(node|edge)def>`)},
		{"Tulip's TLP", regexp.MustCompile(`^\(tlp\b`)},
		{"Netdraw's VNA", regexp.MustCompile(`(?i)^\*(node|tie) (data|properties)`)},
		{"SteinLib's STP", regexp.MustCompile(`(?i)^(33D32945 |SECTION (Graph|Comment)$)`)},
		{"TSPLIB", regexp.MustCompile(`^(DIMENSION|EDGE_DATA_FORMAT)\s*:`)},
		{"gSpan's format", regexp.MustCompile(`^t # \d+`)},
		{"Harwell-Boeing", regexp.MustCompile(`(?i)^[prci][sur]a(\s+\d+){3,4}$`)},
		{"igraph's printed summary", regexp.MustCompile(`^IGRAPH [\w -]+ \d+ \d+ --`)},
		{"a web page", regexp.MustCompile(`(?i)^<(!doctype html|html)`)},
		{"a pointer of Git LFS", regexp.MustCompile(`^version https://git-lfs`)},
	}
)

// detect tells a format by its mark in the first lines, and returns no format
// for plain rows. It returns the text without any title above a format that
// has no place for one.
func (b *builder) detect(text string) (format, body string, err error) {
	if strings.TrimSpace(text) == "" {
		return "", "", input.Errorf("the file is empty: give a graph as %s", commonFormats)
	}
	titles, firstTitle, singleWords, edgeLines := 0, 0, 0, 0
	for number, whole := range filledLines(text) {
		line := whole[:min(len(whole), 256)]
		for _, other := range otherFormats {
			if titles <= 3 && other.start.MatchString(line) {
				return "", "", errorAt(number, "this looks like %s, which is not read here: give the graph as %s", other.name, commonFormats)
			}
		}
		if format = markedFormat(text, number, line); format != "" {
			if titles > 0 {
				b.note(firstTitle, titles, titleLines)
			}
			if titles > 0 || format == "gml" {
				text = blankLines(text, number-1)
			}
			return format, text, nil
		}
		if isComment(line) || dimacsComment.MatchString(line) {
			continue
		}
		// graph6 begins with a bracket at 28 and at 60 nodes.
		isGraph6 := graph6Start.MatchString(line) && graph6.IsValid(graph6.Graph(whole))
		switch {
		case titles == 0 && !isGraph6 && isLiteral(text, line):
			return literalFormat(line), text, nil
		case isGraph6 || graph6Start.MatchString(line) && !pipedPair.MatchString(line):
			singleWords++
		case dimacsEdge.MatchString(line):
			edgeLines++
		}
		if titles++; titles == 1 {
			firstTitle = number
		} else if titles > maxTitleLines {
			break
		}
	}
	switch {
	case singleWords == titles && titles > 0 && !isLGL(text):
		return "graph6", text, nil
	case edgeLines == titles && titles > 0:
		return "dimacs", text, nil
	case len(b.options.Columns) == 0 && b.options.Separator == "" && allLinesBegin(headOfList, text):
		return "adjacency-list", text, nil
	}
	return "", text, nil
}

// markedFormat returns the format that begins on this line, if any does.
func markedFormat(text string, number int, line string) string {
	switch {
	case matrixMarketStart.MatchString(line):
		return "matrix-market"
	case konectStart.MatchString(line):
		return "konect"
	case dimacsStart.MatchString(line):
		return "dimacs"
	case xmlStart.MatchString(line):
		return "graphml" // The root element has the last word.
	case pajekStart.MatchString(line):
		return "pajek"
	case strings.HasPrefix(line, ">>") && graph6Start.MatchString(line):
		return "graph6"
	case opens(gmlStart, text, number, line, "graph", "creator", "version"):
		return "gml"
	case opens(dotStart, text, number, line, "graph", "digraph", "strict", "/*"):
		return "dot"
	}
	return ""
}

// isLGL tells LGL from graph6 under a comment of one word.
func isLGL(text string) bool {
	return fitsLGL(text) != unfit && strings.Count(text, "#") > 1
}

// isLiteral tells JSON and printed lists from an edge list whose nodes are
// tuples, which has two of them on each line and no comma after the last.
func isLiteral(text, first string) bool {
	if !literalStart.MatchString(first) {
		return false
	}
	for _, line := range filledLines(text) {
		if isComment(line) {
			continue
		}
		s := scanner{text: strings.Replace(line, "),(", ") (", 1), separator: spaces}
		s.text = strings.Replace(s.text, "), (", ") (", 1)
		r, err := s.row()
		return err != nil || len(r.fields) < 2 || line[0] != '(' && line[0] != '[' || !isGroup(r.fields[0]) ||
			strings.HasSuffix(line, ",") || strings.HasPrefix(r.field(2), "(") || strings.HasSuffix(r.fields[1], ",")
	}
	return false
}

// isGroup reports whether a field is in brackets that hold no others.
func isGroup(field string) bool {
	return strings.IndexAny(field, ")]") == len(field)-1 && !strings.ContainsAny(field[1:], "([")
}

func literalFormat(first string) string {
	if first[0] == '{' && !strings.Contains(first, "'") || first[0] == '[' && !strings.ContainsAny(first, "('") {
		return "json"
	}
	return "python"
}

// opens reports whether a graph begins on this line, with one of the words. Its
// opening bracket may come some lines later.
func opens(start *regexp.Regexp, text string, number int, line string, words ...string) bool {
	if !startsWith(words...)(strings.ToLower(line)) {
		return false
	}
	rest := blankLines(text, number-1)[number-1:]
	return start.MatchString(rest[:min(len(rest), 1<<16)])
}
