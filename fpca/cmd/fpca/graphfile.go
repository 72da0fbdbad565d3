package main

import (
	"fmt"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/fixedpoints/fixedpoints/fpca"
	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
)

// graphFile registers --graph and the flags that say how to read it. The graph is
// read before the command runs, and stays nil without --graph.
func (c *command) graphFile(g **graph.Graph) {
	f := new(graphFile)
	f.register(c.cmd)
	c.prepare = append(c.prepare, func() (err error) {
		*g, err = f.read(c.cmd)
		return err
	})
}

// graphFile holds --graph and the flags that say how to read it.
type graphFile struct {
	path    string
	options fpca.ReadOptions
	reading *pflag.FlagSet
}

func (f *graphFile) register(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.path, "graph", "", "a graph `file`, or - for standard input: an edge list, a matrix, METIS, DIMACS, GML, GraphML, GEXF, Pajek, JSON and more")
	f.reading = pflag.NewFlagSet("reading", pflag.ContinueOnError)
	o := &f.options
	f.reading.StringVar(&o.Format, "graph-format", "", "the file's format, if its content does not tell: edge-list, bipartite, adjacency-list, adjacency-matrix, metis, sif, …")
	f.reading.StringVar(&o.Encoding, "encoding", "", "the file's code page, such as windows-1251 or shift_jis")
	f.reading.IntVar(&o.Skip, "skip-lines", 0, "lines to leave out at the top of the file")
	f.reading.BoolVar(&o.DropSelfLoops, "drop-self-loops", false, "leave out the file's self-loops instead of refusing them")
	f.reading.IntVar(&o.Number, "graph-number", 0, "which graph, from 1, of a file that holds several")
	f.reading.StringVar(&o.Separator, "separator", "", "what stands between an edge list's columns: tab, space or the text itself")
	f.reading.StringVar(&o.Header, "header", "", "yes or no: whether an edge list starts with a header")
	f.reading.StringSliceVar(&o.Columns, "columns", nil, "the two columns that hold the edges, by header or position, as in 2,3")
	f.reading.IntVar(&o.Nodes, "graph-nodes", 0, "the nodes in a numbered edge list, so that unmentioned ones are isolated")
	cmd.Flags().AddFlagSet(f.reading)
}

// open reads the file, and returns what to call it.
func (f *graphFile) open(cmd *cobra.Command) (name string, file *fpca.GraphFile, err error) {
	if f.path != "-" {
		file, err = fpca.ReadGraph(f.path, f.options)
		return f.path, file, err
	}
	name = "standard input"
	if answer := cmd.Flags().Lookup("answer"); answer != nil && answer.Value.String() == "-" {
		return name, nil, input.Errorf("--graph and --answer both ask for standard input: give a file for one of them")
	}
	g, report, err := graph.Read(cmd.InOrStdin(), f.options)
	if err != nil {
		return name, nil, fmt.Errorf("%s: %w", name, err)
	}
	return name, &fpca.GraphFile{Graph: g, Report: *report}, nil
}

// read returns the graph, or nil without --graph. The report goes to standard error.
func (f *graphFile) read(cmd *cobra.Command) (*graph.Graph, error) {
	if !cmd.Flags().Changed("graph") {
		var err error
		f.reading.VisitAll(func(flag *pflag.Flag) {
			if flag.Changed {
				err = input.Errorf("--%s says how to read a graph file: give one with --graph", flag.Name)
			}
		})
		return nil, err
	}
	name, file, err := f.open(cmd)
	if err != nil {
		return nil, err
	}
	report := fmt.Sprintf("%s: %s\n", name, file.Summary())
	for _, note := range file.Report.Notes {
		report += fmt.Sprintf("  %v\n", note)
	}
	cmd.PrintErr(report)
	return file.Graph, nil
}
