package graph

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
)

var (
	// headOfList matches the start of "0: 1 2", "a: [b, c]" and "0 -> [1, 2]".
	headOfList = regexp.MustCompile(`(?m)^[ \t]*([^\s:,#%]+)[ \t]*(:([ \t]|$)|(:|->)[ \t]*[\[{(])`)
	// looseHead also matches "0:1,2" and "0 -> 1, 2", which may be edges with weights.
	looseHead = regexp.MustCompile(`(?m)^[ \t]*([^\s:,#%]+?)[ \t]*(:|->)`)

	listPunctuation = strings.NewReplacer("[", " ", "]", " ", "{", " ", "}", " ", "(", " ", ")", " ", ",", " ", ";", " ")
)

// allLinesBegin reports whether there are lines besides comments, and all have this head.
func allLinesBegin(head *regexp.Regexp, text string) (found bool) {
	for _, line := range filledLines(text) {
		if !isComment(line) {
			if found = head.MatchString(line); !found {
				break
			}
		}
	}
	return found
}

// readAdjacencyList reads rows that hold a node and then its neighbours.
func readAdjacencyList(b *builder, text string) error {
	switch {
	case allLinesBegin(headOfList, text):
		text = listPunctuation.Replace(headOfList.ReplaceAllString(text, "$1 "))
	case allLinesBegin(looseHead, text) && !namesHoldColons(text):
		text = listPunctuation.Replace(looseHead.ReplaceAllString(text, "$1 "))
	default:
		text = strings.ReplaceAll(text, ": ", " ")
	}
	return fromTable((*edgeList).readAdjacencyList)(b, text)
}

func namesHoldColons(text string) bool {
	for _, line := range filledLines(text) {
		if !isComment(line) && strings.Count(line, ":") > 1 {
			return true
		}
	}
	return false
}

// dataRows returns the rows without a header that the user has announced.
func (l *edgeList) dataRows() []row {
	if l.options.Header == "yes" {
		return l.rows[1:]
	}
	return l.rows
}

func (l *edgeList) readAdjacencyList() error {
	l.report.Format = "adjacency-list"
	for _, r := range l.dataRows() {
		if err := l.linkAll(r.line, r.fields[0], r.fields[1:]); err != nil {
			return err
		}
	}
	return l.addUnmentionedNodes()
}

func (b *builder) linkAll(line int, node string, neighbors []string) error {
	if _, err := b.named(line, wholeNumber(node)); err != nil {
		return err
	}
	for _, neighbor := range neighbors {
		if err := b.link(line, b.named, wholeNumber(node), wholeNumber(neighbor)); err != nil {
			return err
		}
	}
	return nil
}

// fitsAdjacencyList asks that no node begins two rows, and that all neighbours
// begin one. Weights do not go on doing so for long.
func (l *edgeList) fitsAdjacencyList() fitness {
	widest := l.widest()
	if widest < 3 {
		return unfit
	}
	listed := map[string]int32{}
	for i, r := range l.rows {
		if _, twice := listed[r.fields[0]]; twice {
			return unfit
		}
		listed[r.fields[0]] = int32(i)
	}
	var lists arcs
	widths := map[int]bool{}
	for i, r := range l.rows {
		widths[len(r.fields)] = true
		for _, neighbor := range r.fields[1:] {
			j, ok := listed[neighbor]
			if !ok {
				return l.fitsPartialList()
			}
			lists.add(int32(i), j)
		}
	}
	mutual := lists.areMutual()
	switch {
	case len(slices.Compact(lists)) < len(lists) || !mutual && len(widths) == 1 && slices.ContainsFunc(l.rows, func(r row) bool { return !areDistinct(r.fields) }):
		return unfit
	case !mutual && len(l.rows[0].fields) == 2 && l.rows[0].fields[0] == strconv.Itoa(len(l.rows)-1):
		return plausible // The first row may be the size of the graph.
	case mutual && len(l.rows) > 3, len(widths) > 2 && widest > 3, l.byNetworkX:
		return certain
	}
	return plausible
}

