package exact

import (
	"context"
	"math"
	"math/big"
	"math/bits"

	"gonum.org/v1/gonum/floats"
)

// A long, narrow graph needs many primes, and each takes a pass over all of its
// small tables: N² steps for the total and N³ by size. One pass in big integers
// is then quicker, if the tree is balanced so that few tables hold long ones.

// Costs of a big product, in multiply-adds.
const (
	integerCost    = 25 // of the call and its allocation
	karatsubaWords = 40 // from which math/big takes n^log₂3 steps for n words
	karatsubaPower = 0.585
)

// maxIntegerWords bounds an entry, since a product cannot be interrupted.
const maxIntegerWords = 1 << 21

// integerPass returns Z(x) = Σ_k count_k xᵏ at x = 2^shift.
func (p *plan) integerPass(ctx context.Context, shift uint, progress func(share float64)) (*big.Int, error) {
	var powers [3]big.Int
	for k := range powers {
		powers[k].Lsh(big.NewInt(1), uint(k)*shift)
	}
	var stack [][]big.Int // Each step comes after those of its halves.
	var product big.Int
	shares := p.integerShares()
	for i, s := range p.steps {
		out := make([]big.Int, s.entries)
		for _, fill := range s.fills {
			out[fill.entry].Add(&out[fill.entry], &powers[fill.occupied])
		}
		if s.a != nil {
			halves := stack[len(stack)-2:]
			if err := s.joinIntegers(ctx, out, halves[0], halves[1], &product); err != nil {
				return nil, err
			}
			clear(halves)
			stack = stack[:len(stack)-2]
		}
		stack = append(stack, out)
		progress(shares[i])
	}
	return &stack[0][0], ctx.Err()
}

// integerShares returns the share of an integer pass that is done after each
// step. The last few take most of it, since their entries are longest.
func (p *plan) integerShares() []float64 {
	shares, work := make([]float64, len(p.steps)), 0.0
	var leaves []float64 // under each table that waits to be joined
	for i, s := range p.steps {
		n := 1.0
		if last := len(leaves) - 1; s.a != nil {
			a, b := leaves[last-1], leaves[last]
			n, leaves = a+b, leaves[:last-1]
			work += float64(max(s.entries, s.a.entries, s.b.entries)) * max(a, b) * math.Pow(min(a, b), karatsubaPower)
		}
		work++
		shares[i], leaves = work, append(leaves, n)
	}
	floats.Scale(1/work, shares)
	return shares
}

// joinIntegers is the plain form of the sum of products that [step] describes.
func (s *step) joinIntegers(ctx context.Context, out, a, b []big.Int, product *big.Int) error {
	for _, g := range s.shared[0] {
		for _, h := range s.shared[1] {
			for i, row := range s.rows {
				for j, column := range s.columns {
					sum := &out[g.offset+h.offset+row+column]
					for _, p := range g.pairs {
						for _, q := range h.pairs {
							sum.Add(sum, product.Mul(&a[p.a+q.a+i], &b[p.b+q.b+j]))
						}
					}
					if err := ctx.Err(); err != nil {
						return err
					}
				}
			}
		}
	}
	return nil
}

// digits sets the counts to the digits of z in base 2^shift, a whole number of
// words. They are the coefficients of Z(x), none of which reaches that base.
func digits(counts []*big.Int, z *big.Int, shift uint) {
	words, size := z.Bits(), int(shift/bits.UintSize)
	for _, count := range counts {
		n := min(size, len(words))
		count.Set(new(big.Int).SetBits(words[:n:n]))
		words = words[n:]
	}
}

// lengths holds, for each part, a bound on the words of one of its entries.
type lengths []float64

// lengths gives each node this many bits, shared among its edges.
func (t *tree) lengths(nodeBits float64) lengths {
	words := make(lengths, len(t.parts))
	var visit func(i int32) float64
	visit = func(i int32) float64 {
		if !t.isLeaf(i) {
			words[i] = visit(t.parts[i].halves[0]) + visit(t.parts[i].halves[1])
			return words[i]
		}
		for _, v := range t.leaves[i] {
			words[i] += nodeBits / 64 / float64(max(t.constraints[v].degree, 1))
		}
		return words[i]
	}
	visit(t.root())
	return words
}

// products returns the number of products that fill the table of a join.
func (p *part) products() float64 { return p.cost - entryCost*p.entries - tableCost }

// integerCost returns the multiply-adds of an integer pass, and its bytes.
func (t *tree) integerCost(words lengths) (cost, bytes float64) {
	var visit func(i int32) (held, peak float64)
	visit = func(i int32) (held, peak float64) {
		p := &t.parts[i]
		held = p.entries * (48 + 8*words[i])
		if cost += integerCost * p.entries; t.isLeaf(i) {
			return held, held
		}
		a, peakA := visit(p.halves[0])
		b, peakB := visit(p.halves[1])
		long, short := max(words[p.halves[0]], words[p.halves[1]]), max(1, min(words[p.halves[0]], words[p.halves[1]]))
		if short > karatsubaWords {
			short = karatsubaWords * math.Pow(short/karatsubaWords, karatsubaPower)
		}
		cost += p.products() * (integerCost + long*(1+short)/2)
		return held, max(a+peakB, b+peakA, a+b+held)
	}
	_, peak := visit(t.root())
	return cost, 2*peak + 64*words[t.root()] // with garbage, and the scratch space of a product
}

// balance turns (x + y) + z into x + (y + z) wherever x is long and that is
// cheaper. Each round halves the chains of joins, so a path ends as a binary tree.
func (t *tree) balance(words lengths) {
	const shortWords, maxRounds = 4, 32
	// Pricing short products as Karatsuba's too lets a chain shrink all the way.
	price := func(p *part, a, b float64) float64 {
		return p.products() * (integerCost + max(a, b)*math.Pow(max(1, min(a, b)), karatsubaPower))
	}
	byLength := func(p *part) (long, short int32) {
		if words[p.halves[0]] < words[p.halves[1]] {
			return p.halves[1], p.halves[0]
		}
		return p.halves[0], p.halves[1]
	}
	var trial [2]part
	for round, changed := 0, true; changed && round < maxRounds; round++ {
		changed = false
		for pending := []int32{t.root()}; len(pending) > 0; {
			i := pending[len(pending)-1]
			if pending = pending[:len(pending)-1]; t.isLeaf(i) || words[i] < shortWords {
				continue
			}
			top := &t.parts[i]
			if middle, z := byLength(top); !t.isLeaf(middle) {
				inner := &t.parts[middle]
				if x, y := byLength(inner); words[x] > words[z] {
					t.measure(&trial[0], &t.parts[y], &t.parts[z])
					t.measure(&trial[1], &t.parts[x], &trial[0])
					if price(&trial[0], words[y], words[z])+price(&trial[1], words[x], words[y]+words[z]) <
						price(inner, words[x], words[y])+price(top, words[middle], words[z]) {
						trial[0].halves, words[middle] = [2]int32{y, z}, words[y]+words[z]
						*inner, trial[0] = trial[0], *inner
						top.halves, top.cost, changed = [2]int32{x, middle}, trial[1].cost, true
					}
				}
			}
			pending = append(pending, top.halves[0], top.halves[1])
		}
	}
}
