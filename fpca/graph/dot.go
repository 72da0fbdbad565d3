package graph

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/graph/formats/dot"
	"gonum.org/v1/gonum/graph/formats/dot/ast"

	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
)

// DOT has lower limits than the other formats, because gonum's parser holds the
// whole syntax tree and follows a chain of edges by recursion.
const (
	maxDOTBytes     = 32 << 20
	maxDOTOperators = 1_000_000
)

func readDOT(b *builder, text string) error {
	if len(text) > maxDOTBytes {
		return input.Errorf("a DOT file may hold %d MiB, and this one has more: export it as an edge list", maxDOTBytes>>20)
	}
	outline, err := outlineDOT(text)
	if err != nil {
		return err
	}
	file, err := dot.ParseString(text + "\n") // A last comment must end its line.
	if err != nil {
		return dotError(err)
	}
	if len(file.Graphs) != len(outline.starts) {
		return input.Errorf("the braces of this DOT file are unclear: remove its comments, or export it again")
	}
	k, err := b.pick(outline.starts)
	if err != nil {
		return err
	}
	w := dotWalk{builder: b, line: outline.starts[k], operators: outline.operators[k]}
	_, err = w.statements(file.Graphs[k].Stmts)
	return err
}

var dotPosition = regexp.MustCompile(`(?s)^(\d+):\d+: error: (.*)`)

func dotError(err error) error {
	m := dotPosition.FindStringSubmatch(err.Error())
	if m == nil {
		return input.Errorf("the DOT file is faulty (%.200s): correct it", err)
	}
	line, _ := strconv.Atoi(m[1]) // The pattern admits only digits.
	return errorAt(line, "the DOT file is faulty (%.200s): correct it", m[2])
}

// A dotOutline has the lines that gonum's syntax tree lacks.
type dotOutline struct {
	starts    []int   // of each graph
	operators [][]int // of each graph's "--" and "->"
}

// outlineDOT also checks the limits, before the parser can be overwhelmed.
func outlineDOT(text string) (dotOutline, error) {
	var o dotOutline
	line, depth, operators, directed := 1, 0, 0, false
	for at := 0; at < len(text); {
		rest := text[at:]
		length := dotTokenLength(rest)
		if length < 0 {
			return o, errorAt(line, "%s is never closed: close it, or else %s", excerpt(rest), cutShort)
		}
		switch token := rest[:length]; {
		case strings.EqualFold(token, "graph") && depth == 0, strings.EqualFold(token, "digraph") && depth == 0:
			directed = strings.EqualFold(token, "digraph")
		case token == "{":
			if depth == 0 {
				o.starts, o.operators = append(o.starts, line), append(o.operators, nil)
			}
			if depth++; depth > MaxNesting {
				return o, errorAt(line, "subgraphs are nested more than %d deep: flatten the graph", MaxNesting)
			}
		case token == "}":
			depth = max(depth-1, 0)
		case token == "->" && depth > 0 && !directed:
			return o, errorAt(line, `an undirected graph has the edge operator "->": write "--", or begin with digraph`)
		case (token == "--" || token == "->") && depth > 0:
			if operators++; operators > maxDOTOperators {
				return o, errorAt(line, "a DOT file may hold %d edges, and this one has more: export it as an edge list", maxDOTOperators)
			}
			last := len(o.operators) - 1
			o.operators[last] = append(o.operators[last], line)
		}
		line += strings.Count(rest[:length], "\n")
		at += length
	}
	if depth > 0 {
		return o, errorAt(lineAt(text, len(strings.TrimRight(text, "\n"))), "the graph begun on line %d has no closing brace: %s", o.starts[len(o.starts)-1], cutShort)
	}
	return o, nil
}

// dotTokenLength returns the length of the string, comment, operator, word or
// other character at the start of text, or −1 if it does not end.
func dotTokenLength(text string) int {
	switch {
	case text[0] == '#' || strings.HasPrefix(text, "//"):
		comment, _, _ := strings.Cut(text, "\n")
		return len(comment)
	case strings.HasPrefix(text, "/*"):
		if end := strings.Index(text[2:], "*/"); end >= 0 {
			return end + 4
		}
		return -1
	case strings.HasPrefix(text, "--") || strings.HasPrefix(text, "->"):
		return 2
	case text[0] == '"':
		for i := 1; i < len(text); i++ {
			switch text[i] {
			case '\\':
				i++
			case '"':
				return i + 1
			}
		}
		return -1
	case text[0] == '<':
		depth := 0
		for i := range len(text) {
			switch text[i] {
			case '<':
				depth++
			case '>':
				if depth--; depth == 0 {
					return i + 1
				}
			}
		}
		return -1
	}
	word := len(text) - len(strings.TrimLeftFunc(text, func(r rune) bool {
		return r == '_' || r >= 0x80 || '0' <= r && r <= '9' || 'a' <= r|0x20 && r|0x20 <= 'z'
	}))
	return max(word, 1)
}

// A dotWalk visits statements in the order of the text, so that it meets the
// edge operators in the order of the outline.
type dotWalk struct {
	*builder
	line      int
	operators []int
	pairs     int // counts self-loops too, so that dropping them cannot take for ever
}

// statements returns the nodes that the statements mention.
func (w *dotWalk) statements(statements []ast.Stmt) ([]int32, error) {
	var all []int32
	for _, statement := range statements {
		var nodes []int32
		var err error
		switch s := statement.(type) {
		case *ast.NodeStmt:
			if len(s.Attrs) > 0 {
				w.note(0, len(s.Attrs), "node attributes dropped")
			}
			nodes, err = w.vertex(s.Node)
		case *ast.Subgraph:
			nodes, err = w.vertex(s)
		case *ast.EdgeStmt:
			nodes, err = w.chain(s)
		}
		if err != nil {
			return nil, err
		}
		all = append(all, nodes...)
	}
	slices.Sort(all)
	return slices.Compact(all), nil
}

var dotEscapes = strings.NewReplacer(`\"`, `"`, "\\\n", "")

func (w *dotWalk) vertex(v ast.Vertex) ([]int32, error) {
	if subgraph, ok := v.(*ast.Subgraph); ok {
		return w.statements(subgraph.Stmts)
	}
	name := v.(*ast.Node).ID
	if strings.HasPrefix(name, `"`) || strings.HasPrefix(name, "<") {
		name = dotEscapes.Replace(name[1 : len(name)-1])
	}
	node, err := w.named(w.line, name)
	return []int32{node}, err
}

// chain joins every node on one side of each operator to every node on the other.
func (w *dotWalk) chain(s *ast.EdgeStmt) ([]int32, error) {
	from, err := w.vertex(s.From)
	if err != nil {
		return nil, err
	}
	all := slices.Clone(from)
	for e := s.To; e != nil; e = e.To {
		if len(w.operators) > 0 {
			w.line, w.operators = w.operators[0], w.operators[1:]
		}
		line := w.line
		to, err := w.vertex(e.Vertex)
		if err != nil {
			return nil, err
		}
		pairs := len(from) * len(to)
		if w.pairs += pairs; w.pairs > MaxFileEdges {
			return nil, tooManyEdges(line)
		}
		for k := range pairs {
			if err := w.edge(line, from[k/len(to)], to[k%len(to)]); err != nil {
				return nil, err
			}
		}
		if e.Directed {
			w.note(line, pairs, directionsLost)
		}
		if len(s.Attrs) > 0 {
			w.note(line, pairs, weightsDropped)
		}
		all, from = append(all, to...), to
	}
	return all, nil
}
