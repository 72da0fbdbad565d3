// Package rule holds outer-totalistic rules: their notation, symmetry and
// hierarchy, the classic problems among them, and the automaton that they drive.
package rule

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/internal/qrule"
)

// MaxDegree is the largest degree that Parse accepts.
const MaxDegree = 128

// Rule is a constraint on a node of degree d, written as d+1 symbols. Symbol k
// says what the node may be when k of its neighbours are occupied:
//
//	0  empty       +  either
//	1  occupied    -  neither
//
// The methods expect bare symbols, as Parse returns them. Rules with more states
// come from [New] and [ParseAny].
type Rule string

// punctuation is what may surround or separate a rule's symbols.
const punctuation = "[](),'\"`‘’“”\ufeff"

// Parse reads a rule. It skips spaces, commas, quotes and brackets, and takes a
// typographic minus for "-", so a rule can be pasted from a PDF, a CSV file or Python.
// It refuses a rule with more states, which [ParseAny] takes.
func Parse(text string) (Rule, error) {
	name, _ := problemName(text)
	if named := qrule.Meant(name) || isWord(name) && strings.Contains(text, "@"); !named {
		return parseSymbols(text)
	}
	p, err := ParseProblem(text)
	if err == nil && p.Multistate() {
		return "", errMultistate(p)
	}
	return ParseAny(text)
}

func parseSymbols(text string) (Rule, error) {
	var symbols []byte
	for _, c := range text {
		switch {
		case strings.ContainsRune(order, c):
			symbols = append(symbols, byte(c))
		case strings.ContainsRune("−‐‑–", c):
			symbols = append(symbols, '-')
		case unicode.IsSpace(c) || strings.ContainsRune(punctuation, c):
		default:
			return "", input.Errorf("the rule %q has the unknown symbol %q: use only 0, 1, + and -", excerpt(text), c)
		}
		if len(symbols) > MaxDegree+1 {
			return "", input.Errorf("the rule %q is too long: use at most %d symbols, for degree %d", excerpt(text), MaxDegree+1, MaxDegree)
		}
	}
	if len(symbols) < 2 {
		return "", input.Errorf("the rule %q is too short: give d+1 symbols for degree d, such as 1+-0 for d = 3", excerpt(text))
	}
	return Rule(symbols), nil
}

// excerpt keeps a message short when a whole file was passed as a rule.
func excerpt(text string) string {
	const limit = 40
	if len(text) <= limit {
		return text
	}
	end := limit
	for end > 0 && !utf8.RuneStart(text[end]) {
		end--
	}
	return text[:end] + "…"
}

// Degree returns the number of neighbours that the rule is written for.
func (r Rule) Degree() int {
	if len(r) > 0 && r[0] >= 'a' {
		return r.multistateDegree()
	}
	return len(r) - 1
}

// Allows reports whether a node may be in the given state, 0 or 1, when that
// many of its neighbours are occupied. It is the paper's f.
func (r Rule) Allows(state uint8, occupied int) bool {
	return r[occupied] == '+' || r[occupied] == '0'+state
}

// Homogeneous reports whether all nodes empty, and all nodes occupied, are solutions.
// For a multistate rule, that is all nodes in one state, which is not occupied or is.
func (r Rule) Homogeneous() (empty, full bool) {
	if r.Multistate() {
		return r.homogeneousMultistate()
	}
	return r.Allows(0, 0), r.Allows(1, r.Degree())
}

// Implies reports whether other allows all that r allows, so that every
// solution of r solves other. Rules of different degrees are unrelated.
func (r Rule) Implies(other Rule) bool {
	if len(r) != len(other) {
		return false
	}
	for k := range len(r) {
		if r[k] != '-' && other[k] != '+' && r[k] != other[k] {
			return false
		}
	}
	return true
}

// tabulate returns the rule of degree d that allows what the two tests allow.
func tabulate(d int, empty, occupied func(k int) bool) Rule {
	symbols := make([]byte, d+1)
	for k := range symbols {
		switch zero, one := empty(k), occupied(k); {
		case zero && one:
			symbols[k] = '+'
		case zero:
			symbols[k] = '0'
		case one:
			symbols[k] = '1'
		default:
			symbols[k] = '-'
		}
	}
	return Rule(symbols)
}
