// Package figure holds the drawings and small tables with which the notebooks
// explain the paper.
package figure

import (
	"fmt"
	"slices"

	"github.com/fixedpoints/fixedpoints/fpca"
	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/rs"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
	"github.com/fixedpoints/fixedpoints/widgets"
)

// Rule spells out each symbol of a rule, as a constraint and as a move of the automaton.
func Rule(r fpca.Rule) (*widgets.Table, error) {
	r, err := rule.Parse(string(r))
	if err != nil {
		return nil, err
	}
	meanings := map[rune][2]string{
		'0': {"must be empty", "becomes empty"},
		'1': {"must be occupied", "becomes occupied"},
		'+': {"may be either", "keeps its state"},
		'-': {"is violated either way", "flips"},
	}
	t := &widgets.Table{
		Title:   fmt.Sprintf("The rule %s, for nodes of degree %d", r, r.Degree()),
		Columns: columns("Occupied neighbours", "Symbol", "In a solution, the node", "In the automaton, the node"),
	}
	for k, symbol := range r {
		t.Add(widgets.Int(k), widgets.Code(string(symbol)), widgets.Text(meanings[symbol][0]), widgets.Text(meanings[symbol][1]))
	}
	return t, nil
}

func columns(titles ...string) []widgets.Column {
	out := make([]widgets.Column, len(titles))
	for i, title := range titles {
		out[i].Title = title
	}
	return out
}

// Classics lists well-known problems as rules of a degree, with their
// replica-symmetric free entropy.
func Classics(degree int) (*widgets.Table, error) {
	if err := input.Count("the degree", degree, 1, rule.MaxDegree); err != nil {
		return nil, err
	}
	t := &widgets.Table{
		Title:   fmt.Sprintf("Classic problems as rules, d = %d", degree),
		Columns: columns("Problem", "Rule", "What it asks", "φ_{RS}"),
	}
	for _, classic := range [][2]string{
		{"independent-set", "no two occupied nodes are neighbours"},
		{"dominating-set", "every empty node has an occupied neighbour"},
		{"maximal-independent-set", "both of the above"},
		{"perfect-code", "of a node and its neighbours, exactly one is occupied"},
		{"lattice-glass", "an occupied node has at most one occupied neighbour"},
		{"assortative", "at least half of a node's neighbours share its state"},
		{"disassortative", "at least half of a node's neighbours differ from it"},
	} {
		p, err := rule.ParseProblem(classic[0])
		if err != nil {
			return nil, err
		}
		r, _ := p.ForDegree(degree) // A named problem fits every degree.
		phi, err := freeEntropy(r)
		if err != nil {
			return nil, err
		}
		t.Add(widgets.Text(classic[0]), widgets.Code(string(r)), widgets.Text(classic[1]), widgets.Number(phi, 4))
	}
	return t, nil
}

// freeEntropy returns φ_RS at μ = 0.
func freeEntropy(r fpca.Rule) (float64, error) {
	model, err := rs.NewModel(r, 0)
	if err != nil {
		return 0, err
	}
	return model.Annealed(), nil
}

// maxBetween is the number of rules whose hierarchy still fits a page.
const maxBetween = 16

// Hierarchy draws every rule that is looser than strict and stricter than loose,
// each with its replica-symmetric free entropy. An arrow loosens one symbol.
func Hierarchy(strict, loose fpca.Rule) (*widgets.Chart, error) {
	levels, err := between(strict, loose)
	if err != nil {
		return nil, err
	}
	d, rules := &widgets.Drawing{}, slices.Concat(levels...)
	var labels []widgets.Node
	for x, level := range levels {
		for y, r := range level {
			phi, err := freeEntropy(r)
			if err != nil {
				return nil, err
			}
			at := widgets.Node{X: 2 * float64(x), Y: 1.1 * (float64(len(level)-1)/2 - float64(y)), Radius: 0.42, Color: widgets.Hollow}
			d.Nodes = append(d.Nodes, at)
			labels = append(labels,
				widgets.Node{X: at.X, Y: at.Y + 0.12, Bare: true, Label: string(r), Color: widgets.Blue},
				widgets.Node{X: at.X, Y: at.Y - 0.12, Bare: true, Label: widgets.Number(phi, 3).String()})
			for _, next := range loosenings(r, rules[len(rules)-1]) {
				d.Links = append(d.Links, widgets.Link{From: len(d.Nodes) - 1, To: slices.Index(rules, next), Arrow: true})
			}
		}
	}
	d.Nodes = append(d.Nodes, labels...)
	return &widgets.Chart{
		Title:   fmt.Sprintf("The rules from %s to %s, each with its φ_{RS}", rules[0], rules[len(rules)-1]),
		Drawing: d, Height: 80 + 90*len(levels[len(levels)/2]),
	}, nil
}

// between returns the rules from strict to loose, by the number of steps from strict.
func between(strict, loose fpca.Rule) (levels [][]fpca.Rule, err error) {
	if strict, err = rule.Parse(string(strict)); err != nil {
		return nil, err
	}
	if loose, err = rule.Parse(string(loose)); err != nil {
		return nil, err
	}
	if !strict.Implies(loose) {
		return nil, input.Errorf("%s is not stricter than %s: choose rules of one degree, the second allowing all that the first allows", strict, loose)
	}
	for level, total := []fpca.Rule{strict}, 0; len(level) > 0; {
		if total += len(level); total > maxBetween {
			return nil, input.Errorf("more than %d rules lie between %s and %s: choose two that differ in fewer symbols", maxBetween, strict, loose)
		}
		levels = append(levels, level)
		var next []fpca.Rule
		for _, r := range level {
			next = append(next, loosenings(r, loose)...)
		}
		slices.SortFunc(next, rule.Compare)
		level = slices.Compact(next)
	}
	return levels, nil
}

// loosenings returns the rules that allow one thing more than r, but no more than limit.
func loosenings(r, limit fpca.Rule) (looser []fpca.Rule) {
	for k, symbol := range r {
		for _, next := range map[rune][]fpca.Rule{'-': {"0", "1"}, '0': {"+"}, '1': {"+"}}[symbol] {
			if candidate := r[:k] + next + r[k+1:]; candidate.Implies(limit) {
				looser = append(looser, candidate)
			}
		}
	}
	return looser
}
