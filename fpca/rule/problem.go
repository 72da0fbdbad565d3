package rule

import (
	"strconv"
	"strings"
	"unicode"

	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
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

// ProblemNames returns the names that ParseProblem knows.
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
// underscores for its hyphens, or a rule as Parse does.
func ParseProblem(text string) (Problem, error) {
	name, number, hasNumber := strings.Cut(strings.ToLower(text), ":")
	name = strings.NewReplacer(" ", "-", "_", "-").Replace(strings.TrimSpace(name))
	// A word is meant as a name, a stray letter among symbols as a rule.
	if name == "" || strings.ContainsAny(name, "01+") || !unicode.IsLetter([]rune(name)[0]) {
		r, err := Parse(text)
		return r.Problem(), err
	}
	f, ok := familyNamed(name)
	if !ok {
		return Problem{}, input.Errorf("the problem %q is unknown: give a rule in the symbols 0, 1, + and -, or one of %s",
			excerpt(text), strings.Join(ProblemNames(), ", "))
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
	f, named := familyNamed(p.name)
	if d < 0 || !named && d != p.plain.Degree() {
		return "", false
	}
	if !named {
		return p.plain, true
	}
	threshold := p.threshold
	if threshold == unset && f.threshold != nil {
		threshold = f.threshold(d)
	}
	return tabulate(d,
		func(k int) bool { return f.empty(k, d, threshold) },
		func(k int) bool { return f.occupied(k, d, threshold) }), true
}

// Rules returns the rules that g needs, indexed by degree; a degree that no
// node has gets the empty rule. The error names a node that does not fit.
func (p Problem) Rules(g *graph.Graph) ([]Rule, error) {
	var rules []Rule
	for i := range g.Nodes() {
		d := g.Degree(i)
		if d >= len(rules) {
			rules = append(rules, make([]Rule, d+1-len(rules))...)
		}
		if rules[d] != "" {
			continue
		}
		var ok bool
		if rules[d], ok = p.ForDegree(d); !ok {
			return nil, input.Errorf("the rule %q is for degree %d, but node %q has degree %d: use a graph of that degree, or a named problem such as independent-set",
				p, p.plain.Degree(), g.Name(i), d)
		}
	}
	return rules, nil
}
