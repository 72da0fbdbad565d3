package solve

import (
	"math/rand/v2"
	"slices"
)

const (
	// maxExcess is how many more nodes a chain may leave violated on its way.
	maxExcess = 4
	// maxLinks bounds one search at about a second and 150 MB.
	maxLinks = 1 << 20
)

// A link is a chain of flips: the chain of its parent, and one flip more.
type link struct {
	parent, flipped, length int32
	cost                    int32
	excess                  int8 // violated nodes, beyond those at the start
	opened                  int8
	open                    [maxExcess + 1]int32 // the violated nodes that the chain must answer for, oldest first
}

// chains searches a tree of links, cheapest first. The state holds one chain at
// a time and moves to the next along the tree.
type chains struct {
	*state
	rng     *rand.Rand
	links   []link // the first is the empty chain
	current int32
	used    []bool    // by node: flipped in the current chain
	byCost  [][]int32 // links that wait to be extended
	seen    map[uint64]struct{}
	steps   int64
}

func newChains(s *state, rng *rand.Rand) *chains {
	return &chains{state: s, rng: rng, used: make([]bool, len(s.entry))}
}

// removeViolation tries to remove the violation at a node, with searches of at most size
// links. Narrow searches reach farthest, so it allows more violations on the way
// only when it has run out of chains. If all fails, it moves the violation to a
// random place within reach, from where the next search may fare better.
func (c *chains) removeViolation(node int32, size int, budget int64) {
	for excess := 1; ; excess++ {
		end, exhausted := c.search(node, excess, size, budget)
		c.moveTo(0)
		if exhausted && excess < maxExcess {
			continue
		}
		for ; end != 0; end = c.links[end].parent {
			c.flip(c.links[end].flipped)
		}
		return
	}
}

// search returns a chain that lowers the number of violated nodes, or else a
// random one that keeps it, and whether it ran out of chains.
func (c *chains) search(node int32, excess, size int, budget int64) (end int32, exhausted bool) {
	c.links = append(c.links[:0], link{opened: 1, open: [maxExcess + 1]int32{node}})
	c.byCost = append(c.byCost[:0], []int32{0})
	c.seen = make(map[uint64]struct{})
	level := 1                                    // the chains so far that keep the number
	for cost := 0; cost < len(c.byCost); cost++ { //nolint:intrange // The loop lengthens byCost.
		for _, parent := range c.byCost[cost] {
			if len(c.links) >= size || c.steps >= budget {
				return end, false
			}
			c.moveTo(parent)
			// Any repair of the oldest violation flips it or a neighbour.
			oldest := c.links[parent].open[0]
			neighbours := c.g.Neighbors(int(oldest))
			for k := range len(neighbours) + 1 {
				i := oldest
				if k < len(neighbours) {
					i = neighbours[k]
				}
				if !c.extend(i, excess) {
					continue
				}
				switch last := int32(len(c.links) - 1); {
				case c.links[last].excess < 0:
					return last, false
				case c.links[last].excess == 0:
					if level++; c.rng.IntN(level) == 0 {
						end = last
					}
				}
			}
		}
	}
	return end, true
}

// extend adds the link that follows the current chain by flipping i, unless it
// violates too many nodes or another chain has got to the same place.
func (c *chains) extend(i int32, most int) bool {
	c.steps++
	if c.used[i] {
		return false
	}
	parent := &c.links[c.current]
	excess := int(parent.excess) + c.cost(i)
	if excess > most {
		return false
	}
	l := link{parent: c.current, flipped: i, length: parent.length + 1}
	if excess < 0 {
		l.excess = -1
		c.links = append(c.links, l)
		return true
	}
	// A violation that splits in two is much harder to remove than one that moves.
	l.excess, l.cost = int8(excess), parent.cost+int32(1+6*excess*excess)

	key := scramble(^uint64(i))
	c.try(i)
	for _, nodes := range [][]int32{parent.open[:parent.opened], {i}, c.g.Neighbors(int(i))} {
		for _, j := range nodes {
			if c.violated(j) && int(l.opened) < len(l.open) && !slices.Contains(l.open[:l.opened], j) {
				l.open[l.opened] = j
				l.opened++
				key += scramble(uint64(j)<<32 | uint64(c.entry[j]))
			}
		}
	}
	c.try(i)
	if _, seen := c.seen[key]; seen {
		return false
	}
	c.seen[key] = struct{}{}
	for int(l.cost) >= len(c.byCost) {
		c.byCost = append(c.byCost, nil)
	}
	c.byCost[l.cost] = append(c.byCost[l.cost], int32(len(c.links)))
	c.links = append(c.links, l)
	return true
}

// moveTo makes a link's chain the current one. Flips commute, so both ends can
// climb towards their common ancestor.
func (c *chains) moveTo(to int32) {
	from := c.current
	c.current = to
	for from != to {
		if c.links[from].length < c.links[to].length {
			from, to = to, from
		}
		l := &c.links[from]
		c.try(l.flipped)
		c.used[l.flipped] = !c.used[l.flipped]
		from = l.parent
	}
}

// scramble spreads x over 64 bits, so that sums of its values seldom collide.
func scramble(x uint64) uint64 {
	x *= 0x9e3779b97f4a7c15
	return (x ^ x>>32) * 0xd6e8feb86659fd93
}
