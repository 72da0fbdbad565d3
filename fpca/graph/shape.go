package graph

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// maxPlainColumns is the widest edge list that needs no header: two nodes, a
// weight, a time and a label.
const maxPlainColumns = 5

// checkShape refuses a table that does not look like edges as a whole. It runs
// unless the user has said that these columns are edges.
func (l *edgeList) checkShape() error {
	if len(l.rows) == 0 {
		return nil
	}
	checks := []func() error{l.checkSides, l.checkNoLists}
	if _, known := endColumns(l.header); !known {
		checks = append(checks, l.checkBrackets, l.checkNotMatrix, l.checkWidths, l.checkSections, l.checkSeparator, l.checkColumns, l.checkNamesRecur)
	}
	for _, check := range checks {
		if err := check(); err != nil {
			return err
		}
	}
	return nil
}

// chosenColumns spells the columns as the option takes them.
func (l *edgeList) chosenColumns() string { return spellColumns(l.columns) }

func spellColumns(columns [2]int) string {
	return strconv.Itoa(columns[0]+1) + "," + strconv.Itoa(columns[1]+1)
}

// checkNotMatrix refuses a matrix that is cut short, triangular or not square.
func (l *edgeList) checkNotMatrix() error {
	first, widest := l.rows[0], l.widest()
	if len(l.rows) > 2 && widest > 2 && len(l.rows[1].fields) > 1 && !slices.ContainsFunc(l.rows[1:max(2, len(l.rows)-1)], func(r row) bool {
		return slices.ContainsFunc(r.fields[1:min(len(r.fields), maxPlainColumns)], func(field string) bool { return !isBinary(field) })
	}) && (widest > 3 && len(l.rows) > 3 || isBinary(l.rows[len(l.rows)-1].field(1))) && (widest > maxPlainColumns || slices.ContainsFunc(l.rows, func(r row) bool { return r.field(1) != first.field(1) })) {
		return errorAt(first.line, "this looks like an adjacency matrix, but its %d rows of up to %d fields are not a square: correct it, or set %s to %s if they are edges", len(l.rows), widest, columnsOption, l.chosenColumns())
	}
	return nil
}

func isBinary(field string) bool {
	v, ok := entryValue(field)
	return ok && (v == 0 || v == 1)
}

var numberedHead = regexp.MustCompile(`^\d+ *(:|->) *\d+$`)

// checkBrackets refuses what the separator has cut in two: printed pairs, dates, and lists such as "0:1,2".
func (l *edgeList) checkBrackets() error {
	isCut := func(r row) bool {
		balance := 0
		for _, c := range r.field(l.columns[0]) {
			if unicode.Is(unicode.Ps, c) {
				balance++
			} else if unicode.Is(unicode.Pe, c) {
				balance--
			}
		}
		if len(r.fields) > 1 && isNumber(r.fields[1]) && numberedHead.MatchString(r.fields[0]) {
			return true
		}
		return balance != 0 || len(r.fields) > 2 && (l.separator == "-" || l.separator == ":") && l.options.Separator == ""
	}
	if last := l.rows[len(l.rows)-1]; isCut(last) && isCut(l.rows[len(l.rows)/2]) {
		return errorAt(last.line, "the separator %q seems to cut names in two, as in %s: set %s, or %s to python or adjacency-list and %s past any title, or %s to %s",
			l.separator, last, separatorOption, formatOption, skipOption, columnsOption, l.chosenColumns())
	}
	return nil
}

