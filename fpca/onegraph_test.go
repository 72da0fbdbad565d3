package fpca_test

import (
	"flag"
	"fmt"
	"math"
	"math/bits"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/fixedpoints/fixedpoints/fpca"
	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/fpca/internal/seed"
	"github.com/fixedpoints/fixedpoints/fpca/occupation"
	"github.com/fixedpoints/fixedpoints/fpca/rs"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

var routeCases = flag.Int("route-cases", 16, "the number of random cases for each test of routes to one number")

// routeCase is a random rule with random settings.
type routeCase struct {
	*testing.T
	rng  *rand.Rand
	rule fpca.Rule
	mu   float64
	seed uint64
}

// eachRouteCase runs a check on seeded cases, each as a subtest that names it.
func eachRouteCase(t *testing.T, check func(c routeCase)) {
	t.Helper()
	for i := range *routeCases {
		rng := seed.Rand(1, "routes", i)
		c := routeCase{rng: rng, rule: randomSymbols(rng, "01+-+", 3+i%4), seed: rng.Uint64N(1000)}
		c.mu = math.Round(100*[]float64{0, 1, 4, 15}[rng.IntN(4)]*(2*rng.Float64()-1)) / 100
		t.Run(fmt.Sprintf("%d:%s,mu=%g,seed=%d", i, c.rule, c.mu, c.seed), func(t *testing.T) {
			c.T = t
			check(c)
		})
	}
}

func randomSymbols(rng *rand.Rand, symbols string, degree int) fpca.Rule {
	r := make([]byte, degree+1)
	for k := range r {
		r[k] = symbols[rng.IntN(len(symbols))]
	}
	return fpca.Rule(r)
}

// graph returns the graph that a call draws as its k-th.
func (c routeCase) graph(nodes, k int) *graph.Graph {
	return fpca.Must(graph.RandomRegular(c.Context(), nodes, c.rule.Degree(), seed.Derive(c.seed, "graph", k)))
}

func (c routeCase) near(what string, got, want, tolerance float64) {
	c.Helper()
	if got != want && !(math.Abs(got-want) <= tolerance) {
		c.Errorf("%s: got %.8g, want %.8g", what, got, want)
	}
}

func (c routeCase) atMost(what string, got, most float64) {
	c.Helper()
	if !(got <= most) {
		c.Errorf("%s: %.8g exceeds %.8g", what, got, most)
	}
}

// enumerate returns a small graph's solutions as bit sets, and the fewest
// violated nodes of any configuration.
func enumerate(g *graph.Graph, r fpca.Rule) (solutions []uint, fewest int) {
	rules, masks := fpca.Must(fpca.Must(rule.ParseProblem(string(r))).Rules(g)), make([]uint, g.Nodes())
	for i, j := range g.AllEdges() {
		masks[i], masks[j] = masks[i]|1<<j, masks[j]|1<<i
	}
	fewest = g.Nodes()
	for states := range uint(1) << g.Nodes() {
		violated := 0
		for i, mask := range masks {
			if !rules[g.Degree(i)].Allows(uint8(states>>i&1), bits.OnesCount(states&mask)) {
				violated++
			}
		}
		if fewest = min(fewest, violated); violated == 0 {
			solutions = append(solutions, states)
		}
	}
	return solutions, fewest
}

// weighed returns ln Σ e^{field·distance} over the solutions, and the mean
// distance from a configuration, both for each node.
func weighed(solutions []uint, from uint, field float64, nodes int) (phi, distance float64) {
	var z float64
	for _, s := range solutions {
		n := float64(bits.OnesCount(s ^ from))
		z, distance = z+math.Exp(field*n), distance+n*math.Exp(field*n)
	}
	return math.Log(z) / float64(nodes), distance / z / float64(nodes)
}

func binaryEntropy(p float64) float64 {
	if p <= 0 || p >= 1 {
		return 0
	}
	return -p*math.Log(p) - (1-p)*math.Log1p(-p)
}

func TestRoutesToACount(t *testing.T) {
	eachRouteCase(t, func(c routeCase) {
		ctx, nodes := c.Context(), 8+2*c.rng.IntN(3)
		solutions, _ := enumerate(c.graph(nodes, 0), c.rule)
		s := fpca.CountSettings{Nodes: nodes, Samples: 2, Seed: c.seed, NoCache: true}
		counts, mirror := fpca.Must(fpca.Count(ctx, c.rule, s)), fpca.Must(fpca.Count(ctx, c.rule.Mirror(), s))
		bySize := make([]int64, nodes+1)
		for _, states := range solutions {
			bySize[bits.OnesCount(states)]++
		}
		for size, want := range bySize {
			if counts.BySize[size].Int64() != want || mirror.BySize[nodes-size].Int64() != want {
				c.Errorf("size %d: %v, and %v for the mirror; want %d", size, counts.BySize[size], mirror.BySize[nodes-size], want)
			}
		}
		if _, err := counts.Sample(1); (err == nil) != (len(solutions) > 0) {
			c.Errorf("sampling among %d solutions: %v", len(solutions), err)
		}
		s.TotalOnly = true
		c.near("the total alone", float64(fpca.Must(fpca.Count(ctx, c.rule, s)).Total.Int64()), float64(len(solutions)), 0)

		row := fpca.Must(fpca.FiniteSize(ctx, c.rule, fpca.FiniteSizeSettings{Nodes: []int{nodes, 8}, Graphs: 3, Seed: c.seed, NoCache: true})).Rows
		solvable, sum := 0, 0.0
		for k := range 3 {
			if all, _ := enumerate(c.graph(nodes, k), c.rule); len(all) > 0 {
				solvable, sum = solvable+1, sum+math.Log(float64(len(all)))/float64(nodes)
			}
		}
		if last := row[len(row)-1]; last.Solvable != solvable {
			c.Errorf("%d graphs are solvable, want %d", last.Solvable, solvable)
		} else if solvable > 1 {
			c.near("the mean entropy", last.Entropy.Value, sum/float64(solvable), 1e-12)
		}
	})
}

// Two of these graphs have a solution, and each of them has two.
func TestEqualCountsAreNoExactMean(t *testing.T) {
	scaling := fpca.Must(fpca.FiniteSize(t.Context(), "-100", fpca.FiniteSizeSettings{Nodes: []int{20}, Graphs: 30, NoCache: true}))
	if !strings.Contains(scaling.String(), "the error is not known") {
		t.Error(scaling)
	}
}

func TestRoutesToASolution(t *testing.T) {
	eachRouteCase(t, func(c routeCase) {
		ctx, nodes := c.Context(), 8+2*c.rng.IntN(3)
		_, fewest := enumerate(c.graph(nodes, 1), c.rule)
		methods := []fpca.Method{fpca.Auto, fpca.Greedy, fpca.Steering, fpca.Reinforcement, fpca.Metropolis, fpca.Annealing, fpca.Homogeneous}
		compared := fpca.Must(fpca.CompareSolvers(ctx, []fpca.Rule{c.rule},
			fpca.CompareSettings{Methods: methods, Nodes: []int{nodes}, Graphs: 2, Sweeps: 60, Seed: c.seed, NoCache: true}))
		for i, method := range methods {
			solving := fpca.Must(fpca.Solve(ctx, c.rule, fpca.SolveSettings{Method: method, Nodes: nodes, FirstGraph: 1, Sweeps: 60, Seed: c.seed, NoCache: true}))
			row := solving.Rows[0]
			if _, err := solving.Solution(); (err == nil) != row.Solved || row.Impossible && fewest == 0 || *row.Violated < fewest {
				c.Errorf("%s: %+v (%v), but the fewest violated are %d", method, row, err, fewest)
			}
			timed := compared.Rows[i].Runs[1].SolveRow
			if timed.States, timed.Course = row.States, row.Course; !reflect.DeepEqual(timed, row) {
				c.Errorf("%s: the comparison has %+v, and Solve %+v", method, timed, row)
			}
		}
		if row := fpca.Must(fpca.Solve(ctx, c.rule, fpca.SolveSettings{Nodes: nodes, FirstGraph: 1, Sweeps: 2000, Seed: c.seed, NoCache: true})).Rows[0]; row.Solved != (fewest == 0) {
			c.Errorf("%+v, but the fewest violated are %d", row, fewest)
		}
	})
}

// A try depends on its own π alone, and no schedule drops the best of its values.
func TestRoutesThroughASchedule(t *testing.T) {
	eachRouteCase(t, func(c routeCase) {
		s := fpca.ReinforceSettings{Nodes: 100 + 2*c.rng.IntN(100), MaxIterations: 45, Damping: fpca.Set(0.9 * c.rng.Float64()), Seed: c.seed, NoCache: true}
		for _, k := range c.rng.Perm(9) {
			s.Pis = append(s.Pis, float64(k)/16)
		}
		all := fpca.Must(fpca.Reinforce(c.Context(), c.rule, s))
		row := all.Rows[0]
		if _, err := all.Solution(); (err == nil) != row.Solved {
			c.Errorf("solved is %v, with the error %v", row.Solved, err)
		}
		for _, pi := range all.Settings.Pis {
			s.Pis = []float64{pi}
			alone := fpca.Must(fpca.Reinforce(c.Context(), c.rule, s)).Rows[0].Tries[0]
			switch tried := slices.Contains(row.Tries, alone); {
			case tried && alone.Violated < row.Violated:
				c.Errorf("the best has %d violated nodes, though it saw %+v", row.Violated, alone)
			case !tried && !row.Solved && pi >= row.Pi:
				c.Errorf("%+v is missing from %+v", alone, row.Tries)
			}
		}
	})
}

func TestRoutesToTheRSEntropy(t *testing.T) {
	eachRouteCase(t, func(c routeCase) {
		ctx := c.Context()
		s := fpca.EntropyCurveSettings{From: c.mu - 1, To: c.mu + 1, Points: 3}
		curve := fpca.Must(fpca.EntropyCurve(ctx, c.rule, s))
		mirror := fpca.Must(fpca.EntropyCurve(ctx, c.rule.Mirror(), fpca.EntropyCurveSettings{From: -s.From, To: -s.To, Points: 3}))
		for i, row := range curve.Rows {
			phi := fpca.ClassRow{FixedPoints: row.FixedPoints}.PhiRS()
			c.near("φ_RS beside the annealed", phi, fpca.Must(rs.NewModel(c.rule, row.Mu)).Annealed(), 1e-6)
			c.near("φ_RS beside the mirror's", phi, fpca.ClassRow{FixedPoints: mirror.Rows[i].FixedPoints}.PhiRS()+row.Mu, 1e-6)
			for _, f := range row.FixedPoints {
				c.atMost("the entropy", f.Entropy, binaryEntropy(f.Density)+1e-6)
			}
			// φ is convex in μ, with the slope ρ.
			if i > 0 && len(row.FixedPoints) > 0 {
				before := curve.Rows[i-1].FixedPoints[0]
				c.atMost("the density before", before.Density, phi-before.Phi+1e-6)
				c.atMost("the rise of φ", phi-before.Phi, row.FixedPoints[0].Density+1e-6)
			}
		}
		r := randomSymbols(c.rng, "+-", c.rule.Degree())
		ofRule, ofProblem := fpca.Must(occupation.Solve(r)).Entropies()
		c.near("the occupation problem of "+string(r), ofProblem, ofRule, 1e-6)
	})
}

// On a random regular graph BP finds a replica-symmetric fixed point, if it finds any.
func TestRoutesToTheBetheEntropy(t *testing.T) {
	eachRouteCase(t, func(c routeCase) {
		s := fpca.PropagateSettings{Sizes: []int{10, 400}, Mu: c.mu, MaxIterations: 1500, Seed: c.seed, NoCache: true}
		p := fpca.Must(fpca.Propagate(c.Context(), c.rule, s))
		points := fpca.Must(fpca.Must(rs.NewModel(c.rule, c.mu)).FixedPoints(rs.DefaultIteration()))
		for _, row := range p.Rows {
			if row.Converged && (row.Phi == nil) != (len(points) == 0) {
				c.Errorf("%+v, with %d fixed points on the infinite graph", row, len(points))
			}
			if row.Phi == nil {
				continue
			}
			c.atMost("the entropy", *row.Phi-c.mu**row.Density, binaryEntropy(*row.Density)+1e-4)
			if row.Nodes > 10 && !slices.ContainsFunc(points, func(f rs.FixedPoint) bool {
				return math.Abs(f.Phi-*row.Phi) < 1e-4 && math.Abs(f.Density-*row.Density) < 1e-3
			}) {
				c.Errorf("φ = %g and ρ = %g are none of %+v", *row.Phi, *row.Density, points)
			}
		}
	})
}

// BP is exact on a forest, with a field on the density or on the distance.
func TestRoutesOnAForest(t *testing.T) {
	eachRouteCase(t, func(c routeCase) {
		nodes, names := 4+c.rng.IntN(10), append(rule.ProblemNames(), "lattice-glass:2", "assortative:1")
		var edges [][2]int32
		for i, hubs := int32(1), 1+c.rng.Int32N(8); i < int32(nodes); i++ {
			if c.rng.IntN(10) > 0 {
				edges = append(edges, [2]int32{c.rng.Int32N(min(i, hubs)), i})
			}
		}
		g, r := fpca.Must(graph.FromEdges(nodes, edges)), fpca.Rule(names[c.rng.IntN(len(names))])
		solutions, _ := enumerate(g, r)
		phi, density := weighed(solutions, 0, c.mu, nodes)
		row := fpca.Must(fpca.Propagate(c.Context(), r, fpca.PropagateSettings{Graph: g, Mu: c.mu, Seed: c.seed, NoCache: true})).Rows[0]
		if !row.Converged || (row.Phi == nil) != (len(solutions) == 0) {
			c.Fatalf("%s on %v: %+v, with %d solutions", r, edges, row, len(solutions))
		}
		if len(solutions) == 0 {
			return
		}
		c.near(fmt.Sprint("φ of ", r, edges), *row.Phi, phi, 1e-4)
		c.near(fmt.Sprint("ρ of ", r, edges), *row.Density, density, 1e-4)

		from, kappa := solutions[c.rng.IntN(len(solutions))], 4*c.rng.Float64()-2
		sol := &fpca.Solution{Rule: r, Graph: g}
		for i := range nodes {
			sol.States = append(sol.States, uint8(from>>i&1))
		}
		if phi, distance := weighed(solutions, from, kappa, nodes); 0.01 < distance && distance < 0.99 {
			point := fpca.Must(fpca.LocalEntropy(c.Context(), sol, fpca.LocalEntropySettings{Distances: []float64{distance}, Seed: c.seed, NoCache: true})).Rows[0]
			if !point.Converged {
				c.Fatalf("%s on %v from %b: no answer at the distance %g, where κ = %g: %+v", r, edges, from, distance, kappa, point)
			}
			c.near(fmt.Sprint("the local entropy of ", r, edges), *point.Entropy, phi-kappa*distance, 1e-4)
		}
	})
}

// The entropy at a distance is a possible one, whichever others are asked for.
func TestRoutesToALocalEntropy(t *testing.T) {
	eachRouteCase(t, func(c routeCase) {
		sol, err := fpca.Must(fpca.Solve(c.Context(), c.rule, fpca.SolveSettings{Nodes: 200, Sweeps: 200, Seed: c.seed, NoCache: true})).Solution()
		if err != nil {
			return
		}
		s := fpca.LocalEntropySettings{Distances: []float64{0.02, 0.1, 0.25, 0.4, 0.6, 0.9}, MaxIterations: 1000, Seed: c.seed, NoCache: true}
		profile := fpca.Must(fpca.LocalEntropy(c.Context(), sol, s))
		for _, row := range profile.Rows {
			if !row.Converged {
				continue
			}
			c.atMost(fmt.Sprint("the entropy at ", row.Distance), *row.Entropy, binaryEntropy(row.Distance)+1e-4)
			c.atMost(fmt.Sprint("minus the entropy at ", row.Distance), -*row.Entropy, 0.7)
			if profile.Peak.Converged {
				c.atMost(fmt.Sprint("beside the peak ", profile.Peak.Distance, ", the entropy at ", row.Distance), *row.Entropy, *profile.Peak.Entropy+1e-4)
			}
		}
		i := c.rng.IntN(len(s.Distances))
		s.Distances = s.Distances[i : i+1]
		if alone := fpca.Must(fpca.LocalEntropy(c.Context(), sol, s)).Rows[0]; !reflect.DeepEqual(alone, profile.Rows[i]) {
			c.Errorf("alone %+v, and among others %+v", alone, profile.Rows[i])
		}
		s.Seed++
		if other := fpca.Must(fpca.LocalEntropy(c.Context(), sol, s)).Rows[0]; other.Converged && profile.Rows[i].Converged {
			c.near(fmt.Sprint("with another seed, the entropy at ", other.Distance), *other.Entropy, *profile.Rows[i].Entropy, 1e-4)
		}
	})
}
