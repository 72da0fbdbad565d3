package graph

import (
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
)

// Read refuses files beyond these limits.
const (
	MaxFileBytes = 256 << 20 // After decompression.
	MaxFileNodes = 20_000_000
	MaxFileEdges = 40_000_000 // Before repeated edges are merged.
	MaxNameBytes = 1024
	MaxNesting   = 64 // Of XML elements, DOT subgraphs, and brackets in GML and JSON.
)

// ReadOptions settle what a file leaves open. The zero value tells everything
// from the content, and refuses a file that can be read in two ways.
type ReadOptions struct {
	// Format is edge-list (which covers CSV and TSV), bipartite, konect,
	// adjacency-list, multiline-adjacency-list, neighbour-table,
	// adjacency-matrix, metis, dimacs, matrix-market, graph6 (which covers
	// sparse6), graphml, gexf, xgmml, gml, pajek, dot, json, python, sif or lgl.
	Format string
	// Encoding names the code page of a file that is not Unicode, such as
	// windows-1251 or shift_jis.
	Encoding string
	// Skip is a number of lines at the top to leave out.
	Skip int
	// DropSelfLoops leaves out edges from a node to itself, which are otherwise refused.
	DropSelfLoops bool
	// Number picks one graph, counting from 1, in a file that holds several.
	Number int

	// The rest apply to edge lists.

	// Separator stands between the columns: "tab", "space" or the text itself.
	Separator string
	// Header is "yes" if the first row names the columns or counts the nodes
	// and edges, and "no" if it is data.
	Header string
	// Columns are the two that hold the ends of the edges, each given by its
	// header or by its position, counting from 1.
	Columns []string
	// Nodes is the number of nodes in a file that numbers them from 0 or 1.
	// Numbers that it does not mention become isolated nodes.
	Nodes int
}

// Report says how a file was read.
type Report struct {
	Format   string `json:"format"`
	Encoding string `json:"encoding"`
	Gzipped  bool   `json:"gzipped"`
	Notes    []Note `json:"notes"`
	// Packing lists the compressions and archives around the graph, outermost first.
	Packing []string `json:"packing,omitempty"`
}

// Note is one kind of thing that was dropped, merged or assumed.
type Note struct {
	Text  string `json:"text"`
	Count int    `json:"count"` // How often, or 0 if that does not apply.
	Line  int    `json:"line"`  // Where first, or 0 if that does not apply.
}

// String returns the note as a phrase.
func (n Note) String() string {
	text := n.Text
	if n.Count > 0 {
		text += ": " + strconv.Itoa(n.Count)
	}
	switch {
	case n.Line > 0 && n.Count > 1:
		text += fmt.Sprintf(" (first on line %d)", n.Line)
	case n.Line > 0:
		text += fmt.Sprintf(" (line %d)", n.Line)
	}
	return text
}

// Read reads a graph, compressed or not, and tells the format from the content.
//
// Nodes keep their names. If all names are whole numbers the nodes are in their
// order, and otherwise in order of appearance. Directions, weights and repeats
// of an edge are dropped, and the report says so.
func Read(r io.Reader, options ReadOptions) (*Graph, *Report, error) {
	if err := options.check(); err != nil {
		return nil, nil, err
	}
	b := &builder{options: options}
	text, err := b.readText(r)
	if err != nil {
		return nil, nil, err
	}
	b.held = len(text)
	format := strings.ToLower(options.Format)
	if format == "" {
		if format, text, err = b.detect(text); err != nil {
			return nil, nil, err
		}
	}
	b.report.Format = format
	if err := readers[format](b, text); err != nil {
		return nil, nil, err
	}
	g, err := b.graph()
	if err != nil {
		return nil, nil, err
	}
	return g, &b.report, nil
}

var readers = map[string]func(b *builder, text string) error{
	"":                         readUnmarked,
	"edge-list":                readEdgeList,
	"csv":                      readEdgeList,
	"tsv":                      readEdgeList,
	"bipartite":                readBipartite,
	"konect":                   readKONECT,
	"adjacency-list":           readAdjacencyList,
	"multiline-adjacency-list": fromTable((*edgeList).readMultiline),
	"neighbour-table":          fromTable((*edgeList).readNeighborTable),
	"adjacency-matrix":         fromTable((*edgeList).readMatrix),
	"sif":                      fromTable((*edgeList).readSIF),
	"lgl":                      readLGL,
	"metis":                    readMETIS,
	"dimacs":                   readDIMACS,
	"matrix-market":            readMatrixMarket,
	"graph6":                   readGraph6,
	"sparse6":                  readGraph6,
	"graphml":                  readXML,
	"gexf":                     readXML,
	"xgmml":                    readXML,
	"gml":                      readGML,
	"pajek":                    readPajek,
	"dot":                      readDOT,
	"json":                     readLiteral,
	"python":                   readLiteral,
}

const formatNames = "edge-list, bipartite, konect, adjacency-list, multiline-adjacency-list, neighbour-table, adjacency-matrix, " +
	"metis, dimacs, matrix-market, graph6, graphml, gexf, xgmml, gml, pajek, dot, json, python, sif or lgl"

// commonFormats is the advice for a file that holds no graph that is read here.
const commonFormats = "an edge list, GraphML or GML"

func (o ReadOptions) check() error {
	switch {
	case readers[strings.ToLower(o.Format)] == nil:
		return input.Errorf("the graph format %q is unknown: choose %s", o.Format, formatNames)
	case !slices.Contains([]string{"", "yes", "no"}, o.Header):
		return input.Errorf("the header option is %q: choose yes or no", o.Header)
	case len(o.Columns) != 0 && len(o.Columns) != 2:
		return input.Errorf("the columns are %q: give two, one for each end of an edge", o.Columns)
	case strings.ContainsAny(o.Separator, "\"\r\n"):
		return input.Errorf("the separator is %q: choose one without quotes or line ends", o.Separator)
	}
	if err := input.Count("the number of lines to skip", o.Skip, 0, MaxFileBytes); err != nil {
		return err
	}
	if err := input.Count("the number of the graph in the file", o.Number, 0, MaxFileBytes); err != nil {
		return err
	}
	return input.Count("the number of nodes in the file", o.Nodes, 0, MaxFileNodes)
}

// The options as messages name them, for the notebook and for the shell.
const (
	formatOption    = "Format (--graph-format)"
	encodingOption  = "Encoding (--encoding)"
	skipOption      = "Skip (--skip-lines)"
	selfLoopsOption = "DropSelfLoops (--drop-self-loops)"
	numberOption    = "Number (--graph-number)"
	separatorOption = "Separator (--separator)"
	headerOption    = "Header (--header)"
	columnsOption   = "Columns (--columns)"
	nodesOption     = "Nodes (--graph-nodes)"
)

// cutShort ends the message about a truncated file.
const cutShort = "the file seems cut short, so copy or export it again"

// errorAt is input.Errorf for a fault on one line.
func errorAt(line int, format string, args ...any) error {
	return input.Errorf("line %d: %w", line, fmt.Errorf(format, args...))
}

// excerpt quotes the start of some text for a message.
func excerpt(text string) string {
	const most = 60
	if text = strings.TrimSpace(text); utf8.RuneCountInString(text) > most {
		text = fmt.Sprintf("%.*s…", most, text)
	}
	return strconv.Quote(text)
}
