package graph

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
)

// Headers as they are once headerWord has been through them.
var (
	sourceHeader = regexp.MustCompile(`^(node|vertex)?(source|subject|src|from|start|tail|origin)(node|vertex)?(id|name)?$`)
	targetHeader = regexp.MustCompile(`^(node|vertex)?(target|object|tgt|dst|dest|destination|to|end|head)(node|vertex)?(id|name)?$`)
	firstOfPair  = regexp.MustCompile(`^(\pL{2,}|v)[1aui](id|name)?$`)
	otherHeader  = regexp.MustCompile(`^(|id|index|edge|edgeid|key|no|row|unnamed0|label|type|weight|value|time|timestamp|date|year)$`)
)

// maxHeaderColumns is how many columns are searched for known headers.
const maxHeaderColumns = 256

func headerWord(field string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, field)
}

// endColumns returns the columns whose headers are known to name the ends of edges.
func endColumns(header row) (columns [2]int, ok bool) {
	header.fields = header.fields[:min(len(header.fields), maxHeaderColumns)]
	matching := func(pattern *regexp.Regexp) (found []int) {
		for i, field := range header.fields {
			if pattern.MatchString(headerWord(field)) {
				found = append(found, i)
			}
		}
		return found
	}
	// Start and end may well be times, so they come last.
	exact := func(word string) int {
		return slices.IndexFunc(header.fields, func(field string) bool { return headerWord(field) == word })
	}
	if from, to := exact("source"), exact("target"); from >= 0 && to >= 0 {
		return [2]int{from, to}, true
	}
	// Then pairs such as node1 and node2, or gene_a and gene_b.
	for _, from := range matching(firstOfPair) {
		word := headerWord(header.fields[from])
		at := firstOfPair.FindStringSubmatchIndex(word)[3]
		if to := exact(word[:at] + string(word[at]+1) + word[at+1:]); to >= 0 {
			return [2]int{from, to}, true
		}
	}
	if from, to := matching(sourceHeader), matching(targetHeader); len(from) > 0 && len(to) > 0 {
		return [2]int{from[0], to[0]}, true
	}
	return columns, false
}

// findLayout takes the titles and the header off the rows, and picks the columns.
func (l *edgeList) findLayout() error {
	if positions, ok := wholeNumbers(l.options.Columns); ok && len(positions) == 2 && slices.Min(positions) > 0 {
		l.columns = [2]int{positions[0] - 1, positions[1] - 1}
	}
	above, hasHeader, err := l.rowsAboveData()
	if err != nil {
		return err
	}
	if above > 0 && above < len(l.rows) && l.options.Header == "" && !l.isKnownHeader(l.rows[above-1]) {
		if sized, err := l.judgeSizes(l.rows[above], l.rows[above+1:]); err != nil {
			return err
		} else if sized {
			above, hasHeader = above+1, true
		}
	}
	titles := above
	if hasHeader {
		titles--
		l.header = l.rows[titles]
	}
	if titles > 0 {
		l.note(l.rows[0].line, titles, titleLines)
	}
	if l.rows = l.rows[above:]; hasHeader {
		l.readHeader()
	}
	if !hasHeader && len(l.options.Columns) == 0 && len(l.rows) > 0 {
		l.readCommentedHeader()
	}
	for side, column := range l.options.Columns {
		column = strings.TrimSpace(column)
		l.columns[side] = slices.IndexFunc(l.header.fields, func(field string) bool { return strings.EqualFold(field, column) })
		if position, err := strconv.Atoi(column); err == nil {
			l.columns[side] = position - 1
		}
		if l.columns[side] < 0 || side == 1 && l.columns[0] == l.columns[1] {
			return input.Errorf("the column %q is not one to choose: set %s to two of the headers %q, or to two positions counting from 1", column, columnsOption, l.header.fields)
		}
	}
	if len(l.options.Columns) > 0 && !slices.ContainsFunc(l.rows, func(r row) bool { _, to := l.ends(r); return to != "" }) {
		return input.Errorf("no row has both of the columns %q: correct %s or %s", l.options.Columns, columnsOption, separatorOption)
	}
	if hasHeader && l.edgeCount.line != l.header.line {
		l.remark(l.header.line, fmt.Sprintf("header row skipped; edges read from the columns %s and %s",
			excerpt(l.header.field(l.columns[0])), excerpt(l.header.field(l.columns[1]))))
	}
	return nil
}

