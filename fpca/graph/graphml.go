package graph

import (
	"cmp"
	"encoding/xml"
	"errors"
	"io"
	"slices"
	"strings"
)

// graphML is the state of reading a GraphML file.
type graphML struct {
	*builder
	open     []string // the elements that have begun and not ended
	starts   []int    // the lines on which the top-level graphs begin
	skipping bool     // whether this graph is not the one asked for
	directed bool
	nameKey  string // the key of the node attribute "name"
	node     int32  // the last node to begin
	titles   map[int32]string
	declared map[int32]bool
	lastEdge int // the line of the last edge, until one of its attributes is noted
}

func readGraphML(b *builder, text string) error {
	decoder := xml.NewDecoder(strings.NewReader(text))
	decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil } // It is decoded already.
	decoder.Entity = xml.HTMLEntity
	f := graphML{builder: b, titles: map[int32]string{}, declared: map[int32]bool{}}
	for {
		line, _ := decoder.InputPos()
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return f.finish()
		}
		if err != nil {
			return xmlError(line, err)
		}
		switch t := token.(type) {
		case xml.StartElement:
			if err := f.begin(decoder, t, line); err != nil {
				return err
			}
		case xml.EndElement:
			f.open = f.open[:len(f.open)-1]
		}
	}
}

func xmlError(line int, err error) error {
	syntax, ok := errors.AsType[*xml.SyntaxError](err)
	if !ok {
		return errorAt(line, "the XML is faulty (%.200s): correct it or export it again", err)
	}
	if strings.Contains(syntax.Msg, "unexpected EOF") {
		return errorAt(syntax.Line, "the XML ends with elements still open: %s", cutShort)
	}
	return errorAt(syntax.Line, "the XML is faulty (%.200s): correct it or export it again", syntax.Msg)
}

func attribute(e xml.StartElement, name string) string {
	if i := slices.IndexFunc(e.Attr, func(a xml.Attr) bool { return a.Name.Local == name }); i >= 0 {
		return strings.TrimSpace(e.Attr[i].Value)
	}
	return ""
}

func (f *graphML) begin(decoder *xml.Decoder, e xml.StartElement, line int) (err error) {
	name, parent := e.Name.Local, ""
	if len(f.open) > 0 {
		parent = f.open[len(f.open)-1]
	}
	f.open = append(f.open, name)
	switch {
	case parent == "" && name != "graphml":
		return errorAt(line, "this XML file holds %s, not graphml: export the graph as %s", excerpt(name), formatNames)
	case len(f.open) > MaxNesting:
		return errorAt(line, "elements are nested more than %d deep: flatten the graph", MaxNesting)
	case parent == "graphml" && name == "key":
		if attribute(e, "attr.name") == "name" && attribute(e, "for") == "node" {
			f.nameKey = attribute(e, "id")
		}
	case parent == "graphml" && name == "graph":
		f.starts = append(f.starts, line)
		f.skipping = len(f.starts) != max(f.options.Number, 1)
		f.directed = attribute(e, "edgedefault") == "directed"
	case f.skipping || slices.Contains(f.open[:len(f.open)-1], "data"):
	case name == "graph":
		f.note(line, 1, "nested graphs flattened")
	case name == "hyperedge":
		return errorAt(line, "a hyperedge is not an edge between two nodes: replace it by edges")
	case name == "node":
		f.node, err = f.named(line, attribute(e, "id"))
		if f.declared[f.node] {
			f.note(line, 1, "repeated nodes merged")
		}
		f.declared[f.node] = true
	case name == "edge":
		if directed := attribute(e, "directed"); directed == "true" || directed == "" && f.directed {
			f.note(line, 1, directionsLost)
		}
		f.lastEdge = line
		return f.link(line, f.named, attribute(e, "source"), attribute(e, "target"))
	case name == "data" && parent == "edge" && f.lastEdge != 0:
		f.note(f.lastEdge, 1, weightsDropped)
		f.lastEdge = 0
	case name == "data" && parent == "node" && f.nameKey != "" && attribute(e, "key") == f.nameKey:
		return f.readTitle(decoder, line)
	case name == "data" && parent == "node":
		f.note(line, 1, "node attributes dropped")
	}
	return err
}

// readTitle reads the text of a node's name attribute, and the tag that ends it.
func (f *graphML) readTitle(decoder *xml.Decoder, line int) error {
	var title strings.Builder
	for {
		token, err := decoder.Token()
		if err != nil {
			return xmlError(line, err)
		}
		switch t := token.(type) {
		case xml.CharData:
			title.Write(t)
		case xml.StartElement:
			return errorAt(line, "a node's name holds the element %s: make it plain text", excerpt(t.Name.Local))
		case xml.EndElement:
			f.titles[f.node], f.open = strings.TrimSpace(title.String()), f.open[:len(f.open)-1]
			return nil
		}
	}
}

func (f *graphML) finish() error {
	if _, err := f.pick(f.starts); err != nil {
		return err
	}
	if missing := f.nodes - len(f.declared); missing > 0 {
		f.note(0, missing, "nodes added that only edges mention")
	}
	// igraph numbers the ids and keeps the real names in an attribute.
	if len(f.titles) == 0 {
		return nil
	}
	titles, taken := make([]string, f.nodes), map[string]bool{"": true}
	for i := range titles {
		titles[i] = f.titles[int32(i)]
		if taken[titles[i]] || len(titles[i]) > MaxNameBytes {
			f.remark(0, "nodes named by id, since the attribute \"name\" does not tell them apart at "+excerpt(cmp.Or(titles[i], f.names[i])))
			return nil
		}
		taken[titles[i]] = true
	}
	f.names = titles
	f.remark(0, `nodes named by their attribute "name"`)
	return nil
}
