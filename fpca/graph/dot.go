package graph

import (
	"regexp"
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
	dotBytes        = 30 // of memory for each of the file
)

func readDOT(b *builder, text string) error {
	if len(text) > maxDOTBytes {
		return input.Errorf("a DOT file may hold %d MiB, and this one has more: export it as an edge list", maxDOTBytes>>20)
	}
	if err := checkMemory(dotBytes * len(text)); err != nil {
		return err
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
	return w.statements(&dotScope{}, file.Graphs[k].Stmts)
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

// A dotScope is a graph or a subgraph. One with a name may be opened again, and
// then stands for all the nodes that it has held.
type dotScope struct {
	parent *dotScope
	named  map[string]*dotScope
	nodes  []int32
	holds  map[int32]bool
}

func (s *dotScope) open(name string) *dotScope {
	if s.named == nil {
		s.named = map[string]*dotScope{}
	}
	if s.named[name] == nil || name == "" {
		s.named[name] = &dotScope{parent: s, holds: map[int32]bool{}}
	}
	return s.named[name]
}

// add puts a node into a subgraph and those around it.
func (s *dotScope) add(node int32) {
	for ; s.parent != nil && !s.holds[node]; s = s.parent {
		s.holds[node], s.nodes = true, append(s.nodes, node)
	}
}

func (w *dotWalk) statements(scope *dotScope, statements []ast.Stmt) (err error) {
	for _, statement := range statements {
		switch s := statement.(type) {
		case *ast.NodeStmt:
			if len(s.Attrs) > 0 {
				w.note(0, len(s.Attrs), nodeAttributesDropped)
			}
			_, err = w.vertex(scope, s.Node)
		case *ast.Subgraph:
			_, err = w.vertex(scope, s)
		case *ast.EdgeStmt:
			err = w.chain(scope, s)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

var dotEscapes = strings.NewReplacer(`\"`, `"`, "\\\n", "")

func dotName(id string) string {
	if strings.HasPrefix(id, `"`) || strings.HasPrefix(id, "<") {
		return dotEscapes.Replace(id[1 : len(id)-1])
	}
	return id
}

// vertex returns the nodes that one side of an edge operator stands for.
func (w *dotWalk) vertex(scope *dotScope, v ast.Vertex) ([]int32, error) {
	if subgraph, ok := v.(*ast.Subgraph); ok {
		inner := scope.open(dotName(subgraph.ID))
		err := w.statements(inner, subgraph.Stmts)
		return inner.nodes, err
	}
	node, err := w.named(w.line, dotName(v.(*ast.Node).ID))
	scope.add(node)
	return []int32{node}, err
}

// chain joins every node on one side of each operator to every node on the other.
func (w *dotWalk) chain(scope *dotScope, s *ast.EdgeStmt) error {
	from, err := w.vertex(scope, s.From)
	if err != nil {
		return err
	}
	for e := s.To; e != nil; e = e.To {
		if len(w.operators) > 0 {
			w.line, w.operators = w.operators[0], w.operators[1:]
		}
		line := w.line
		to, err := w.vertex(scope, e.Vertex)
		if err != nil {
			return err
		}
		pairs := len(from) * len(to)
		if w.pairs += pairs; w.pairs > MaxFileEdges {
			return tooManyEdges(line)
		}
		for k := range pairs {
			if err := w.edge(line, from[k/len(to)], to[k%len(to)]); err != nil {
				return err
			}
		}
		if e.Directed {
			w.note(line, pairs, directionsLost)
		}
		if len(s.Attrs) > 0 {
			w.note(line, pairs, weightsDropped)
		}
		from = to
	}
	return nil
}
