package main

import (
	"bytes"
	"encoding/csv"
	"slices"
	"strconv"
	"strings"

	"github.com/fixedpoints/fixedpoints/fpca"
	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
)

// readConfiguration reads the states of g's nodes from either file that --save
// writes: solution-K.txt with one state a line, or the table nodes-K.csv.
func readConfiguration(path string, g *graph.Graph) (states fpca.Configuration, err error) {
	text, err := input.ReadFile(path, 12) // A table takes about that many times its size.
	if err == nil {
		text = bytes.TrimSpace(input.UTF8(text))
		if header, _, _ := bytes.Cut(text, []byte("\n")); bytes.Contains(bytes.ToLower(header), []byte("state")) {
			text, err = statesInOrder(text, header, g)
		}
	}
	if err == nil {
		err = states.UnmarshalText(text)
	}
	if err != nil {
		return nil, input.Errorf("cannot read the states in %q: %w", path, err)
	}
	return states, nil
}

// statesInOrder turns a table with the columns node and state into one state a line.
func statesInOrder(text, header []byte, g *graph.Graph) ([]byte, error) {
	if g == nil {
		return nil, input.Errorf("the table names its nodes: give their graph too, with --graph")
	}
	reader := csv.NewReader(bytes.NewReader(text))
	if at := bytes.IndexAny(header, ",;\t"); at >= 0 {
		reader.Comma = rune(header[at])
	}
	rows, err := reader.ReadAll()
	if err != nil {
		return nil, err
	}
	column := func(key string) int {
		return slices.IndexFunc(rows[0], func(field string) bool { return strings.EqualFold(strings.TrimSpace(field), key) })
	}
	node, state, degree := column("node"), column("state"), column("degree")
	if rows = rows[1:]; node < 0 || state < 0 {
		return nil, input.Errorf("the table lacks the column node or state: give the nodes-K.csv that --save wrote")
	}
	if len(rows) != g.Nodes() {
		return nil, input.Errorf("the table has %d nodes and the graph %d: give the graph that it was saved for", len(rows), g.Nodes())
	}
	index, numbered := make(map[string]int, len(rows)), true
	for i := range g.Nodes() {
		index[g.Name(i)], numbered = i, numbered && g.Name(i) == strconv.Itoa(i)
	}
	find := func(row []string) (int, bool) {
		if i, ok := index[row[node]]; ok {
			return i, true
		}
		i, ok := index[strings.TrimPrefix(strings.TrimSpace(row[node]), "'")] // The apostrophe guards a spreadsheet.
		return i, ok
	}
	// graph-K.edges has lost the names, and numbers the nodes in the order of the table.
	inOrder := numbered && degree >= 0 && slices.ContainsFunc(rows, func(row []string) bool { _, ok := find(row); return !ok })
	states := make([]string, len(rows))
	for k, row := range rows {
		i, ok := find(row)
		if inOrder {
			i, ok = k, strings.TrimSpace(row[degree]) == strconv.Itoa(g.Degree(k))
		}
		if !ok || states[i] != "" {
			return nil, input.Errorf("node %.60q is listed twice, or does not fit the graph: give the graph that the table was saved for", row[node])
		}
		if states[i] = strings.TrimSpace(row[state]); states[i] == "" {
			return nil, input.Errorf("node %.60q has no state: give it one", row[node])
		}
	}
	return []byte(strings.Join(states, "\n")), nil
}
