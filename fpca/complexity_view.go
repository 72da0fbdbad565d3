package fpca

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/fixedpoints/fixedpoints/fpca/rs"
	"github.com/fixedpoints/fixedpoints/fpca/rsb"
	"github.com/fixedpoints/fixedpoints/widgets"
)

func (c *ComplexityCurve) title() string { return atMu("Clusters of "+c.Rule.Short(), c.Settings.Mu) }

// remark returns the note as a sentence.
func (c *ComplexityCurve) remark() string {
	if c.Note == "" {
		return ""
	}
	return fmt.Sprintf("%s: %s.", c.Rule.Short(), subscripted(c.Note))
}

// Table has a row for each m. One that did not converge has no numbers.
func (c *ComplexityCurve) Table() *widgets.Table {
	t := &widgets.Table{Title: c.title(), Columns: []widgets.Column{
		{Key: "m"}, {Key: "psi", Title: "Ψ", Err: true}, {Key: "phi_int", Title: "φ_{int}", Err: true}, {Key: "sigma", Title: "Σ", Err: true},
		{Key: "density", Title: "ρ", Err: true}, {Key: "frozen", Title: "frozen nodes", Err: true}, {Key: "clustered"}, {Key: "converged"},
	}}
	rough := 0
	for _, p := range c.Rows {
		cells := make([]widgets.Cell, 6)
		if p.Converged() {
			cells = []widgets.Cell{
				estimateCell(p.Psi, 4), estimateCell(p.PhiInt, 4), estimateCell(p.Sigma, 4),
				estimateCell(p.Density, 3), estimateCell(p.Frozen, 3), widgets.Bool(p.Clustered),
			}
		} else {
			t.Notes = append(t.Notes, fmt.Sprintf("At m = %.3g, %s.", p.M, p.Doubt))
		}
		if p.Converged() && !p.Precise {
			rough++
		}
		t.Add(slices.Concat([]widgets.Cell{widgets.Number(p.M, 3)}, cells, []widgets.Cell{widgets.Bool(p.Converged())})...)
	}
	if rough > 0 {
		t.Notes = append(t.Notes, fmt.Sprintf("At %d of the points Σ is less precise than asked: set a larger population.", rough))
	}
	if c.Note != "" {
		t.Notes = append(t.Notes, c.remark())
	}
	t.Summary = c.summary()
	return t
}

func (c *ComplexityCurve) summary() []widgets.Field {
	phiRS := math.Inf(-1)
	if c.FixedPoint != nil {
		phiRS = c.FixedPoint.Phi
	}
	static := []widgets.Field{{Key: "phi_s"}, {Key: "density_s"}, {Key: "m_s"}, {Key: "phi_s_fit"}}
	if s := c.Static; s != nil {
		static[0].Title, static[0].Value = "φ_{s}", estimateCell(s.Phi, 4)
		static[1].Title, static[1].Value = "its density", estimateCell(s.Density, 3)
		if s.M.Value > 0 {
			static[2].Title, static[2].Value = "its m", estimateCell(s.M, 3)
		}
		if s.PhiFit != nil {
			static[3].Title, static[3].Value = "φ_{s} by the paper's fit", estimateCell(*s.PhiFit, 4)
		}
	}
	return append([]widgets.Field{
		{Key: "rule", Value: ruleCell(c.Rule)},
		{Key: "mu", Value: widgets.Number(c.Settings.Mu, 3)},
		{Key: "phi_rs", Title: "φ_{RS}", Value: widgets.Number(phiRS, 5)},
	}, static...)
}

