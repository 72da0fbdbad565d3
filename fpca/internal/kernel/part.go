package kernel

import (
	"slices"
	"strings"

	"github.com/fixedpoints/fixedpoints/fpca/internal/model"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

const (
	// PartEdges is about the size of a piece of work. It does not depend on the
	// number of cores, so neither does the rounding of sums.
	PartEdges = 4096

	// A node goes through an automaton if that has at most this many tallies
	// before they are merged, or only a few for each neighbour.
	maxBlockTallies, fewTallies = 1 << 18, 8
	// A larger node has a block to itself and takes the portable code, since the
	// assembly's scratch is eight lanes wide.
	maxVectorDegree = 1 << 14
)

// Part is a piece of a sweep. Different parts may be swept concurrently.
type Part struct {
	span   Span   // if block is nil
	block  *block // the shape of each block
	blocks int
}

// block is up to eight adjacent nodes of degree above maxNarrow, by rising
// degree, that go through the automaton of the last together.
//
// A node with fewer neighbours is padded in front, by neighbours whose states
// are certain. Enough of those are occupied to turn the last node's rule into
// its own, which may take another number for each of its states.
type block struct {
	*automaton
	nodes, edges int
	rules        [lanes]Rule
	lanePlaces
}

// lanePlaces says where the lanes of a block lie. Spare lanes repeat its last node.
type lanePlaces struct {
	offset, pads [lanes]int32 // offset is of the node's first edge in the block
	occupiedPads [2][lanes]int32
}

// Divide cuts a sweep into parts. The spans must be adjacent, and by rising degree.
func Divide(spans []Span) (parts []Part, err error) {
	var rest []Span // those that go into blocks, since the last that does not
	for _, span := range spans {
		if span.Rule.fitsBlock() {
			rest = append(rest, span)
			continue
		}
		if parts, err = appendBlocks(parts, rest); err != nil {
			return nil, err
		}
		parts, rest = append(parts, Part{span: span}), nil
	}
	return appendBlocks(parts, rest)
}

func (r Rule) fitsBlock() bool {
	d := r.Degree()
	return maxNarrow < d && len(r.trimmed(0))+len(r.trimmed(1)) <= max(maxBlockTallies/d, fewTallies)
}

// appendBlocks fills blocks from the largest degree down, and uses up the spans.
func appendBlocks(parts []Part, spans []Span) ([]Part, error) {
	var a *automaton
	for len(spans) > 0 {
		last := spans[len(spans)-1]
		d := last.Rule.Degree()
		if a == nil || a.degree != d {
			m, err := model.FromRule(last.Rule.symbols())
			if err != nil {
				return nil, err
			}
			a = newAutomaton(m)
		}
		part := Part{block: &block{automaton: a}, blocks: max(last.Nodes/lanes, 1)}
		var rules []Rule
		for i := len(spans) - 1; i >= 0 && len(rules) < lanes && (rules == nil || last.Rule.holds(spans[i].Rule)); i-- {
			span := &spans[i]
			n := min(span.Nodes, lanes-len(rules))
			rules = append(rules, slices.Repeat([]Rule{span.Rule}, n)...)
			span.Nodes -= n * part.blocks
			part.span = Span{FirstNode: span.FirstNode + span.Nodes, FirstEdge: span.FirstEdge + span.Nodes*span.Rule.Degree()}
			if span.Nodes == 0 {
				spans = spans[:i]
			}
		}
		slices.Reverse(rules)
		part.block.place(rules)
		parts = append(parts, part)
	}
	return parts, nil
}

// place gives each of the rules a lane.
func (x *block) place(rules []Rule) {
	x.nodes = len(rules)
	for l := range lanes {
		x.offset[l] = int32(x.edges)
		if x.rules[l] = rules[min(l, x.nodes-1)]; l < x.nodes-1 {
			x.edges += rules[l].Degree()
		}
		x.pads[l] = int32(x.degree - x.rules[l].Degree())
		for s, row := range rules[x.nodes-1] {
			x.occupiedPads[s][l] = int32(indexRow(row, x.rules[l][s]))
		}
	}
	x.edges += x.degree
}

// holds reports whether padding can turn r into other, with no more pads than neighbours.
func (r Rule) holds(other Rule) bool {
	return r.Degree() <= maxVectorDegree && 2*other.Degree() >= r.Degree() && indexRow(r[0], other[0]) >= 0 && indexRow(r[1], other[1]) >= 0
}

// indexRow returns the first place at which part occurs in row, or −1.
func indexRow(row, part []float32) int {
	text := func(row []float32) string {
		symbols := make([]byte, len(row))
		for n, f := range row {
			symbols[n] = byte(f)
		}
		return string(symbols)
	}
	return strings.Index(text(row), text(part))
}

// symbols returns the rule in the paper's notation.
func (r Rule) symbols() rule.Rule {
	symbols := make([]byte, len(r[0]))
	for n := range symbols {
		symbols[n] = "-01+"[int(r[0][n])+2*int(r[1][n])]
	}
	return rule.Rule(symbols)
}

// Sweep computes the new messages that the part's nodes send.
func (p *Part) Sweep(b *Buffers, step *Step) Tally {
	var sums laneSums
	switch {
	case p.block == nil:
		sweepPortable(b, &p.span, step, sweepVector(b, &p.span, step, &sums), &sums)
	case p.block.degree > maxVectorDegree || !sweepBlocksVector(b, p, step, &sums):
		sweepBlocksPortable(b, p, step, &sums)
	}
	return sums.total()
}
