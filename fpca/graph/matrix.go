package graph

import (
	"math"
	"slices"
	"strconv"
	"strings"
)

// entryValue reads an entry of a matrix. Spreadsheets leave zeros empty.
func entryValue(field string) (float64, bool) {
	switch {
	case field == "0" || field == "" || strings.EqualFold(field, "false"):
		return 0, true
	case field == "1" || strings.EqualFold(field, "true"):
		return 1, true
	}
	v, err := strconv.ParseFloat(fortranNumber.Replace(field), 64)
	return v, err == nil && !math.IsNaN(v) && !math.IsInf(v, 0)
}

// entry adds the edge that an entry of an adjacency matrix stands for, unless it is zero.
func (b *builder) entry(line int, row, column int32, field string) error {
	v, ok := entryValue(field)
	switch {
	case !ok:
		return errorAt(line, "%s is not a number: correct the entry, and write 0 where there is no edge", excerpt(field))
	case v == 0:
		return nil
	case v != 1:
		b.note(line, 1, weightsDropped)
	}
	return b.edge(line, row, column)
}

// A square is a table seen as an adjacency matrix.
type square struct {
	rows    []row
	labels  []string // above the columns, if any
	indexed bool     // whether each row begins with its label
}

func (s square) entry(i, j int) string {
	if s.indexed {
		j++
	}
	return s.rows[i].field(j)
}

// asSquare finds the labels of n rows of n entries. Labels may stand above the
// columns, before the rows, in both places or in neither.
func (l *edgeList) asSquare() (square, bool) {
	first, rest := l.rows[0], l.rows[1:]
	var s square
	n, width := len(l.rows), l.rows[len(l.rows)-1].width
	if !slices.ContainsFunc(rest, func(r row) bool { return len(r.fields) != width-1 }) {
		width-- // Each row ends in a separator.
	}
	labels := labelsAbove(rest, first)
	switch {
	case width == n && labels != nil:
		s = square{rest, labels, true}
	case width == n:
		s = square{rows: l.rows}
	case width == n+1:
		s = square{rows: l.rows, indexed: true}
	case width == n-1 && len(first.fields) == width && areDistinct(first.fields):
		s = square{rest, first.fields, false}
	default:
		return s, false
	}
	last := s.rows[len(s.rows)-1]
	return s, !slices.ContainsFunc(s.rows, func(r row) bool { return r.width != last.width }) && (!s.indexed || areDistinct(firstFields(s.rows)))
}

// labelsAbove returns the labels in a header if the rows begin with the same, in
// any order. R puts X or V before a column's label if that is a number.
func labelsAbove(rows []row, header row) []string {
	labels := header.fields
	if len(labels) == len(rows)+1 && !isNumber(labels[0]) { // A number in the corner is an entry.
		labels = labels[1:]
	}
	if len(labels) != len(rows) || len(rows) == 0 {
		return nil
	}
	own := firstFields(rows)
	for _, prefix := range []string{"X", "V"} {
		if slices.EqualFunc(own, labels, func(x, y string) bool { return prefix+x == y }) {
			return own
		}
	}
	if slices.Equal(slices.Sorted(slices.Values(own)), slices.Sorted(slices.Values(labels))) {
		return labels
	}
	return nil
}

func firstFields(rows []row) []string {
	fields := make([]string, len(rows))
	for i, r := range rows {
		fields[i] = r.field(0)
	}
	return fields
}

func areDistinct(names []string) bool {
	seen := map[string]bool{}
	for _, name := range names {
		if seen[name] {
			return false
		}
		seen[name] = true
	}
	return true
}

// fitsMatrix doubts only small squares, which a few weighted edges fill too.
func (l *edgeList) fitsMatrix() fitness {
	s, ok := l.asSquare()
	if !ok {
		return unfit
	}
	labelled := s.indexed && s.labels != nil
	if labelled && len(s.rows) > 2 && !isNumber(s.labels[0]) {
		return certain
	}
	n, binary, hollow, symmetric := len(s.rows), true, true, true
	for i := range n {
		for j := range n {
			v, ok := entryValue(s.entry(i, j))
			if !ok {
				return unfit
			}
			binary, hollow = binary && (v == 0 || v == 1), hollow && (i != j || v == 0)
			symmetric = symmetric && s.entry(i, j) == s.entry(j, i)
		}
	}
	switch {
	case n < 2 || n == 2 && (!labelled || !hollow || !symmetric):
		return unfit
	case !s.indexed && s.labels == nil && !binary && countRows(s.rows, 0, 0) && symmetric:
		return plausible // The first row and column may number the others.
	case binary && (hollow || symmetric || n > 3), labelled && (hollow || symmetric || n > 4), hollow && (symmetric && n > 3 || n > maxPlainColumns):
		return certain
	case binary, hollow, symmetric, n > maxPlainColumns:
		return plausible
	}
	return unfit
}

func (l *edgeList) readMatrix() error {
	l.report.Format = "adjacency-matrix"
	s, ok := l.asSquare()
	if !ok {
		return errorAt(l.rows[0].line, "these %d rows, the last of %d fields, are not a square matrix with the same labels on its rows and columns: correct them, or set %s or %s",
			len(l.rows), l.rows[len(l.rows)-1].width, skipOption, separatorOption)
	}
	own := s.labels
	if s.indexed {
		own = firstFields(s.rows)
	}
	if own == nil {
		if err := l.declare(s.rows[0].line, len(s.rows), 0); err != nil {
			return err
		}
	}
	for i, name := range own {
		if _, err := l.named(s.rows[i].line, name); err != nil {
			return err
		}
	}
	columns := make([]int32, len(s.rows))
	for j := range columns {
		if columns[j] = int32(j); s.labels != nil {
			columns[j] = l.index[s.labels[j]]
		}
	}
	for i, r := range s.rows {
		for j, column := range columns {
			if err := l.entry(r.line, int32(i), column, s.entry(i, j)); err != nil {
				return err
			}
		}
	}
	return nil
}
