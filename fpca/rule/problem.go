package rule

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/internal/qrule"
)

// Problem gives each node of a graph its rule. It is either a plain rule, which
// fits one degree, or one of these names, which fit every degree:
//
//	independent-set           no two occupied nodes are neighbours
//	maximal-independent-set   and every empty node has an occupied neighbour
//	dominating-set            every empty node has an occupied neighbour
//	perfect-code              of a node and its neighbours, exactly one is occupied
//	lattice-glass:K           an occupied node has at most K occupied neighbours (without ":K", 1)
//	assortative:H             at least H neighbours share a node's state (without ":H", half)
//	disassortative:H          at least H neighbours differ from it (without ":H", half)
//	colouring:Q               neighbours differ, in Q states (also "coloring")
//	domatic:Q                 a node and its neighbours have all Q states among them
//	distance-dominating:K     the state is the distance to a set, and at most K
//
// Q is at most 32 for colourings and 10 for domatic partitions, and K at most 31.
//
// Problems can be compared with ==. Get one from ParseProblem or Rule.Problem.
type Problem struct {
	plain     Rule
	name      string
	threshold int // The number after the colon, or unset.
}

const unset = -1

// family says what a named problem allows a node with k of d neighbours occupied.
type family struct {
	name            string
	threshold       func(d int) int // The default; nil if the problem takes none.
	empty, occupied func(k, d, threshold int) bool
}

var families = []family{
	{"independent-set", nil, always, alone},
	{"maximal-independent-set", nil, covered, alone},
	{"dominating-set", nil, covered, always},
	{"perfect-code", nil, func(k, _, _ int) bool { return k == 1 }, alone},
	{"lattice-glass", func(int) int { return 1 }, always, func(k, _, most int) bool { return k <= most }},
	{"assortative", half, enoughEmpty, enoughOccupied},
	{"disassortative", half, enoughOccupied, enoughEmpty},
}

func always(_, _, _ int) bool             { return true }
func alone(k, _, _ int) bool              { return k == 0 }
func covered(k, _, _ int) bool            { return k > 0 }
func enoughEmpty(k, d, least int) bool    { return d-k >= least }
func enoughOccupied(k, _, least int) bool { return k >= least }
func half(d int) int                      { return (d + 1) / 2 }

func familyNamed(name string) (family, bool) {
	for _, f := range families {
		if f.name == name {
			return f, true
		}
	}
	return family{}, false
}

// ProblemNames returns the names of the problems with two states. ParseProblem
// takes each of them as it is.
func ProblemNames() []string {
	names := make([]string, len(families))
	for i, f := range families {
		names[i] = f.name
	}
	return names
}

// Problem returns the problem in which every node follows r.
func (r Rule) Problem() Problem { return Problem{plain: r} }

// ParseProblem reads a problem's name, in any case and with spaces or
// underscores for its hyphens, or a rule as [ParseAny] does.
func ParseProblem(text string) (Problem, error) {
	name, _ := problemName(text)
	if !isWord(name) && !qrule.Meant(name) {
		r, err := parseSymbols(text)
		return r.Problem(), err
	}
	text, degree, atDegree := strings.Cut(bare(text), "@")
	p, err := parseNamed(text)
	if err != nil || !atDegree {
		return p, err
	}
	d, err := strconv.Atoi(strings.TrimSpace(degree))
	if err != nil || d < 1 || d > MaxDegree || p.name == "" {
		return Problem{}, input.Errorf("%q cannot follow the @: after a problem's name, give a degree from 1 to %d, as in colouring:4@9", excerpt(degree), MaxDegree)
	}
	r, _ := p.ForDegree(d)
	return r.Problem(), nil
}

// problemName returns what stands before a colon or an @, as names are spelled,
// and what follows the colon, itself included.
func problemName(text string) (name, rest string) {
	name = bare(text)
	if end := strings.IndexAny(name, ":@"); end >= 0 {
		name, rest = name[:end], name[end:]
	}
	return strings.NewReplacer(" ", "-", "_", "-").Replace(strings.TrimSpace(name)), rest
}

