package optimum

import (
	"context"
	"slices"

	"github.com/fixedpoints/fixedpoints/fpca/bp"
	"github.com/fixedpoints/fixedpoints/fpca/internal/model"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
	"github.com/fixedpoints/fixedpoints/fpca/solve"
)

// The field of steering is found by trial. Where solutions are easy to mend the
// best is strong, but where clusters freeze, all but a weak one leave violations.
const (
	strongestField, weakestField = 12, 0.1
	// violationCost is what a violation that could not be mended counts, in nodes.
	// After a short run it counts less, since a longer one would leave fewer.
	violationCost = 150
	// shortestSteering and longestScan are lengths of one run, in sweeps.
	shortestSteering, longestScan = 25, 1000
	// repairSteps is the work of a step of [solve.Repair], for each end at a node.
	repairSteps = 5
)

// steerable reports whether one problem gives all nodes their rules, as [bp.Steer] needs.
func (in instance) steerable() bool {
	return in.kind == general || in.kind == covering &&
		!slices.ContainsFunc(in.rules, func(r rule.Rule) bool { return r.Allows(1, r.Degree()) || !r.Allows(0, 0) })
}

// steeringSteps returns the work of one iteration, in the steps of a walker. Above
// the degrees of the vector kernels, it grows with the tallies that a rule tells apart.
func (in instance) steeringSteps() (steps int64, err error) {
	const vectorDegree = 8
	byRule := map[rule.Rule]int{}
	for _, r := range in.rules {
		if byRule[r] == 0 {
			byRule[r] = len(r)
			if r.Degree() > vectorDegree {
				m, err := model.FromRule(r)
				if err != nil {
					return 0, err
				}
				byRule[r] *= max(1+min(r.Degree(), 40)/9, m.Width())
			}
		}
		steps += int64(byRule[r])
	}
	return steps, nil
}

// scanFields halves the field in short runs, and keeps the one that did best, or
// the weakest if none came near a solution.
func (s *search) scanFields(ctx context.Context, t *tactic, steps int64) error {
	best := *t
	for mu := float64(strongestField); mu > weakestField && !s.part.proved(); mu /= 2 {
		run := tactic{method: Steering, mu: mu, score: untried}
		if err := s.try(ctx, &run, steps); err != nil {
			return err
		}
		if run.score >= best.score {
			best, best.mu = run, max(mu, run.mu) // A longer run bears a stronger field.
		} else if s.bestSize >= 0 && mu < best.mu/3 {
			break
		}
	}
	*t = best
	return nil
}

// steer runs [bp.Steer] in the tactic's field, and moves to where that ends. If
// violations are left, it weakens the field for the next run, and scores the size
// less their cost: a longer run may well succeed.
func (s *search) steer(ctx context.Context, t *tactic, steps int64) (err error) {
	g, problem, mirrored := s.part.g, s.problem, s.Smallest
	if s.part.kind == covering {
		if problem, err = rule.ParseProblem("dominating-set"); err != nil {
			return err
		}
		mirrored = true
	}
	work, err := s.part.steeringSteps()
	if err != nil {
		return err
	}
	settings := bp.SteerSettings{Iterations: int(max(4, min(steps/work, mostSolveSweeps))), Mu: t.mu, Seed: s.rng.Uint64()}
	settings.Progress = func(done, _ int) { s.advance(s.steps + int64(done)*work) }
	if mirrored {
		settings.Mu = -t.mu
	}
	steered, err := bp.Steer(ctx, g, problem, settings)
	if err != nil {
		return err
	}
	s.steps += int64(steered.Iterations) * work
	states, violated := steered.States, 0
	if s.part.kind == general {
		// Rules that leave little room are mended only by long chains of flips.
		sweeps := max(1, min(settings.Iterations/10, int(s.left()/s.sweep/repairSteps)))
		repaired, err := solve.Repair(ctx, g, problem, states, solve.Settings{Sweeps: sweeps, Seed: s.rng.Uint64()})
		if err != nil {
			return err
		}
		s.steps += repairSteps * repaired.Steps * s.sweep / int64(g.Nodes())
		states, violated = repaired.States, repaired.Violated
	}
	if mirrored {
		flip(states)
	}
	s.restart(states)
	factor := 1.3
	if violated > 0 {
		factor, t.score = 0.7, max(t.score, s.walker.size-min(settings.Iterations/2, violationCost)*violated)
	}
	if violated > 10+g.Nodes()/1000 {
		factor = 0.3
	}
	t.mu = max(weakestField, min(t.mu*factor, strongestField))
	return nil
}
