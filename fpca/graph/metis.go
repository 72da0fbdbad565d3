package graph

import (
	"regexp"
	"slices"
	"strings"

	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
)

// metisHeader is the line "NODES EDGES [FORMAT [WEIGHTS]]" of a METIS file.
type metisHeader struct {
	line, nodes, edges int
	leading            int // numbers before a node's neighbours: its size and weights
	stride             int // numbers for each neighbour: 2 if edges have weights
}

// metisFormat has a digit each for node sizes, node weights and edge weights.
var metisFormat = regexp.MustCompile(`^[01]{1,3}$`)

func readMETISHeader(number int, line string) (metisHeader, error) {
	fields := strings.Fields(line[:min(len(line), MaxNameBytes)])
	sizes, ok := wholeNumbers(fields)
	if !ok || len(sizes) < 2 || len(sizes) > 4 || len(sizes) > 2 && !metisFormat.MatchString(fields[2]) || slices.Max(sizes) > MaxFileBytes {
		return metisHeader{}, errorAt(number, `%s does not read "NODES EDGES [FORMAT [WEIGHTS]]", as METIS begins: correct it, or the file's %s`, excerpt(line), formatOption)
	}
	sizes = append(sizes, 0, 0)
	format, weights := sizes[2], max(sizes[3], 1)
	return metisHeader{line: number, nodes: sizes[0], edges: sizes[1], leading: format/100 + format/10%10*weights, stride: 1 + format%10}, nil
}

// readMETIS reads a header and then, for each node in turn, a line with its
// neighbours. An empty line is a node without any.
func readMETIS(b *builder, text string) error {
	_, err := scanMETIS(b, text)
	return err
}

// metisShape is what tells METIS from a list of edges under a line of sizes.
type metisShape struct {
	lines     int // of nodes
	onlyPairs bool
	directed  bool
}

func scanMETIS(b *builder, text string) (metisShape, error) {
	var (
		h      metisHeader
		lists  arcs
		number int
		shape  = metisShape{onlyPairs: true}
	)
	for line := range strings.Lines(text) {
		number++
		var err error
		switch line = strings.TrimSpace(line); {
		case isComment(line):
			b.note(number, 1, commentLines)
		case line == "" && (h.line == 0 || shape.lines == h.nodes):
		case h.line == 0:
			if h, err = readMETISHeader(number, line); err == nil {
				err = b.declare(number, h.nodes, 1)
			}
		case shape.lines == h.nodes:
			err = errorAt(number, "there are more lines than the %d nodes that line %d declares: correct that line", h.nodes, h.line)
		default:
			before := len(lists)
			err = h.readNode(b, &lists, int32(shape.lines), number, line)
			shape.lines++
			shape.onlyPairs = shape.onlyPairs && (line == "" || h.leading+h.stride*(len(lists)-before) == 2)
		}
		if err != nil {
			return shape, err
		}
	}
	if h.line == 0 {
		return shape, input.Errorf("the file holds only comments: give a graph as %s", commonFormats)
	}
	// PACE's directed graphs list each arc once, and declare the arcs.
	shape.directed = len(lists) == h.edges && h.edges > 0 && shape.lines == h.nodes
	switch mutual := lists.areMutual(); {
	case shape.directed && !mutual:
		b.note(h.line+1, len(lists), directionsLost)
	case shape.directed:
	case len(lists) < 2*h.edges:
		return shape, tally{"ends of edges", h.line, 2 * h.edges, len(lists)}.checkComplete(text)
	case !mutual:
		return shape, errorAt(h.line, "some node lists a neighbour that does not list it, which METIS requires: correct the file, or its %s", formatOption)
	default:
		b.edges = slices.DeleteFunc(b.edges, func(e fileEdge) bool { return e.from > e.to })
	}
	return shape, nil
}

func (h metisHeader) readNode(b *builder, lists *arcs, node int32, number int, line string) error {
	if h.leading > 0 {
		b.note(number, 1, nodeAttributesDropped)
	}
	position := -h.leading
	for field := range strings.FieldsSeq(line) {
		if position >= 0 && position%h.stride == 0 {
			neighbor, err := b.numbered(number, field)
			if err != nil {
				return err
			}
			if lists.add(node, neighbor); len(*lists) > 2*h.edges {
				return errorAt(number, "there are more edges than the %d that line %d declares: correct that line", h.edges, h.line)
			}
			if err := b.edge(number, node, neighbor); err != nil {
				return err
			}
		} else if !isNumber(field) {
			return errorAt(number, "%s is not a weight: correct the line", excerpt(field))
		} else if position > 0 && b.lastEdgeAscends() {
			b.noteWeight(number, field)
		}
		position++
	}
	if line != "" && (position < 0 || position%h.stride != 0) {
		return errorAt(number, "%s lacks a weight that line %d announces: correct that line, or else %s", excerpt(line), h.line, cutShort)
	}
	return nil
}

// lastEdgeAscends picks one of the two mentions of an edge.
func (b *builder) lastEdgeAscends() bool {
	return len(b.edges) > 0 && b.edges[len(b.edges)-1].from < b.edges[len(b.edges)-1].to
}

// fitsMETIS reads the text on trial. Lines that agree with the header and with
// one another are no accident, unless they are few and all hold two numbers.
func fitsMETIS(text string) fitness {
	trial := &builder{options: ReadOptions{DropSelfLoops: true}}
	shape, err := scanMETIS(trial, text)
	switch {
	case err != nil || len(trial.edges) == 0 && shape.lines < trial.nodes:
		return unfit
	case shape.onlyPairs && (shape.directed || shape.lines < 6):
		return plausible
	}
	return certain
}

// arcs are ordered pairs of nodes.
type arcs []uint64

func (a *arcs) add(from, to int32) { *a = append(*a, uint64(from)<<32|uint64(to)) }

// areMutual reports whether every arc has its reverse. It sorts them.
func (a arcs) areMutual() bool {
	reversed := make(arcs, len(a))
	for i, arc := range a {
		reversed[i] = arc<<32 | arc>>32
	}
	slices.Sort(a)
	slices.Sort(reversed)
	return slices.Equal(a, reversed)
}
