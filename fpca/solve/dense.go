package solve

import (
	"context"
	"crypto/subtle"
	"encoding/binary"
	"math/bits"
)

// An echelon is the dense core of a system in row echelon form. Its columns are
// the core unknowns and then the constant; each row sums to zero.
type echelon struct {
	leading []int // the column of each row's leading 1, ascending
	// dot returns the product of a row with x, modulo the prime.
	dot func(row int, x []uint64) uint64
}

// complete sets the leading unknowns of x from the others.
func (e echelon) complete(x []uint64, prime uint64) {
	for row := len(e.leading) - 1; row >= 0; row-- {
		x[e.leading[row]] = (prime - e.dot(row, x)) % prime
	}
}

// reduce builds and reduces the core over any prime field.
func (sys *system) reduce(ctx context.Context, t triangle) (echelon, error) {
	width, p := len(t.core)+1, sys.prime
	rows := make([][]uint64, len(t.leftOver))
	for r := range rows {
		rows[r] = make([]uint64, width)
	}
	for c := 0; c < width && len(rows) > 0; c++ {
		if err := ctx.Err(); err != nil {
			return echelon{}, err
		}
		unit := make([]uint64, width)
		unit[c] = 1
		x := sys.substitute(t, unit, unit[width-1])
		for r, i := range t.leftOver {
			rows[r][c] = sys.residual(i, x, unit[width-1])
		}
	}
	var leading []int
	for c := range width {
		if err := ctx.Err(); err != nil {
			return echelon{}, err
		}
		rest := rows[len(leading):]
		first := 0
		for first < len(rest) && rest[first][c]%p == 0 {
			first++
		}
		if first == len(rest) {
			continue
		}
		rest[0], rest[first] = rest[first], rest[0]
		top, scale := rest[0], inverse(rest[0][c]%p, p)
		for k := range top {
			top[k] = top[k] % p * scale % p
		}
		// The other rows stay unreduced: width·p² is far from overflowing.
		for _, row := range rest[1:] {
			if f := (p - row[c]%p) % p; f != 0 {
				row := row[c:]
				for k, v := range top[c:] {
					row[k] += f * v
				}
			}
		}
		leading = append(leading, c)
	}
	dot := func(row int, x []uint64) (sum uint64) {
		for c, v := range rows[row] {
			sum += v * x[c]
		}
		return sum % p
	}
	return echelon{leading, dot}, nil
}

// reduceBits is reduce for GF(2), with eight columns to a byte. It clears a
// byte's columns at once, from a table of all sums of their pivot rows (the
// method of the Four Russians).
func (sys *system) reduceBits(ctx context.Context, t triangle) (echelon, error) {
	if len(t.leftOver) == 0 {
		return echelon{}, nil
	}
	rows, err := sys.coreBits(ctx, t)
	if err != nil {
		return echelon{}, err
	}
	width := len(rows[0])
	var leading []int
	sums := make([]byte, 256*width)
	for b := range width {
		if err := ctx.Err(); err != nil {
			return echelon{}, err
		}
		rest := rows[len(leading):]
		byBit, found := pivotByte(rest, b)
		sum := func(v int) []byte { return sums[v*width+b : (v+1)*width] }
		for v := 1; v < 256; v++ {
			if row := byBit[bits.TrailingZeros(uint(v))]; row != nil {
				subtle.XORBytes(sum(v), sum(v&(v-1)), row[b:])
			} else {
				copy(sum(v), sum(v&(v-1)))
			}
		}
		for _, row := range rest[found:] {
			if v := int(row[b]); v != 0 {
				subtle.XORBytes(row[b:], row[b:], sum(v))
			}
		}
		for bit, row := range byBit {
			if row != nil {
				rows[len(leading)] = row
				leading = append(leading, 8*b+bit)
			}
		}
	}
	dot := func(row int, x []uint64) (sum uint64) {
		for c := leading[row]; c < len(x); c++ {
			sum ^= uint64(rows[row][c>>3]>>(c&7)) & x[c]
		}
		return sum
	}
	return echelon{leading, dot}, nil
}

// pivotByte moves to the front of rows a basis for byte b, in which each
// leading bit is set in one row only, and returns those rows by that bit.
func pivotByte(rows [][]byte, b int) (byBit [8][]byte, found int) {
	for r := 0; r < len(rows) && found < 8; r++ {
		row := rows[r]
		for bit, top := range byBit {
			if top != nil && row[b]>>bit&1 == 1 {
				subtle.XORBytes(row[b:], row[b:], top[b:])
			}
		}
		if row[b] == 0 {
			continue
		}
		bit := bits.TrailingZeros8(row[b])
		for _, top := range byBit {
			if top != nil && top[b]>>bit&1 == 1 {
				subtle.XORBytes(top[b:], top[b:], row[b:])
			}
		}
		byBit[bit] = row
		rows[found], rows[r] = row, rows[found]
		found++
	}
	return byBit, found
}

// coreBits writes the left-over equations in the core unknowns, by pushing 64
// columns at a time through the pivots.
func (sys *system) coreBits(ctx context.Context, t triangle) ([][]byte, error) {
	words := len(t.core)/64 + 1
	rows := make([][]byte, len(t.leftOver))
	for r := range rows {
		rows[r] = make([]byte, 8*words)
	}
	x := make([]uint64, sys.size())
	for w := range words {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		clear(x)
		block := t.core[64*w : min(64*w+64, len(t.core))]
		for bit, j := range block {
			x[j] = 1 << bit
		}
		constant := uint64(1) << len(block) // zero but in the last word
		residual := func(i int32) uint64 {
			sum := constant * sys.constant[i]
			for _, j := range sys.unknowns(i) {
				sum ^= x[j]
			}
			return sum
		}
		for _, p := range t.pivots {
			x[p.unknown] = residual(p.equation)
		}
		for r, i := range t.leftOver {
			binary.LittleEndian.PutUint64(rows[r][8*w:], residual(i))
		}
	}
	return rows, nil
}
