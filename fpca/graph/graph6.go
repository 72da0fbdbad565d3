package graph

import (
	"math/bits"
	"strings"

	"gonum.org/v1/gonum/graph/encoding/graph6"
)

// readGraph6 reads nauty's formats graph6 and sparse6, which hold one graph a line.
func readGraph6(b *builder, text string) error {
	var numbers []int
	var chosen string
	for number, line := range filledLines(text) {
		line = strings.TrimPrefix(strings.TrimPrefix(line, ">>graph6<<"), ">>sparse6<<")
		if isComment(line) {
			b.note(number, 1, commentLines)
		} else if line != "" {
			if numbers = append(numbers, number); len(numbers) == max(b.options.Number, 1) {
				chosen = line
			}
		}
	}
	k, err := b.pick(numbers)
	if err != nil {
		return err
	}
	line := numbers[k]
	data, sparse := strings.CutPrefix(chosen, ":")
	if at := strings.IndexFunc(data, func(r rune) bool { return r < '?' || r > '~' }); at >= 0 {
		return errorAt(line, "graph6 and sparse6 have no place for the start of %s: give an undirected graph, or name the file's %s", excerpt(data[at:]), formatOption)
	}
	s := sextets{data: data}
	n, ok := s.order()
	if !ok {
		return errorAt(line, "%s ends within the number of nodes: %s", excerpt(chosen), cutShort)
	}
	if err := b.declare(line, n, 0); err != nil {
		return err
	}
	if sparse {
		b.report.Format = "sparse6"
		return readSparse6(b, line, s, strings.HasSuffix(strings.TrimRight(text, " \t"), chosen))
	}
	b.report.Format = "graph6"
	if !graph6.IsValid(graph6.Graph(data)) {
		return errorAt(line, "%s has %d characters, and graph6 needs %d for %d nodes: name the file's %s, or else %s",
			excerpt(data), len(data), s.position/6+(n*(n-1)/2+5)/6, n, formatOption, cutShort)
	}
	// gonum's type checks the whole string at each query, which would take N⁴ steps here.
	for j := range int32(n) {
		for i := range j {
			if s.take(1) == 1 {
				if err := b.edge(line, i, j); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

// readSparse6 reads pairs of a bit, which moves on to the next node, and a
// number, which is a neighbour or else a later node to jump to.
func readSparse6(b *builder, line int, s sextets, unended bool) error {
	width, current := bits.Len(uint(b.nodes-1)), 0
	for s.left() > width {
		left := s.left()
		current += s.take(1)
		other := s.take(width)
		switch {
		case max(current, other) >= b.nodes && left >= 6:
			return errorAt(line, "the sparse6 data name node %d of %d: the file is damaged, so export it again", max(current, other), b.nodes)
		case max(current, other) >= b.nodes: // padding
			return nil
		case other > current:
			current = other
		default:
			if err := b.edge(line, int32(other), int32(current)); err != nil {
				return err
			}
		}
	}
	// The format has no length, but a whole line is padded with up to five
	// bits, of which all but the first must be ones.
	if left := s.left(); left >= 6 || s.take(left)|1<<left>>1 != 1<<left-1 {
		return errorAt(line, "the sparse6 data end within an edge: %s", cutShort)
	}
	if unended {
		b.remark(line, "no line end after the sparse6 data, which have no length: check the number of edges")
	}
	return nil
}

// sextets reads the bits of a string whose characters hold six each.
type sextets struct {
	data     string
	position int
}

func (s *sextets) left() int { return 6*len(s.data) - s.position }

func (s *sextets) take(n int) int {
	v := 0
	for range n {
		v = v<<1 | int(s.data[s.position/6]-'?')>>(5-s.position%6)&1
		s.position++
	}
	return v
}

// order reads the number of nodes, which takes 6, 18 or 36 bits.
func (s *sextets) order() (int, bool) {
	width := 6
	if strings.HasPrefix(s.data, "~~") {
		s.position, width = 12, 36
	} else if strings.HasPrefix(s.data, "~") {
		s.position, width = 6, 18
	}
	if s.left() < width {
		return 0, false
	}
	return s.take(width), true
}
