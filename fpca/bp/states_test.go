package bp

import (
	"math"
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"testing"

	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/fpca/internal/model"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

func named(t *testing.T, text string) rule.Problem {
	t.Helper()
	p, err := rule.ParseProblem(text)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// everySolution tries every configuration.
func everySolution(g *graph.Graph, p rule.Problem) (solutions [][]uint8) {
	q := p.States()
	for code := range int(math.Pow(float64(q), float64(g.Nodes())) + 0.5) {
		states := make([]uint8, g.Nodes())
		for i := range states {
			states[i], code = uint8(code%q), code/q
		}
		if violated, _ := p.Violated(g, states); len(violated) == 0 {
			solutions = append(solutions, states)
		}
	}
	return solutions
}

// smallTree returns a tree, and an isolated node if alone is 1.
func smallTree(rng *rand.Rand, nodes, alone int) *graph.Graph {
	var edges [][2]int32
	for i := 1; i < nodes-alone; i++ {
		edges = append(edges, [2]int32{int32(i), int32(rng.IntN(i))})
	}
	g, _ := graph.FromEdges(nodes, edges)
	return g
}

func TestMoreStatesAreExactOnTrees(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for trial, name := range []string{"colouring:3", "colouring:4", "distance-dominating:1", "distance-dominating:2", "distance-dominating:3", "domatic:3"} {
		p, g := named(t, name), smallTree(rng, 7, trial%2)
		s := DefaultSettings()
		s.Mu = 2 * rng.NormFloat64()
		z, occupied, counts := 0.0, make([]float64, g.Nodes()), p.Occupied()
		for _, states := range everySolution(g, p) {
			weight := 1.0
			for _, state := range states {
				if counts[state] {
					weight *= math.Exp(s.Mu)
				}
			}
			z += weight
			for i, state := range states {
				if counts[state] {
					occupied[i] += weight
				}
			}
		}
		b, err := Propagate(t.Context(), g, p, s)
		if err != nil {
			t.Fatal(err)
		}
		if want := math.Log(z) / float64(g.Nodes()); !b.Converged || b.FreeEntropy != want && !(math.Abs(b.FreeEntropy-want) < 1e-5) {
			t.Errorf("%s: φ = %v, want %v", name, b.FreeEntropy, want)
		}
		for i, got := range b.Occupied {
			if math.Abs(got-occupied[i]/z) > 1e-4 {
				t.Errorf("%s: node %d is occupied with probability %v, want %v", name, i, got, occupied[i]/z)
			}
		}
	}
}

func TestColouringsOfAHub(t *testing.T) {
	const leaves = 5000
	var edges [][2]int32
	for i := range int32(leaves) {
		edges = append(edges, [2]int32{i, leaves})
	}
	star, _ := graph.FromEdges(leaves+1, edges)
	b, err := Propagate(t.Context(), star, named(t, "colouring:4"), DefaultSettings())
	if want := (math.Log(4) + leaves*math.Log(3)) / (leaves + 1); err != nil || !b.Converged || math.Abs(b.FreeEntropy-want) > 1e-6 {
		t.Errorf("got %v, %v; want φ = %v", b, err, want)
	}
}

// On a tree, s(d) is the Legendre transform of the exact ln Σ e^{κ·distance}.
func TestLocalEntropyOfColourings(t *testing.T) {
	p, g := named(t, "colouring:3"), smallTree(rand.New(rand.NewPCG(3, 4)), 8, 0)
	solutions := everySolution(g, p)
	s := DefaultLocalSettings()
	s.Distances = []float64{0.1, 0.4, 0.9}
	profile, err := LocalEntropy(t.Context(), g, p, solutions[7], s)
	if err != nil {
		t.Fatal(err)
	}
	for _, point := range append(profile.Points, profile.Peak) {
		z, distance := 0.0, 0.0
		for _, states := range solutions {
			differ := 0.0
			for i := range states {
				if states[i] != solutions[7][i] {
					differ++
				}
			}
			z, distance = z+math.Exp(point.Kappa*differ), distance+differ/8*math.Exp(point.Kappa*differ)
		}
		if want := math.Log(z)/8 - point.Kappa*point.Distance; !point.Converged || math.Abs(point.Entropy-want) > 1e-4 || math.Abs(distance/z-point.Distance) > 1e-3 {
			t.Errorf("got %+v, want the entropy %v at the distance %v", point, want, distance/z)
		}
	}
}

// The supports of two states are a tuned twin of the model's (or, and).
func TestSupportsAreTheModels(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	rules, _ := rule.All(3)
	for _, r := range rules {
		g, _ := graph.RandomRegular(t.Context(), 6, 3, rng.Uint64())
		tuned, _ := newNetwork(g, r.Problem())
		plain, _ := newStateGraph(g, r.Problem())
		got, _ := tuned.unsatisfiable(t.Context())
		if want, _ := plain.unsatisfiable(t.Context()); got != want {
			t.Errorf("%s: contradictory is %v, want %v", r, got, want)
		}
		for _, states := range everySolution(g, r.Problem()) {
			got, _ := Frozen(g, r.Problem(), states)
			if want, _ := stateFrozen(g, r.Problem(), states); !slices.Equal(got, want) {
				t.Fatalf("%s in %v: the frozen nodes are %v, want %v", r, states, got, want)
			}
		}
	}
}

func TestSupportsOfNamedProblemsAreTheModels(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 8))
	for _, name := range []string{"colouring:3", "domatic:3", "domatic:5", "distance-dominating:1", "distance-dominating:3"} {
		p := named(t, name)
		q := p.States()
		tuned, _ := (&stateGraph{problem: p}).supportUpdate()
		for d := range 7 {
			r, _ := p.ForDegree(d)
			m, _ := model.FromRule(r)
			plain, in, got, want := plainSupports(m), make([]uint32, q*d), make([]uint32, q*d), make([]uint32, q*d)
			for range 100 {
				for k := range in {
					in[k] = rng.Uint32N(1<<q)&rng.Uint32N(1<<q) | 1<<rng.IntN(q+1)&(1<<q-1)
				}
				if tuned(got, in, d) != plain(want, in, d) || !slices.Equal(got, want) {
					t.Fatalf("%s from %b: got %b, want %b", r, in, got, want)
				}
			}
		}
	}
}

