package fpca

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/widgets"
)

// ReadOptions settle what a graph file leaves open. The zero value tells
// everything from the content.
type ReadOptions = graph.ReadOptions

// GraphFile is a graph with the report of how it was read.
type GraphFile struct {
	Graph  *graph.Graph `json:"graph"`
	Report graph.Report `json:"report"`
}

// ReadGraph reads a graph in any of the formats of [graph.Read], or one that Save wrote.
func ReadGraph(path string, options ReadOptions) (*GraphFile, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, input.Errorf("%w: check the path of the graph file", err)
	}
	defer func() { _ = file.Close() }() // Nothing was written.
	read, err := readGraph(file, options)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return read, nil
}

// ParseGraph is ReadGraph for a graph typed or pasted into a cell.
func ParseGraph(text string, options ReadOptions) (*GraphFile, error) {
	return readGraph(strings.NewReader(text), options)
}

func readGraph(r io.Reader, options ReadOptions) (*GraphFile, error) {
	buffered := bufio.NewReader(r)
	head, _ := buffered.Peek(128) // A failure shows again below.
	head = input.UTF8(head)
	if bytes.HasPrefix(bytes.TrimSpace(head), []byte("{")) && bytes.Contains(head, []byte(`"`+savedFormat+`"`)) {
		data, err := input.ReadAll(buffered, savedBytes)
		if err != nil {
			return nil, err
		}
		g, err := decodeSaved[graph.Graph](data)
		if err != nil {
			return nil, err
		}
		report := graph.Report{Format: savedFormat, Encoding: "utf-8"}
		if bytes.Contains(data, []byte{0}) { // JSON has no zero byte in UTF-8.
			report.Encoding = "utf-16"
		}
		return &GraphFile{g, report}, nil
	}
	g, report, err := graph.Read(buffered, options)
	if err != nil {
		return nil, err
	}
	return &GraphFile{g, *report}, nil
}

// Summary gives the size of the graph and its format in a line.
func (f *GraphFile) Summary() string {
	format := f.Report.Format + ", " + f.Report.Encoding
	if f.Report.Gzipped {
		format += ", gzipped"
	}
	for _, packing := range f.Report.Packing {
		if packing != "gzip" {
			format += ", " + packing
		}
	}
	return fmt.Sprintf("%d nodes and %d edges (%s)", f.Graph.Nodes(), f.Graph.Edges(), format)
}

// Table lists what was dropped, merged or assumed.
func (f *GraphFile) Table() *widgets.Table {
	t := &widgets.Table{
		Title:   "Read " + f.Summary(),
		Columns: []widgets.Column{{Key: "note", Title: "What was done"}, {Key: "count", Title: "How often"}, {Key: "line", Title: "First on line"}},
		Summary: []widgets.Field{
			{Key: "nodes", Value: widgets.Int(f.Graph.Nodes())},
			{Key: "edges", Value: widgets.Int(f.Graph.Edges())},
			{Key: "format", Value: widgets.Text(f.Report.Format)},
		},
	}
	positive := func(n int) (cell widgets.Cell) {
		if n > 0 {
			cell = widgets.Int(n)
		}
		return cell
	}
	for _, note := range f.Report.Notes {
		t.Add(widgets.Text(note.Text), positive(note.Count), positive(note.Line))
	}
	if len(t.Rows) == 0 {
		t.Add(widgets.Text("nothing was dropped or merged"))
	}
	return t
}

// Plot shows how many nodes have each degree.
func (f *GraphFile) Plot() *widgets.Chart {
	var nodes []float64
	for i := range f.Graph.Nodes() {
		d := f.Graph.Degree(i)
		nodes = append(nodes, make([]float64, max(0, d+1-len(nodes)))...)
		nodes[d]++
	}
	bars := widgets.Series{Style: widgets.Bars}
	for d, n := range nodes {
		if n > 0 {
			bars.Add(float64(d), n)
		}
	}
	return &widgets.Chart{Title: "Degrees", X: widgets.Axis{Label: "degree"}, Y: widgets.Axis{Label: "nodes"}, Series: []widgets.Series{bars}}
}

// Show displays the table.
func (f *GraphFile) Show() { f.Table().Show() }

// String returns the table as text.
func (f *GraphFile) String() string { return f.Table().String() }
