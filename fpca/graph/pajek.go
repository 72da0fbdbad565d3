package graph

import (
	"strings"
)

// pajek is the state of reading a Pajek network, or a project that holds some.
type pajek struct {
	declaredNodes
	starts    []int  // the lines on which the networks begin
	section   string // as in *Edges, in lower case; empty while lines are passed over
	inNetwork bool   // as opposed to a partition or a vector, which have *Vertices too
	hasEdges  bool
	firstMode int // in a two-mode network, the nodes of the first
	entries   tally
}

func readPajek(b *builder, text string) error {
	f := pajek{declaredNodes: declaredNodes{builder: b}, inNetwork: true}
	for number, line := range filledLines(text) {
		var err error
		switch {
		case isComment(line):
			b.note(number, 1, commentLines)
		case line[0] == '*':
			if err = f.entries.checkCompleteAt(number); err == nil {
				err = f.begin(number, line)
			}
		case f.section != "":
			err = f.readLine(number, line)
		case len(f.starts) == 0 && f.inNetwork:
			err = errorAt(number, "%s comes before the line *Vertices: add that line above it", excerpt(line))
		}
		if err != nil {
			return err
		}
	}
	if _, err := b.pick(f.starts); err != nil {
		return err
	}
	if !f.hasEdges {
		return errorAt(lineAt(text, len(text)), "there is no line *Edges or *Arcs: add one, or else %s", cutShort)
	}
	f.useLabels("label")
	return f.entries.checkComplete(text)
}

func (f *pajek) begin(number int, line string) error {
	fields := append(strings.Fields(strings.ToLower(line[1:min(len(line), MaxNameBytes)])), "")
	section, _, _ := strings.Cut(fields[0], ":")
	f.section = ""
	if section == "vertices" && f.inNetwork {
		f.starts = append(f.starts, number)
	}
	switch section {
	case "network":
		f.inNetwork = true
	case "partition", "vector", "permutation", "cluster", "hierarchy":
		f.inNetwork = false
		f.note(number, 1, "partitions and vectors skipped")
	case "vertices", "edges", "arcs", "edgeslist", "arcslist", "matrix":
		if f.inNetwork && len(f.starts) == max(f.options.Number, 1) {
			f.section = section
		}
	default:
		return errorAt(number, "%s is not a section of a Pajek network: remove it", excerpt(line))
	}
	switch f.section {
	case "":
		return nil
	case "vertices":
		sizes, ok := wholeNumbers(fields[1:min(3, len(fields)-1)])
		if !ok || len(sizes) == 0 || len(sizes) == 2 && sizes[1] > sizes[0] {
			return errorAt(number, `%s does not read "*Vertices NODES": correct it`, excerpt(line))
		}
		f.firstMode = append(sizes, 0)[1]
		return f.declare(number, sizes[0], 1)
	case "matrix":
		f.entries = tally{what: "entries", line: number, declared: f.nodes * f.nodes}
		if f.firstMode > 0 {
			f.entries.declared = f.firstMode * (f.nodes - f.firstMode)
		}
	}
	f.hasEdges = true
	return nil
}

func (f *pajek) readLine(number int, line string) error {
	if f.section == "matrix" {
		return f.readEntries(number, line)
	}
	first, rest := cutWord(line)
	from, err := f.numbered(number, first)
	if err != nil {
		return err
	}
	if f.section == "vertices" {
		label, _ := cutWord(rest)
		f.label(from, label)
		return nil
	}
	if isList := strings.HasSuffix(f.section, "list"); isList {
		for neighbor := range strings.FieldsSeq(rest) {
			if err := f.readEdge(number, from, strings.TrimPrefix(neighbor, "-")); err != nil {
				return err
			}
		}
		return nil
	}
	second, rest := cutWord(rest)
	if second == "" {
		return errorAt(number, "%s lacks an end of the edge: %s", excerpt(line), cutShort)
	}
	if weight, _ := cutWord(rest); weight != "" && wholeNumber(weight) != "1" {
		f.noteWeight(number, weight)
	}
	return f.readEdge(number, from, second)
}

func (f *pajek) readEdge(number int, from int32, neighbor string) error {
	to, err := f.numbered(number, neighbor)
	if err != nil {
		return err
	}
	if strings.HasPrefix(f.section, "arcs") {
		f.note(number, 1, directionsLost)
	}
	return f.edge(number, from, to)
}

// readEntries reads a matrix row by row. That of a two-mode network has a row
// for each node of the first mode, and a column for each of the second.
func (f *pajek) readEntries(number int, line string) error {
	columns := f.nodes - f.firstMode
	for field := range strings.FieldsSeq(line) {
		k := f.entries.found
		if f.entries.found++; k == f.entries.declared {
			return errorAt(number, "the matrix has more than its %d entries: correct it, or the line *Vertices", k)
		}
		if err := f.entry(number, int32(k/columns), int32(f.firstMode+k%columns), field); err != nil {
			return err
		}
	}
	return nil
}

// cutWord returns the first word or quoted text of a line, and what follows it.
func cutWord(line string) (word, rest string) {
	if line = strings.TrimSpace(line); strings.HasPrefix(line, `"`) {
		word, rest, _ = strings.Cut(line[1:], `"`)
		return word, rest
	}
	if end := strings.IndexAny(line, " \t"); end >= 0 {
		return line[:end], line[end:]
	}
	return line, ""
}
