package bp

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/fixedpoints/fixedpoints/fpca/internal/seed"
)

// neverStalls lets a try run to its end, as in the paper.
const neverStalls = math.MaxInt

// run makes tries until one succeeds or the schedule ends.
func (r *reinforcer) run(ctx context.Context) error {
	places, err := r.scan(ctx)
	if err != nil {
		return err
	}
	if err := r.revisit(ctx, places); err != nil {
		return err
	}
	return r.retry(ctx)
}

// scan goes through the values of π, and returns the place of each that it tried.
func (r *reinforcer) scan(ctx context.Context) (places []int, _ error) {
	s := r.settings
	// The last violations can rest for a thousand iterations and then vanish, so
	// a try that came close goes on as in the paper.
	stallAbove := max(fewViolated, len(r.marks)/1000)
	if s.Exhaustive {
		stallAbove = neverStalls
	}
	for i, pi := range s.Pis {
		if r.done() || !s.Exhaustive && pastBest(r.Tries, Try{Pi: r.Pi, Violated: r.Violated}, pi) {
			continue
		}
		if err := r.try(ctx, pi, r.stream(i), stallAbove); err != nil {
			return nil, err
		}
		places = append(places, i)
	}
	return places, nil
}

// stream returns the random numbers for the value of π at place i. Naming them by
// π, not by its place, makes a try run the same way under every schedule.
func (r *reinforcer) stream(i int) *rand.Rand {
	s, repeats := r.settings, 0
	for _, earlier := range s.Pis[:i] {
		if earlier == s.Pis[i] {
			repeats++
		}
	}
	return seed.Rand(s.Seed, "reinforce", s.Pis[i], repeats)
}

// revisit runs the tries that scan gave up to their end, from the best π upward,
// for as long as they improve on it. The weakest bias under which the nodes
// commit leaves the fewest violated, but may look stalled for thousands of
// iterations first.
func (r *reinforcer) revisit(ctx context.Context, places []int) error {
	var tries []int
	for i, try := range r.Tries {
		if try.Pi >= r.Pi {
			tries = append(tries, i)
		}
	}
	slices.SortStableFunc(tries, func(i, j int) int { return cmp.Compare(r.Tries[i].Pi, r.Tries[j].Pi) })
	for _, i := range tries {
		try := r.Tries[i]
		if try.Stop == Stalled && !r.done() {
			if err := r.try(ctx, try.Pi, r.stream(places[i]), neverStalls); err != nil {
				return err
			}
		}
		if r.Pi != try.Pi {
			break
		}
	}
	return nil
}

// retry follows a near miss with fresh tries. The three best so far take turns,
// each moved by up to 0.01. They are given up early, since another takes their place.
func (r *reinforcer) retry(ctx context.Context) error {
	s := r.settings
	for i := 0; i < s.Retries && !r.done() && r.Violated <= fewViolated; i++ {
		ranked := slices.SortedStableFunc(slices.Values(r.Tries), func(a, b Try) int { return a.Violated - b.Violated })
		rng := seed.Rand(s.Seed, "retry", i)
		pi := (math.Round(1000*ranked[i%min(len(ranked), 3)].Pi) + float64(rng.IntN(21)-10)) / 1000
		if err := r.try(ctx, min(max(pi, 0), 0.5), rng, 0); err != nil {
			return err
		}
	}
	return nil
}

// pastBest reports whether π and the last three tries all lie below the best
// try's π, and those three ended far worse than it. A stronger bias only
// freezes more violations in.
func pastBest(tries []Try, best Try, pi float64) bool {
	return len(tries) >= 3 && pi < best.Pi && !slices.ContainsFunc(tries[len(tries)-3:], func(t Try) bool {
		return t.Pi >= best.Pi || t.Violated <= 2*best.Violated+fewViolated
	})
}
