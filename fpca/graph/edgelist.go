package graph

import (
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
	b.report.Format = "edge-list"
	if l.separator == "\t" {
		b.report.Format = "tsv"
	} else if l.separator == "," || l.separator == ";" {
		b.report.Format = "csv"
	}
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

// floatSpelling matches 7.0 as pandas writes it and 7.00e+00 as NumPy does,
// but not 7.000, which may be seven thousand.
var floatSpelling = regexp.MustCompile(`^-?\d+\.(00?|0{4,}|\d{6,}e\+\d\d)$`)

// wholeNumber spells a whole number plainly, and leaves other names alone.
func wholeNumber(name string) string {
	if strings.Contains(name, ".") && floatSpelling.MatchString(name) {
		if v, err := strconv.ParseFloat(name, 64); err == nil && v == float64(int64(v)) && max(v, -v) < 1<<53 {
			return strconv.FormatInt(int64(v), 10)
		}
	}
	return name
}

func (l *edgeList) addRows() error {
	l.rows = slices.DeleteFunc(l.rows, func(r row) bool {
		repeated := slices.Equal(r.fields, l.header.fields) && !isNumber(r.fields[0])
		if repeated {
			l.note(r.line, 1, "repeats of the header skipped")
		}
		return repeated
	})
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

// checkOddRows refuses the rows that were read in one way and may mean another.
func (l *edgeList) checkOddRows() error {
	var words []row
	for i, r := range l.rows {
		from, to := l.ends(r)
		if l.isWordy(r) {
			words = append(words, r)
		}
		if to != "" {
			continue
		}
		if i == len(l.rows)-1 && l.unended && len(l.edges) > 0 {
			return errorAt(r.line, "the file ends after %s, in the middle of an edge: end the line if that is a node on its own, or else %s", r, cutShort)
		}
		if len(l.options.Columns) == 0 && l.options.Separator == "" && l.looksLikeEdge(from) {
			return errorAt(r.line, "%s looks like an edge with another separator than %q: use one throughout, or set %s if it is a node", r, l.separator, separatorOption)
		}
	}
	if len(words) > 0 && len(words) <= len(l.rows)/5 && len(l.options.Columns) == 0 && l.options.Header != "no" {
		return errorAt(words[0].line, "%s has a word where the other rows have numbers: put # before it, or set %s to 1,2 if it names a node", words[0], columnsOption)
	}
	for _, r := range l.comments {
		if _, known := l.index[r.fields[0]]; known {
			return errorAt(r.line, "%s may be a comment or an edge of that node: put the name in quotes, or remove the line", r)
		}
	}
	return nil
}

// looksLikeEdge reports whether a name is two nodes with a separator between them.
func (l *edgeList) looksLikeEdge(name string) bool {
	parts := strings.FieldsFunc(name, func(r rune) bool { return strings.ContainsRune(" \t;,|", r) })
	return len(parts) >= 2 && !slices.ContainsFunc(parts[:2], func(part string) bool {
		_, known := l.index[part]
		return !known && !isNumber(part)
	})
}

// checkNotAdjacency refuses a table whose further columns may be neighbours,
// which would be dropped as weights.
func (l *edgeList) checkNotAdjacency() error {
	wide := slices.IndexFunc(l.rows, func(r row) bool { return len(r.fields) > 2 })
	if wide < 0 || len(l.options.Columns) > 0 {
		return nil
	}
	if l.isMatrix() {
		return errorAt(l.rows[0].line, "this looks like an adjacency matrix: export it as an edge list or as Matrix Market, or set %s", columnsOption)
	}
	if l.header.fields != nil {
		return nil
	}
	listed := map[string]row{}
	for _, r := range l.rows {
		name := strings.TrimSuffix(r.fields[0], ":")
		if _, twice := listed[name]; twice {
			return nil
		}
		listed[name] = r
	}
	ragged, mutual, known := false, true, true
	for name, r := range listed {
		ragged = ragged || len(r.fields) != len(l.rows[wide].fields)
		for _, neighbor := range r.fields[1:] {
			other, ok := listed[neighbor]
			_, err := strconv.Atoi(neighbor)
			known = known && (ok || err == nil)
			mutual = mutual && ok && slices.Contains(other.fields[1:min(len(other.fields), MaxNameBytes)], name)
		}
	}
	if mutual || ragged && known {
		return errorAt(l.rows[wide].line, "%s may be an edge with weights or a node with its neighbours: set %s to 1,2, or %s to adjacency-list", l.rows[wide], columnsOption, formatOption)
	}
	return nil
}

// isMatrix reports whether the rows are a square of zeros and ones, labelled or not.
func (l *edgeList) isMatrix() bool {
	n := len(l.rows)
	return n > 2 && !slices.ContainsFunc(l.rows, func(r row) bool {
		return len(r.fields) != n && len(r.fields) != n+1 || slices.ContainsFunc(r.fields[len(r.fields)-n:], func(field string) bool {
			return wholeNumber(field) != "0" && wholeNumber(field) != "1"
		})
	})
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
