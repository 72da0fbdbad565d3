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
	separator   string
	rows        []row
	comments    []row // those that may be edges of a node such as #go
	header      row
	lastComment row // above the rows
	nodeRows    int // above a bare #, which ends the nodes in the Trivial Graph Format
	columns     [2]int
	edgeCount   tally // as a comment or the first row declares it
	nodeCount   int
	unended     bool // whether the last row lacks a line end

	guessed    bool      // whether neither the user nor the file says that these are edges
	byNetworkX bool      // whether it has the comment above NetworkX's adjacency lists
	prefixes   [2]string // of the names in each column
}

func readEdgeList(b *builder, text string) error {
	return fromTable(func(l *edgeList) error { return l.readEdges(text) })(b, text)
}

func (l *edgeList) readEdges(text string) error {
	rows := len(l.rows)
	if nodes := l.rows[:l.nodeRows]; l.guessed && len(nodes) > 1 && len(nodes) < rows && len(nodes[0].fields) > 1 && (countRows(nodes, 0, 0) || countRows(nodes, 0, 1)) {
		last := nodes[len(nodes)-1].line
		return errorAt(last, "the rows up to here may list nodes, as in the Trivial Graph Format: set %s to %d, or %s to edge-list if they are edges", skipOption, last, formatOption)
	}
	if err := l.findLayout(); err != nil {
		return err
	}
	l.dropSummaries()
	if _, known := endColumns(l.header); l.guessed && !known && len(l.rows) > 0 && len(l.rows) < rows {
		if err := checkNoneFits(l.rows[0], l.readings()); err != nil {
			return err
		}
	}
	if l.guessed {
		if err := l.checkShape(); err != nil {
			return err
		}
	}
	if err := l.addRows(); err != nil {
		return err
	}
	if err := l.checkOddRows(); err != nil {
		return err
	}
	if err := l.edgeCount.checkEdges(l.builder, text); err != nil {
		return err
	}
	return l.addUnmentionedNodes()
}

var (
	// declaredSize is the comment with which the SNAP collection's files begin.
	declaredSize = regexp.MustCompile(`(?i)^#\s*nodes:\s*(\d{1,9})\s+edges:\s*(\d{1,9})$`)
	// matrixSize is what Network Repository keeps of Matrix Market's header.
	matrixSize   = regexp.MustCompile(`^%\s*(\d{1,9})\s+(\d{1,9})\s+(\d{1,9})$`)
	networkXTime = regexp.MustCompile(`^# GMT \w{3} \w{3} `)
)

func scanEdgeList(b *builder, text string) (*edgeList, error) {
	l := &edgeList{builder: b, separator: separatorOf(text, b.options.Separator), columns: [2]int{0, 1}, edgeCount: tally{what: "edges"}}
	b.report.Format = cmp.Or(map[string]string{"\t": "tsv", ",": "csv", ";": "csv"}[l.separator], "edge-list")
	cells := strings.Count(text, l.separator) + 4*strings.Count(text, "\n")
	b.held += 32 * cells
	if err := checkMemory(b.held); err != nil {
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
		return nil, input.Errorf("the file holds only comments: give a graph as %s", commonFormats)
	}
	return l, nil
}

func (l *edgeList) addComment(number int, line string) {
	l.note(number, 1, commentLines)
	if m := declaredSize.FindStringSubmatch(line); m != nil {
		sizes, _ := wholeNumbers(m[1:]) // The pattern admits only digits.
		l.nodeCount, l.edgeCount.declared, l.edgeCount.line = sizes[0], sizes[1], number
	}
	if m := matrixSize.FindStringSubmatch(line); m != nil && m[1] == m[2] && len(l.rows) == 0 {
		sizes, _ := wholeNumbers(m[2:])
		l.nodeCount, l.edgeCount.declared, l.edgeCount.line = sizes[0], sizes[1], number
	}
	l.byNetworkX = l.byNetworkX || networkXTime.MatchString(line)
	if len(l.rows) == 0 {
		l.lastComment = row{number, strings.FieldsFunc(line[:min(len(line), MaxNameBytes)], func(r rune) bool { return strings.ContainsRune("#% \t,;", r) }), 0}
	} else if line == "#" && l.nodeRows == 0 {
		l.nodeRows = len(l.rows)
	}
	s := scanner{text: line, separator: l.separator}
	if r, err := s.row(); err == nil && len(r.fields) > 1 && len(r.fields[0]) > 1 {
		l.comments = append(l.comments, row{line: number, fields: r.fields})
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

// dropSummaries drops repeats of the header, and a last row of totals.
func (l *edgeList) dropSummaries() {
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
}

func (l *edgeList) addRows() error {
	weights := l.weightColumn()
	for _, r := range l.rows {
		from, to := l.ends(r)
		var err error
		switch {
		case from == "":
			err = errorAt(r.line, "%s has no node in column %d or %d: correct the row, or set %s", r, l.columns[0]+1, l.columns[1]+1, columnsOption)
		case to == "":
			side := 0
			if r.field(l.columns[0]) == "" {
				side = 1
			}
			_, err = l.named(r.line, l.prefixes[side]+from)
		default:
			if l.edgeCount.found++; len(r.fields) > 2 {
				l.noteWeight(r.line, r.field(weights))
			}
			err = l.link(r.line, l.named, l.prefixes[0]+from, l.prefixes[1]+to)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// weightColumn returns the column of that name, or else the one after the edges.
func (l *edgeList) weightColumn() int {
	if i := slices.IndexFunc(l.header.fields, func(field string) bool { return headerWord(field) == "weight" }); i >= 0 {
		return i
	}
	return max(l.columns[0], l.columns[1]) + 1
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
