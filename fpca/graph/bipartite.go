package graph

import (
	"regexp"
	"strconv"
	"strings"
)

// konectStart is the first line of KONECT's files, which Network Repository keeps.
var konectStart = regexp.MustCompile(`^%\s*(bip|sym|asym)(\s+\w+)?$`)

// The prefixes that keep the two sides of a bipartite graph apart.
var sides = [2]string{"left:", "right:"}

// readBipartite reads an edge list whose columns name different nodes, even
// where they use the same numbers.
func readBipartite(b *builder, text string) error {
	return fromTable(func(l *edgeList) error {
		l.report.Format, l.prefixes = "bipartite", sides
		return l.readEdges(text)
	})(b, text)
}

// readKONECT reads "% KIND WEIGHTS", perhaps "% EDGES NODES NODES", and then
// two nodes a row. The two sides of the kind bip are each numbered from 1.
func readKONECT(b *builder, text string) error {
	var kind []string
	var sizes []int
	line := 0
	for number, comment := range filledLines(text) {
		if !isComment(comment) {
			break
		}
		if m := konectStart.FindStringSubmatch(comment); m != nil {
			kind = strings.Fields(strings.Join(m[1:], " ") + " unweighted")
		} else if numbers, ok := wholeNumbers(strings.Fields(comment[1:min(len(comment), MaxNameBytes)])); ok && len(numbers) == 3 && kind != nil && sizes == nil {
			sizes, line = numbers, number
		}
	}
	if kind == nil {
		return errorAt(1, `KONECT's first line, such as "%% bip unweighted", is missing: add it, or correct the file's %s`, formatOption)
	}
	if kind[1] == "dynamic" {
		return errorAt(1, "this file lists edges that come and go: keep the rows of one moment, or set %s to edge-list for all that ever were", formatOption)
	}
	l, err := scanEdgeList(b, text)
	if err != nil {
		return err
	}
	l.report.Format, l.options.Header = "konect", "no"
	switch kind[0] {
	case "bip":
		l.prefixes = sides
		l.remark(1, "the two sides are kept apart as left:1, … and right:1, …")
	case "asym":
		l.note(l.rows[0].line, len(l.rows), directionsLost)
	}
	if sizes != nil {
		l.edgeCount.declared, l.edgeCount.line = sizes[0], line
		if kind[0] != "bip" {
			l.nodeCount = sizes[1]
		} else if err := l.addSides(line, sizes[1], sizes[2]); err != nil {
			return err
		}
	}
	return l.readEdges(text)
}

func (b *builder) addSides(line, left, right int) error {
	if max(left, right) > MaxFileNodes || left+right > MaxFileNodes {
		return b.declare(line, max(left, right, left+right), 1)
	}
	for side, n := range [2]int{left, right} {
		for i := range n {
			if _, err := b.named(line, sides[side]+strconv.Itoa(i+1)); err != nil {
				return err
			}
		}
	}
	return nil
}
