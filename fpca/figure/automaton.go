package figure

import (
	"cmp"
	"context"
	"fmt"

	"github.com/fixedpoints/fixedpoints/fpca"
	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/internal/layout"
	"github.com/fixedpoints/fixedpoints/fpca/internal/seed"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
	"github.com/fixedpoints/fixedpoints/widgets"
)

// panelHeight suits a small graph that stands beside others.
const panelHeight = 270

// A canvas draws configurations of one graph, with each node always in the same place.
type canvas struct {
	graph  *graph.Graph
	points []complex128
}

func newCanvas(g *graph.Graph) (canvas, error) {
	if g == nil {
		return canvas{}, input.Errorf("the graph is nil: get one from graph.RandomRegular or fpca.ReadGraph")
	}
	if err := input.Count("the number of nodes to draw", g.Nodes(), 1, layout.MaxNodes); err != nil {
		return canvas{}, err
	}
	return canvas{g, layout.Place(g)}, nil
}

// draw returns a configuration with a halo on each node that violates the
// problem, and the number of those nodes in its title.
func (c canvas) draw(title string, p rule.Problem, states []uint8) (*widgets.Chart, error) {
	violated, err := p.Violated(c.graph, states)
	if err != nil {
		return nil, err
	}
	d := layout.Draw(c.graph, c.points, p, states)
	for _, i := range violated {
		d.Nodes = append(d.Nodes, widgets.Node{X: d.Nodes[i].X, Y: d.Nodes[i].Y, Radius: 0.33, Faint: true, Color: widgets.Red, Legend: "violated"})
	}
	// Unseen halos keep the scale the same, with or without halos at the rim.
	for _, n := range d.Nodes[:len(states)] {
		d.Nodes = append(d.Nodes, widgets.Node{X: n.X, Y: n.Y, Radius: 0.33, Bare: true})
	}
	if len(violated) == 0 {
		return &widgets.Chart{Title: title + ": a solution", Drawing: d}, nil
	}
	return &widgets.Chart{Title: fmt.Sprintf("%s: %d violated", title, len(violated)), Drawing: d}, nil
}

// withoutLegend keeps a row of panels from repeating one legend.
func withoutLegend(panel *widgets.Chart) *widgets.Chart {
	for i := range panel.Drawing.Nodes {
		panel.Drawing.Nodes[i].Legend = ""
	}
	return panel
}

// Configuration draws the states of a graph of at most 100 nodes, and marks the
// nodes that violate the rule.
func Configuration(r fpca.Rule, g *graph.Graph, states fpca.Configuration) (*widgets.Chart, error) {
	p, err := rule.ParseProblem(string(r))
	if err != nil {
		return nil, err
	}
	c, err := newCanvas(g)
	if err != nil {
		return nil, err
	}
	chart, err := c.draw("Under "+fpca.Rule(p.String()).Short(), p, states)
	if err != nil {
		return nil, err
	}
	for i := range states {
		chart.Drawing.Nodes[i].Label = g.Name(i)
	}
	return chart, nil
}

// Mirror draws a solution of a rule beside its negative, which solves the mirror rule.
func Mirror(sol *fpca.Solution) (*widgets.Chart, error) {
	if err := sol.Check(); err != nil {
		return nil, err
	}
	r, err := rule.Parse(string(sol.Rule))
	if err != nil {
		return nil, err
	}
	negative := &fpca.Solution{Rule: r.Mirror(), Graph: sol.Graph}
	for _, state := range sol.States {
		negative.States = append(negative.States, 1-state)
	}
	return Solutions(sol, negative)
}

// Solutions draws solutions on graphs of at most 100 nodes, side by side.
func Solutions(solutions ...*fpca.Solution) (*widgets.Chart, error) {
	chart := &widgets.Chart{Height: panelHeight, Empty: "There is no solution to draw."}
	for _, sol := range solutions {
		if err := sol.Check(); err != nil {
			return nil, err
		}
		c, err := newCanvas(sol.Graph)
		if err != nil {
			return nil, err
		}
		p, _ := rule.ParseProblem(string(sol.Rule)) // Check has read it.
		chart.Panels = append(chart.Panels, withoutLegend(&widgets.Chart{
			Title: "A solution of " + sol.Rule.Short(), Drawing: layout.Draw(sol.Graph, c.points, p, sol.States),
		}))
	}
	return chart, nil
}