// checkWidths refuses further fields that may be further neighbours.
func (l *edgeList) checkWidths() error {
	var usual row
	for _, r := range l.rows {
		if len(r.fields) < 2 {
			continue
		}
		if usual.fields == nil {
			usual = r
		}
		wider := r
		if len(usual.fields) > len(r.fields) {
			wider = usual
		}
		numbered := l.isNumeric(r)
		mayBeNode := func(field string) bool {
			_, err := strconv.Atoi(field)
			return numbered && err == nil || !numbered && field != "" && !isNumber(field) && field[0] != '{'
		}
		further := wider.fields[min(len(r.fields), len(usual.fields)):]
		underHeader := wider.width <= len(l.header.fields) && l.header.line != l.edgeCount.line
		if !underHeader && slices.ContainsFunc(further, mayBeNode) && !strings.HasPrefix(wider.field(2), "{") {
			return errorAt(r.line, "%s has %d fields and line %d has %d, so they may be lists of neighbours, or names with spaces that need quotes: set %s to adjacency-list or metis, or %s to %s if the rest are attributes",
				r, len(r.fields), usual.line, len(usual.fields), formatOption, columnsOption, l.chosenColumns())
		}
		if len(r.fields) > maxPlainColumns && !strings.HasPrefix(r.field(2), "{") && (numbered || l.header.fields == nil) && !l.headerHasWords() {
			return errorAt(r.line, "%s has %d fields, and no header says which are the ends of an edge: set %s, as to %s, or %s to adjacency-list or adjacency-matrix",
				r, len(r.fields), columnsOption, l.chosenColumns(), formatOption)
		}
	}
	return l.checkSingles(usual.fields != nil)
}

// checkSingles refuses rows that were not cut into columns. Only WriteEdgeList's
// graph without edges is known to look so.
func (l *edgeList) checkSingles(hasEdges bool) error {
	phrases := 0
	for _, r := range l.rows {
		if len(r.fields) == 1 && strings.ContainsAny(r.fields[0], " \t") {
			phrases++
		}
	}
	if 4*phrases >= 3*len(l.rows) {
		return errorAt(l.rows[len(l.rows)-1].line, "most rows are one name with spaces in it, as %s is: set %s, or %s to edge-list if they are isolated nodes", l.rows[len(l.rows)-1], separatorOption, formatOption)
	}
	if !hasEdges && (l.header.fields != nil || !countRows(l.rows, 0, 0)) {
		return errorAt(l.rows[0].line, "no row holds two nodes: set %s or %s, or else %s to edge-list for a graph without edges", separatorOption, skipOption, formatOption)
	}
	return nil
}

func (l *edgeList) headerHasWords() bool {
	return l.header.line != l.edgeCount.line && slices.ContainsFunc(l.header.fields, func(field string) bool { return field != "" && !isNumber(field) })
}

// countRows reports whether a column numbers the rows from first on.
func countRows(rows []row, column, first int) bool {
	for i, r := range rows {
		if r.field(column) != strconv.Itoa(first+i) {
			return false
		}
	}
	return true
}

// checkSections refuses rows above or below the edges that are something else:
// sizes, a list of labelled nodes, or a mark of the end.
func (l *edgeList) checkSections() error {
	first, last := l.rows[0], l.rows[len(l.rows)-1]
	edge := slices.IndexFunc(l.rows, func(r row) bool { return len(r.fields) > 1 })
	if l.options.Header == "" && (edge == 1 || edge == 2) && isNumber(first.fields[0]) && first.fields[0] != "0" && len(last.fields) > 1 {
		if count := strconv.Itoa(len(l.rows) - edge); edge == 2 && first.fields[0] != "1" || first.fields[0] == count || l.isWordy(last) {
			return errorAt(first.line, "%s may be a node or a size of the graph: set %s to no if it is a node, or else %s to %d", first, headerOption, skipOption, l.rows[edge-1].line)
		}
	}
	if numbers := slices.IndexFunc(l.rows, l.isNumeric); numbers > 0 && numbers < len(l.rows)-1 && l.options.Header != "no" && !slices.ContainsFunc(l.rows[numbers:], l.isWordy) {
		if slices.ContainsFunc(l.rows[:numbers], l.isWordy) {
			return errorAt(l.rows[numbers].line, "numbered edges begin here, so the rows above may list nodes or be a title: set %s to %d, or %s to no if they are edges too", skipOption, l.rows[numbers].line-1, headerOption)
		}
	}
	isNegative := func(r row) bool { from, _ := l.ends(r); return strings.HasPrefix(from, "-") && isNumber(from) }
	if len(l.rows) > 1 && slices.IndexFunc(l.rows, isNegative) == len(l.rows)-1 {
		return errorAt(last.line, "%s may mark the end of the list: remove it, or set %s to %s if it is data", last, columnsOption, l.chosenColumns())
	}
	return nil
}

