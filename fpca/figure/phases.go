package figure

import (
	"math"
	"math/cmplx"

	"github.com/fixedpoints/fixedpoints/widgets"
)

// Phases sketches the space of configurations in each phase, in the manner of
// the left half of the paper's Figure 2. Nothing in it is computed from a rule.
func Phases() *widgets.Chart {
	// Clusters lie on a sunflower's spiral, which fills a disc evenly.
	spiral := func(n int, radius func(k int) float64, typical func(k int) bool) *widgets.Drawing {
		d := &widgets.Drawing{Nodes: []widgets.Node{{Radius: 1, Faint: true, Color: widgets.Grey}}}
		for k := range n {
			at := cmplx.Rect(0.86*math.Sqrt(float64(k)/float64(n)), float64(k)*math.Pi*(3-math.Sqrt(5)))
			if k > 0 {
				at += cmplx.Rect(0.06, cmplx.Phase(at))
			}
			node := widgets.Node{X: real(at), Y: imag(at), Radius: radius(k), Color: widgets.Grey}
			if typical(k) {
				node.Color = widgets.Blue
			}
			d.Nodes = append(d.Nodes, node)
		}
		return d
	}
	size := func(r float64) func(int) float64 { return func(int) float64 { return r } }
	all := func(int) bool { return true }

	fake := spiral(22, size(0.07), all)
	for k := 2; k < len(fake.Nodes); k++ {
		for _, back := range []int{5, 8} {
			fake.Links = append(fake.Links, widgets.Link{From: k, To: max(k-back, 1), Color: widgets.Blue})
		}
	}
	many := func(k int) bool { return k%3 != 2 }
	dynamic := spiral(36, func(k int) float64 { return map[bool]float64{true: 0.075, false: 0.035}[many(k)] }, many)
	few := func(k int) bool { return k == 0 || k == 7 || k == 8 }
	static := spiral(16, func(k int) float64 { return map[bool]float64{true: 0.19, false: 0.045}[few(k)] }, few)
	return &widgets.Chart{
		Height: 260,
		Note:   "A sketch. The pale disc is all configurations, and each blob a cluster of solutions. Blue ones hold the typical solutions.",
		Panels: []*widgets.Chart{
			{Title: "RS: one cluster", Drawing: spiral(1, size(0.68), all)},
			{Title: "RS*: clusters that touch", Drawing: fake},
			{Title: "d1RSB: many clusters", Drawing: dynamic},
			{Title: "d1RSB, locked: lone solutions", Drawing: spiral(60, size(0.022), all)},
			{Title: "s1RSB: a few dominate", Drawing: static},
			{Title: "UNSAT: no solution", Drawing: spiral(0, nil, nil)},
		},
	}
}

// Condensation sketches the complexity curve in the two clustered phases, with
// the tangent of slope −1 and the clusters that hold the typical solutions.
func Condensation() *widgets.Chart {
	// The curve Σ = top − (φ − centre)²/width has slope −m at φ = centre + m·width/2.
	const centre, width = 0.1, 0.8
	panel := func(title string, top float64) *widgets.Chart {
		sigma := func(phi float64) float64 { return top - (phi-centre)*(phi-centre)/width }
		atOne, atZero := centre+width/2, centre+math.Sqrt(top*width)
		exist := widgets.Series{Name: "clusters exist", Color: widgets.Blue}
		absent := widgets.Series{Name: "none exist", Color: widgets.Grey}
		for i := range 31 {
			t := float64(i) / 30
			before, after := centre+t*(atZero-centre), atZero+t*(0.68-atZero)
			exist.Add(before, sigma(before))
			absent.Add(after, sigma(after))
		}
		tangent := widgets.Series{Name: "slope −1", Style: widgets.Dashed, Color: widgets.Orange}
		tangent.Add(atOne-0.1, sigma(atOne)+0.1)
		tangent.Add(atOne+0.1, sigma(atOne)-0.1)
		marks := []widgets.Mark{{X: atOne, Y: sigma(atOne), Label: "m = 1", Color: widgets.Orange}}
		if atZero < atOne {
			marks = append(marks, widgets.Mark{X: atZero, Label: "φ_{s}", Color: widgets.Blue})
		}
		return &widgets.Chart{
			Title: title, X: widgets.Axis{Label: "φ_{int}"}, Y: widgets.Axis{Label: "Σ", Min: -0.3, Max: 0.4},
			Series: []widgets.Series{exist, absent, tangent}, Marks: marks, HLines: []widgets.RefLine{{Color: widgets.Grey}},
		}
	}
	return &widgets.Chart{
		Note: "A sketch, in arbitrary units.", Height: 320,
		Panels: []*widgets.Chart{panel("d1RSB: Σ > 0 at m = 1", 0.32), panel("s1RSB: Σ < 0 at m = 1", 0.08)},
	}
}
