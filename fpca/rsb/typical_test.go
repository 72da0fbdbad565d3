package rsb

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

var small = TypicalSettings{Population: 1 << 13, Precision: 5e-4}

// settled returns a population that has run from hard fields for a while.
func settled(t *testing.T, r rule.Rule, mu float64, size int) *planted {
	t.Helper()
	p := newPlanted(newTree(dominant(t, r, mu)), size, rand.New(rand.NewPCG(1, 2)))
	for range minGenerations {
		p.step()
	}
	return p
}

func TestSupportRecursionAgainstPopulation(t *testing.T) {
	for r, mu := range map[rule.Rule]float64{"0100": 0.1, "+-00": 0, "10+0": -1, "1+-00": 0.5, "0++0": 0} {
		p := settled(t, r, mu, 2048)
		exact := p.exactFreezing()
		var nodes, messages series
		for range 200 {
			p.step()
			frozen := p.sample(8).frozen
			nodes, messages = append(nodes, frozen), append(messages, p.freezing(0).messages.Value)
		}
		agree(t, string(r)+": frozen nodes", nodes.lateHalf(), exact.nodes)
		agree(t, string(r)+": frozen messages", messages.lateHalf(), exact.messages)
	}
}

// The paper's test of stability: put a little information into the population.
func TestWeakSignalGrowsByKestenStigumFactor(t *testing.T) {
	for _, r := range []rule.Rule{"+-00", "0100", "-++-"} {
		p := newPlanted(newTree(dominant(t, r, 0)), 1<<14, rand.New(rand.NewPCG(1, 2)))
		p = p.blurred(0.999, p.rng).(*planted)
		for range 36 {
			p.step()
		}
		if got := math.Pow(p.overlaps[35]/p.overlaps[11], 1.0/24); math.Abs(got-p.point.Growth) > 0.02 {
			t.Errorf("%s: the overlap grows by %.3f, want %.3f", r, got, p.point.Growth)
		}
	}
}

// Far from Λ = 1, one run at a fixed noise must go the way that Λ says.
func TestSofteningAgainstNoisyPopulation(t *testing.T) {
	for r, grows := range map[rule.Rule]bool{"0010": true, "-0+0": true, "10+0": true, "0100": false, "1+-00": false} {
		c := typical(t, r, 0, TypicalSettings{Population: 1 << 13, Precision: 1, Noise: new(1e-3)})
		if (c.Softening.Value > 1) != grows || (c.SmallNoise.Outcome == Relaxes) != grows || c.TypeII.Outcome != c.SmallNoise.Outcome {
			t.Errorf("%s: Λ = %v, but small noise %s and type II %s", r, c.Softening, c.SmallNoise.Outcome, c.TypeII.Outcome)
		}
	}
}

func TestParityCheckIsLockedAndTight(t *testing.T) {
	c := typical(t, "1010", 0, small)
	if c.PhiInt != (Estimate{}) || math.Abs(c.Sigma.Value) > 1e-12 || c.FrozenNodes.Value != 1 || *c.Softening != (Estimate{}) {
		t.Errorf("got %+v", c)
	}
}

// On a ring that must alternate, one node fixes all, and noise neither grows nor heals.
func TestRingKeepsItsNoise(t *testing.T) {
	if c := typical(t, "1-0", 0, small); c.TypeII.Outcome != Returns || c.FrozenNodes.Value != 1 {
		t.Errorf("type II %s, frozen %v", c.TypeII.Outcome, c.FrozenNodes)
	}
}

// Their mean repels, so without recentring these populations would never relax.
func TestDriftDoesNotFakeClusters(t *testing.T) {
	for _, r := range []rule.Rule{"0+1-", "01+0", "00011", "00110", "-0+1-"} {
		if c := typical(t, r, 0, small); c.Found {
			t.Errorf("%s seems clustered: %+v", r, c)
		}
	}
}

func TestMirrorHasTheSameClusters(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 5))
	for _, r := range []rule.Rule{"0100", "-+10", "1+-00"} {
		mu := rng.Float64() / 5
		c, mirrored := typical(t, r, mu, small), typical(t, r.Mirror(), -mu, small)
		agree(t, string(r)+": Σ", c.Sigma, mirrored.Sigma)
		agree(t, string(r)+": frozen nodes", c.FrozenNodes, mirrored.FrozenNodes)
		agree(t, string(r)+": Λ", *cmp.Or(c.Softening, &Estimate{}), *cmp.Or(mirrored.Softening, &Estimate{}))
	}
}

func TestHighDegreeSamplesItsFrozenShare(t *testing.T) {
	parity := rule.Rule(strings.Repeat("10", 7))
	if c := typical(t, parity, 0, TypicalSettings{Population: 1 << 10}); c.FrozenNodes.Value != 1 || c.PhiInt.Value != 0 {
		t.Errorf("got %+v", c)
	}
}

// This rule takes over a hundred generations to relax.
func TestShortRunDoesNotConverge(t *testing.T) {
	model, point := dominant(t, "-0+-", 0)
	c, err := Typical(t.Context(), model, point, TypicalSettings{Population: 1 << 14, Generations: minGenerations, Noise: new(2e-3)})
	if err != nil || !strings.Contains(c.Doubt, "still changing") {
		t.Errorf("got %+v, %v", c, err)
	}
}

func TestInterruptStopsThePopulations(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	model, point := dominant(t, "+-00", 0)
	_, typicalErr := Typical(ctx, model, point, small)
	_, curveErr := Curve(ctx, model, point, CurveSettings{})
	if !errors.Is(typicalErr, context.Canceled) || !errors.Is(curveErr, context.Canceled) {
		t.Errorf("got %v and %v", typicalErr, curveErr)
	}
}
