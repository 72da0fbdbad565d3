package solve

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

// Answers of a SAT solver that hold no solution.
var (
	ErrUnsatisfiable = errors.New("the SAT solver reports that there is no solution")
	ErrUnknown       = errors.New("the SAT solver gave up")
)

// maxAnswerLine leaves room for a model of 20 million variables on one line.
const maxAnswerLine = 256 << 20

// ReadAnswer reads what a SAT solver printed for the formula of [WriteCNF] and
// returns the solution in it, checked against the problem. It takes the format
// of the SAT competitions ("s SATISFIABLE", then "v" lines), MiniSat's result
// file ("SAT", then the literals), and the literals alone.
func ReadAnswer(r io.Reader, g *graph.Graph, p rule.Problem) ([]uint8, error) {
	perNode := 1
	if p.Multistate() {
		perNode = p.States()
	}
	a := answer{states: make([]uint8, perNode*g.Nodes()), given: make([]bool, perNode*g.Nodes())}
	lines := bufio.NewScanner(input.UTF8Reader(r))
	lines.Buffer(nil, maxAnswerLine)
	for number := 1; lines.Scan() && !a.ended; number++ {
		for line := range strings.SplitSeq(lines.Text(), "\r") {
			if err := a.read(strings.Fields(line)); err != nil {
				return nil, input.Errorf("line %d of the SAT solver's answer: %w", number, err)
			}
		}
	}
	switch err := lines.Err(); {
	case errors.Is(err, bufio.ErrTooLong):
		return nil, input.Errorf("a line of the SAT solver's answer is longer than %d MB; is this the right file?", maxAnswerLine>>20)
	case err != nil:
		return nil, err
	case a.verdict != nil:
		return nil, a.verdict
	case a.count == 0:
		return nil, input.Errorf(`the SAT solver's answer holds no values; save all that the solver prints, with its "v" lines`)
	case !a.ended && a.count < len(a.states):
		return nil, input.Errorf("the SAT solver's answer breaks off after %d of %d nodes; save it again in full", a.count/perNode, g.Nodes())
	}
	if p.Multistate() {
		a.states = decodeStates(a.states, perNode)
	}
	// Solvers may leave out variables that occur in no clause. Those stay empty.
	violated, err := p.Violated(g, a.states)
	if err != nil {
		return nil, err
	}
	if len(violated) > 0 {
		return nil, input.Errorf("the SAT solver's answer violates %v at %d of %d nodes; give the rule and graph (or size and seed) that the formula was written for", rule.Rule(p.String()).Short(), len(violated), g.Nodes())
	}
	return a.states, nil
}

// An answer is what has been read of a solver's output.
type answer struct {
	states  []uint8
	given   []bool
	count   int   // of nodes given
	ended   bool  // by the closing 0, or by a verdict
	verdict error // why there is no model
}

// read takes in one line. Solvers print all sorts of statistics, so it passes
// over lines that it does not know: the check of the solution has the last word.
func (a *answer) read(words []string) error {
	if len(words) == 0 || a.ended {
		return nil
	}
	first := strings.ToUpper(words[0])
	if first == "S" && len(words) > 1 {
		words = words[1:]
		first = strings.ToUpper(words[0])
	}
	switch {
	case len(words) == 1 && (first == "UNSATISFIABLE" || first == "UNSAT"):
		a.verdict, a.ended = ErrUnsatisfiable, true
	case len(words) == 1 && (first == "UNKNOWN" || first == "INDET" || first == "INDETERMINATE"),
		len(words) == 2 && first == "C" && words[1] == "UNKNOWN": // CaDiCaL at its limit
		a.verdict, a.ended = ErrUnknown, true
	case len(words) > 1 && first == "P" && words[1] == "cnf":
		return errors.New("this is a formula; give what the solver printed for it")
	case first == "V":
		return a.assign(words[1:])
	case strings.Trim(strings.Join(words, ""), "+-0123456789") == "" && strings.ContainsAny(first, "0123456789"):
		return a.assign(words)
	}
	return nil
}

func (a *answer) assign(words []string) error {
	for _, word := range words {
		literal, err := strconv.ParseInt(word, 10, 32)
		if err != nil {
			return fmt.Errorf("%.20q is not a literal; give the solver's output unchanged", word)
		}
		if literal == 0 {
			a.ended = true
			return nil
		}
		i, state := literal-1, uint8(1)
		if literal < 0 {
			i, state = -literal-1, 0
		}
		switch {
		case i >= int64(len(a.states)): // a counter's variable
		case !a.given[i]:
			a.states[i], a.given[i] = state, true
			a.count++
		case a.states[i] != state:
			return fmt.Errorf("variable %d is both true and false; give the output of one run", i+1)
		}
	}
	return nil
}
