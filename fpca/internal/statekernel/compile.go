package statekernel

import (
	"slices"

	"github.com/fixedpoints/fixedpoints/fpca/internal/model"
)

// rescaleEvery is the number of neighbours after which α or β is divided by its
// sum. One divisor serves all of the node's states, so it cancels in the end.
const rescaleEvery = 4

// The first registers. The components of the incoming messages follow.
const (
	zero register = iota
	one
	firstInput
)

// Program is the update of a node of one degree.
type Program struct {
	Degree int

	code      []uint32
	registers int
	messages  []result // by neighbour
	node      result   // the weight of each of the node's states
}

// SpanNodes returns how many nodes make a piece of work of a few dozen
// microseconds. It does not depend on the number of cores, so neither does the
// rounding of sums.
func (p *Program) SpanNodes() int { return Lanes * max(1<<17/(len(p.code)+64), 1) }

// result is a vector, and the reciprocal of its sum.
type result struct {
	values []register
	scale  register
}

// Bytes returns about the memory that the program of a model and its registers take.
func (l *Layout) Bytes(m *model.Model) float64 {
	tallies := 0
	for _, a := range m.Allowed {
		for i := range a.Layers {
			tallies += a.Layers[i].After
		}
	}
	return float64(48*m.Arcs() + 3*vectorBytes*(tallies+m.Degree*l.Size()))
}

// compiler writes out the sums of model.Cavity. A table of them is indexed by
// the node's state and then by tally.
type compiler struct {
	*Layout
	*Program
	model *model.Model
}

type table [][]register

// Compile returns the update of one of the models that the layout was made for.
func (l *Layout) Compile(m *model.Model) *Program {
	d := m.Degree
	c := compiler{l, &Program{Degree: d, registers: int(firstInput) + d*l.Size(), messages: make([]result, d)}, m}
	start := make(table, l.States)
	for s, a := range m.Allowed {
		if start[s] = []register{one}; a.Never {
			start[s][0] = zero
		}
	}
	alpha, in := []table{start}, make([][]register, d)
	for j := range d {
		in[j] = c.gather(j)
		alpha = append(alpha, c.pass(j, in[j], alpha[j], true))
	}
	c.node = c.normalised(slices.Concat(alpha[d]...))
	for j, beta := d-1, start; j >= 0; j-- {
		if c.messages[j] = c.join(j, alpha[j], beta); j > 0 {
			beta = c.pass(j, in[j], beta, false)
		}
	}
	return c.Program
}

// dot returns a register that holds Σ terms[2k]·terms[2k+1], or its reciprocal.
func (c compiler) dot(terms []register, flags uint32) register {
	var kept []uint32
	for k := 0; k < len(terms); k += 2 {
		if a, b := min(terms[k], terms[k+1]), max(terms[k], terms[k+1]); a != zero {
			kept = append(kept, uint32(a), uint32(b))
		}
	}
	switch {
	case len(kept) == 0:
		return zero
	case len(kept) == 2 && kept[0] == uint32(one) && flags == 0:
		return register(kept[1])
	}
	c.code = append(append(c.code, uint32(len(kept))|flags, uint32(c.registers)), kept...)
	c.registers++
	return register(c.registers - 1)
}

func (c compiler) normalised(values []register) result {
	var terms []register
	for _, v := range values {
		terms = append(terms, one, v)
	}
	return result{values, c.dot(terms, reciprocal)}
}

// gather returns, for each component (s, class of t), Σ_t ψ_j(t, s) over that class.
func (c compiler) gather(j int) []register {
	q, terms := c.States, make([][]register, c.Size())
	for pair, k := range c.component {
		if opposite := c.component[pair%q*q+pair/q]; k != refused && opposite != refused {
			terms[k] = append(terms[k], one, firstInput+register(j*c.Size()+opposite))
		}
	}
	return c.dots(terms)
}

func (c compiler) dots(terms [][]register) []register {
	sums := make([]register, len(terms))
	for k := range terms {
		sums[k] = c.dot(terms[k], 0)
	}
	return sums
}

// arcs calls f for the arcs of a layer, one for each class of states, with that class's component.
func (c compiler) arcs(s, j int, f func(arc model.Arc, component int)) {
	row := c.component[s*c.States:][:c.States]
	for _, arc := range c.model.Allowed[s].Layers[j].Arcs {
		if k := row[arc.State]; slices.Index(row, k) == int(arc.State) {
			f(arc, k)
		}
	}
}

// pass returns α_{j+1} from α_j, or backward β_j from β_{j+1}.
func (c compiler) pass(j int, in []register, known table, forward bool) table {
	next := make(table, c.States)
	for s := range next {
		layer := &c.model.Allowed[s].Layers[j]
		terms := make([][]register, layer.After)
		if !forward {
			terms = make([][]register, layer.Before())
		}
		c.arcs(s, j, func(arc model.Arc, k int) {
			if !forward {
				arc.From, arc.To = arc.To, arc.From
			}
			terms[arc.To] = append(terms[arc.To], known[s][arc.From], in[k])
		})
		next[s] = c.dots(terms)
	}
	read := j + 1
	if !forward {
		read = c.Degree - j
	}
	if read%rescaleEvery == 0 && read < c.Degree-1 {
		scale := c.normalised(slices.Concat(next...)).scale
		for _, row := range next {
			for k := range row {
				row[k] = c.dot([]register{row[k], scale}, 0)
			}
		}
	}
	return next
}

// join returns the message to neighbour j from α_j and β_{j+1}.
func (c compiler) join(j int, alpha, beta table) result {
	terms := make([][]register, c.Size())
	for s := range c.States {
		c.arcs(s, j, func(arc model.Arc, k int) { terms[k] = append(terms[k], alpha[s][arc.From], beta[s][arc.To]) })
	}
	return c.normalised(c.dots(terms))
}
