package figure

import (
	"cmp"
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/fixedpoints/fixedpoints/fpca"
	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/internal/seed"
	"github.com/fixedpoints/fixedpoints/fpca/rs"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
	"github.com/fixedpoints/fixedpoints/widgets"
)

// maxLeaves is the number of leaves that fit around a panel.
const maxLeaves = 400

// TreeSettings holds the parameters of Reconstruction. The zero value works.
type TreeSettings struct {
	Depth int // If zero, 6.
	Seed  uint64
}

// Reconstruction draws, for each rule, a typical solution on a tree whose
// outermost edges are revealed. It colours the nodes whose state can be
// deduced, for certain, from the revealed edges behind them.
func Reconstruction(rules []fpca.Rule, s TreeSettings) (*widgets.Chart, error) {
	chart := &widgets.Chart{Height: 400, Empty: "No rule was given."}
	for _, r := range rules {
		t, err := plantTree(r, cmp.Or(s.Depth, 6), seed.Rand(s.Seed, "tree"))
		if err != nil {
			return nil, err
		}
		outcome := "the root is lost"
		if t.root.known() {
			outcome = "the root is known"
		}
		d := &widgets.Drawing{}
		t.root.draw(d, 0, 0, 2*math.Pi)
		chart.Panels = append(chart.Panels, &widgets.Chart{Title: fmt.Sprintf("%s: %s", t.rule, outcome), Drawing: d})
	}
	return chart, nil
}

// A tree grows a solution outwards from its root.
type tree struct {
	rule  fpca.Rule
	types [2][]float64 // The shares of nodes by state and number of occupied neighbours.
	rng   *rand.Rand
	root  *branch
}

// A branch is a node with all that lies behind it.
type branch struct {
	state    int
	children []*branch
	// possible[s][t] says whether the revealed edges of the branch allow the
	// node to be in state s and its parent in state t.
	possible [2][2]bool
}

func plantTree(r fpca.Rule, depth int, rng *rand.Rand) (*tree, error) {
	r, err := rule.Parse(string(r))
	if err != nil {
		return nil, err
	}
	d := r.Degree()
	if err := input.Count("the depth", depth, 2, 12); err != nil {
		return nil, err
	}
	if leaves := float64(d) * math.Pow(float64(d-1), float64(depth-1)); leaves > maxLeaves {
		return nil, input.Errorf("a tree of degree %d and depth %d has %g leaves: lower Depth until it has at most %d", d, depth, leaves, maxLeaves)
	}
	model, err := rs.NewModel(r, 0)
	if err != nil {
		return nil, err
	}
	points, err := model.FixedPoints(rs.DefaultIteration())
	if err != nil {
		return nil, err
	}
	if len(points) == 0 {
		return nil, input.Errorf("the rule %s has no solution even on a tree: choose another", r)
	}
	t := &tree{rule: r, rng: rng}
	t.types, _ = model.NodeTypes(points[0].Message)
	state := 0
	if rng.Float64() < points[0].Density {
		state = 1
	}
	t.root = t.grow(state, noParent, depth)
	return t, nil
}

const noParent = -1

// grow draws the branch behind a node, given its state and its parent's.
func (t *tree) grow(state, parent, depth int) *branch {
	b := &branch{state: state}
	if depth == 0 {
		b.possible[state][parent] = true
		return b
	}
	// A node with k occupied neighbours has k edges by which to hang from an
	// occupied parent, and d − k for an empty one.
	d := t.rule.Degree()
	weights := make([]float64, d+1)
	for k, share := range t.types[state] {
		weights[k] = share * float64(map[int]int{noParent: 1, 0: d - k, 1: k}[parent])
	}
	children, occupied := d, int(distuv.NewCategorical(weights, t.rng).Rand())
	if parent != noParent {
		children, occupied = d-1, occupied-parent
	}
	for _, rank := range t.rng.Perm(children) {
		child := 0
		if rank < occupied {
			child = 1
		}
		b.children = append(b.children, t.grow(child, state, depth-1))
	}
	b.deduce(t.rule)
	return b
}

// deduce sets what is possible for a node from what is possible for its children.
func (b *branch) deduce(r fpca.Rule) {
	for s := range 2 {
		fewest, most, consistent := 0, 0, true // Of the children, how many can be occupied.
		for _, child := range b.children {
			empty, occupied := child.possible[0][s], child.possible[1][s]
			consistent = consistent && (empty || occupied)
			if occupied {
				most++
			}
			if !empty {
				fewest++
			}
		}
		for parent := range r.Degree() - len(b.children) + 1 {
			for k := fewest; consistent && k <= most; k++ {
				b.possible[s][parent] = b.possible[s][parent] || r.Allows(uint8(s), k+parent)
			}
		}
	}
}

// known reports whether only the true state is possible.
func (b *branch) known() bool { return b.possible[1-b.state] == [2]bool{} }

// draw puts the branch into a sector of rings around the root.
func (b *branch) draw(d *widgets.Drawing, ring int, from, to float64) {
	at, self := cmplx.Rect(float64(ring), (from+to)/2), len(d.Nodes)
	node := widgets.Node{X: real(at), Y: imag(at), Radius: 0.3 - 0.21*min(float64(ring)/6, 1), Color: widgets.Hollow, Legend: "unknown"}
	if b.known() {
		node.Color = [2]widgets.Color{widgets.Yellow, widgets.Blue}[b.state]
		node.Legend = [2]string{"known: empty", "known: occupied"}[b.state]
	}
	d.Nodes = append(d.Nodes, node)
	width := (to - from) / float64(len(b.children))
	for i, child := range b.children {
		d.Links = append(d.Links, widgets.Link{From: self, To: len(d.Nodes)})
		child.draw(d, ring+1, from+float64(i)*width, from+float64(i+1)*width)
	}
}
