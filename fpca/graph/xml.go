package graph

import (
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// xmlFormats names the format by the root element. All three have the elements
// graph, node with an id, and edge with a source and a target.
var xmlFormats = map[string]string{"graphml": "graphml", "gexf": "gexf", "graph": "xgmml"}

// xmlGraph is the state of reading GraphML, GEXF or XGMML.
type xmlGraph struct {
	declaredNodes
	open      []string // the elements that have begun and not ended
	starts    []int    // the lines on which the top-level graphs begin
	skipping  bool     // whether this graph is not the one asked for
	directed  bool
	nameKey   string // GraphML's key of the node attribute "name"
	weightKey string // and of the edge attribute "weight"
	lastEdge  int    // the line of the last edge, until one of its attributes is noted
}

func readXML(b *builder, text string) error {
	decoder := xml.NewDecoder(strings.NewReader(asXML10(text)))
	decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil } // It is decoded already.
	decoder.Entity = xml.HTMLEntity
	f := xmlGraph{declaredNodes: declaredNodes{builder: b}}
	for {
		line, _ := decoder.InputPos()
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			break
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
	if _, err := f.pick(f.starts); err != nil {
		return err
	}
	if b.report.Format == "graphml" {
		f.finish("name") // igraph numbers the ids and keeps the real names there.
		return nil
	}
	return f.finishStrictly("label")
}

var (
	xml11            = regexp.MustCompile(`^\s*<\?xml\s+version\s*=\s*["']1\.(1)["']`)
	controlReference = regexp.MustCompile(`&#(x0*1?[[:xdigit:]]|0*([12]?\d|3[01]));`)
)

// asXML10 rewrites XML 1.1, which encoding/xml refuses. It adds line ends, which
// readText has unified, and references to control characters, which become
// Unicode's pictures of them.
func asXML10(text string) string {
	m := xml11.FindStringSubmatchIndex(text)
	if m == nil {
		return text
	}
	return controlReference.ReplaceAllStringFunc(text[:m[2]]+"0"+text[m[3]:], func(reference string) string {
		digits, base := strings.Trim(reference, "&#x;"), 10
		if reference[2] == 'x' {
			base = 16
		}
		code, _ := strconv.ParseInt(digits, base, 8) // The pattern admits only 0 to 31.
		if code == '\t' || code == '\n' || code == '\r' {
			return reference
		}
		return fmt.Sprintf("&#%d;", '␀'+code)
	})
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

func (f *xmlGraph) begin(decoder *xml.Decoder, e xml.StartElement, line int) error {
	name, parent := e.Name.Local, ""
	if len(f.open) > 0 {
		parent = f.open[len(f.open)-1]
	} else if f.report.Format = xmlFormats[name]; f.report.Format == "" {
		return errorAt(line, "this XML file holds %s, not graphml, gexf or xgmml: export the graph as one of those", excerpt(name))
	}
	f.open = append(f.open, name)
	switch {
	case len(f.open) > MaxNesting:
		return errorAt(line, "elements are nested more than %d deep: flatten the graph", MaxNesting)
	case parent == "graphml" && name == "key":
		switch attribute(e, "for") + " " + attribute(e, "attr.name") {
		case "node name":
			f.nameKey = attribute(e, "id")
		case "edge weight":
			f.weightKey = attribute(e, "id")
		}
	case name == "graph" && (parent == "" || len(f.open) == 2):
		f.starts = append(f.starts, line)
		f.skipping = len(f.starts) != max(f.options.Number, 1)
		f.directed = cmp.Or(attribute(e, "edgedefault"), attribute(e, "defaultedgetype")) == "directed" || attribute(e, "directed") == "1"
	case f.skipping || slices.Contains(f.open[:len(f.open)-1], "data"):
	case name == "graph":
		f.note(line, 1, "nested graphs flattened")
	case name == "hyperedge":
		return errorAt(line, "a hyperedge is not an edge between two nodes: replace it by edges")
	case name == "node" && f.report.Format == "graphml":
		return f.add(line, attribute(e, "id"), "")
	case name == "node":
		return f.add(line, attribute(e, "id"), attribute(e, "label"))
	case name == "edge":
		return f.beginEdge(e, line)
	case name == "data" || name == "attvalues" || name == "att":
		return f.beginAttribute(decoder, attribute(e, "key"), parent, line)
	}
	return nil
}

func (f *xmlGraph) beginEdge(e xml.StartElement, line int) error {
	if kind := cmp.Or(attribute(e, "directed"), attribute(e, "type")); kind == "true" || kind == "directed" || kind == "" && f.directed {
		f.note(line, 1, directionsLost)
	}
	f.lastEdge = line
	if weight := attribute(e, "weight"); weight != "" {
		f.noteWeight(line, weight)
		f.lastEdge = 0
	}
	return f.link(line, f.named, attribute(e, "source"), attribute(e, "target"))
}

func (f *xmlGraph) beginAttribute(decoder *xml.Decoder, key, parent string, line int) error {
	if parent == "edge" && f.lastEdge != 0 {
		f.note(f.lastEdge, 1, weightsDropped)
		f.lastEdge = 0
	}
	switch {
	case parent == "edge" && key != "" && key == f.weightKey:
		weight, err := f.content(decoder, line)
		f.noteIfZero(line, weight)
		return err
	case parent == "node" && key != "" && key == f.nameKey:
		name, err := f.content(decoder, line)
		f.label(f.last, name)
		return err
	case parent == "node":
		f.note(line, 1, nodeAttributesDropped)
	}
	return nil
}

// content reads the text of an element, and the tag that ends it.
func (f *xmlGraph) content(decoder *xml.Decoder, line int) (string, error) {
	var text strings.Builder
	for {
		token, err := decoder.Token()
		if err != nil {
			return "", xmlError(line, err)
		}
		switch t := token.(type) {
		case xml.CharData:
			text.Write(t)
		case xml.StartElement:
			return "", errorAt(line, "a name or a weight holds the element %s: make it plain text", excerpt(t.Name.Local))
		case xml.EndElement:
			f.open = f.open[:len(f.open)-1]
			return strings.TrimSpace(text.String()), nil
		}
	}
}
