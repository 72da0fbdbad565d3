package fpca

import (
	"fmt"
	"math"
	"math/big"
	"time"

	"github.com/fixedpoints/fixedpoints/fpca/exact"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
	"github.com/fixedpoints/fixedpoints/widgets"
)

func (c *Counts) subject() string {
	return fmt.Sprintf("%s on a graph of %d nodes", c.Rule.Short(), c.Graph.Nodes())
}

// Table lists the sizes that solutions have, with the number of each.
func (c *Counts) Table() *widgets.Table {
	t := &widgets.Table{
		Title:   "Solutions of " + c.subject(),
		Columns: []widgets.Column{{Key: "size", Title: "Occupied nodes"}, {Key: "count", Title: "Solutions"}},
		Summary: []widgets.Field{
			{Key: "rule", Value: ruleCell(c.Rule)},
			{Key: "nodes", Value: widgets.Int(c.Graph.Nodes())},
			{Key: "count", Title: "Solutions", Value: widgets.Decimal(c.Total.String())},
			{Key: "entropy", Title: "ln Z / N", Value: widgets.Number(c.Entropy(), 4)},
		},
	}
	for size, n := range c.BySize {
		if n.Sign() > 0 {
			t.Add(widgets.Int(size), widgets.Decimal(n.String()))
		}
	}
	if c.BySize == nil {
		t.Add(widgets.Cell{}.ShownAs("any"), widgets.Decimal(c.Total.String()))
	}
	return t
}

// SampleTable lists the occupied nodes of each sample by name, or with more
// states all the states.
func (c *Counts) SampleTable() *widgets.Table {
	occupied := occupiedUnder(c.Rule)
	several := occupied(2) // Then the occupied nodes do not tell the solution.
	t := &widgets.Table{
		Title: "Uniform samples of " + c.subject(),
		Columns: []widgets.Column{
			{Key: "sample", Title: "Sample"}, {Key: "size", Title: "Size"},
			{Key: "occupied", Title: "Occupied nodes", DataOnly: several}, {Key: "states", Title: "States", DataOnly: !several},
		},
		Summary: []widgets.Field{{Key: "count", Title: "Solutions to draw from", Value: widgets.Decimal(c.Total.String())}},
	}
	for k := range c.Samples {
		solution, err := c.Sample(k)
		if err != nil {
			t.Notes = append(t.Notes, fmt.Sprintf("Sample %d is left out: %v.", k, err))
			continue
		}
		names, size := nodeNames(c.Graph, solution.States, occupied)
		states, _ := solution.States.MarshalText() // They have been checked.
		t.Add(widgets.Int(k), widgets.Int(size), names, widgets.Code(string(states)))
	}
	return t
}

// Plot shows the entropy ln(count)/N against the density of occupied nodes. On
// a regular graph it adds the replica-symmetric curve of large random graphs.
func (c *Counts) Plot() *widgets.Chart {
	chart := &widgets.Chart{
		Title: "Solutions of " + c.subject(),
		X:     widgets.Axis{Label: "Density ρ of occupied nodes"},
		Y:     widgets.Axis{Label: "Entropy ln(count) / N"},
	}
	switch {
	case c.Total.Sign() == 0:
		chart.Empty = "There is no solution."
		return chart
	case c.BySize == nil:
		chart.Empty = "Only the total was counted: leave out TotalOnly."
		return chart
	}
	n := float64(c.Graph.Nodes())
	counted := widgets.Series{Name: "exact", Style: widgets.Points}
	for size, count := range c.BySize {
		if count.Sign() > 0 {
			counted.Add(float64(size)/n, logInt(count)/n)
			counted.Labels = append(counted.Labels, fmt.Sprintf("%.12g of size %d", new(big.Float).SetInt(count), size))
		}
	}
	chart.Series = append(chart.Series, counted)
	problem, err := rule.ParseProblem(string(c.Rule))
	if degree, regular := c.Graph.Regular(); regular && err == nil {
		if r, ok := problem.ForDegree(degree); ok {
			if curve := cavityCurve(r); len(curve.X) > 1 {
				chart.Series = append(chart.Series, curve)
			}
		}
	}
	return chart
}

// cavityCurve returns the replica-symmetric s(ρ) where it is not negative.
func cavityCurve(r Rule) widgets.Series {
	curve := widgets.Series{Name: "replica symmetric, N → ∞", Style: widgets.Dashed}
	for step := -20; step <= 20; step++ {
		point, err := dominantPoint(r, math.Sinh(float64(step)/7)) // μ, finer near zero
		if err == nil && point != nil && !point.Homogeneous && point.Entropy >= 0 {
			curve.Add(point.Density, point.Entropy)
		}
	}
	return curve
}

// Show displays the plot and the table, and the samples if there are any.
func (c *Counts) Show() {
	show(c)
	if len(c.Samples) > 0 {
		c.SampleTable().Show()
	}
}

// String returns the table as text.
func (c *Counts) String() string { return c.Table().String() }

// betheAdvice names the estimate that needs no tables.
const betheAdvice = "Belief propagation gives the Bethe estimate of ln Z / N in seconds: call Propagate, " +
	"or run fpca propagate with the same rule and graph. It is exact on a tree, and close where short cycles are few"

func offerBethe(refusal error) error { return fmt.Errorf("%w. %s", refusal, betheAdvice) }

// longCount is the time from which a count is announced.
const longCount = 10 * time.Second

func (s CountSettings) warnIfLong(e exact.Estimate) {
	if e.Time >= longCount {
		widgets.Warnf("%s", s.forecast(e))
	}
}

// forecast says what a count will take, and the cheaper ways.
func (s CountSettings) forecast(e exact.Estimate) string {
	text := fmt.Sprintf("this count will take about %s and %.0f MB.", roughly(e.Time), math.Ceil(e.Memory/1e6))
	if !s.TotalOnly && 2*e.TotalTime < e.Time {
		text += fmt.Sprintf(" The total alone (TotalOnly, --total-only) takes about %s.", roughly(e.TotalTime))
		if e.TotalTime < longCount {
			return text
		}
	}
	return text + " " + betheAdvice + "."
}

func roughly(d time.Duration) string {
	switch {
	case d < 2*time.Minute:
		return fmt.Sprintf("%.0f s", max(1, d.Seconds()))
	case d < 2*time.Hour:
		return fmt.Sprintf("%.0f minutes", d.Minutes())
	}
	return fmt.Sprintf("%.0f hours", d.Hours())
}
