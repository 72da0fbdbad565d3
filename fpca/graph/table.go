package graph

import (
	"slices"
	"strings"
)

// A fitness says how well the whole shape of a file fits a format.
type fitness int

const (
	unfit     fitness = iota
	plausible         // It fits, as a file in another format might by chance.
	certain           // It fits in ways that chance does not explain.
)

// A reading is a format that has no mark of its own, with the file's fit to it.
type reading struct {
	format string
	fit    fitness
	read   func() error
}

// readUnmarked reads rows of names or numbers. They are an edge list only if no
// other format fits them, and another format only if that alone is certain.
func readUnmarked(b *builder, text string) error {
	if len(b.options.Columns) > 0 {
		return readEdgeList(b, text)
	}
	byLines := []reading{
		{"metis", fitsMETIS(text), func() error { return readMETIS(b, text) }},
		{"lgl", fitsLGL(text), func() error { return readLGL(b, text) }},
	}
	if only, ok := onlyCertain(byLines); ok && b.options.Header == "" {
		b.report.Format = only.format
		return only.read()
	}
	l, err := scanEdgeList(b, text)
	if err != nil {
		return err
	}
	readings := l.readings()
	if only, ok := onlyCertain(readings); ok && byLines[0].fit != certain {
		return only.read()
	}
	if b.options.Header != "" { // It speaks of an edge list, whatever else may fit.
		byLines = slices.DeleteFunc(byLines, func(r reading) bool { return r.fit == plausible })
	}
	if err := checkNoneFits(l.rows[0], append(byLines, readings...)); err != nil {
		return err
	}
	l.guessed = true
	return l.readEdges(text)
}

// readings lists the formats that are tables like an edge list.
func (l *edgeList) readings() []reading {
	return []reading{
		{"adjacency-matrix", l.fitsMatrix(), l.readMatrix},
		{"adjacency-list", l.fitsAdjacencyList(), l.readAdjacencyList},
		{"multiline-adjacency-list", l.fitsMultiline(), l.readMultiline},
		{"neighbour-table", l.fitsNeighborTable(), l.readNeighborTable},
		{"sif", l.fitsSIF(), l.readSIF},
	}
}

func onlyCertain(readings []reading) (reading, bool) {
	readings = slices.DeleteFunc(slices.Clone(readings), func(r reading) bool { return r.fit != certain })
	if len(readings) != 1 {
		return reading{}, false
	}
	return readings[0], true
}

// checkNoneFits refuses rows, from first on, that fit another format than an edge list.
func checkNoneFits(first row, readings []reading) error {
	var candidates []string
	for _, r := range readings {
		if r.fit != unfit {
			candidates = append(candidates, r.format)
		}
	}
	if candidates == nil {
		return nil
	}
	return errorAt(first.line, "the rows from %s on fit the formats %s and edge-list: set %s to the one that is meant, and %s if a title stands above them",
		first, strings.Join(candidates, ", "), formatOption, skipOption)
}

// fromTable makes a reader of a format that is a table.
func fromTable(read func(*edgeList) error) func(*builder, string) error {
	return func(b *builder, text string) error {
		l, err := scanEdgeList(b, text)
		if err != nil {
			return err
		}
		return read(l)
	}
}

func (l *edgeList) widest() int {
	widest := 0
	for _, r := range l.rows {
		widest = max(widest, len(r.fields))
	}
	return widest
}
