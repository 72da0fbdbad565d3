package extreme

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/fixedpoints/fixedpoints/fpca/internal/model"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

func gains(losses []byte) []float64 {
	all := make([]float64, len(losses))
	for k, loss := range losses {
		if all[k] = -float64(loss); loss >= impossible {
			all[k] = math.Inf(-1)
		}
	}
	return all
}

// The update on heard messages must be the model's (max, +) update on the
// messages themselves, which tests the merging of equal ones too.
func TestUpdateIsThatOfTheModel(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 3000 {
		symbols := make([]byte, 3+rng.IntN(6))
		for k := range symbols {
			symbols[k] = "01++-"[rng.IntN(5)]
		}
		m, err := model.FromRule(rule.Rule(symbols))
		if err != nil {
			t.Fatal(err)
		}
		if m.Allowed[0].Never || m.Allowed[1].Never {
			continue
		}
		n := newNode(m)
		sum, gain := n.start()
		var others [][]float64
		for i := range m.Degree - 1 {
			message := make([]byte, 4)
			for k := range message {
				message[k] = []byte{0, 0, 1, 2, 5, impossible}[rng.IntN(6)]
			}
			heard := n.hear(vector(message))
			others, sum = append(others, gains(message)), vector(n.add(nil, sum, vector(heard[:]), i))
		}
		sent := n.send([]byte(sum))
		more, ok := normalise(sent[:])

		want := make([]float64, 4)
		wantGain := model.NewCavity(m, model.MaxPlus).Message(want, others, m.Field(1))
		if ok == math.IsInf(wantGain, -1) || ok && (float64(gain+more) != wantGain || [4]float64(gains(sent[:])) != [4]float64(want)) {
			t.Fatalf("%s from %v: got %v gaining %d, want %v gaining %v", symbols, others, sent, gain+more, want, wantGain)
		}
	}
}
