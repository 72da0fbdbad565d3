package graph

import (
	"slices"
	"strconv"
)

// The keys under which programs keep the ends of an edge.
var (
	sourceKeys = []string{"source", "from", "src", "u", "s"}
	targetKeys = []string{"target", "to", "dst", "v", "t"}
)

// readLiteral reads JSON, or what a program prints: nodes and links, a list of
// edges, a matrix, or a dictionary of neighbours.
func readLiteral(b *builder, text string) error {
	v, err := parseLiterals(text)
	if err != nil {
		return err
	}
	if len(v.items) == 1 && (v.items[0].isDict && !isLink(v.items[0]) || len(v.items[0].items) > 0 && v.items[0].isList && v.items[0].items[0].items != nil) {
		v = v.items[0] // The brackets hold the whole graph, not one edge.
	}
	if v.isDict {
		return readObject(b, v)
	}
	if len(v.items) == 0 || !v.items[0].isList {
		return readLinks(b, v, b.named)
	}
	l := &edgeList{builder: b, separator: ",", columns: [2]int{0, 1}}
	for _, item := range v.items {
		r := row{line: int(item.line), width: len(item.items)}
		for _, field := range item.items {
			r.fields = append(r.fields, field.name())
		}
		if !item.isList {
			return errorAt(r.line, "%s is not a list like the others: write each edge as (1, 2)", excerpt(item.name()))
		}
		l.rows = append(l.rows, r)
	}
	return l.readPrinted()
}

// readPrinted reads a list of lists, which has no header and no single nodes.
func (l *edgeList) readPrinted() error {
	if len(l.options.Columns) == 0 {
		switch matrix := l.fitsMatrix(); {
		case matrix == certain:
			return l.readMatrix()
		case l.fitsNeighborTable() != unfit && slices.ContainsFunc(l.rows, func(r row) bool { return len(r.fields) != 2 }):
			return l.readNeighborTable()
		case len(l.rows) == 2 && len(l.rows[0].fields) > 3 && len(l.rows[0].fields) == len(l.rows[1].fields) && !slices.Contains(l.rows[0].fields, "{…}"):
			l.remark(l.rows[0].line, "two lists read as the sources and the targets of the edges")
			l.transpose()
		case matrix == plausible || !slices.ContainsFunc(l.rows, func(r row) bool { return len(r.fields) == 0 }) && l.fitsAdjacencyList() != unfit:
			return errorAt(l.rows[0].line, "these lists may be weighted edges, a matrix, or nodes with their neighbours: set %s to 1,2 if they are edges, or else write them without brackets and set %s", columnsOption, formatOption)
		}
		l.guessed = true
	}
	if short := slices.IndexFunc(l.rows, func(r row) bool { return len(r.fields) < 2 }); short >= 0 {
		return errorAt(l.rows[short].line, "(%s) is not an edge: give it two ends", l.rows[short])
	}
	l.options.Header = "no"
	return l.readEdges("")
}

func (l *edgeList) transpose() {
	from, to := l.rows[0], l.rows[1]
	l.rows = nil
	for i := range from.fields {
		l.rows = append(l.rows, row{line: from.line, width: 2, fields: []string{from.fields[i], to.fields[i]}})
	}
}

func isLink(v literal) bool {
	_, hasSource := v.get(sourceKeys...)
	target, hasTarget := v.get(targetKeys...)
	return hasSource && hasTarget && target.items == nil
}

// readObject finds the graph in a dictionary.
func readObject(b *builder, v literal) error {
	nodes, hasNodes := v.get("nodes", "vertices")
	links, hasLinks := v.get("edges", "links")
	adjacency, hasAdjacency := v.get("adjacency")
	if hasLinks || hasNodes && hasAdjacency {
		if other, _ := v.get("links"); len(other.items) > 0 && len(links.items) > 0 && &other.items[0] != &links.items[0] {
			return errorAt(int(other.line), `there are both "edges" and "links": remove one`)
		} else if len(other.items) > 0 {
			links = other
		}
		if !hasLinks {
			links = adjacencyLinks(nodes, adjacency)
		}
		if directed, _ := v.get("directed"); (directed.text == "true" || directed.text == "True") && len(links.items) > 0 {
			b.note(int(links.line), len(links.items), directionsLost)
		}
		return readNodeLink(b, v, nodes, links)
	}
	// Cytoscape, the JSON Graph Format and Save wrap the graph.
	for _, key := range []string{"elements", "graph", "data"} {
		if inner, _ := v.get(key); inner.isDict && len(inner.items) > 0 && !hasNodes {
			return readObject(b, inner)
		}
	}
	if hasNodes || !isAdjacency(v) {
		return errorAt(int(v.line), `this JSON holds no graph: give it "nodes" and "edges" or "links", or each node with a list of its neighbours`)
	}
	return readAdjacency(b, v)
}

// unwrap returns the fields of a node or an edge, which Cytoscape keeps under "data".
func unwrap(v literal) literal {
	if data, _ := v.get("data"); data.isDict && !isLink(v) {
		if _, hasID := v.get("id"); !hasID {
			return data
		}
	}
	return v
}