func TestFrozenColours(t *testing.T) {
	// In K₂,₂,₂ each node has two neighbours of each other colour.
	var edges [][2]int32
	for i := range int32(6) {
		for j := range i {
			if i%3 != j%3 {
				edges = append(edges, [2]int32{i, j})
			}
		}
	}
	g, _ := graph.FromEdges(7, append(edges, [2]int32{0, 6}))
	if frozen, err := Frozen(g, named(t, "colouring:3"), []uint8{0, 1, 2, 0, 1, 2, 1}); err != nil || slices.Index(frozen, false) != 6 {
		t.Errorf("got %v, %v; want all frozen but the last", frozen, err)
	}
}

func TestReinforceWithMoreStates(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for name, degree := range map[string]int{"colouring:3": 4, "domatic:3": 5, "distance-dominating:2": 3} {
		g, _ := graph.RandomRegular(t.Context(), 1100, degree, 1)
		s := DefaultSearchSettings()
		s.Pis = []float64{0.35, 0.3}
		var searches [2]*Search
		for k := range searches {
			runtime.GOMAXPROCS(1 + 2*k)
			var err error
			if searches[k], err = Reinforce(t.Context(), g, named(t, name), s); err != nil {
				t.Fatal(err)
			}
		}
		if err := CheckSolution(g, named(t, name), searches[0].States); err != nil || searches[0].Violated != 0 {
			t.Errorf("%s: %d violated, %v", name, searches[0].Violated, err)
		}
		if !reflect.DeepEqual(searches[0], searches[1]) {
			t.Errorf("%s: the search depends on the number of cores", name)
		}
	}
}
