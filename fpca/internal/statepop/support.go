package statepop

import (
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
)

// Freezing describes the hard fields of a solution at m = 1.
type Freezing struct {
	Nodes    float64 // The share of nodes with one state throughout their cluster.
	Messages float64 // The share of messages that fix their sender's state, in the paper's population.
	Hard     float64 // The share of edges whose message has a zero that ψ̄ lacks.
}

// add counts a message with that support, which has the probability p on edges of the planted kind.
func (f *Freezing) add(t *Tree, planted int, p float64, has func(k int) bool) {
	fixes, full := true, true
	for k := range t.kinds {
		if !has(k) {
			full = false
		} else if t.kinds[k].state != t.kinds[planted].state {
			fixes = false
		}
	}
	if fixes {
		f.Messages = min(f.Messages+p*t.kinds[planted].plain, 1)
	}
	if !full {
		f.Hard += p * t.kinds[planted].share
	}
}

// Which components of a message are zero depends only on the zeros of its inputs:
// it is the update over (or, and). So at m = 1 the joint law of an edge's planted
// kind and its message's support obeys a closed recursion, and needs no sampling.

// sets numbers the subsets that occur. A subset is a string with 1 for each member.
type sets struct {
	all    []string
	number map[string]int
}

func (s *sets) find(set []byte) int {
	n, known := s.number[string(set)]
	if !known {
		if s.number == nil {
			s.number = map[string]int{}
		}
		n, s.number[string(set)] = len(s.all), len(s.all)
		s.all = append(s.all, string(set))
	}
	return n
}

// law holds the probability of each numbered subset. It grows as needed.
type law []float64

func (l *law) add(set int, p float64) {
	if set >= len(*l) {
		*l = append(*l, make(law, set+1-len(*l))...)
	}
	(*l)[set] += p
}

// supports carries that recursion.
type supports struct {
	*Tree
	seen    sets      // Supports of messages, as their receivers see them.
	reaches []sets    // For each layer, the sets of tallies that the neighbours so far leave open.
	next    [][][]int // By layer, reach and support: one more than the next reach, or 0 if not yet known.
	laws    []law     // Of seen, for each kind that the receiver has in the solution.
	work    int
}

// rare is a probability that only slows the arithmetic.
const rare = 1e-16

// ExactFreezing runs the recursion from hard fields to its limit. It returns
// false if the supports are too many to follow in a fraction of a second.
func (t *Tree) ExactFreezing() (f Freezing, ok bool) {
	const maxSteps, maxWork = 5000, 60_000_000
	s := &supports{Tree: t, reaches: make([]sets, t.degree+1), next: make([][][]int, t.degree), laws: make([]law, len(t.kinds))}
	s.reaches[0].find(slices.Repeat([]byte{1}, t.states))
	for k := range t.kinds {
		sent := make([]byte, len(t.kinds))
		sent[k] = 1
		s.send(s.laws, k, sent, 1)
	}
	for step, last := 0, math.Inf(-1); ; step++ {
		masses := make([]law, t.states) // By planted tally, the law of the reach.
		for state := range masses {
			masses[state] = law{1}
		}
		for j := range t.degree - 1 {
			if masses = s.read(j, masses, maxWork); s.work > maxWork {
				return f, false
			}
		}
		f, next, size := s.step(masses)
		// At a threshold the hard fields vanish as 1/step.
		if f.Hard < 1e-9 || step == maxSteps && f.Hard < 10.0/maxSteps {
			return Freezing{}, true
		}
		// Supports only grow, so their mean size tells when they have stopped.
		if size-last < 1e-13 || step == maxSteps {
			for state, reaches := range s.read(t.degree-1, masses, math.MaxInt) {
				for reach, p := range reaches {
					if members(s.reaches[t.degree].all[reach]) == 1 {
						f.Nodes = min(f.Nodes+p*t.nodes[state], 1)
					}
				}
			}
			return f, true
		}
		s.laws, last = next, size
	}
}

func members(set string) int { return strings.Count(set, "\x01") }

// send adds to laws a message with the support sent, which has the probability p on edges of the planted kind.
func (s *supports) send(laws []law, planted int, sent []byte, p float64) {
	seen := make([]byte, len(sent))
	for _, turn := range s.turns {
		seen[turn.to] |= sent[turn.from]
	}
	set := s.seen.find(seen)
	for _, turn := range s.turns {
		if turn.from == planted {
			laws[turn.to].add(set, p*turn.weight)
		}
	}
	s.work += 4 * len(s.turns)
}

// read returns the laws of the reach after the neighbour of layer j.
func (s *supports) read(j int, masses []law, maxWork int) []law {
	after := make([]law, s.widths[j+1])
	for _, a := range s.layers[j] {
		for reach, mass := range masses[a.from] {
			if s.work++; mass*a.p < rare || s.work > maxWork {
				continue
			}
			for seen, p := range s.laws[a.kind] {
				if p > rare {
					after[a.to].add(s.advance(j, reach, seen), mass*a.p*p)
				}
			}
			s.work += len(s.laws[a.kind])
		}
	}
	return after
}

// advance returns the tallies that a neighbour with that support leaves open.
func (s *supports) advance(j, reach, seen int) int {
	for reach >= len(s.next[j]) {
		s.next[j] = append(s.next[j], nil)
	}
	known := &s.next[j][reach]
	if seen >= len(*known) {
		*known = append(*known, make([]int, seen+1-len(*known))...)
	}
	if (*known)[seen] == 0 {
		from, has, to := s.reaches[j].all[reach], s.seen.all[seen], make([]byte, s.widths[j+1])
		for _, a := range s.layers[j] {
			to[a.to] |= from[a.from] & has[a.kind]
		}
		(*known)[seen] = 1 + s.reaches[j+1].find(to)
		s.work += 50 + len(s.layers[j])
	}
	return (*known)[seen] - 1
}

// step returns what the reaches of d−1 neighbours send on, and the mean size of its support.
func (s *supports) step(masses []law) (f Freezing, next []law, size float64) {
	last, n := s.layers[s.degree-1], len(s.kinds)
	next, sent := make([]law, n), make([]byte, n)
	totals := make([]float64, n) // The law would amplify any error in its sum, so it is normalised.
	for _, a := range last {
		totals[a.kind] += a.p * floats.Sum(masses[a.from])
	}
	for reach, open := range s.reaches[s.degree-1].all {
		clear(sent)
		planted := make([]float64, n)
		for _, a := range last {
			sent[a.kind] |= open[a.from]
			if reach < len(masses[a.from]) && totals[a.kind] > 0 {
				planted[a.kind] += masses[a.from][reach] * a.p / totals[a.kind]
			}
		}
		s.work += len(last)
		for k, p := range planted {
			if p > 0 {
				s.send(next, k, sent, p)
				f.add(s.Tree, k, p, func(k int) bool { return sent[k] == 1 })
				size += p * float64(members(string(sent)))
			}
		}
	}
	return f, next, size
}
