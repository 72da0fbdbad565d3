package graph

import (
	"cmp"
	"html"
	"strings"
)

// gml is the state of reading a GML file, which is a list of keys, each with a
// number, a string or a further list in brackets.
type gml struct {
	*builder
	text     string
	line     int
	starts   []int // the lines on which the graphs begin
	directed bool
	nodes    declaredNodes
}

func readGML(b *builder, text string) error {
	f := gml{builder: b, text: text, line: 1, nodes: declaredNodes{builder: b}}
	if _, err := f.list(0, "", 1); err != nil {
		return err
	}
	if _, err := f.pick(f.starts); err != nil {
		return err
	}
	if f.directed && len(f.edges) > 0 {
		f.note(int(f.edges[0].line), len(f.edges), directionsLost)
	}
	return f.nodes.finishStrictly("label")
}

// token returns the next bracket, word or string in its quotes, or "" at the end.
func (f *gml) token() (string, error) {
	for {
		rest := strings.TrimLeft(f.text, " \t\n\v\f")
		f.line += strings.Count(f.text[:len(f.text)-len(rest)], "\n")
		if f.text = rest; !strings.HasPrefix(rest, "#") {
			break
		}
		f.text = rest[len(firstLine(rest)):]
	}
	end := strings.IndexAny(f.text, " \t\n\v\f[]\"")
	switch {
	case end < 0:
		end = len(f.text)
	case f.text[0] == '"':
		if end = 2 + strings.IndexByte(f.text[1:], '"'); end < 2 {
			return "", errorAt(f.line, "the quote in %s is never closed: close it, or else %s", excerpt(firstLine(f.text)), cutShort)
		}
	}
	token := f.text[:max(end, min(1, len(f.text)))]
	f.text, f.line = f.text[len(token):], f.line+strings.Count(token, "\n")
	return token, nil
}

// A gmlRecord holds what matters of a node or an edge.
type gmlRecord struct {
	id, label, name, source, target, weight string
	others                                  int
}

func (r *gmlRecord) set(key, value string) {
	if strings.HasPrefix(value, `"`) {
		value = html.UnescapeString(value[1 : len(value)-1])
	}
	switch key {
	case "id":
		r.id = value
	case "label":
		r.label = value
	case "name":
		r.name = value
	case "source":
		r.source = value
	case "target":
		r.target = value
	case "weight", "value":
		r.weight = value
		r.others++
	default:
		r.others++
	}
}

// list reads keys and values up to the end of the list that began on the given
// line. Its kind is graph, node or edge, or empty if it does not matter.
func (f *gml) list(depth int, kind string, start int) (r gmlRecord, err error) {
	if depth > MaxNesting {
		return r, errorAt(start, "lists are nested more than %d deep: flatten the graph", MaxNesting)
	}
	for {
		key, err := f.token()
		if err != nil || key == "]" && depth > 0 || key == "" && depth == 0 {
			return r, err
		}
		line := f.line
		value, err := f.token()
		switch key = strings.ToLower(key); {
		case err != nil:
		case value == "" && depth > 0:
			err = errorAt(line, "the list begun on line %d has no closing bracket: %s", start, cutShort)
		case value == "" || value == "]" || strings.ContainsAny(key, `[]"`):
			err = errorAt(line, "%s is not a key with its value, as GML requires: correct it", excerpt(key+" "+value))
		case value == "[":
			r.others++
			err = f.inner(depth, kind, key, line)
		case kind == "graph" && key == "directed":
			f.directed = value != "0"
		default:
			r.set(key, value)
		}
		if err != nil {
			return r, err
		}
	}
}

// inner reads the list that is the value of a key.
func (f *gml) inner(depth int, parent, key string, line int) error {
	kind := ""
	if depth == 0 && key == "graph" {
		if f.starts = append(f.starts, line); len(f.starts) == max(f.options.Number, 1) {
			kind = key
		}
	} else if parent == "graph" && (key == "node" || key == "edge") {
		kind = key
	}
	r, err := f.list(depth+1, kind, line)
	switch {
	case err != nil:
		return err
	case kind == "node":
		if r.others > 0 {
			f.note(line, r.others, nodeAttributesDropped)
		}
		return f.nodes.add(line, r.id, cmp.Or(r.label, r.name))
	case kind == "edge":
		if r.others > 0 {
			f.noteWeight(line, r.weight)
		}
		return f.link(line, f.named, r.source, r.target)
	}
	return nil
}
