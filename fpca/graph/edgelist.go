package graph

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
)

// An edgeList is a table with an edge, or a single node, in each row.
type edgeList struct {
	*builder
	separator string
	rows      []row
	comments  []row // those that may be edges of a node such as #go
	header    row
	columns   [2]int
	edgeCount tally // as a comment or the first row declares it
	nodeCount int
	unended   bool // whether the last row lacks a line end
}

func readEdgeList(b *builder, text string) error {
	l, err := scanEdgeList(b, text)
	if err != nil {
		return err
	}
	if err := l.findLayout(); err != nil {
		return err
	}
	if err := l.checkNotAdjacency(); err != nil {
		return err
	}
	if err := l.addRows(); err != nil {
		return err
	}
	if err := l.checkOddRows(); err != nil {
		return err
	}
	if err := l.edgeCount.checkComplete(text); err != nil {
		return err
	}
	return l.addUnmentionedNodes()
}

// readAdjacencyList reads rows that hold a node and then its neighbours.
func readAdjacencyList(b *builder, text string) error {
	l, err := scanEdgeList(b, strings.ReplaceAll(text, ": ", " "))
	if err != nil {
		return err
	}
	b.report.Format = "adjacency-list"
	for _, r := range l.rows {
		if _, err := b.named(r.line, r.fields[0]); err != nil {
			return err
		}
		for _, neighbor := range r.fields[1:] {
			if err := b.link(r.line, b.named, r.fields[0], neighbor); err != nil {
				return err
			}
		}
	}
	return l.addUnmentionedNodes()
}

// declaredSize is the comment with which the SNAP collection's files begin.
var declaredSize = regexp.MustCompile(`(?i)^#\s*nodes:\s*(\d{1,9})\s+edges:\s*(\d{1,9})$`)

func scanEdgeList(b *builder, text string) (*edgeList, error) {
	l := &edgeList{builder: b, separator: separatorOf(text, b.options.Separator), edgeCount: tally{what: "edges"}}
	b.report.Format = cmp.Or(map[string]string{"\t": "tsv", ",": "csv", ";": "csv"}[l.separator], "edge-list")
	cells := strings.Count(text, l.separator) + 4*strings.Count(text, "\n")
	if err := input.Memory(32*float64(cells), "reading this file", "use a smaller graph"); err != nil {
		return nil, err
	}
	s := scanner{text: text, separator: l.separator}
	for s.text != "" {
		line := strings.TrimSpace(firstLine(s.text))
		if isComment(line) || len(l.rows) == 0 && separatorLine.MatchString(line) {
			s.line++
			_, s.text, _ = strings.Cut(s.text, "\n")
			l.addComment(s.line, line)
			continue
		}
		r, err := s.row()
		if err != nil {
			return nil, err
		}
		if len(r.fields) > 0 {
			l.rows = append(l.rows, r)
			l.unended = s.text == "" && !strings.HasSuffix(text, "\n")
		}
		if len(l.rows) > MaxFileEdges {
			return nil, tooManyEdges(r.line)
		}
	}
	if len(l.rows) == 0 {
		return nil, input.Errorf("the file holds only comments: give a graph as %s", formatNames)
	}
	return l, nil
}

func (l *edgeList) addComment(number int, line string) {
	l.note(number, 1, commentLines)
	if m := declaredSize.FindStringSubmatch(line); m != nil {
		sizes, _ := wholeNumbers(m[1:]) // The pattern admits only digits.
		l.nodeCount, l.edgeCount.declared, l.edgeCount.line = sizes[0], sizes[1], number
	}
	s := scanner{text: line, separator: l.separator}
	if r, err := s.row(); err == nil && len(r.fields) > 1 && len(r.fields[0]) > 1 {
		l.comments = append(l.comments, row{number, r.fields})
	}
}

// ends returns the names in a row. The second is empty for a single node.
func (l *edgeList) ends(r row) (from, to string) {
	from, to = wholeNumber(r.field(l.columns[0])), wholeNumber(r.field(l.columns[1]))
	if from == "" {
		return to, ""
	}
	return from, to
}

// isTotal reports whether a row sums the weights above it, as in "Total,,12".
func (l *edgeList) isTotal(r row) bool {
	from, to := l.ends(r)
	return to == "" && len(r.fields) > 2 && slices.Contains([]string{"total", "sum", "grandtotal"}, headerWord(from))
}

func (l *edgeList) addRows() error {
	l.rows = slices.DeleteFunc(l.rows, func(r row) bool {
		repeated := slices.Equal(r.fields, l.header.fields) && !isNumber(r.fields[0])
		if repeated {
			l.note(r.line, 1, "repeats of the header skipped")
		}
		return repeated
	})
	if last := len(l.rows) - 1; last > 0 && l.isTotal(l.rows[last]) {
		l.remark(l.rows[last].line, "row of totals skipped")
		l.rows = l.rows[:last]
		l.unended = false
	}
	for _, r := range l.rows {
		from, to := l.ends(r)
		var err error
		switch {
		case from == "":
			err = errorAt(r.line, "%s has no node in column %d or %d: correct the row, or set %s", r, l.columns[0]+1, l.columns[1]+1, columnsOption)
		case to == "":
			_, err = l.named(r.line, from)
		default:
			if l.edgeCount.found++; len(r.fields) > 2 {
				l.note(r.line, 1, weightsDropped)
			}
			err = l.link(r.line, l.named, from, to)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// addUnmentionedNodes makes up the number of nodes that was asked for or declared.
func (l *edgeList) addUnmentionedNodes() error {
	n := l.options.Nodes
	if n == 0 {
		if n = l.nodeCount; n <= l.nodes {
			return nil
		}
	}
	if n == l.nodes {
		return nil
	}
	first := 1
	if _, ok := l.index["0"]; ok {
		first = 0
	}
	for _, name := range l.names {
		if i, err := strconv.Atoi(name); err != nil || i < first || i >= first+n || name != strconv.Itoa(i) {
			if l.options.Nodes == 0 {
				l.note(l.edgeCount.line, n-l.nodes, "nodes declared but never named, and so left out")
				return nil
			}
			return input.Errorf("node %s is not a number from %d to %d: correct %s, or list isolated nodes on lines of their own", excerpt(name), first, first+n-1, nodesOption)
		}
	}
	if n > MaxFileNodes {
		return l.declare(l.edgeCount.line, n, first)
	}
	l.note(0, n-l.nodes, fmt.Sprintf("unmentioned numbers from %d to %d added as nodes", first, first+n-1))
	for i := range n {
		if _, err := l.named(0, strconv.Itoa(first+i)); err != nil {
			return err
		}
	}
	return nil
}
