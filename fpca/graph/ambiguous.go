package graph

import (
	"regexp"
	"slices"
	"strings"
)

// checkOddRows refuses the rows that were read in one way and may mean another.
func (l *edgeList) checkOddRows() error {
	var words []row
	for i, r := range l.rows {
		if err := l.checkNotDamaged(r); err != nil {
			return err
		}
		_, to := l.ends(r)
		if l.isWordy(r) {
			words = append(words, r)
		}
		if to != "" {
			continue
		}
		if i == len(l.rows)-1 && l.unended && len(l.edges) > 0 {
			return errorAt(r.line, "the file ends after %s, in the middle of an edge: end the line if that is a node on its own, or else %s", r, cutShort)
		}
		if len(l.options.Columns) == 0 && l.options.Separator == "" && l.looksLikeEdge(r.field(l.columns[0])) {
			return errorAt(r.line, "%s looks like an edge with another separator than %q: use one throughout, or set %s if it is a node", r, l.separator, separatorOption)
		}
	}
	if len(words) > 0 && len(words) <= len(l.rows)/5 && len(l.options.Columns) == 0 && l.options.Header != "no" {
		return errorAt(words[0].line, "%s has a word where the other rows have numbers: put # before it, or set %s to 1,2 if it names a node", words[0], columnsOption)
	}
	for _, r := range l.comments {
		if err := l.checkNotDamaged(r); err != nil {
			return err
		}
		if _, known := l.index[r.fields[0]]; known {
			return errorAt(r.line, "%s may be a comment or an edge of that node: put the name in quotes, or remove the line", r)
		}
	}
	if err := l.checkNotAllPairs(); err != nil {
		return err
	}
	return l.checkNamesAreWhole()
}

// looksLikeEdge reports whether a name is two nodes with a separator between them.
func (l *edgeList) looksLikeEdge(name string) bool {
	parts := strings.FieldsFunc(name, func(r rune) bool { return strings.ContainsRune(" \t;,|", r) })
	return len(parts) >= 2 && !slices.ContainsFunc(parts[:2], func(part string) bool {
		_, known := l.index[part]
		return !known && !isNumber(part)
	})
}

// checkNotAllPairs refuses a list of all pairs of nodes with zeros among its
// weights: that is a matrix, whose zeros are not edges.
func (l *edgeList) checkNotAllPairs() error {
	if !l.guessed || l.nodes < 4 || len(l.edges) < l.nodes*(l.nodes-1)/2 {
		return nil
	}
	column, pairs := l.weightColumn(), map[[2]int32]bool{}
	for _, e := range l.edges {
		pairs[[2]int32{min(e.from, e.to), max(e.from, e.to)}] = true
	}
	if i := slices.IndexFunc(l.rows, func(r row) bool { return isZero(r.field(column)) }); i >= 0 && len(pairs) == l.nodes*(l.nodes-1)/2 {
		return errorAt(l.rows[i].line, "every pair of nodes has a row, so the weight 0 in %s may mean no edge: remove such rows, or set %s to edge-list for the complete graph", l.rows[i], formatOption)
	}
	return nil
}

// spreadsheetDamage matches an error value, and a long number whose last digits are lost.
var spreadsheetDamage = regexp.MustCompile(`^(#(N/A|DIV/0!|REF!|VALUE!|NAME\?|NUM!|NULL!)|\d(\.\d*)?[eE]\+\d+)$`)

func (l *edgeList) checkNotDamaged(r row) error {
	from, to := l.ends(r)
	for _, name := range [2]string{from, to} {
		if strings.ContainsAny(name, "#+") && spreadsheetDamage.MatchString(name) {
			return errorAt(r.line, "a spreadsheet has turned a node into %s: restore it, and format the column as text", excerpt(name))
		}
	}
	return nil
}

// checkNamesAreWhole refuses words in a third column that may be the rest of a
// name with spaces in it, as in "New York Boston".
func (l *edgeList) checkNamesAreWhole() error {
	if l.separator != spaces || l.header.fields != nil || len(l.options.Columns) > 0 {
		return nil
	}
	thirds := map[[2]string]string{}
	for _, r := range l.rows {
		third := r.field(2)
		if third == "" || !l.isWordy(r) || strings.ContainsAny(third[:1], "{#+-.0123456789") {
			continue
		}
		pair := [2]string(r.fields)
		_, isNode := l.index[third]
		if earlier, ok := thirds[pair]; ok && earlier != third || isNode || len(r.fields) != len(l.rows[0].fields) {
			return errorAt(r.line, "%s may have names with spaces in them: put them in quotes, or set %s to 1,2 if the rest are attributes", r, columnsOption)
		}
		thirds[pair] = third
	}
	return nil
}