// shapeSample is how many rows, spread over the file, the statistics below look at.
const shapeSample = 100_000

// overlap returns the share of the names in two columns that both hold, and the
// share of the rows in which they are equal. The ends of edges have much of the
// first and little of the second.
func overlap(rows []row, columns [2]int) (shared, equal float64) {
	seen, both, same, sampled := map[string]uint8{}, 0, 0, 0
	for i := 0; i < len(rows); i += 1 + len(rows)/shapeSample {
		names := [2]string{wholeNumber(rows[i].field(columns[0])), wholeNumber(rows[i].field(columns[1]))}
		if names[0] == "" || names[1] == "" {
			continue
		}
		if sampled++; names[0] == names[1] {
			same++
		}
		for side, name := range names {
			if seen[name] == 2>>side {
				both++
			}
			seen[name] |= 1 << side
		}
	}
	return float64(both) / float64(max(len(seen), 1)), float64(same) / float64(max(sampled, 1))
}

// checkColumns refuses a table in which two other columns look more like the
// ends of edges, as they do after a time, a row number or a letter.
func (l *edgeList) checkColumns() error {
	widest := min(l.widest(), 2*maxPlainColumns)
	if widest < 3 {
		return nil
	}
	first := l.rows[0]
	if tag := first.field(l.columns[0]); !slices.ContainsFunc(l.rows, func(r row) bool { return r.field(l.columns[0]) != tag }) {
		seconds := map[string]bool{}
		for _, r := range l.rows {
			seconds[r.field(l.columns[1])] = true
		}
		if len(seconds) < len(l.rows) && isNumber(first.field(l.columns[1])) {
			return errorAt(first.line, "every row begins with %s, which may be a tag or a layer: set %s to the columns of the nodes, even if they are %s", excerpt(tag), columnsOption, l.chosenColumns())
		}
	}
	chosen, _ := overlap(l.rows, l.columns)
	needed := max(2*chosen, 0.25)
	if len(l.rows) > 4 && (countRows(l.rows, l.columns[0], 0) || countRows(l.rows, l.columns[0], 1)) {
		if needed = chosen; !l.isChainOrTree() {
			needed = min(chosen, 0.5)
		}
	}
	for second := range widest {
		for from := range second {
			other := [2]int{from, second}
			if other == l.columns || otherHeader.MatchString(headerWord(l.header.field(second))) && l.header.field(second) != "" || l.header.field(from) == "" && l.header.field(second) != "" {
				continue
			}
			// Small whole weights are some of the node numbers, but only in a small graph many of them.
			if from == l.columns[0] && len(l.rows) < 30 && isNumber(l.rows[0].field(second)) && isNumber(l.rows[0].field(l.columns[1])) {
				continue
			}
			if shared, equal := overlap(l.rows, other); shared > needed && equal < 0.1 {
				return errorAt(l.rows[0].line, "in rows such as %s, the edges may be in the columns %s or %s: set %s to one of those",
					l.rows[0], l.chosenColumns(), spellColumns(other), columnsOption)
			}
		}
	}
	return nil
}

// isChainOrTree reports whether nearly every row joins a node to the next or to an earlier one.
func (l *edgeList) isChainOrTree() bool {
	return !slices.ContainsFunc(l.rows[1:], func(r row) bool {
		ends, ok := wholeNumbers([]string{r.field(l.columns[0]), r.field(l.columns[1])})
		return ok && ends[1] > ends[0]+1
	})
}

// checkSeparator refuses rows such as "0,0 0,1", in which another separator gives names that recur.
func (l *edgeList) checkSeparator() error {
	sample := l.rows[:min(len(l.rows), 1000)]
	chosen, _ := overlap(sample, l.columns)
	if chosen > 0 || l.options.Separator != "" {
		return nil
	}
	for _, separator := range separators[:usualSeparators+1] {
		var rows []row
		for _, r := range sample {
			rows = append(rows, row{fields: strings.Split(strings.Join(r.fields, l.separator), separator)})
		}
		if shared, _ := overlap(rows, [2]int{0, 1}); shared > 0.25 && separator != l.separator && !slices.ContainsFunc(rows, func(r row) bool { return len(r.fields) != 2 }) {
			return errorAt(sample[0].line, "the columns may be separated by %q or by %q: set %s", l.separator, separator, separatorOption)
		}
	}
	return nil
}