// AutomatonSettings holds the parameters of Steps and Dynamics. The zero value works.
type AutomatonSettings struct {
	Nodes int // Of the random regular graph; if zero, 16 for Steps and 10⁴ for Dynamics.
	Steps int // If zero, 5 for Steps and 30 for Dynamics.
	Seed  uint64
}

// start returns a random graph for the rule, and a random state for each node.
func (s AutomatonSettings) start(ctx context.Context, r fpca.Rule) (p rule.Problem, g *graph.Graph, states []uint8, err error) {
	if r, err = rule.ParseAny(string(r)); err != nil {
		return p, nil, nil, err
	}
	if g, err = graph.RandomRegular(ctx, s.Nodes, r.Degree(), s.Seed); err != nil {
		return p, nil, nil, err
	}
	rng, q := seed.Rand(s.Seed, "automaton"), r.States()
	for range s.Nodes {
		states = append(states, uint8(rng.IntN(q)))
	}
	return r.Problem(), g, states, nil
}

// Steps draws the first steps of the automaton from a random start.
func Steps(ctx context.Context, r fpca.Rule, s AutomatonSettings) (*widgets.Chart, error) {
	s.Nodes, s.Steps = cmp.Or(s.Nodes, 16), cmp.Or(s.Steps, 5)
	if err := cmp.Or(input.Count("the number of nodes to draw", s.Nodes, 1, layout.MaxNodes), input.Count("the number of steps to draw", s.Steps, 1, 11)); err != nil {
		return nil, err
	}
	p, g, states, err := s.start(ctx, r)
	if err != nil {
		return nil, err
	}
	c := canvas{g, layout.Place(g)}
	chart := &widgets.Chart{
		Title: fmt.Sprintf("The automaton %s from a random start", fpca.Rule(p.String()).Short()), Height: panelHeight,
		Note: "Filled nodes are occupied. Those with a halo are violated, and flip next.",
	}
	if p.Multistate() {
		chart.Note = "Each state has a colour. Nodes with a halo are violated, and change next."
	}
	for t := range s.Steps + 1 {
		panel, err := c.draw(fmt.Sprintf("t = %d", t), p, states)
		if err != nil {
			return nil, err
		}
		chart.Panels = append(chart.Panels, withoutLegend(panel))
		if states, err = p.Step(g, states); err != nil {
			return nil, err
		}
	}
	return chart, nil
}

// Dynamics plots the share of violated nodes as each rule's automaton runs from
// a random start. They are the nodes that change in the next step.
func Dynamics(ctx context.Context, rules []fpca.Rule, s AutomatonSettings) (*widgets.Chart, error) {
	s.Nodes, s.Steps = cmp.Or(s.Nodes, 10_000), cmp.Or(s.Steps, 30)
	if err := input.Count("the number of steps", s.Steps, 1, 10_000); err != nil {
		return nil, err
	}
	chart := &widgets.Chart{
		Title: fmt.Sprintf("One run of each automaton on %d nodes", s.Nodes), Empty: "No rule was given.",
		X: widgets.Axis{Label: "Step t"}, Y: widgets.Axis{Label: "Share of violated nodes", Max: 1},
	}
	for _, r := range rules {
		p, g, states, err := s.start(ctx, r)
		if err != nil {
			return nil, err
		}
		series := widgets.Series{Name: fpca.Rule(p.String()).Short(), Style: widgets.LinePoints}
		for t := range s.Steps + 1 {
			violated, err := p.Violated(g, states)
			if err = cmp.Or(err, ctx.Err()); err != nil {
				return nil, err
			}
			series.Add(float64(t), float64(len(violated))/float64(s.Nodes))
			if states, err = p.Step(g, states); err != nil {
				return nil, err
			}
		}
		chart.Series = append(chart.Series, series)
	}
	return chart, nil
}
