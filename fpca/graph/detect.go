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
	dimacsStart       = regexp.MustCompile(`(?i)^p\s+[a-z]+\s+\d+\s+\d+$`)
	dimacsComment     = regexp.MustCompile(`^[cC](\s|$)`)
	dimacsEdge        = regexp.MustCompile(`^e\s+\d+\s+\d+$`)
	xmlStart          = regexp.MustCompile(`^<(\?xml|!--|!DOCTYPE|(\w+:)?(graphml|gexf))`)
	dotStart          = regexp.MustCompile(`(?is)^(\s|/\*.*?\*/|(//|#)[^\n]*\n)*(strict\s+)?(di)?graph\b\s*("(\\.|[^"\\])*"|[^\s{",;]*)(\s|/\*.*?\*/|//[^\n]*\n)*\{`)
	graph6Start       = regexp.MustCompile(`^(>>(graph6|sparse6|digraph6)<<|[:&]?[?-~]+$)`)
	pipedPair         = regexp.MustCompile(`^\w+(\|\w*)+$`)

	otherFormats = []struct {
		name  string
		start *regexp.Regexp
	}{
		{"JSON", regexp.MustCompile(`^(\{\s*("|$)|\[\s*([\[{]|$))`)},
		{"GML", regexp.MustCompile(`^graph\s*(\[|$)`)},
		{"Pajek", regexp.MustCompile(`(?i)^\*(vertices|network)\b`)},
	}
)

// detect tells the format from the first lines. It returns the text without
// any title above a format that has no place for one.
func (b *builder) detect(text string) (format, body string, err error) {
	titles, firstTitle, singleWords, edgeLines := 0, 0, 0, 0
	for number, whole := range filledLines(text) {
		line := whole[:min(len(whole), 256)]
		switch {
		case matrixMarketStart.MatchString(line):
			format = "matrix-market"
		case dimacsStart.MatchString(line):
			format = "dimacs"
		case xmlStart.MatchString(line):
			format = "graphml"
		case strings.HasPrefix(line, ">>") && graph6Start.MatchString(line):
			format = "graph6"
		case startsDOT(text, number, line):
			format = "dot"
		case isComment(line) || dimacsComment.MatchString(line):
			continue
		}
		if format != "" {
			if titles > 0 {
				b.note(firstTitle, titles, titleLines)
				text = blankLines(text, number-1)
			}
			return format, text, nil
		}
		for _, other := range otherFormats {
			if titles <= 2 && other.start.MatchString(line) && (titles == 0 || other.name != "JSON") {
				return "", "", errorAt(number, "this looks like %s, which is not read here: export the graph as %s", other.name, formatNames)
			}
		}
		if graph6Start.MatchString(line) && !isPipedPair(whole) {
			singleWords++
		} else if dimacsEdge.MatchString(line) {
			edgeLines++
		}
		if titles++; titles == 1 {
			firstTitle = number
		} else if titles > maxTitleLines {
			break
		}
	}
	switch {
	case strings.TrimSpace(text) == "":
		return "", "", input.Errorf("the file is empty: give a graph as %s", formatNames)
	case singleWords == titles && titles > 0:
		return "graph6", text, nil
	case edgeLines == titles && titles > 0:
		return "dimacs", text, nil
	}
	return "edge-list", text, nil
}

// isPipedPair tells an edge such as "a|b" from graph6, which may hold a bar too.
func isPipedPair(line string) bool {
	return pipedPair.MatchString(line) && !graph6.IsValid(graph6.Graph(line))
}

// startsDOT reports whether a DOT graph begins on this line. Its opening brace
// may come some lines later.
func startsDOT(text string, number int, line string) bool {
	lower := strings.ToLower(line)
	for _, start := range []string{"graph", "digraph", "strict", "/*"} {
		if strings.HasPrefix(lower, start) {
			rest := blankLines(text, number-1)[number-1:]
			return dotStart.MatchString(rest[:min(len(rest), 1<<16)])
		}
	}
	return false
}
