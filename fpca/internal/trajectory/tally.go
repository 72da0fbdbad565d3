package trajectory

import "slices"

// A counter counts the neighbours that are occupied at one step. Counts have one
// class if the rule reads the same from both, for all that the other neighbours can add.
type counter struct {
	counts [][]int    // counts[j][class] is one count in a class of j neighbours.
	next   [][][2]int // next[j][class][bit] is the class after one more.
}

// newCounter counts up to that many neighbours, whose bit is one of those given.
func newCounter(symbols string, layers int, bits []int) *counter {
	c := &counter{counts: [][]int{{0}}}
	for j := range layers {
		var counts []int
		next, classes := make([][2]int, len(c.counts[j])), map[string]int{}
		for class, count := range c.counts[j] {
			for _, bit := range bits {
				future := symbols[count+bit:][:len(symbols)-j-1]
				if _, known := classes[future]; !known {
					classes[future], counts = len(counts), append(counts, count+bit)
				}
				next[class][bit] = classes[future]
			}
		}
		c.counts, c.next = append(c.counts, counts), append(c.next, next)
	}
	return c
}

// run returns the number of classes of j neighbours if one more keeps them consecutive, and else 1.
func (c *counter) run(j int) int {
	next := c.next[j]
	for class, to := range next {
		if to != [2]int{next[0][0] + class, next[0][1] + class} {
			return 1
		}
	}
	return len(next)
}

// A sum gives one class of the second half of the neighbours the total over the
// classes of the first half that it accepts. It extends an earlier sum if it can,
// so a threshold takes one term a class.
type sum struct {
	class int
	base  int // The class whose sum it extends, or −1.
	terms []int
}

// sums joins the classes of first and of second neighbours, which together are all.
func (c *counter) sums(first, second int, accept func(count int) bool) []sum {
	all := make([]sum, len(c.counts[second]))
	for class, m := range c.counts[second] {
		all[class] = sum{class: class, base: -1}
		for term, k := range c.counts[first] {
			if accept(k + m) {
				all[class].terms = append(all[class].terms, term)
			}
		}
	}
	slices.SortStableFunc(all, func(a, b sum) int { return len(a.terms) - len(b.terms) })
	for i := len(all) - 1; i > 0; i-- {
		for _, earlier := range slices.Backward(all[:i]) {
			rest := slices.DeleteFunc(slices.Clone(all[i].terms), func(term int) bool {
				_, has := slices.BinarySearch(earlier.terms, term)
				return has
			})
			if len(earlier.terms) > 0 && len(rest)+len(earlier.terms) == len(all[i].terms) {
				all[i].base, all[i].terms = earlier.class, rest
				break
			}
		}
	}
	return all
}
