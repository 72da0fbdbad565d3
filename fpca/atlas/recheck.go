package atlas

import (
	"context"
	"math"

	"github.com/fixedpoints/fixedpoints/fpca"
	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/internal/seed"
	"github.com/fixedpoints/fixedpoints/widgets"
)

// Recheck draws perPhase rules of each decided phase from c, classifies their
// mirrors with other random numbers, and sets the results beside those of c.
// Of the settings, μ must be 0, where a rule and its mirror are equivalent.
func Recheck(ctx context.Context, c *fpca.Classification, perPhase int, s fpca.ClassifySettings) (*widgets.Table, error) {
	if s.Mu != 0 || c.Settings.Mu != 0 {
		return nil, input.Errorf("μ is %v, and %v in the record: a rule and its mirror agree only at μ = 0", s.Mu, c.Settings.Mu)
	}
	if err := input.Count("the number of rules of each phase", perPhase, 1, math.MaxInt32); err != nil {
		return nil, err
	}
	var (
		sample  []fpca.ClassRow
		mirrors []fpca.Rule
	)
	random := seed.Rand(s.Seed, "sample")
	for _, p := range phases {
		if p == fpca.Undecided {
			continue
		}
		rows := inPhase(c, p)
		for _, i := range random.Perm(len(rows))[:min(perPhase, len(rows))] {
			sample, mirrors = append(sample, rows[i]), append(mirrors, rows[i].Rule.Mirror())
		}
	}
	s.Seed = seed.Derive(s.Seed, "recheck")
	fresh, err := fpca.Classify(ctx, mirrors, s)
	if err != nil {
		return nil, err
	}

	t := &widgets.Table{Title: "Recorded rules, and their mirrors computed now", Columns: []widgets.Column{
		{Key: "rule"}, {Key: "mirror"}, {Key: "phase"}, {Key: "phase_now", Title: "now"},
		{Key: "phi_rs", Title: "φ_{RS}"}, {Key: "phi_rs_now", Title: "now"},
		{Key: "phi_int", Title: "φ_{int}", Err: true}, {Key: "phi_int_now", Title: "now", Err: true}, {Key: "verdict"},
	}, Notes: []string{"Agreement is the same class and phase, φ_{RS} to six decimals, and φ_{int} within four standard errors."}}
	for i, then := range sample {
		now, verdict := fresh.Rows[i], widgets.Badge("agrees", widgets.Green, widgets.Circle)
		if !agree(then, now) {
			verdict = widgets.Badge("unexplained", widgets.Red, widgets.Cross)
		}
		t.Add(widgets.Code(string(then.Rule)), widgets.Code(string(now.Rule)), then.Phase.Cell(), now.Phase.Cell(),
			widgets.Number(then.PhiRS(), 4), widgets.Number(now.PhiRS(), 4), phiIntCell(then), phiIntCell(now), verdict)
	}
	return t, nil
}

// rounding bounds what a data file's seven digits do to a free entropy.
const rounding = 1e-6

// sameEntropy compares free entropies, which may be −∞.
func sameEntropy(a, b float64) bool { return a == b || math.Abs(a-b) <= rounding }

func agree(a, b fpca.ClassRow) bool {
	if a.Solutions != b.Solutions || a.Phase != b.Phase || !sameEntropy(a.PhiRS(), b.PhiRS()) {
		return false
	}
	if !a.Clustered() || !b.Clustered() {
		return true
	}
	x, y := a.Clusters.PhiInt, b.Clusters.PhiInt
	return math.Abs(x.Value-y.Value) <= 4*math.Hypot(x.Err, y.Err)+rounding
}

func phiIntCell(r fpca.ClassRow) widgets.Cell {
	if !r.Clustered() {
		return widgets.Cell{}
	}
	phi := r.Clusters.PhiInt
	if phi.Err == 0 {
		return widgets.Number(phi.Value, 4)
	}
	return widgets.Estimate(phi.Value, phi.Err)
}
