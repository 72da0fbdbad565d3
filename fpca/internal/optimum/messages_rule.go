package optimum

import (
	"math"
	"math/rand/v2"

	"github.com/fixedpoints/fixedpoints/fpca/internal/model"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

// ruleMessages takes any rule. It is [model.Cavity] for two states and (+, ×).
type ruleMessages struct {
	first, opposite []int32
	models          []*model.Model
	sent            [][4]float32 // by arc: ψ(sender, receiver) at 2·sender + receiver
	odds            []float64
	work            int64

	in, out     [][4]float64
	alpha       []float64 // by layer and tally
	beta, later []float64
}

func newRuleMessages(in instance) (*ruleMessages, error) {
	m := &ruleMessages{sent: make([][4]float32, 2*in.g.Edges()), odds: make([]float64, len(in.rules))}
	m.first, m.opposite = arcs(in.g)
	models, work := map[rule.Rule]*model.Model{}, map[rule.Rule]int{}
	degree, width, tallies := 0, 1, 0
	for _, r := range in.rules {
		if models[r] == nil {
			node, err := model.FromRule(r)
			if err != nil {
				return nil, err
			}
			models[r], work[r] = node, len(r)*(5+3*node.Width())
			degree, width, tallies = max(degree, node.Degree), max(width, node.Width()), max(tallies, len(r)*node.Width())
		}
		m.models, m.work = append(m.models, models[r]), m.work+int64(work[r])
	}
	m.in, m.out = make([][4]float64, degree), make([][4]float64, degree)
	m.alpha, m.beta, m.later = make([]float64, tallies), make([]float64, width), make([]float64, width)
	return m, nil
}

func (m *ruleMessages) steps() int64 { return m.work }

func (m *ruleMessages) likeliest() []uint8 { return positive(m.odds) }

func (m *ruleMessages) reset(rng *rand.Rand) {
	for e := range m.sent {
		for c := range 4 {
			m.sent[e][c] = 0.2 + 0.1*rng.Float32()
		}
	}
	clear(m.odds)
}

func (m *ruleMessages) sweep(mu, r float64) {
	const least = 1e-20 // No choice is ever ruled out, so no node meets a contradiction.
	for i, node := range m.models {
		first := int(m.first[i])
		in, out := m.in[:node.Degree], m.out[:node.Degree]
		for k := range in {
			psi := &m.sent[m.opposite[first+k]]
			in[k] = [4]float64{float64(psi[0]), float64(psi[1]), float64(psi[2]), float64(psi[3])}
		}
		odds := m.update(node, in, out, mu+r*m.odds[i])
		if math.IsNaN(odds) {
			continue
		}
		m.odds[i] = max(-mostOdds, min(odds, mostOdds))
		for k := range out {
			psi, p := &m.sent[first+k], &out[k]
			if sum := p[0] + p[1] + p[2] + p[3]; sum > 1e-300 {
				half := 0.5 / sum
				for c := range psi {
					psi[c] = psi[c]/2 + float32(p[c]*half) + least
				}
			}
		}
	}
}

// update sets the outgoing messages, each up to a factor, and returns the log-odds.
func (m *ruleMessages) update(node *model.Model, in, out [][4]float64, field float64) (odds float64) {
	z0, ln0 := m.rows(node, 0, in, out)
	z1, ln1 := m.rows(node, 1, in, out)
	odds = field + ln1 - ln0 + math.Log(z1/z0)
	occupied := 1 / (1 + math.Exp(-odds))
	empty := 1 - occupied
	if odds > 20 {
		empty = math.Exp(-odds)
	}
	for k := range out {
		p := &out[k]
		p[0], p[1], p[2], p[3] = p[0]*empty, p[1]*empty, p[2]*occupied, p[3]*occupied
	}
	return odds
}

// rows returns the weight Z(s) = z·e^ln of the node in the state s, and sets
// that half of the outgoing messages, divided by Z(s).
func (m *ruleMessages) rows(node *model.Model, s int, in, out [][4]float64) (z, ln float64) {
	if node.Allowed[s].Never {
		for k := range out {
			out[k][2*s], out[k][2*s+1] = 0, 0
		}
		return 0, 0
	}
	layers, start, width := node.Allowed[s].Layers, 0, 1
	m.alpha[0] = 1
	for k := range layers {
		from, to, psi := m.alpha[start:], m.alpha[start+width:][:layers[k].After], [2]float64{in[k][s], in[k][2+s]}
		clear(to)
		for _, arc := range layers[k].Arcs {
			to[arc.To] += from[arc.From] * psi[arc.State&1]
		}
		if start, width = start+width, len(to); k%4 == 3 {
			ln += rescale(to)
		}
	}
	z = m.alpha[start]
	beta, later := m.beta, m.later
	later[0] = 1
	for k := len(layers) - 1; k >= 0; k-- {
		beta = beta[:layers[k].Before()]
		start -= len(beta)
		clear(beta)
		alpha, psi := m.alpha[start:], [2]float64{in[k][s], in[k][2+s]}
		var row [2]float64
		for _, arc := range layers[k].Arcs {
			row[arc.State&1] += alpha[arc.From] * later[arc.To]
			beta[arc.From] += psi[arc.State&1] * later[arc.To]
		}
		// Z(s) = Σ_t row(t) ψ(t, s), whatever α and β were divided by.
		scale := 1 / (row[0]*psi[0] + row[1]*psi[1] + 1e-300)
		out[k][2*s], out[k][2*s+1] = row[0]*scale, row[1]*scale
		if k%4 == 3 {
			rescale(beta)
		}
		beta, later = later, beta
	}
	return z, ln
}

// rescale keeps the weights of a hub in range, and returns the logarithm of what it divided by.
func rescale(weights []float64) (ln float64) {
	sum := 0.0
	for _, w := range weights {
		sum += w
	}
	if sum > 1e-50 || sum == 0 {
		return 0
	}
	for k := range weights {
		weights[k] /= sum
	}
	return math.Log(sum)
}
