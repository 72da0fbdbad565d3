package graph

import (
	"bufio"
	"io"
	"strconv"
)

// WriteEdgeList writes the two ends of each edge on a line, and then each
// isolated node on a line of its own. Nodes are written by number, from 0,
// whatever their names, so that line i of a file of states belongs to node i.
func (g *Graph) WriteEdgeList(w io.Writer) error {
	out := bufio.NewWriter(w)
	var line []byte
	write := func(nodes ...int) {
		line = line[:0]
		for _, i := range nodes {
			line = append(strconv.AppendInt(line, int64(i), 10), ' ')
		}
		line[len(line)-1] = '\n'
		_, _ = out.Write(line) // Flush reports the first failure.
	}
	for i, j := range g.AllEdges() {
		write(i, j)
	}
	for i := range g.nodes {
		if g.Degree(i) == 0 {
			write(i)
		}
	}
	return out.Flush()
}
