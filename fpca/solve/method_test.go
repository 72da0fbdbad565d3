package solve

import (
	"context"
	"errors"
	"math"
	"os"
	"os/exec"
	"reflect"
	"slices"
	"testing"

	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/internal/seed"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

var searches = []Method{Auto, Reinforcement, Steering, Metropolis, Annealing, Greedy}

func budget(sweeps int) Settings {
	s := DefaultSettings()
	s.Sweeps = sweeps
	return s
}

func TestAutoAgainstBruteForce(t *testing.T) {
	g := regular(t, 12, 3, 1)
	for _, r := range must(rule.All(3)) {
		p := r.Problem()
		found, exists := must(Auto.Run(t.Context(), g, p, budget(400))), len(bruteForce(g, p)) > 0
		if found.Solved() != exists || exists && (found.Impossible || !solves(g, p, found.States)) {
			t.Errorf("%s: a solution exists: %v, but got %+v", r, exists, found)
		}
	}
}

func TestEverySearchOnAnIrregularGraph(t *testing.T) {
	g := irregular(150, 0.02, 1) // Some nodes have no neighbours.
	for _, name := range []string{"maximal-independent-set", "dominating-set", "lattice-glass:2", "disassortative"} {
		for _, m := range searches {
			found := must(m.Run(t.Context(), g, problem(name), budget(1000)))
			if !found.Solved() || !solves(g, problem(name), found.States) || found.Method == Auto {
				t.Errorf("%s, %s: %d violated, by %s", name, m, found.Violated, found.Method)
			}
		}
	}
}

// A hub that is occupied, with occupied leaves, traps a search that counts violations.
func TestHubsTakeAFewSweeps(t *testing.T) {
	rng, ends := seed.Rand(1, "hubs"), []int32{0}
	var edges [][2]int32
	for i := int32(1); i < 5000; i++ {
		targets := []int32{ends[rng.IntN(len(ends))], ends[rng.IntN(len(ends))], ends[rng.IntN(len(ends))]}
		slices.Sort(targets)
		for _, j := range slices.Compact(targets) {
			edges, ends = append(edges, [2]int32{j, i}), append(ends, i, j)
		}
	}
	g := must(graph.FromEdges(5000, edges))
	for _, name := range []string{"maximal-independent-set", "independent-set", "dominating-set", "lattice-glass:2", "disassortative"} {
		found := must(Auto.Run(t.Context(), g, problem(name), DefaultSettings()))
		if !found.Solved() || !solves(g, problem(name), found.States) || found.Steps > 5*5000 {
			t.Errorf("%s: %s left %d violated after %d steps", name, found.Method, found.Violated, found.Steps)
		}
	}
}

func TestGraphsWithoutEdges(t *testing.T) {
	for _, nodes := range []int{1, 3} {
		g := must(graph.FromEdges(nodes, nil))
		for _, m := range append(searches, Elimination, Homogeneous) {
			if found := must(m.Run(t.Context(), g, problem("perfect-code"), budget(50))); !found.Solved() || slices.Contains(found.States, 0) {
				t.Errorf("%s: got %+v", m, found)
			}
		}
	}
}

func TestAutoPicksTheMethod(t *testing.T) {
	for r, want := range map[rule.Rule]Method{"1000": Greedy, "-++0": Metropolis, "1010": Elimination, "0100": Homogeneous, "1+-0": Steering, "-0+--": Steering} {
		found := must(Auto.Run(t.Context(), regular(t, 6000, r.Degree(), 1), r.Problem(), DefaultSettings()))
		if !found.Solved() || found.Method != want {
			t.Errorf("%s: %s left %d violated; want a solution by %s", r, found.Method, found.Violated, want)
		}
	}
}

func TestOneSeedOneResultWithinTheBudget(t *testing.T) {
	g, p := regular(t, 500, 4, 1), problem("10100")
	for _, m := range []Method{Steering, Metropolis, Annealing} {
		s := budget(320)
		first, again := must(m.Run(t.Context(), g, p, s)), must(m.Run(t.Context(), g, p, s))
		s.Seed++
		if other := must(m.Run(t.Context(), g, p, s)); !reflect.DeepEqual(first, again) || reflect.DeepEqual(first, other) {
			t.Errorf("%s: the result is not a function of the seed", m)
		}
		if sweeps := first.Steps / 500; sweeps < 320 || sweeps > 340 {
			t.Errorf("%s: %d sweeps for a budget of 320", m, sweeps)
		}
	}
}

// At a fixed temperature, annealing must sample the Boltzmann distribution.
func TestAnnealingObeysBoltzmann(t *testing.T) {
	const beta, samples = 0.7, 40_000
	g, p := regular(t, 8, 3, 1), problem("1+-0")
	var z, mean float64
	states := make([]uint8, 8)
	for bits := range 256 {
		for i := range states {
			states[i] = uint8(bits >> i & 1)
		}
		e := float64(len(must(p.Violated(g, states))))
		z, mean = z+math.Exp(-beta*e), mean+e*math.Exp(-beta*e)
	}
	w := walker{state: must(newState(g, p, states)), metropolis: metropolis{rng: seed.Rand(1)}}
	w.setBeta(beta)
	sum := 0
	for range samples {
		for range 16 {
			w.consider(w.rng.Int32N(8))
		}
		sum += len(w.broken)
	}
	// The standard error is about 0.015.
	if got := float64(sum) / samples; math.Abs(got-mean/z) > 0.06 {
		t.Errorf("the mean number of violated nodes is %.3f, want %.3f", got, mean/z)
	}
}

// On a ring, -+- pairs up occupied nodes and empty ones. Two slips far apart can
// be removed only by flipping half of the nodes between them.
func TestRepairJoinsDistantViolations(t *testing.T) {
	const nodes = 400
	edges, states := make([][2]int32, nodes), make([]uint8, nodes)
	for i := range int32(nodes) {
		edges[i], states[i] = [2]int32{i, (i + 1) % nodes}, uint8((i+i/200)/2%2)
	}
	g, p, before := must(graph.FromEdges(nodes, edges)), problem("-+-"), slices.Clone(states)
	if solves(g, p, states) {
		t.Fatal("there is nothing to repair")
	}
	if found := must(Repair(t.Context(), g, p, states, budget(200))); !found.Solved() || !slices.Equal(states, before) {
		t.Errorf("%d violated; input unchanged: %v", found.Violated, slices.Equal(states, before))
	}
}

func TestRepairNeverMakesWorse(t *testing.T) {
	g, rng := regular(t, 60, 3, 1), seed.Rand(1)
	for _, r := range must(rule.All(3)) {
		states := randomStates(60, rng)
		if before := len(must(r.Problem().Violated(g, states))); must(Repair(t.Context(), g, r.Problem(), states, budget(20))).Violated > before {
			t.Errorf("%s: worse than the %d violated before", r, before)
		}
	}
}

func needCaDiCaL(t *testing.T) {
	t.Helper()
	if _, err := exec.LookPath("cadical"); err != nil {
		if os.Getenv("CI") != "" {
			t.Fatal(err)
		}
		t.Skip("skipped: cadical is not installed")
	}
}

func TestCaDiCaLAgainstBruteForce(t *testing.T) {
	needCaDiCaL(t)
	g := regular(t, 12, 3, 1)
	for _, name := range []string{"1+-0", "1010", "-+--", "--+0", "----", "++++", "-0+0", "perfect-code"} {
		found, exists := must(CaDiCaL.Run(t.Context(), g, problem(name), DefaultSettings())), len(bruteForce(g, problem(name))) > 0
		if found.Solved() != exists || found.Impossible == exists {
			t.Errorf("%s: a solution exists: %v, but got %+v", name, exists, found)
		}
	}
	found := must(CaDiCaL.Run(t.Context(), regular(t, 1000, 3, 1), problem("1010"), Settings{Sweeps: 1, Conflicts: 10}))
	if found.Solved() || found.Impossible {
		t.Errorf("ten conflicts decided a large parity problem: %+v", found)
	}
}

func TestRefusals(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	g, p := regular(t, 100, 3, 1), problem("1+-0")
	for name, run := range map[string]func() (*Result, error){
		"method": func() (*Result, error) { return Method("magic").Run(t.Context(), g, p, budget(1)) },
		"sweeps": func() (*Result, error) { return Auto.Run(t.Context(), g, p, budget(0)) },
		"temperature": func() (*Result, error) {
			return Auto.Run(t.Context(), g, p, Settings{Sweeps: 1, Conflicts: 1, Temperature: math.NaN()})
		},
		"degree":     func() (*Result, error) { return Auto.Run(t.Context(), g, problem("1+-00"), budget(1)) },
		"no graph":   func() (*Result, error) { return Auto.Run(t.Context(), nil, p, budget(1)) },
		"not linear": func() (*Result, error) { return Elimination.Run(t.Context(), g, p, budget(1)) },
		"no cadical": func() (*Result, error) { return CaDiCaL.Run(t.Context(), g, p, budget(1)) },
		"states":     func() (*Result, error) { return Repair(t.Context(), g, p, []uint8{1}, budget(1)) },
	} {
		if _, err := run(); !errors.Is(err, input.Err) {
			t.Errorf("%s: got %v, want bad input", name, err)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, m := range searches {
		if _, err := m.Run(ctx, g, p, DefaultSettings()); !errors.Is(err, context.Canceled) {
			t.Errorf("%s: got %v, want it cancelled", m, err)
		}
	}
}
