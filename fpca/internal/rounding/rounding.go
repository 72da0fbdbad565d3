// Package rounding measures what single precision does to the population
// dynamics of the paper's Appendix D, at m = 1 and μ = 0.
//
// Step 5 there draws from L = 2·10⁶ weights. If it does so by a running sum in
// float32, each weight is rounded to a few bits as it is added. Hard fields make
// many weights equal, so these errors do not average out.
//
// The package shares no code with rsb, so with exact sums it is a second route
// to that package's φ_int. It draws at evenly spread places in sorted lists,
// which has the means of independent draws and far less noise.
package rounding

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

// Sum is a way to add up the weights.
type Sum int

// The ways. The paper does not say which it takes.
const (
	Exact      Sum = iota
	Raw            // In float32, over the normalisations Z.
	Normalised     // In float32, over the probabilities Z / ΣZ.
)

// Settings holds the parameters of Run.
type Settings struct {
	Sum        Sum
	Terms      float64 // The length L of the running sum whose rounding is imitated.
	Population int
	Wait       int // Rounds before the first measurement. Each renews half of the members.
	Measure    int // Rounds that are measured.
}

// Result holds the means over the measured rounds.
type Result struct {
	PhiInt, Density float64
}

// member is a message, ψ(sender, receiver) at 2·sender + receiver, and its
// normalisation Z.
type member struct {
	psi  [4]float64
	z    float64
	kind int // similar messages are of one kind
}

const kinds = 16 * 8 * 8

func newMember(psi [4]float64) member {
	m := member{z: psi[0] + psi[1] + psi[2] + psi[3]}
	for c, x := range psi {
		if x > 0 {
			m.psi[c], m.kind = x/m.z, m.kind|64<<c
		}
	}
	m.kind += 8*int(7.5*(m.psi[0]+m.psi[1])) + int(7.5*(m.psi[0]+m.psi[2]))
	return m
}

// sortByKind sets dst to the sorted src.
func sortByKind(dst, src []member) {
	var next [kinds + 1]int
	for i := range src {
		next[src[i].kind+1]++
	}
	for k := range kinds {
		next[k+1] += next[k]
	}
	for _, m := range src {
		dst[next[m.kind]] = m
		next[m.kind]++
	}
}

// spread yields places in [0, 1): each is uniform, and together they are even.
type spread struct{ place, step float64 }

func (s *spread) next() float64 {
	if s.place += s.step; s.place >= 1 {
		s.place--
	}
	return s.place
}

// population is a run for a rule of degree 3.
type population struct {
	Settings
	f                        [2][4]float64
	members, children, spare []member
	rng                      *rand.Rand
}

// Run iterates a population for a rule of degree 3, from hard fields in the
// proportions of start. It returns NaN if the population dies out.
func Run(ctx context.Context, r rule.Rule, start [2][2]float64, s Settings, rng *rand.Rand) (Result, error) {
	half := s.Population / 2
	p := population{Settings: s, rng: rng, members: make([]member, 2*half), children: make([]member, half), spare: make([]member, 2*half)}
	for i := range 8 {
		if r.Allows(uint8(i/4), i%4) {
			p.f[i/4][i%4] = 1
		}
	}
	for i := range p.members {
		c, u := 0, (float64(i)+0.5)/float64(len(p.members))
		for ; c < 3 && u >= start[c/2][c%2]; c++ {
			u -= start[c/2][c%2]
		}
		var hard [4]float64
		hard[c] = 1
		p.members[i] = newMember(hard)
	}
	var sums moments
	for round := range s.Wait + s.Measure {
		if err := ctx.Err(); err != nil {
			return Result{}, err
		}
		p.breed()
		if round >= s.Wait {
			p.observe(&sums)
		}
		p.resample()
	}
	return Result{sums.nodeLog/sums.node - 1.5*sums.edgeLog/sums.edge, sums.occupied / sums.node}, nil
}