// isWord tells a name from a stray letter among a rule's symbols.
func isWord(name string) bool {
	first, _ := utf8.DecodeRuneInString(name)
	return unicode.IsLetter(first) && !strings.ContainsAny(name, "01+")
}

// parseNamed reads a named problem or a table.
func parseNamed(text string) (Problem, error) {
	name, rest := problemName(text)
	if qrule.Meant(name) {
		q, err := qrule.Parse(name + rest)
		switch {
		case err != nil:
			return Problem{}, err
		case q.Degree != qrule.AnyDegree:
			return spell(q, q.Degree).Problem(), nil
		}
		return Problem{name: q.String(), threshold: unset}, nil
	}
	number, hasNumber := strings.CutPrefix(rest, ":")
	f, ok := familyNamed(name)
	if !ok {
		return Problem{}, input.Errorf("the problem %q is unknown: give a rule in the symbols 0, 1, + and -, or one of %s",
			excerpt(text), strings.Join(append(ProblemNames(), qrule.Names()...), ", "))
	}
	if !hasNumber {
		return Problem{name: name, threshold: unset}, nil
	}
	if f.threshold == nil {
		return Problem{}, input.Errorf("the problem %q takes no number: write %s", excerpt(text), name)
	}
	threshold, err := strconv.Atoi(strings.TrimSpace(number))
	if err != nil || threshold < 0 {
		return Problem{}, input.Errorf("the problem %q needs a whole number of 0 or more after the colon, as in %s:2", excerpt(text), name)
	}
	return Problem{name: name, threshold: threshold}, nil
}

// String returns the text that ParseProblem reads as p.
func (p Problem) String() string {
	switch {
	case p.name == "":
		return string(p.plain)
	case p.threshold == unset:
		return p.name
	}
	return p.name + ":" + strconv.Itoa(p.threshold)
}

// MarshalText implements encoding.TextMarshaler.
func (p Problem) MarshalText() ([]byte, error) { return []byte(p.String()), nil }

// UnmarshalText implements encoding.TextUnmarshaler.
func (p *Problem) UnmarshalText(text []byte) (err error) {
	*p, err = ParseProblem(string(text))
	return err
}

// Plain returns the problem's one rule, or false if it is a named problem.
func (p Problem) Plain() (Rule, bool) { return p.plain, p.name == "" }

// ForDegree returns the rule for nodes of degree d, or false if there is none.
func (p Problem) ForDegree(d int) (Rule, bool) {
	switch {
	case !p.fits(d):
		return "", false
	case p.name == "":
		return p.plain, true
	}
	f, ok := familyNamed(p.name)
	if !ok {
		return spell(p.definition(), d), true
	}
	threshold := p.threshold
	if threshold == unset && f.threshold != nil {
		threshold = f.threshold(d)
	}
	return tabulate(d,
		func(k int) bool { return f.empty(k, d, threshold) },
		func(k int) bool { return f.occupied(k, d, threshold) }), true
}

func (p Problem) fits(d int) bool { return d >= 0 && (p.name != "" || d == p.plain.Degree()) }

// Fits returns an error that names a node of g for whose degree p has no rule.
func (p Problem) Fits(g *graph.Graph) error {
	if p.name != "" {
		return nil
	}
	for i, d := 0, p.plain.Degree(); i < g.Nodes(); i++ {
		if g.Degree(i) != d {
			return input.Errorf("the rule %q is for degree %d, but node %q has degree %d: use a graph of that degree, or a named problem such as independent-set",
				p.plain.Short(), d, g.Name(i), g.Degree(i))
		}
	}
	return nil
}

// Rules returns the rules that g needs, indexed by degree; a degree that no
// node has gets the empty rule. The error names a node that does not fit, or
// says that the problem is [Problem.Multistate].
func (p Problem) Rules(g *graph.Graph) ([]Rule, error) {
	if p.Multistate() {
		return nil, errMultistate(p)
	}
	if err := p.Fits(g); err != nil {
		return nil, err
	}
	var rules []Rule
	for i := range g.Nodes() {
		d := g.Degree(i)
		if d >= len(rules) {
			rules = append(rules, make([]Rule, d+1-len(rules))...)
		}
		if rules[d] == "" {
			rules[d], _ = p.ForDegree(d)
		}
	}
	return rules, nil
}
