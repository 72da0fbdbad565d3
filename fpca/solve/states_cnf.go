package solve

import (
	"fmt"
	"io"

	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/fpca/internal/model"
	"github.com/fixedpoints/fixedpoints/fpca/internal/qrule"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

// writeStateCNF is WriteCNF for a multistate problem.
func writeStateCNF(w io.Writer, g *graph.Graph, p rule.Problem) error {
	q, err := model.Definition(p)
	if err != nil {
		return err
	}
	var table *model.Model
	perNode, perEnd := 2*q.States*q.States, 2*q.States*q.States // literals, at most
	if q.Conditions == nil {
		models, err := model.OnGraph(g, p)
		if err != nil {
			return err
		}
		table, perEnd = models[q.Degree], 0
		for _, a := range table.Allowed {
			for i := range a.Layers {
				perNode += 6 * q.States * a.Layers[i].Before()
			}
		}
	} else if err := p.Fits(g); err != nil {
		return err
	}
	if err := checkLiterals(p, float64(perNode)*float64(g.Nodes())+float64(perEnd)*2*float64(g.Edges())); err != nil {
		return err
	}
	comment := fmt.Sprintf("fixed points of %s: variable %d*i + s + 1 is true if node i, from 0, is in the state s", rule.Rule(p.String()).Short(), q.States)
	return writeDIMACS(w, comment, func(clause func(...int)) (variables int) {
		f := stateFormula{formula{variables: g.Nodes() * q.States, clause: clause}, q.States}
		for i := range int32(g.Nodes()) {
			f.oneState(i)
			for s := range q.States {
				if table != nil {
					f.automaton(f.is(i, s), g.Neighbors(int(i)), table.Allowed[s])
				} else {
					f.condition(i, s, g.Neighbors(int(i)), q.Conditions)
				}
			}
		}
		return f.variables
	})
}

// A stateFormula has a variable for each node and state.
type stateFormula struct {
	formula
	states int
}

func (f *stateFormula) is(node int32, state int) int { return int(node)*f.states + state + 1 }

func (f *stateFormula) oneState(i int32) {
	var some []int
	for s := range f.states {
		for _, other := range some {
			f.clause(-other, -f.is(i, s))
		}
		some = append(some, f.is(i, s))
	}
	f.clause(some...)
}

// condition says what node i asks of its neighbours if it is in the state s.
func (f *stateFormula) condition(i int32, s int, neighbours []int32, conditions []qrule.Condition) {
	for t := range f.states {
		some := []int{-f.is(i, s)}
		for _, j := range neighbours {
			// Of two nodes that forbid each other, the first says so.
			if conditions[s].Forbidden>>t&1 == 1 && (i < j || conditions[t].Forbidden>>s&1 == 0) {
				f.clause(-f.is(i, s), -f.is(j, t))
			}
			some = append(some, f.is(j, t))
		}
		if conditions[s].Needed>>t&1 == 1 {
			f.clause(some...)
		}
	}
}

// automaton says that a accepts the neighbours if the variable start is true.
// Each tally gets a variable that is true exactly if a then passes through it.
func (f *stateFormula) automaton(start int, neighbours []int32, a *model.Automaton) {
	before := []int{start}
	for k, j := range neighbours {
		layer, first := &a.Layers[k], f.variables+1
		f.variables += layer.After
		for t := range f.states {
			origins := make([][]int, layer.After)
			for tally, v := range before {
				if to, ok := layer.Next(tally, t); ok {
					f.clause(-v, -f.is(j, t), first+to)
					origins[to] = append(origins[to], v)
				} else {
					f.clause(-v, -f.is(j, t))
				}
			}
			for to := range origins {
				f.clause(append(origins[to], -f.is(j, t), -(first + to))...)
			}
		}
		before = before[:0]
		for to := range layer.After {
			before = append(before, first+to)
		}
	}
}

// decodeStates returns each node's state from the values of its variables.
func decodeStates(values []uint8, states int) []uint8 {
	decoded := make([]uint8, len(values)/states)
	for v, value := range values {
		if value == 1 {
			decoded[v/states] = uint8(v % states)
		}
	}
	return decoded
}
