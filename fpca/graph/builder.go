package graph

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
)

// A builder gathers the nodes and edges that a reader finds, and its report.
type builder struct {
	options         ReadOptions
	report          Report
	guessedEncoding bool
	held            int // bytes of the text and its rows

	// A format either names its nodes or declares a range of numbers.
	names       []string
	index       map[string]int32
	nodes       int
	firstNumber int

	edges []fileEdge
}

type fileEdge struct{ from, to, line int32 }

// Notes that several formats share.
const (
	titleLines     = "title lines skipped"
	commentLines   = "comment lines skipped"
	weightsDropped = "edges whose weights or attributes were dropped"
	directionsLost = "directed edges read as undirected"

	nodeAttributesDropped = "node attributes dropped"
)

// note counts things that were dropped or merged.
func (b *builder) note(line, count int, text string) {
	for i := range b.report.Notes {
		if n := &b.report.Notes[i]; n.Text == text {
			n.Count, n.Line = n.Count+count, min(n.Line, line)
			return
		}
	}
	b.report.Notes = append(b.report.Notes, Note{text, count, line})
}

// remark is note for what is not counted.
func (b *builder) remark(line int, text string) { b.note(line, 0, text) }

// noteWeight notes an edge that has attributes, among them perhaps a weight.
func (b *builder) noteWeight(line int, weight string) {
	b.note(line, 1, weightsDropped)
	b.noteIfZero(line, weight)
}

// noteIfZero points out that a listed edge is one whatever its weight, unlike
// an entry of a matrix.
func (b *builder) noteIfZero(line int, weight string) {
	if isZero(weight) {
		b.note(line, 1, "edges of weight 0 kept")
	}
}

// The memory of a named node and of an edge while a file is read, and how many
// of them are added between two checks of it.
const (
	nodeBytes        = 150
	edgeBytes        = 48
	checkMemoryEvery = 1 << 16
)

func checkMemory(bytes int) error {
	return input.Memory(float64(bytes), "reading this file", "use a smaller graph")
}

// checkGrowth checks the memory whenever the nodes or edges have reached a round count.
func (b *builder) checkGrowth(count int) error {
	if count%checkMemoryEvery != 0 {
		return nil
	}
	return checkMemory(b.held + nodeBytes*len(b.names) + edgeBytes*len(b.edges))
}

// declare makes the nodes the numbers from first to first+n−1.
func (b *builder) declare(line, n, first int) error {
	if n < 1 || n > MaxFileNodes {
		return errorAt(line, "the graph has %d nodes: a file may hold from 1 to %d", n, MaxFileNodes)
	}
	b.nodes, b.firstNumber = n, first
	return checkMemory(b.held + 40*n) // Offsets, and names if the numbers start at 1.
}

// numbered returns the declared node with this number.
func (b *builder) numbered(line int, number string) (int32, error) {
	i, err := strconv.Atoi(number)
	if last := b.firstNumber + b.nodes - 1; err != nil || i < b.firstNumber || i > last {
		return 0, errorAt(line, "%s is not one of the nodes %d to %d that the file declares: correct the line or the number of nodes", excerpt(number), b.firstNumber, last)
	}
	return int32(i - b.firstNumber), nil
}

// named returns the node with this name, which it adds if it is new.
func (b *builder) named(line int, name string) (int32, error) {
	if i, ok := b.index[name]; ok {
		return i, nil
	}
	switch {
	case name == "":
		return 0, errorAt(line, "a node has no name: give it one")
	case len(name) > MaxNameBytes:
		return 0, errorAt(line, "the name %s has %d bytes: shorten it to %d", excerpt(name), len(name), MaxNameBytes)
	case b.nodes == MaxFileNodes:
		return 0, errorAt(line, "a file may hold %d nodes, and this is one more: use a smaller graph", MaxFileNodes)
	case b.guessedEncoding && !looksWestern(name):
		return 0, errorAt(line, "the name %s is in an unknown code page: set %s to one such as windows-1251, shift_jis or gbk, or save the file as UTF-8", excerpt(name), encodingOption)
	}
	if b.index == nil {
		b.index = map[string]int32{}
	}
	name = strings.Clone(name) // The graph must not keep the whole file alive.
	b.index[name] = int32(b.nodes)
	b.names = append(b.names, name)
	b.nodes++
	return int32(b.nodes - 1), b.checkGrowth(b.nodes)
}

// link adds the edge between two nodes that find looks up: b.named or b.numbered.
func (b *builder) link(line int, find func(int, string) (int32, error), from, to string) error {
	i, err := find(line, from)
	if err != nil {
		return err
	}
	j, err := find(line, to)
	if err != nil {
		return err
	}
	return b.edge(line, i, j)
}

func (b *builder) edge(line int, from, to int32) error {
	switch {
	case from == to && b.options.DropSelfLoops:
		b.note(line, 1, "self-loops dropped")
	case from == to:
		return errorAt(line, "node %s has an edge to itself: remove it, or set %s", excerpt(b.name(from)), selfLoopsOption)
	case len(b.edges) == MaxFileEdges:
		return tooManyEdges(line)
	default:
		b.edges = append(b.edges, fileEdge{from, to, int32(line)})
		return b.checkGrowth(len(b.edges))
	}
	return nil
}