// readCommentedHeader takes the columns from a comment such as "# time source target".
func (l *edgeList) readCommentedHeader() {
	comment := l.lastComment
	columns, ok := endColumns(comment)
	if ok && len(comment.fields) == len(l.rows[0].fields) && max(columns[0], columns[1]) > 1 {
		l.header, l.columns = comment, columns
		l.remark(comment.line, fmt.Sprintf("edges read from the columns %s and %s that this comment names", excerpt(comment.fields[columns[0]]), excerpt(comment.fields[columns[1]])))
	}
}

func (l *edgeList) readHeader() {
	if nodes, edges, ok := l.asSizes(l.header, l.rows); ok {
		l.nodeCount, l.edgeCount.declared, l.edgeCount.line = nodes, edges, l.header.line
		l.remark(l.header.line, "first row read as the size of the graph")
		return
	}
	// R leaves the column of row numbers out of the header.
	numbered := len(l.rows) > 1 && len(l.header.fields) > 1
	for i, r := range l.rows {
		numbered = numbered && len(r.fields) == len(l.header.fields)+1 && r.fields[0] == strconv.Itoa(i+1)
	}
	if numbered {
		l.header.fields = slices.Insert(l.header.fields, 0, "")
	}
	if columns, ok := endColumns(l.header); ok {
		l.columns = columns
		return
	}
	var candidates []int
	for i, field := range l.header.fields {
		if !otherHeader.MatchString(headerWord(field)) || field == "0" {
			candidates = append(candidates, i)
		}
	}
	if len(candidates) >= 2 {
		l.columns = [2]int(candidates)
	}
}

// rowsAboveData returns how many rows are titles or the header, and whether the
// last of them is a header.
func (l *edgeList) rowsAboveData() (above int, hasHeader bool, err error) {
	top := l.rows[:min(len(l.rows), maxTitleLines+1)]
	if l.options.Header == "no" {
		return 0, false, nil
	}
	if known := slices.IndexFunc(top, l.isKnownHeader); known >= 0 && !slices.ContainsFunc(top[:known], l.isNumeric) {
		return known + 1, true, nil
	}
	first := slices.IndexFunc(top, l.isNumeric)
	if first > 0 && !slices.ContainsFunc(l.rows[first:], l.isWordy) {
		// Words above nothing but numbers. Single numbers among them are nodes.
		for first > 0 && !l.isWordy(top[first-1]) {
			first--
		}
		if i := slices.IndexFunc(top[:first], l.mixesWordAndNode); i >= 0 && l.options.Header == "" {
			return 0, false, errorAt(top[i].line, "%s may be an edge or a title: set %s to no if it is an edge, or else %s", top[i], headerOption, skipOption)
		}
		if first > 0 {
			last := top[first-1]
			return first, len(last.fields) > 1 && len(last.fields) <= len(top[first].fields), nil
		}
	}
	if l.options.Header == "yes" {
		return 1, true, nil
	}
	return l.judgeFirstRow()
}

func (l *edgeList) hasKnownHeader() bool {
	return l.options.Header == "yes" || slices.ContainsFunc(l.rows[:min(len(l.rows), maxTitleLines+1)], l.isKnownHeader)
}

// isKnownHeader reports whether a row has the usual headers or those asked for,
// and they are not nodes as well.
func (l *edgeList) isKnownHeader(r row) bool {
	if asked := l.options.Columns; len(asked) > 0 && !isNumber(asked[0]) {
		return slices.ContainsFunc(r.fields, func(field string) bool { return strings.EqualFold(field, asked[0]) })
	}
	if len(r.fields) > 2 && r.fields[0] == "" && r.fields[1] != "" && len(l.options.Columns) == 0 {
		return true // pandas and R give the column of row names no header
	}
	columns, ok := endColumns(r)
	if !ok {
		return false
	}
	from, to := r.fields[columns[0]], r.fields[columns[1]]
	return headerWord(from) == "source" && headerWord(to) == "target" && r.line == l.rows[0].line ||
		!l.appearsOutside(r, from) && !l.appearsOutside(r, to) && !l.sharesStem(r, from, columns[0])
}