// Plot draws Σ against φ_int, as the paper's Figure 2 does. It marks φ_s and the
// point m = 1, where the tangent has the slope −1.
func (c *ComplexityCurve) Plot() *widgets.Chart {
	chart := &widgets.Chart{
		Title: c.title(), Note: c.remark(), Empty: "No point converged. " + c.remark(),
		X: widgets.Axis{Label: "internal free entropy φ_{int}"}, Y: widgets.Axis{Label: "complexity Σ"},
		HLines: []widgets.RefLine{{At: 0}},
	}
	clustered := widgets.Series{Name: "clusters", Style: widgets.LinePoints, Color: widgets.Blue}
	single := widgets.Series{Name: "replica symmetric", Style: widgets.Points, Color: widgets.Grey}
	unphysical := widgets.Series{Name: "unphysical branch", Style: widgets.Points, Color: widgets.Orange}
	left := 0
	for _, p := range c.Rows {
		series := &single
		switch {
		case p.Unphysical:
			series = &unphysical
		case !p.Converged():
			left++
			continue
		case p.Clustered:
			series = &clustered
		}
		series.Add(p.PhiInt.Value, p.Sigma.Value)
		series.XErr, series.YErr = append(series.XErr, p.PhiInt.Err), append(series.YErr, p.Sigma.Err)
		series.Labels = append(series.Labels, fmt.Sprintf("m = %.3g", p.M))
	}
	fit, tangent := c.fit(clustered.X), c.tangent(clustered.X)
	if len(fit.X) > 0 {
		clustered.Style = widgets.Points
	}
	if len(tangent.X) > 0 {
		chart.Marks = append(chart.Marks, widgets.Mark{X: tangent.X[1], Y: tangent.Y[1], Label: "m = 1", Color: tangent.Color})
	}
	if s := c.Static; s != nil && s.M.Value > 0 {
		chart.Marks = append(chart.Marks, widgets.Mark{X: s.Phi.Value, Label: "φ_{s} = " + estimateCell(s.Phi, 4).String(), Color: widgets.Red})
	}
	chart.Series = slices.DeleteFunc([]widgets.Series{clustered, fit, tangent, unphysical, single}, func(s widgets.Series) bool { return len(s.Y) == 0 })
	if left > 0 {
		chart.Note = strings.TrimSpace(fmt.Sprintf("%s %d of the points did not converge and are left out.", chart.Note, left))
	}
	if c.FixedPoint == nil {
		chart.Empty = c.remark()
	}
	return chart
}

// fit returns the paper's fit over the range of those φ_int, if there is one.
func (c *ComplexityCurve) fit(phis []float64) widgets.Series {
	fit := widgets.Series{Name: "fit a + b·2^{φ} + c·3^{φ}", Color: widgets.Blue}
	if c.Static != nil && c.Static.Fit != nil && len(phis) > 0 {
		for _, phi := range floats.Span(make([]float64, 60), slices.Min(phis), slices.Max(phis)) {
			fit.Add(phi, floats.Dot(c.Static.Fit[:], []float64{1, math.Pow(2, phi), math.Pow(3, phi)}))
		}
	}
	return fit
}

// tangent returns three points on Σ = φ_RS − φ_int, of which the middle one is at
// m = 1. It is empty if that point is missing, or the curve has no width.
func (c *ComplexityCurve) tangent(phis []float64) widgets.Series {
	tangent := widgets.Series{Name: "tangent of slope −1", Style: widgets.Dashed, Color: widgets.Green}
	i := slices.IndexFunc(c.Rows, func(p rsb.Point) bool { return p.M == 1 && p.Converged() && p.Clustered })
	if i >= 0 && slices.Max(phis) > slices.Min(phis)+rs.Tie {
		p, width := c.Rows[i], slices.Max(phis)-slices.Min(phis)
		for _, step := range []float64{-0.5 * width, 0, 0.1 * width} {
			tangent.Add(p.PhiInt.Value+step, p.Sigma.Value-step)
		}
	}
	return tangent
}

// Histograms draws the four components of the population's messages at the
// converged point that is nearest to m.
func (c *ComplexityCurve) Histograms(m float64) *widgets.Chart {
	if c.Rule.Multistate() {
		return &widgets.Chart{Title: c.title(), Empty: "Histograms are kept only for the four components of a message with two states."}
	}
	var nearest *rsb.Point
	for i, p := range c.Rows {
		if p.Converged() && (nearest == nil || math.Abs(p.M-m) < math.Abs(nearest.M-m)) {
			nearest = &c.Rows[i]
		}
	}
	if nearest == nil {
		return &widgets.Chart{Title: c.title(), Empty: c.Plot().Empty}
	}
	chart := &widgets.Chart{Title: atMu(fmt.Sprintf("The population of %s for m = %.3g", c.Rule, nearest.M), c.Settings.Mu), Height: 280}
	for sender, name := range []string{"sender empty", "sender occupied"} {
		panel := &widgets.Chart{Title: name, X: widgets.Axis{Label: "value of the component", Min: 0, Max: 1}, Y: widgets.Axis{Label: "share of messages"}}
		for receiver := range 2 {
			series := widgets.Series{Name: fmt.Sprintf("ψ_{%d%d}", sender, receiver), Style: widgets.Bins, Color: widgets.Color(1 + 2*sender + receiver)}
			shares := nearest.Histograms[2*sender+receiver]
			for bin, share := range shares {
				series.Add((float64(bin)+0.5)/float64(len(shares)), share)
			}
			panel.Series = append(panel.Series, series)
		}
		chart.Panels = append(chart.Panels, panel)
	}
	return chart
}

// Show displays the plot and the table.
func (c *ComplexityCurve) Show() { show(c) }

// String returns the table as text.
func (c *ComplexityCurve) String() string { return c.Table().String() }