// fitsPartialList looks at rows in which some neighbours begin no row. Those
// that hold several node numbers in ascending order are hardly weights and times.
func (l *edgeList) fitsPartialList() fitness {
	widest := l.widest()
	for _, r := range l.rows {
		numbers, ok := wholeNumbers(r.fields)
		if !ok || widest < 4 || !slices.IsSorted(numbers) || !areDistinct(r.fields) || slices.Max(numbers) > widest*len(l.rows) {
			return unfit
		}
	}
	return plausible
}

// firstNeighbor returns whether a table of neighbours counts its nodes from 0 or from 1.
func (l *edgeList) firstNeighbor() int {
	if slices.ContainsFunc(l.rows, func(r row) bool {
		return slices.ContainsFunc(r.fields, func(field string) bool { return wholeNumber(field) == "0" })
	}) {
		return 0
	}
	return 1
}

// readNeighborTable reads rows of which the ith holds the neighbours of node i.
func (l *edgeList) readNeighborTable() error {
	l.report.Format = "neighbour-table"
	if err := l.declare(l.rows[0].line, len(l.rows), l.firstNeighbor()); err != nil {
		return err
	}
	for i, r := range l.rows {
		for _, field := range r.fields {
			j, err := l.numbered(r.line, wholeNumber(field))
			if err == nil {
				err = l.edge(r.line, int32(i), j)
			}
			if err != nil {
				return err
			}
		}
	}
	return nil
}

// fitsNeighborTable asks that the rows list one another, and not themselves.
func (l *edgeList) fitsNeighborTable() fitness {
	widest := l.widest()
	isNeighbor := func(field string) bool {
		j, err := strconv.Atoi(wholeNumber(field))
		return err == nil && j >= 0 && j <= len(l.rows)
	}
	if widest < 2 || widest == 2 && len(l.rows) < 5 || len(l.rows[0].fields) > 0 && !isNeighbor(l.rows[0].fields[len(l.rows[0].fields)-1]) {
		return unfit
	}
	var lists arcs
	first := l.firstNeighbor()
	for i, r := range l.rows {
		for _, field := range r.fields {
			j, err := strconv.Atoi(wholeNumber(field))
			if j -= first; err != nil || j < 0 || j >= len(l.rows) || j == i {
				return unfit
			}
			lists.add(int32(i), int32(j))
		}
	}
	switch {
	case !lists.areMutual():
		return unfit
	case widest == 2:
		return plausible
	}
	return certain
}

// readMultiline reads NetworkX's multiline adjacency list: a row with a node
// and its degree, and then a row for each neighbour.
func (l *edgeList) readMultiline() error {
	l.report.Format = "multiline-adjacency-list"
	for rows := l.rows; len(rows) > 0; {
		head := rows[0]
		degree, err := strconv.Atoi(head.field(1))
		if err != nil || degree < 0 || len(head.fields) != 2 || degree >= len(rows) {
			return errorAt(head.line, "%s is not a node with the number of neighbours below it: correct it, or else %s", head, cutShort)
		}
		if err := l.linkAll(head.line, head.fields[0], firstFields(rows[1:1+degree])); err != nil {
			return err
		}
		rows = rows[1+degree:]
	}
	return nil
}

func (l *edgeList) fitsMultiline() fitness {
	lists, attributes := 0, false
	for rows := l.rows; len(rows) > 0; {
		degree, err := strconv.Atoi(rows[0].field(1))
		if err != nil || degree < 0 || len(rows[0].fields) != 2 {
			return unfit
		}
		neighbors := rows[1:min(1+min(degree, len(rows)), len(rows))]
		for _, r := range neighbors {
			if attributes = strings.HasPrefix(r.field(1), "{"); len(r.fields) > 1 && !attributes {
				return unfit
			}
		}
		lists, rows = lists+min(len(neighbors), 1), rows[1+len(neighbors):]
	}
	if lists > 1 || attributes {
		return certain
	}
	return unfit
}

