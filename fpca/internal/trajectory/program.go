package trajectory

import "slices"

// A program is Sum for one state and list, written out without the terms that are
// zero or that no result needs. At a low degree those are most of them.
type program struct {
	listed  []int
	code    []instruction
	results []int32
}

// An instruction sets the next register to r[sum] + r[a]·r[b]. The first
// registers hold zero, one and the weights.
type instruction struct{ sum, a, b int32 }

const (
	zeroRegister = iota
	oneRegister
	firstWeight
)

// compile records what update does, by running it on the numbers of registers.
func (k *Kernel) compile(own int, listed []int) *program {
	inputs := firstWeight + len(listed)
	var code []instruction
	addProduct := func(sum, a, b float64) float64 {
		switch {
		case a == zeroRegister || b == zeroRegister:
			return sum
		case sum == zeroRegister && b == oneRegister:
			return a
		}
		code = append(code, instruction{int32(sum), int32(a), int32(b)})
		return float64(inputs + len(code) - 1)
	}
	recorder := arithmetic{
		zero: zeroRegister, one: oneRegister,
		add: func(to, from []float64, rows, length, toStride, fromStride int) {
			for row := range rows {
				for i, v := range from[row*fromStride:][:length] {
					to[row*toStride+i] = addProduct(to[row*toStride+i], v, oneRegister)
				}
			}
		},
		spread: func(to, from []float64, targets []int32, _ int, weight float64) {
			for i, target := range targets {
				to[target] = addProduct(to[target], weight, from[i])
			}
		},
		collect: func(a, b []float64, targets []int32) (sum float64) {
			for i, target := range targets {
				sum = addProduct(sum, b[target], a[i])
			}
			return sum
		},
	}
	weights, results := make([]float64, len(listed)), make([]float64, len(listed))
	for i := range weights {
		weights[i] = float64(firstWeight + i)
	}
	k.update(&recorder, results, own, listed, weights)

	needed := make([]bool, inputs+len(code))
	for _, r := range results {
		needed[int(r)] = true
	}
	for i, c := range slices.Backward(code) {
		if needed[inputs+i] {
			needed[c.sum], needed[c.a], needed[c.b] = true, true, true
		}
	}
	p, renamed := &program{listed: slices.Clone(listed)}, make([]int32, len(needed))
	for r := range renamed {
		if renamed[r] = int32(min(r, inputs) + len(p.code)); r >= inputs && needed[r] {
			c := code[r-inputs]
			p.code = append(p.code, instruction{renamed[c.sum], renamed[c.a], renamed[c.b]})
		}
	}
	for _, r := range results {
		p.results = append(p.results, renamed[int(r)])
	}
	return p
}

// run is Sum. It returns the registers, which the next call may use again.
func (p *program) run(out, weights, r []float64) []float64 {
	r = append(append(r[:0], 0, 1), weights[:len(p.listed)]...)
	inputs := len(r)
	r = slices.Grow(r, len(p.code))[:inputs+len(p.code)]
	set := r[inputs:][:len(p.code)]
	for i, c := range p.code {
		set[i] = r[c.sum] + r[c.a]*r[c.b]
	}
	for i, result := range p.results {
		out[i] = r[result]
	}
	return r
}