func readNodeLink(b *builder, object, nodes, links literal) error {
	d := declaredNodes{builder: b}
	if n, err := strconv.Atoi(nodes.text); err == nil { // as Save writes a graph
		if err := b.declare(int(nodes.line), n, 0); err != nil {
			return err
		}
		names, _ := object.get("names")
		for i, name := range names.items {
			d.label(int32(i), name.name())
		}
		d.useLabels("names")
		return readLinks(b, links, b.numbered)
	}
	if nodes.items == nil {
		return readLinks(b, links, b.named)
	}
	for i, node := range nodes.items {
		if nodes.isDict && i%2 == 1 { // The keys are the ids.
			continue
		}
		id, label := node, literal{}
		if node.isDict {
			var hasID bool
			label, _ = unwrap(node).get("name", "label")
			if id, hasID = unwrap(node).get("id", "key"); !hasID {
				id = label
			}
		}
		name := id.name()
		if name == "" {
			name = strconv.Itoa(i)
		}
		if err := d.add(int(node.line), name, label.name()); err != nil {
			return err
		}
	}
	find := b.named
	if d.areLinkedByPosition(links) {
		b.remark(int(links.line), "links read as positions in the list of nodes, from 0")
		find = b.numbered
	}
	if err := readLinks(b, links, find); err != nil {
		return err
	}
	return d.finishStrictly("name")
}

// areLinkedByPosition reports whether links give numbers where no id is one, as D3's do.
func (d *declaredNodes) areLinkedByPosition(links literal) bool {
	if len(links.items) == 0 || slices.ContainsFunc(d.names, isNumber) {
		return false
	}
	from, _, _ := linkEnds(links.items[0])
	return isNumber(from)
}

// linkEnds returns the ends of an edge, which are empty if it is none, and how much else it holds.
func linkEnds(link literal) (from, to string, others int) {
	if link.isList && len(link.items) >= 2 && len(link.items) <= 4 {
		return link.items[0].name(), link.items[1].name(), len(link.items) - 2
	}
	end := func(keys []string) string {
		v, _ := unwrap(link).get(keys...)
		if v.isDict { // D3 puts the node itself there.
			v, _ = v.get("id", "name")
		}
		return v.name()
	}
	return end(sourceKeys), end(targetKeys), len(unwrap(link).items)/2 - 2
}

func readLinks(b *builder, links literal, find func(int, string) (int32, error)) error {
	if !links.isList {
		return errorAt(int(links.line), "the edges are %s: give a list of them", excerpt(links.name()))
	}
	for _, link := range links.items {
		line := int(link.line)
		from, to, others := linkEnds(link)
		if from == "" || to == "" || from == "null" || to == "null" {
			return errorAt(line, `%s is not an edge: write (1, 2) or {"source": 1, "target": 2}`, excerpt(link.name()))
		}
		if weight, _ := unwrap(link).get("weight", "value"); others > 0 {
			b.noteWeight(line, weight.text)
		}
		if err := b.link(line, find, from, to); err != nil {
			return err
		}
	}
	return nil
}

// adjacencyLinks returns the edges of NetworkX's adjacency_data, which lists the
// neighbours of each node in the order of the nodes.
func adjacencyLinks(nodes, adjacency literal) literal {
	if len(nodes.items) != len(adjacency.items) {
		return adjacency
	}
	links := literal{line: adjacency.line, isList: true}
	for i, neighbors := range adjacency.items {
		from, _ := nodes.items[i].get("id")
		for _, neighbor := range neighbors.items {
			to, _ := neighbor.get("id")
			links.items = append(links.items, literal{line: neighbor.line, isList: true, items: []literal{from, to}})
		}
	}
	return links
}

// neighborsIn returns the items of a list, or the keys of a dictionary.
func neighborsIn(v literal) (neighbors []literal) {
	if !v.isDict {
		return v.items
	}
	for pair := range slices.Chunk(v.items, 2) {
		neighbors = append(neighbors, pair[0])
	}
	return neighbors
}

// isAdjacency reports whether each key has a collection of neighbours, of which
// some are keys too. Otherwise it may as well hold the columns of a table.
func isAdjacency(v literal) bool {
	keys, linked := map[string]bool{}, false
	for _, key := range neighborsIn(v) {
		keys[key.name()] = true
	}
	for pair := range slices.Chunk(v.items, 2) {
		if !pair[1].isList && !pair[1].isDict {
			return false
		}
		for _, neighbor := range neighborsIn(pair[1]) {
			if neighbor.isDict || neighbor.isList && !keys[neighbor.name()] {
				return false
			}
			linked = linked || keys[neighbor.name()]
		}
		// With numbers for values it may be a matrix, whose zeros are not edges.
		for i := 1; pair[1].isDict && i < len(pair[1].items); i += 2 {
			if value := pair[1].items[i]; !value.isDict && (!isNumber(value.text) || isZero(value.text)) {
				return false
			}
		}
	}
	return linked
}

func readAdjacency(b *builder, v literal) error {
	for pair := range slices.Chunk(v.items, 2) {
		if _, err := b.named(int(pair[0].line), pair[0].name()); err != nil {
			return err
		}
		for _, neighbor := range neighborsIn(pair[1]) {
			if err := b.link(int(neighbor.line), b.named, pair[0].name(), neighbor.name()); err != nil {
				return err
			}
		}
	}
	return nil
}
