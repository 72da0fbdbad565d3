package qrule

import (
	"strconv"
	"strings"

	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
)

// maxDomatic bounds domatic partitions, whose nodes have 2^(Q−1) tallies.
const maxDomatic = 10

// family is a named problem with a number after its colon.
type family struct {
	name        string
	least, most int  // of the number
	distances   bool // The states are the distances 0 to that number from the occupied nodes.
	condition   func(own, states int) Condition
}

var families = []family{
	{"colouring", 2, MaxStates, false, func(own, _ int) Condition { return Condition{Forbidden: 1 << own} }},
	{"domatic", 2, maxDomatic, false, func(own, states int) Condition { return Condition{Needed: (1<<states - 1) &^ (1 << own)} }},
	{"distance-dominating", 1, MaxStates - 1, true, oneFurther},
}

// oneFurther asks that a node outside the set be one further from it than its
// nearest neighbour.
func oneFurther(own, _ int) Condition {
	if own == 0 {
		return Condition{}
	}
	return Condition{Forbidden: 1<<(own-1) - 1, Needed: 1 << (own - 1)}
}

// Names returns the named problems.
func Names() []string {
	var names []string
	for _, f := range families {
		names = append(names, f.name)
	}
	return names
}

func familyNamed(name string) (family, bool) {
	if name = strings.TrimSpace(name); name == "coloring" {
		name = "colouring"
	}
	for _, f := range families {
		if f.name == name {
			return f, true
		}
	}
	return family{}, false
}

func (f family) parse(number string) (*Rule, error) {
	n, err := strconv.Atoi(strings.TrimSpace(number))
	if err != nil || n < f.least || n > f.most {
		return nil, input.Errorf("the problem %s needs a whole number from %d to %d after a colon, as in %[1]s:3", f.name, f.least, f.most)
	}
	r := &Rule{States: n, Degree: AnyDegree, name: f.name + ":" + strconv.Itoa(n), full: f.distances}
	if f.distances {
		r.States++
	}
	for own := range r.States {
		r.Conditions = append(r.Conditions, f.condition(own, r.States))
	}
	return r, nil
}
