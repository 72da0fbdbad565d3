package statekernel

import (
	"math"
	"sync"
)

const (
	// Floor is the share of a message that each component keeps at least.
	Floor = 0x1p-40
	// leastLikelihood keeps a state's likelihood a normal float32.
	leastLikelihood = 0x1p-100
)

// Buffers holds the messages of a graph, node by node in the order in which
// they are sent. As in the paper's eq. (23), the receiver weighs them:
//
//	ψ[i→j](s_i, s_j) ∝ Σ f(s_i, {s_j, s_k}) Π_k w_k(s_k) ψ[k→i](s_k, s_i).
type Buffers struct {
	*Layout
	// Old is read and New is written. Each message sums to one. If they are the
	// same slice, later nodes see what earlier ones sent.
	Old, New []float32
	Links    []Link    // by edge
	Weight   []float32 // w_k(s_k) by node and component, at most 1
	// Likelihood is written: by node and state, the marginal without the node's own weight.
	Likelihood []float32
}

// Link names the opposite of an edge, and the node that sends along that.
type Link struct{ Reverse, Neighbour int32 }

// Span is a run of nodes of one degree.
type Span struct {
	Program              *Program
	FirstNode, FirstEdge int
	Nodes                int
}

var spareRegisters = sync.Pool{New: func() any { return new([]vector) }}

// Sweep computes the messages that the nodes of span send, each keeping the
// share damping of the old one, and returns Σ |new − old|. Different spans may
// be swept concurrently if New is not Old.
func (b *Buffers) Sweep(span *Span, damping float64) (change float64) {
	p := span.Program
	spare := spareRegisters.Get().(*[]vector)
	defer spareRegisters.Put(spare)
	if len(*spare) < p.registers {
		*spare = make([]vector, p.registers)
	}
	r := *spare
	r[one] = vector{1, 1, 1, 1, 1, 1, 1, 1}
	for done := 0; done < span.Nodes; done += Lanes {
		lanes := min(Lanes, span.Nodes-done)
		if lanes < Lanes {
			clear(r[firstInput:][:p.Degree*b.Size()])
		}
		for lane := range lanes {
			b.load(r[firstInput:], lane, b.Links[span.FirstEdge+(done+lane)*p.Degree:][:p.Degree])
		}
		run(p.code, r)
		for lane := range lanes {
			change += b.store(r, lane, p, span.FirstEdge+(done+lane)*p.Degree, damping)
			likelihood, scale := b.Likelihood[(span.FirstNode+done+lane)*b.States:], r[p.node.scale][lane]
			for s, v := range p.node.values {
				likelihood[s] = float32(float64(r[v][lane]*scale) + leastLikelihood)
			}
		}
	}
	return change
}

// load puts the weighted messages that a node receives into one lane.
func (b *Buffers) load(r []vector, lane int, links []Link) {
	size := b.Size()
	lane &= Lanes - 1
	for j, link := range links {
		message, weight, to := b.Old[int(link.Reverse)*size:][:size], b.Weight[int(link.Neighbour)*size:][:size], r[j*size:][:size]
		for k := range to {
			to[k][lane] = float64(message[k] * weight[k])
		}
	}
}

// store takes the messages that a node sends out of one lane.
func (b *Buffers) store(r []vector, lane int, p *Program, edge int, damping float64) (change float64) {
	size := b.Size()
	lane &= Lanes - 1
	for j := range p.messages {
		message := &p.messages[j]
		values, from, to := message.values[:size], b.Old[(edge+j)*size:][:size], b.New[(edge+j)*size:][:size]
		scale, moved := r[message.scale][lane], 0.0
		for k, v := range values {
			old, fresh := float64(from[k]), float64(r[v][lane]*scale)+Floor
			to[k] = float32(float64(damping*old) + float64((1-damping)*fresh))
			moved += math.Abs(fresh - old)
		}
		change += moved
	}
	return float64((1 - damping) * change)
}
