package solve

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/stat/combin"

	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

// maxLiterals bounds a formula at a few gigabytes of text.
const maxLiterals = 500e6

// WriteCNF writes the problem on g as a DIMACS CNF formula, in which variable
// i+1 is true where node i is occupied.
//
// Nodes of high degree get further variables, which count their neighbours. The
// nodes' states determine those, so the formula's models are one-to-one with
// the solutions and a model counter can count them.
//
// For a multistate problem with q states, variable qi + s + 1 is true where node
// i is in the state s.
func WriteCNF(w io.Writer, g *graph.Graph, p rule.Problem) error {
	if p.Multistate() {
		return writeStateCNF(w, g, p)
	}
	rules, err := p.Rules(g)
	if err != nil {
		return err
	}
	encodings := make(map[int]encoding)
	literals := 0.0
	for i := range g.Nodes() {
		d := g.Degree(i)
		if _, ok := encodings[d]; !ok {
			encodings[d] = newEncoding(rules[d])
		}
		literals += encodings[d].literals
	}
	if err := checkLiterals(p, literals); err != nil {
		return err
	}
	comment := fmt.Sprintf("fixed points of %v: variables 1 to %d are the nodes, true if occupied", p, g.Nodes())
	return writeDIMACS(w, comment, func(clause func(...int)) (variables int) {
		f := formula{variables: g.Nodes(), clause: clause}
		for i := range g.Nodes() {
			f.node(i, g.Neighbors(i), encodings[g.Degree(i)])
		}
		return f.variables
	})
}

func checkLiterals(p rule.Problem, literals float64) error {
	if literals > maxLiterals {
		return input.Errorf("the formula for %s on this graph has about %.1e literals and the limit is %.0e; use a graph with fewer nodes or lower degrees",
			rule.Rule(p.String()).Short(), literals, maxLiterals)
	}
	return nil
}

// writeDIMACS calls encode twice: to count the clauses, and to write them.
func writeDIMACS(w io.Writer, comment string, encode func(clause func(...int)) (variables int)) error {
	clauses := 0
	variables := encode(func(...int) { clauses++ })

	// A bufio.Writer keeps its first error for Flush.
	out := bufio.NewWriter(w)
	_, _ = fmt.Fprintf(out, "c %s\np cnf %d %d\n", comment, variables, clauses)
	encode(func(literals ...int) {
		line := out.AvailableBuffer()
		for _, l := range literals {
			line = append(strconv.AppendInt(line, int64(l), 10), ' ')
		}
		_, _ = out.Write(append(line, "0\n"...))
	})
	return out.Flush()
}

// A ban forbids from low to high occupied neighbours: to an empty node if sign
// is 1, to an occupied one if it is −1, and to both if it is 0.
type ban struct{ sign, low, high int }

// An encoding says how the nodes of one degree become clauses.
type encoding struct {
	bans []ban
	// countTo is how far a counter of the occupied neighbours must go, or 0 if
	// listing the forbidden neighbourhoods is shorter.
	countTo  int
	literals float64 // an estimate
}

func newEncoding(r rule.Rule) encoding {
	var e encoding
	d, countTo := r.Degree(), 0
	for state := range uint8(2) {
		for low := 0; low <= d; low++ {
			high, both := low-1, true
			for high < d && !r.Allows(state, high+1) {
				high++
				both = both && !r.Allows(1-state, high)
			}
			if high < low {
				continue
			}
			b := ban{1 - 2*int(state), low, high}
			if both {
				b.sign = 0
			}
			if !slices.Contains(e.bans, b) {
				e.bans = append(e.bans, b)
				logClauses := combin.LogGeneralizedBinomial(float64(d), float64(low)) + combin.LogGeneralizedBinomial(float64(d-low), float64(d-high))
				e.literals += math.Exp(logClauses) * float64(1+low+d-high)
				if countTo = max(countTo, low); high < d {
					countTo = max(countTo, high+1)
				}
			}
			low = high
		}
	}
	// Solvers do better without extra variables, so a list may be a little longer.
	if counter := 10 * float64(d) * float64(countTo); countTo > 0 && e.literals > 4*counter {
		e.countTo, e.literals = countTo, counter
	}
	return e
}

// A formula hands out variables and passes on clauses.
type formula struct {
	variables int
	clause    func(literals ...int)
}

func (f *formula) node(i int, neighbours []int32, e encoding) {
	atLeast := f.counter(neighbours, e.countTo)
	for _, b := range e.bans {
		var literals []int
		if b.sign != 0 {
			literals = append(literals, b.sign*(i+1))
		}
		if e.countTo == 0 {
			f.list(literals, neighbours, b.low, len(neighbours)-b.high)
			continue
		}
		if b.low > 0 {
			literals = append(literals, -atLeast[b.low-1])
		}
		if b.high < len(neighbours) {
			literals = append(literals, atLeast[b.high])
		}
		f.clause(literals...)
	}
}

// list forbids every way to pick so many occupied and so many empty neighbours.
func (f *formula) list(literals []int, neighbours []int32, occupied, empty int) {
	if occupied+empty == 0 {
		f.clause(literals...)
		return
	}
	for k, j := range neighbours[:len(neighbours)-occupied-empty+1] {
		if occupied > 0 {
			f.list(append(literals, -int(j+1)), neighbours[k+1:], occupied-1, empty)
		}
		if empty > 0 {
			f.list(append(literals, int(j+1)), neighbours[k+1:], occupied, empty-1)
		}
	}
}

// counter returns variables of which number k is true exactly when more than k
// neighbours are occupied, for k below limit.
func (f *formula) counter(neighbours []int32, limit int) []int {
	var before []int
	for _, j := range neighbours {
		x, now := int(j+1), make([]int, min(len(before)+1, limit))
		for k := range now {
			// now[k] ⇔ before[k] ∨ (x ∧ before[k−1]), where before[−1] is
			// true and what lies past its end is false.
			f.variables++
			now[k] = f.variables
			onlyIf := []int{-now[k]}
			if k < len(before) {
				f.clause(-before[k], now[k])
				onlyIf = append(onlyIf, before[k])
			}
			f.clause(append(onlyIf, x)...)
			if k == 0 {
				f.clause(-x, now[k])
			} else {
				f.clause(-x, -before[k-1], now[k])
				f.clause(append(onlyIf, before[k-1])...)
			}
		}
		before = now
	}
	return before
}