// readSIF reads Cytoscape's rows of a source, a relation and its targets.
func (l *edgeList) readSIF() error {
	l.report.Format = "sif"
	for _, r := range l.dataRows() {
		if len(r.fields) == 2 {
			return errorAt(r.line, "%s has a relation and no target: correct the row, or else %s", r, cutShort)
		}
		if len(r.fields) > 2 {
			l.note(r.line, len(r.fields)-2, weightsDropped)
		}
		if err := l.linkAll(r.line, r.fields[0], r.fields[min(2, len(r.fields)):]); err != nil {
			return err
		}
	}
	return nil
}

// sifRelation matches the relations that Cytoscape's manual and Pathway Commons use.
var sifRelation = regexp.MustCompile(`(?i)^(pp|pd|pr|rc|cr|gl|pm|mp|(interacts|in.complex|reacts)(.with)?|controls-[\w-]+|activates|inhibits|binds)$`)

// fitsSIF asks for words in the second column that stand in no other.
func (l *edgeList) fitsSIF() fitness {
	if l.widest() < 3 || l.hasKnownHeader() {
		return unfit
	}
	sources, relations, targets := map[string]bool{}, map[string]bool{}, map[string]bool{}
	for _, r := range l.rows {
		if len(r.fields) == 2 || isNumber(r.field(1)) {
			return unfit
		}
		if sources[r.fields[0]] = true; len(r.fields) > 2 {
			relations[r.fields[1]] = true
			for _, target := range r.fields[2:] {
				if strings.HasPrefix(target, "{") { // NetworkX's attributes
					return unfit
				}
				targets[target] = true
			}
		}
	}
	known, linked, named := true, false, true
	for relation := range relations {
		if sources[relation] || targets[relation] {
			return unfit
		}
		known = known && sifRelation.MatchString(relation)
	}
	for target := range targets {
		linked, named = linked || sources[target], named && !isNumber(target)
	}
	switch {
	case known, linked && len(relations) == 1:
		return certain
	case linked, named && len(relations) < len(targets):
		return plausible
	}
	return unfit
}

// readLGL reads the Large Graph Layout's format: "# NODE", and then a line for
// each neighbour, perhaps with a weight.
func readLGL(b *builder, text string) error {
	node := ""
	for number, line := range filledLines(text) {
		name, weight, isHead, ok := cutLGL(line)
		var err error
		switch {
		case !ok || !isHead && node == "":
			err = errorAt(number, `%s is neither "# NODE" nor a neighbour below such a line: correct it, or the file's %s`, excerpt(line), formatOption)
		case isHead:
			node = name
			_, err = b.named(number, node)
		default:
			if weight != "" {
				b.noteWeight(number, weight)
			}
			err = b.link(number, b.named, node, name)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func cutLGL(line string) (name, weight string, isHead, ok bool) {
	line, isHead = strings.CutPrefix(line, "#")
	name, weight = cutWord(line)
	weight = strings.TrimSpace(weight)
	return name, weight, isHead, name != "" && (weight == "" || !isHead && isNumber(weight))
}

// fitsLGL tells the heads of lists from comments of one word: they are nodes too.
func fitsLGL(text string) fitness {
	heads, neighbors := map[string]bool{}, map[string]bool{}
	weights, rows, numbered := 0, 0, true
	for _, line := range filledLines(text) {
		name, weight, isHead, ok := cutLGL(line)
		switch {
		case !ok || !isHead && len(heads) == 0 || strings.ContainsAny(name, ",;"):
			return unfit
		case isHead:
			heads[name] = true
		default:
			neighbors[name], numbered = true, numbered && isNumber(name)
			if rows++; weight != "" {
				weights++
			}
		}
	}
	linked, alike := 0, true // Heads that are neighbours; whether both are numbers or both are words.
	for head := range heads {
		if alike = alike && isNumber(head) == numbered; neighbors[head] {
			linked++
		}
	}
	switch {
	case linked > 1, weights == 0 && (linked > 0 || alike), linked > 0 && !numbered:
		return certain
	case linked > 0, alike:
		return plausible
	}
	return unfit
}