// sharesStem reports whether the name is one of a series, as node1 is above node3.
func (l *edgeList) sharesStem(r row, name string, column int) bool {
	stem := name[:len(name)-1]
	return slices.ContainsFunc(l.rows, func(o row) bool {
		return o.line > r.line && o.field(column) != name && strings.HasPrefix(o.field(column), stem)
	})
}

func (l *edgeList) isNumeric(r row) bool {
	from, to := l.ends(r)
	return isNumber(from) && isNumber(to)
}

// isWordy reports whether a row has something other than a number for a node.
func (l *edgeList) isWordy(r row) bool {
	from, to := l.ends(r)
	return !isNumber(from) || to != "" && !isNumber(to)
}

// mixesWordAndNode reports whether a row such as "hub 7" joins a word to a numbered node.
func (l *edgeList) mixesWordAndNode(r row) bool {
	from, to := l.ends(r)
	return l.isWordy(r) && len(r.fields) <= len(l.rows[len(l.rows)-1].fields) && slices.ContainsFunc(l.rows, func(o row) bool {
		return l.isNumeric(o) && (slices.Contains(o.fields, from) || slices.Contains(o.fields, to))
	})
}

// recurs reports whether a row has a word for a node that a different row has too.
func (l *edgeList) recurs(r row) bool {
	from, to := l.ends(r)
	return l.appearsOutside(r, from) || l.appearsOutside(r, to)
}

func (l *edgeList) appearsOutside(r row, word string) bool {
	return word != "" && !isNumber(word) && slices.ContainsFunc(l.rows, func(o row) bool {
		return (o.field(l.columns[0]) == word || o.field(l.columns[1]) == word) && !slices.Equal(o.fields, r.fields)
	})
}

// judgeFirstRow decides about a first row that nothing marks as a header.
func (l *edgeList) judgeFirstRow() (above int, hasHeader bool, err error) {
	first, rest := l.rows[0], l.rows[1:]
	next := slices.IndexFunc(rest, func(r row) bool { return len(r.fields) > 1 })
	if next < 0 {
		return 0, false, nil
	}
	if !l.isWordy(first) {
		isHeader, err := l.judgeNumbers(first, rest)
		if isHeader {
			return 1, true, nil
		}
		return 0, false, err
	}
	for i := 2; i < min(len(first.fields), len(rest[next].fields)); i++ {
		if isNumber(rest[next].fields[i]) && isNumber(first.fields[i]) {
			return 0, false, nil
		}
		if isNumber(rest[next].fields[i]) && first.fields[i] != "" && !l.recurs(first) {
			return 1, true, nil // a word above a column of numbers
		}
	}
	if l.recurs(first) {
		return 0, false, nil
	}
	return 0, false, errorAt(first.line, "%s may be data, a header or a title, since no other row has these names: set %s to no if it is data, to yes if it is a header, or %s", first, headerOption, skipOption)
}

// judgeNumbers reports whether a first row of numbers is a header or the size of the graph.
func (l *edgeList) judgeNumbers(first row, rest []row) (isHeader bool, err error) {
	from, to := l.ends(first)
	appears := func(name string) bool {
		return slices.ContainsFunc(rest, func(r row) bool { x, y := l.ends(r); return x == name || y == name })
	}
	// pandas calls the columns 0, 1, … unless they have names.
	numbersColumns := len(first.fields) > 1 && slices.Equal(first.fields, []string{"0", "1", "2", "3", "4"}[:min(len(first.fields), maxPlainColumns)])
	aboveNames := len(first.fields) > 1 && !slices.ContainsFunc(rest, l.isNumeric) && !appears(from) && !appears(to)
	switch {
	case aboveNames && (numbersColumns || first.fields[1] == strconv.Itoa(len(rest))):
		return true, nil
	case aboveNames:
		return false, errorAt(first.line, "%s may be data, a header or the size of the graph, since the other rows have names: set %s to no if it is data, and to yes if not", first, headerOption)
	case numbersColumns && l.separator == "," && l.isOutOfPlace(rest):
		return false, errorAt(first.line, "%s may be an edge or pandas' names of the columns, since it is unlike the other rows: set %s to no if it is an edge, and to yes if not", first, headerOption)
	case numbersColumns && l.separator == ",":
		l.remark(first.line, "first row read as an edge; if it holds pandas' names of the columns, set "+headerOption+" to yes")
	}
	return l.judgeSizes(first, rest)
}

