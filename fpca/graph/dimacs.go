package graph

import (
	"slices"
	"strings"
)

// readDIMACS reads "p KIND NODES EDGES" and then one edge a line: "e 1 2" as in
// the colouring and clique challenges, "a 1 2 LENGTH" as in the shortest-path
// one, or a bare "1 2" as in the PACE challenges.
func readDIMACS(b *builder, text string) error {
	edges := tally{what: "edges"}
	for number, line := range filledLines(text) {
		fields := strings.Fields(line)
		kind := strings.ToLower(fields[0])
		var err error
		switch {
		case kind[0] == 'c' || isComment(line):
			b.note(number, 1, commentLines)
		case kind == "p" && edges.line == 0:
			err = readProblemLine(b, &edges, number, fields)
		case edges.line == 0:
			err = errorAt(number, `%s comes before the line "p edge NODES EDGES": add that line above it`, excerpt(line))
		case kind == "n" || kind == "v":
			b.note(number, 1, "lines of node attributes dropped")
		case kind == "d" || kind == "x":
			b.note(number, 1, "lines of the generator's parameters dropped")
		default:
			err = readDIMACSEdge(b, &edges, number, fields)
		}
		if err != nil {
			return err
		}
	}
	return edges.checkEdges(b, text)
}

func readProblemLine(b *builder, edges *tally, line int, fields []string) error {
	if len(fields) > 1 && strings.HasSuffix(strings.ToLower(fields[1]), "cnf") {
		return errorAt(line, "this is a formula, not a graph: give a file whose p line starts with \"p edge\"")
	}
	if len(fields) > 1 && slices.Contains([]string{"hs", "htd"}, fields[1]) {
		return errorAt(line, "this is a hypergraph: give a file whose edges join two nodes")
	}
	sizes, ok := wholeNumbers(fields[min(2, len(fields)):])
	if ok && len(sizes) == 3 && fields[1] == "ocr" { // PACE's two sides, numbered on from one another
		sizes = []int{sizes[0] + sizes[1], sizes[2]}
	}
	if !ok || len(sizes) != 2 {
		return errorAt(line, `%s does not read "p edge NODES EDGES": correct it`, excerpt(strings.Join(fields, " ")))
	}
	edges.line, edges.declared = line, sizes[1]
	return b.declare(line, sizes[0], 1)
}

func readDIMACSEdge(b *builder, edges *tally, line int, fields []string) error {
	ends := fields
	switch strings.ToLower(fields[0]) {
	case "a":
		b.note(line, 1, directionsLost)
		ends = fields[1:]
	case "e":
		ends = fields[1:]
	}
	if len(ends) < 2 {
		return errorAt(line, "%s lacks an end of the edge: %s", excerpt(strings.Join(fields, " ")), cutShort)
	}
	if len(ends) > 2 {
		b.noteWeight(line, ends[2])
	}
	// Files that list each edge in both directions often declare it once.
	if edges.found++; edges.found == edges.declared+1 {
		b.remark(line, "more edge lines than the p line declares, all of them read")
	}
	return b.link(line, b.numbered, ends[0], ends[1])
}

// A tally compares what a file declares with what it holds.
type tally struct {
	what            string
	line            int // of the declaration
	declared, found int
}

func (t tally) checkComplete(text string) error {
	if t.found >= t.declared {
		return nil
	}
	return t.checkCompleteAt(lineAt(text, len(strings.TrimRight(text, " \t\n"))))
}

func (t tally) checkCompleteAt(last int) error {
	if t.found >= t.declared {
		return nil
	}
	return errorAt(last, "the file ends after %d of the %d %s that line %d declares: correct that line, or else %s", t.found, t.declared, t.what, t.line, cutShort)
}

// checkEdges is checkComplete for a file that may count each edge from both of
// its ends. If it lists one in both directions, it is cut in half instead.
func (t tally) checkEdges(b *builder, text string) error {
	if t.declared != 2*t.found || t.found == 0 {
		return t.checkComplete(text)
	}
	var pairs arcs
	for _, e := range b.edges {
		pairs.add(min(e.from, e.to), max(e.from, e.to))
	}
	if slices.Sort(pairs); len(slices.Compact(pairs)) < len(pairs) {
		return t.checkComplete(text)
	}
	b.remark(t.line, "exactly twice as many edges are declared as listed, taken as each counted from both ends")
	return nil
}