func tooManyEdges(line int) error {
	return errorAt(line, "a file may hold %d edges, and this one has more: use a smaller graph", MaxFileEdges)
}

func (b *builder) name(i int32) string {
	if b.names == nil {
		return strconv.Itoa(int(i) + b.firstNumber)
	}
	return b.names[i]
}

// pick returns which of the file's graphs to read, given the lines on which they start.
func (b *builder) pick(lines []int) (int, error) {
	number := b.options.Number
	switch {
	case len(lines) == 0:
		return 0, input.Errorf("the file holds no graph: check the file, or its %s", formatOption)
	case number > len(lines):
		return 0, input.Errorf("graph number %d was asked for, but the file holds %d: lower %s", number, len(lines), numberOption)
	case len(lines) == 1:
		return 0, nil
	case number == 0:
		return 0, errorAt(lines[1], "a second graph begins, of %d in all: pick one with %s", len(lines), numberOption)
	}
	b.note(0, len(lines)-1, "other graphs skipped")
	return number - 1, nil
}

// graph returns what was gathered.
func (b *builder) graph() (*Graph, error) {
	if b.nodes == 0 {
		return nil, input.Errorf("there are no nodes: give a graph with at least one")
	}
	if !b.sortNumberedNames() {
		b.noteLookalikes()
	}
	g, err := FromEdges(b.nodes, b.distinctEdges())
	if err != nil {
		return nil, err
	}
	for i := range int32(b.nodes) {
		if g.Degree(int(i)) == 0 {
			b.note(0, 1, "isolated nodes kept")
		}
		if g.names == nil && b.name(i) != strconv.Itoa(int(i)) {
			g.names = make([]string, b.nodes)
			for j := range g.names {
				g.names[j] = b.name(int32(j))
			}
		}
	}
	return g, nil
}

// noteLookalikes reports names such as Bob and BOB, which may be one node mistyped.
func (b *builder) noteLookalikes() {
	seen, text := make(map[string]string, len(b.names)), ""
	for _, name := range b.names {
		folded := strings.ToLower(strings.TrimRight(norm.NFKC.String(name), "."))
		if other, ok := seen[folded]; ok {
			text = cmp.Or(text, fmt.Sprintf("similar names kept apart, such as %s and %s", excerpt(other), excerpt(name)))
			b.note(0, 1, text)
		}
		seen[folded] = name
	}
}

// sortNumberedNames puts the nodes in order if all their names are whole
// numbers, and reports whether they are.
func (b *builder) sortNumberedNames() bool {
	type numberedNode struct {
		number int64
		was    int32
	}
	order := make([]numberedNode, len(b.names))
	for i, name := range b.names {
		number, err := strconv.ParseInt(name, 10, 64)
		if err != nil {
			return false
		}
		order[i] = numberedNode{number, int32(i)}
	}
	if len(order) == 0 {
		return false
	}
	slices.SortFunc(order, func(x, y numberedNode) int { return cmp.Or(cmp.Compare(x.number, y.number), cmp.Compare(x.was, y.was)) })
	names, position := make([]string, len(order)), make([]int32, len(order))
	for i, node := range order {
		names[i], position[node.was] = b.names[node.was], int32(i)
		if i > 0 && node.number == order[i-1].number {
			b.note(0, 1, "names kept apart though equal as numbers, as 07 and 7 are")
		}
	}
	for i, e := range b.edges {
		b.edges[i].from, b.edges[i].to = position[e.from], position[e.to]
	}
	b.names = names
	if first, last := order[0].number, order[len(order)-1].number; uint64(last-first) >= uint64(len(order)) {
		b.remark(0, fmt.Sprintf("the node numbers run from %d to %d with gaps, and unused numbers are not nodes", first, last))
	}
	return true
}

// distinctEdges merges the edges that join the same two nodes.
func (b *builder) distinctEdges() [][2]int32 {
	key := func(e fileEdge) int64 { return int64(min(e.from, e.to))<<32 | int64(max(e.from, e.to)) }
	slices.SortFunc(b.edges, func(x, y fileEdge) int {
		if order := cmp.Compare(key(x), key(y)); order != 0 {
			return order
		}
		return cmp.Compare(x.line, y.line)
	})
	edges := make([][2]int32, 0, len(b.edges))
	reversed := false
	for i, e := range b.edges {
		switch {
		case i == 0 || key(e) != key(b.edges[i-1]):
			edges, reversed = append(edges, [2]int32{e.from, e.to}), false
		case e.from != edges[len(edges)-1][0] && !reversed:
			reversed = true
			b.note(int(e.line), 1, "edges given in both directions merged")
		default:
			b.note(int(e.line), 1, "repeated edges merged")
		}
	}
	return edges
}
