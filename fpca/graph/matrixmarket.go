package graph

import (
	"slices"
	"strconv"
	"strings"
)

// A matrix is a Matrix Market file being read. Each entry that is not zero is an edge.
type matrix struct {
	dense    bool
	values   int // numbers in an entry: 0 for a pattern, 2 if complex
	symmetry string
	entries  tally
	row, col int32 // of the next entry of a dense matrix
}

func readMatrixMarket(b *builder, text string) error {
	var m *matrix
	sizeComment, sizeLine := "", 0 // Some public files comment the size out.
	for number, line := range filledLines(text) {
		var err error
		switch {
		case m == nil && matrixMarketStart.MatchString(line):
			m, err = readBanner(number, line)
		case isComment(line):
			b.note(number, 1, commentLines)
			if matrixSize.MatchString(line) {
				sizeComment, sizeLine = line[1:], number
			}
		case m == nil:
			err = errorAt(number, "%s comes before the %%%%MatrixMarket line: add that line above it", excerpt(line))
		case m.entries.line == 0 && sizeLine != 0 && !m.dense && !isSizeLine(text, number, line):
			b.remark(sizeLine, "comment read as the size of the matrix")
			if err = m.readSize(b, sizeLine, sizeComment); err == nil {
				err = m.readEntry(b, number, line)
			}
		case m.entries.line == 0:
			err = m.readSize(b, number, line)
		default:
			err = m.readEntry(b, number, line)
		}
		if err != nil {
			return err
		}
	}
	if m == nil || m.entries.line == 0 {
		return errorAt(lineAt(text, len(text)), "the size of the matrix is missing: %s", cutShort)
	}
	return m.entries.checkComplete(text)
}

// isSizeLine reports whether a line gives a square size and counts the entries below it.
func isSizeLine(text string, number int, line string) bool {
	sizes, ok := wholeNumbers(strings.Fields(line))
	if !ok || len(sizes) != 3 || sizes[0] != sizes[1] {
		return false
	}
	for below, entry := range filledLines(text) {
		if below > number && !isComment(entry) {
			sizes[2]--
		}
	}
	return sizes[2] == 0
}

func readBanner(number int, line string) (*matrix, error) {
	words := strings.Fields(strings.ToLower(strings.TrimLeft(line, "% ")))
	if len(words) >= 5 && words[1] == "matrix" {
		values, known := map[string]int{"pattern": 0, "integer": 1, "unsigned-integer": 1, "real": 1, "double": 1, "complex": 2}[words[3]]
		m := &matrix{dense: words[2] == "array", values: values, symmetry: words[4], entries: tally{what: "entries"}}
		if known && (words[2] == "coordinate" || m.dense && values > 0) &&
			slices.Contains([]string{"general", "symmetric", "skew-symmetric", "hermitian"}, m.symmetry) {
			return m, nil
		}
	}
	return nil, errorAt(number, `%s is not a known kind of matrix: write, say, "%%%%MatrixMarket matrix coordinate pattern symmetric"`, excerpt(line))
}

func (m *matrix) readSize(b *builder, number int, line string) error {
	sizes, ok := wholeNumbers(strings.Fields(line))
	if !ok || len(sizes) < 2 || !m.dense && len(sizes) < 3 {
		return errorAt(number, "%s is not the size of the matrix: give its rows, columns and entries", excerpt(line))
	}
	n := sizes[0]
	if sizes[1] != n {
		return errorAt(number, "the matrix has %d rows and %d columns: give a square adjacency matrix", n, sizes[1])
	}
	m.entries.line, m.row = number, m.firstRow()
	switch {
	case !m.dense:
		m.entries.declared = sizes[2]
	case m.symmetry == "general":
		m.entries.declared = n * n
	case m.symmetry == "skew-symmetric":
		m.entries.declared = n * (n - 1) / 2
	default:
		m.entries.declared = n * (n + 1) / 2
	}
	return b.declare(number, n, 1)
}

// firstRow returns where the stored part of a dense column begins.
func (m *matrix) firstRow() int32 {
	switch m.symmetry {
	case "general":
		return 0
	case "skew-symmetric":
		return m.col + 1
	}
	return m.col
}

func (m *matrix) readEntry(b *builder, number int, line string) error {
	if m.entries.found++; m.entries.found > m.entries.declared {
		return errorAt(number, "there are more entries than the %d that line %d declares: correct that line", m.entries.declared, m.entries.line)
	}
	fields, indices := strings.Fields(line), 2
	if m.dense {
		indices = 0
	}
	if len(fields) < indices+m.values {
		return errorAt(number, "%s has %d of the %d numbers of an entry: %s", excerpt(line), len(fields), indices+m.values, cutShort)
	}
	isEdge, weighted := m.values == 0, len(fields) > indices+m.values
	for _, field := range fields[indices:][:m.values] {
		v, err := strconv.ParseFloat(fortranNumber.Replace(field), 64)
		if err != nil {
			return errorAt(number, "%s is not a number: correct the entry", excerpt(field))
		}
		isEdge, weighted = isEdge || v != 0, weighted || v != 0 && v != 1
	}
	if weighted {
		b.note(number, 1, weightsDropped)
	}
	row, col := m.row, m.col
	if m.row++; int(m.row) == b.nodes {
		m.col++
		m.row = m.firstRow()
	}
	switch {
	case isEdge && m.dense:
		return b.edge(number, row, col)
	case isEdge:
		return b.link(number, b.numbered, fields[0], fields[1])
	case !m.dense:
		b.note(number, 1, "entries equal to zero dropped")
	}
	return nil
}

// fortranNumber mends 1D0 and 0,5: only whether a value is zero matters.
var fortranNumber = strings.NewReplacer("D", "e", "d", "e", ",", ".")
