package exact

import "context"

// block is the number of columns summed at a time: their sums fit the
// processor's first cache.
const block = 512

// pass returns Σ x^(occupied nodes) over the solutions, in the field f.
// It works in memory, which holds p.words elements.
func (p *plan) pass(ctx context.Context, f field, x uint64, memory []uint64) (uint64, error) {
	powers := [3]uint64{f.element(1), f.element(x), f.element(x * x)}
	var sums [block]wide
	for _, s := range p.steps {
		out := s.table(memory)
		if s.a != nil {
			if err := s.join(ctx, f, out, s.a.table(memory), s.b.table(memory), &sums); err != nil {
				return 0, err
			}
			continue
		}
		clear(out)
		for _, fill := range s.fills {
			out[fill.entry] = f.add(out[fill.entry], powers[fill.occupied])
		}
	}
	return p.root().table(memory)[0], ctx.Err()
}

func (s *step) table(memory []uint64) []uint64 { return memory[s.start : s.start+s.entries] }

func (s *step) join(ctx context.Context, f field, out, a, b []uint64, buffer *[block]wide) error {
	for _, g := range s.shared[0] {
		for _, h := range s.shared[1] {
			for j := 0; j < len(s.columns); j += block {
				if len(out) > block && ctx.Err() != nil {
					return ctx.Err()
				}
				columns := s.columns[j:min(j+block, len(s.columns))]
				sums := buffer[:len(columns)]
				for i, row := range s.rows {
					for _, p := range g.pairs {
						addProducts(sums, a[p.a+i:], b[p.b+j:], h.pairs, f.p)
					}
					out := out[g.offset+h.offset+row:]
					for k, column := range columns {
						out[column], sums[k] = f.reduce(sums[k]), wide{}
					}
				}
			}
		}
	}
	return nil
}

// addProducts adds Σ_pairs a[pair.a] · b[pair.b + k] to each sums[k].
func addProducts(sums []wide, a, b []uint64, pairs []pair, p uint64) {
	for _, q := range pairs {
		if x := a[q.a]; x != 0 {
			for k, y := range b[q.b:][:len(sums)] {
				sums[k] = sums[k].plus(x, y, p)
			}
		}
	}
}