// checkNamesRecur refuses coordinates, and a table with a row for each node.
func (l *edgeList) checkNamesRecur() error {
	first := l.rows[0]
	for _, column := range l.columns {
		isFraction := func(r row) bool {
			name := wholeNumber(r.field(column))
			return strings.Contains(name, ".") && isNumber(name) && !spreadsheetDamage.MatchString(name)
		}
		if i := slices.IndexFunc(l.rows, isFraction); i >= 0 && !slices.ContainsFunc(l.rows, func(r row) bool { return !isNumber(r.field(column)) }) {
			if shared, _ := overlap(l.rows, l.columns); shared < 0.1 || isFraction(first) != isFraction(l.rows[len(l.rows)-1]) {
				return errorAt(l.rows[i].line, "%s looks like a weight or a coordinate, not a node: set %s to the columns of the nodes, even if they are %s",
					excerpt(l.rows[i].field(column)), columnsOption, l.chosenColumns())
			}
		}
	}
	if l.header.fields != nil && nodeHeader.MatchString(headerWord(l.header.field(0))) && len(l.rows) > 2 && areDistinct(firstFields(l.rows)) {
		if shared, _ := overlap(l.rows, l.columns); l.columns[0] == 0 && !isNumber(first.field(1)) && shared == 0 || attributeHeader.MatchString(headerWord(l.header.field(1))) {
			return errorAt(l.header.line, "this looks like a table of nodes: give the table of edges, or set %s to %s if it is one", columnsOption, l.chosenColumns())
		}
	}
	return nil
}

var (
	nodeHeader      = regexp.MustCompile(`^(node|vertex)?(id|name|label|suid)$`)
	attributeHeader = regexp.MustCompile(`^(label|name|degree|group|class|club|community|state|colou?r|x)$`)
	personHeader    = regexp.MustCompile(`^(user|customer|author|actor|person|member|student|row)(id)?$`)
	thingHeader     = regexp.MustCompile(`^(item|movie|film|product|paper|book|song|artist|group|event|course|page)(id)?$`)
)

// checkSides refuses users and items that share their numbers.
func (l *edgeList) checkSides() error {
	from, to := l.header.field(l.columns[0]), l.header.field(l.columns[1])
	if personHeader.MatchString(headerWord(from)) && thingHeader.MatchString(headerWord(to)) || personHeader.MatchString(headerWord(to)) && thingHeader.MatchString(headerWord(from)) {
		if shared, _ := overlap(l.rows, l.columns); shared > 0 {
			return errorAt(l.header.line, "%s and %s share names, which may be different nodes: set %s to bipartite if so, and to edge-list if not", excerpt(from), excerpt(to), formatOption)
		}
	}
	return nil
}

// checkNoLists refuses a second column that holds all of a node's neighbours in one field.
func (l *edgeList) checkNoLists() error {
	var heads map[string]bool
	for _, r := range l.rows {
		field := r.field(l.columns[1])
		if !strings.ContainsAny(field, " ,;|[") {
			continue
		}
		if heads == nil {
			heads = map[string]bool{}
			for _, o := range l.rows {
				heads[o.field(l.columns[0])] = true
			}
		}
		parts := strings.FieldsFunc(field, func(r rune) bool { return strings.ContainsRune(" ,;|[]'", r) })
		if len(heads) == len(l.rows) && len(parts) > 0 && !heads[field] && !slices.ContainsFunc(parts, func(part string) bool { return !heads[part] }) {
			return errorAt(r.line, "%s may be one node or a list of neighbours: give each neighbour a column and set %s to adjacency-list, or set %s to %s",
				excerpt(field), formatOption, columnsOption, l.chosenColumns())
		}
	}
	return nil
}
