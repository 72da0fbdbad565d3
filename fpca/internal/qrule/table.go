package qrule

import (
	"cmp"
	"fmt"
	"iter"
	"strings"
	"unicode"

	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
)

const (
	// MaxDegree is the largest degree of a table.
	MaxDegree = 128
	// MaxEntries bounds a table, so that its text fits one argument of a command.
	MaxEntries = 120_000

	digits = "0123456789abcdefghijklmnopqrstuv"
)

// emptyTable returns a table without its entries, or refuses its size.
func emptyTable(states, degree int) (*Rule, error) {
	if err := cmp.Or(input.Count("the number of states", states, 2, MaxStates), input.Count("the degree", degree, 1, MaxDegree)); err != nil {
		return nil, err
	}
	r := &Rule{States: states, Degree: degree, name: fmt.Sprintf("q%dd%d", states, degree)}
	for n := range degree + 1 {
		ways := make([]int, states+1)
		for k := 1; k <= states; k++ {
			if ways[k] = 1; n > 0 {
				ways[k] = ways[k-1] + r.ways[n-1][k]
			}
		}
		if r.ways = append(r.ways, ways); states*ways[states] > MaxEntries {
			return nil, input.Errorf("a rule with %d states and degree %d has more than %d entries: with %[1]d states, keep the degree to %[4]d, or use a named problem",
				states, degree, MaxEntries, n-1)
		}
	}
	return r, nil
}

// Tallies returns the number of tallies that a table has for each own state.
func (r *Rule) Tallies() int { return r.ways[r.Degree][r.States] }

// Rank returns the place of a tally in a table. Tallies are in the dictionary
// order of the neighbours' sorted states: 000, 001, 002, 011, 012, ….
func (r *Rule) Rank(counts []int) (rank int) {
	rest := r.Degree
	for s, n := range counts {
		if rest -= n; rest == 0 {
			break
		}
		rank += r.ways[rest-1][r.States-s] // Those with more neighbours in the state s come first.
	}
	return rank
}

// tallies yields the counts of all tallies in order, in one slice.
func tallies(states, degree int) iter.Seq[[]int] {
	return func(yield func([]int) bool) {
		counts, last := make([]int, states), states-1
		for counts[0] = degree; yield(counts) && counts[last] < degree; {
			s := last - 1
			for counts[s] == 0 {
				s--
			}
			moved := counts[last] + 1
			counts[last] = 0
			counts[s], counts[s+1] = counts[s]-1, moved
		}
	}
}

// Tabulate returns the rule under which a node goes to the state next(own, counts).
func Tabulate(states, degree int, next func(own int, counts []int) int) (*Rule, error) {
	r, err := emptyTable(states, degree)
	if err != nil {
		return nil, err
	}
	if next == nil {
		return nil, input.Errorf("the rule's function is nil: give one that returns a node's next state")
	}
	lent := make([]int, states) // The function may change it.
	for own := range states {
		for counts := range tallies(states, degree) {
			copy(lent, counts)
			state := next(own, lent)
			if state < 0 || state >= states {
				return nil, input.Errorf("the rule's function returns %d for the state %d and the counts %v: return a state from 0 to %d", state, own, counts, states-1)
			}
			r.next = append(r.next, uint8(state))
		}
	}
	return r, nil
}

// formatTable writes "qQdD:" and one digit for each entry, with a full stop
// between own states.
func (r *Rule) formatTable() string {
	text := append([]byte(r.name), ':')
	for k, state := range r.next {
		if k > 0 && k%r.Tallies() == 0 {
			text = append(text, '.')
		}
		text = append(text, digits[state])
	}
	return string(text)
}

func parseTable(heading, entries string) (*Rule, error) {
	var states, degree int
	if _, err := fmt.Sscanf(heading, "q%dd%d", &states, &degree); err != nil || heading != fmt.Sprintf("q%dd%d", states, degree) {
		return nil, input.Errorf("the rule %.20q should begin with its states and degree, as in q3d4: pass it on as NewRule returned it", heading)
	}
	r, err := emptyTable(states, degree)
	if err != nil {
		return nil, err
	}
	for _, c := range entries {
		switch state := strings.IndexRune(digits[:states], c); {
		case state >= 0:
			r.next = append(r.next, uint8(state))
		case c == '…':
			return nil, input.Errorf("the rule %s is cut short, as titles show it: give it whole, as NewRule returns it and JSON and CSV hold it", heading)
		case c != '.' && !unicode.IsSpace(c):
			return nil, input.Errorf("the rule %s has the entry %q: use the states 0 to %c", heading, c, digits[states-1])
		}
	}
	if want := states * r.Tallies(); len(r.next) != want {
		return nil, input.Errorf("the rule %s has %d entries and needs %d: pass it on whole, as NewRule returned it", heading, len(r.next), want)
	}
	return r, nil
}