// isOutOfPlace reports whether an edge from 0 to 1 would stand out above the
// rows: by adding node 0 to a graph with cycles, by spoiling a regular graph,
// or by a weight of 2 above decimals.
func (l *edgeList) isOutOfPlace(rows []row) bool {
	degrees, decimals := map[string]int{}, true
	for _, r := range rows {
		from, to := l.ends(r)
		if from == "0" && to == "1" || from == "1" && to == "0" {
			return false // One more changes nothing.
		}
		degrees[from]++
		degrees[to]++
		decimals = decimals && strings.Contains(r.field(2), ".")
	}
	if degrees["0"] == 0 && (degrees["1"] == 0 || len(degrees) <= len(rows)) || decimals && len(l.rows[0].fields) > 2 {
		return true
	}
	values := slices.Collect(maps.Values(degrees))
	return degrees["0"] > 1 && slices.Min(values) == slices.Max(values)
}

// judgeSizes reports whether a row is the size of the graph below it, and
// refuses one that may be that or an edge.
func (l *edgeList) judgeSizes(first row, rest []row) (bool, error) {
	next := slices.IndexFunc(rest, func(r row) bool { return len(r.fields) > 1 })
	if next < 0 || l.isWordy(first) {
		return false, nil
	}
	nodes, edges, ok := l.asSizes(first, rest)
	standsOut := len(first.fields) != len(rest[next].fields)
	if ok && edges == len(rest) && (edges > nodes || standsOut && len(first.fields) > 1) {
		return true, nil
	}
	// As a node, the number of edges would stand far from the rest.
	doubtful := ok && (edges == len(rest) || 2*edges == len(rest) && edges > 2 || standsOut || edges > nodes+1 && 2*len(rest) >= nodes)
	// Two numbers may also be N and the degree, or stand above a line for each node.
	doubtful = doubtful || ok && len(first.fields) == 2 && (nodes*edges == 2*len(rest) && edges > 2 || nodes == len(rest) && len(rest[0].fields) == 1)
	if len(first.fields) == 2 && first.fields[0] == strconv.Itoa(len(rest)) {
		nodes, edges, ok = l.asSizes(row{fields: []string{first.fields[1], first.fields[0]}}, rest)
		doubtful = doubtful || ok && (edges > nodes+1 || edges == nodes-1 && edges > 3)
	}
	if doubtful {
		return false, errorAt(first.line, "%s may be data or the size of the graph: set %s to no if it is data, and to yes if edges follow it, or %s to metis if neighbours do", first, headerOption, formatOption)
	}
	return false, nil
}

// asSizes reads a row as "NODES", "NODES NODES EDGES" or "NODES EDGES …", if the
// rows below fit that many nodes.
func (l *edgeList) asSizes(r row, below []row) (nodes, edges int, ok bool) {
	sizes, ok := wholeNumbers(r.fields[:min(len(r.fields), 2)])
	if !ok || len(sizes) == 0 || sizes[0] == 0 {
		return 0, 0, false
	}
	if nodes = sizes[0]; len(sizes) > 1 {
		edges = sizes[1]
	}
	if entries, err := strconv.Atoi(r.field(2)); err == nil && nodes == edges && entries > 1 {
		edges = entries
	}
	for _, o := range below {
		for _, field := range o.fields[:min(2, len(o.fields))] {
			if i, err := strconv.Atoi(field); err != nil || i < 0 || i > nodes {
				return 0, 0, false
			}
		}
	}
	return nodes, edges, true
}