// even returns places that rise once through [0, 1), one for each child.
func (p *population) even() spread { return spread{p.rng.Float64(), 1 / float64(len(p.children))} }

// golden returns places that are spread evenly against those of even.
func (p *population) golden() spread { return spread{p.rng.Float64(), math.Phi - 1} }

func (p *population) draw(s *spread) *[4]float64 {
	return &p.members[min(int(s.next()*float64(len(p.members))), len(p.members)-1)].psi
}

// breed is steps 3 and 4: the update of eq. (10), and its normalisation Z.
func (p *population) breed() {
	first, second, born := p.even(), p.golden(), p.spare[:len(p.children)]
	for i := range born {
		var psi [4]float64
		a, b := p.draw(&first), p.draw(&second)
		for s := range p.f {
			f, none, one, two := &p.f[s], a[s]*b[s], a[s]*b[2+s]+a[2+s]*b[s], a[2+s]*b[2+s]
			psi[2*s], psi[2*s+1] = f[0]*none+f[1]*one+f[2]*two, f[1]*none+f[2]*one+f[3]*two
		}
		born[i] = newMember(psi)
	}
	sortByKind(p.children, born)
}

// resample is steps 5 and 6.
func (p *population) resample() {
	if p.Sum != Exact {
		roundWeights(p.children, p.Terms, p.Sum, p.golden())
	}
	spacing := meanWeight(p.children)
	if spacing == 0 {
		clear(p.members)
		return
	}
	replaced, ahead := p.rng.IntN(2), spacing*p.rng.Float64()
	for _, child := range p.children {
		for ahead -= child.z; ahead < 0 && replaced < len(p.members); ahead += spacing {
			p.members[replaced] = child
			replaced += 2
		}
	}
	sortByKind(p.spare, p.members)
	p.members, p.spare = p.spare, p.members
}

func meanWeight(members []member) (sum float64) {
	for i := range members {
		sum += members[i].z
	}
	return sum / float64(len(members))
}

// roundWeights replaces each weight by what it adds to a float32 running sum
// over the given number of such weights. That depends only on how large the sum
// has grown, so a short list can stand for a long one: each member takes one of
// the places in it.
func roundWeights(members []member, terms float64, sum Sum, places spread) {
	total, scale := terms*meanWeight(members), 1.0
	if sum == Normalised && total > 0 {
		total, scale = 1, 1/total
	}
	for i := range members {
		before := float32(total * places.next())
		after := before + float32(members[i].z*scale)
		members[i].z = float64(after - before)
	}
}

// moments holds sums of Z_n, Z_e and what they weigh, for eqs. (58) and (59):
//
//	φ_int = ⟨Z_n ln Z_n⟩/⟨Z_n⟩ − (d/2) ⟨Z_e ln Z_e⟩/⟨Z_e⟩,   ρ = ⟨Z_n(occupied)⟩/⟨Z_n⟩.
type moments struct{ node, nodeLog, occupied, edge, edgeLog float64 }

// observe samples nodes and edges. A child and a member make a node, with Z_n = Z·Z_e.
func (p *population) observe(m *moments) {
	first, second := p.even(), p.golden()
	for i := range p.children {
		child, b := &p.children[i], p.draw(&second)
		if edge, occupied := join(&child.psi, b); child.z*edge > 0 {
			m.node += child.z * edge
			m.nodeLog += child.z * edge * math.Log(child.z*edge)
			m.occupied += child.z * occupied
		}
		if edge, _ := join(p.draw(&first), b); edge > 0 {
			m.edge += edge
			m.edgeLog += edge * math.Log(edge)
		}
	}
}

// join returns Z_e of eq. (14), and the part of it in which a's sender is occupied.
func join(a, b *[4]float64) (z, occupied float64) {
	occupied = a[2]*b[1] + a[3]*b[3]
	return a[0]*b[0] + a[1]*b[2] + occupied, occupied
}
