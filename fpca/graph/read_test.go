package graph

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"gonum.org/v1/gonum/graph/encoding/dot"
	"gonum.org/v1/gonum/graph/encoding/graph6"

	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
)

// describe lists the edges and then the isolated nodes by name.
func describe(g *Graph) string {
	var items []string
	for i, j := range g.AllEdges() {
		items = append(items, g.Name(i)+"~"+g.Name(j))
	}
	for i := range g.Nodes() {
		if g.Degree(i) == 0 {
			items = append(items, g.Name(i))
		}
	}
	return strings.Join(items, "; ")
}

func readString(t *testing.T, text string, options ReadOptions) (*Graph, *Report) {
	t.Helper()
	g, report, err := Read(strings.NewReader(text), options)
	if err != nil {
		t.Fatalf("%q: %v", text, err)
	}
	return g, report
}

func gzipped(text string) string {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	_, _ = io.WriteString(w, text) // A buffer cannot fail.
	_ = w.Close()
	return out.String()
}

func encoded(enc encoding.Encoding, text string) string {
	out, err := enc.NewEncoder().String(text)
	if err != nil {
		panic(err)
	}
	return out
}

const (
	path012 = "0~1; 1~2"
	path123 = "1~2; 2~3"
	pathABC = "a~b; b~c"
	mtx     = "%%MatrixMarket matrix "
)

// A sample is a file with the graph or the refusal that it should give.
type sample struct {
	text, want, note string
	options          ReadOptions
}

var readable = append(readableFormats, []sample{
	{text: "0 1\n1 2", want: path012},
	{text: "  1\t2 \n\n2   3\n", want: path123},
	{text: "# a path\n% of three\n// nodes\n1 2 # first\n2 3\n", want: path123, note: "comment lines skipped: 3 (first on line 1)"},
	{text: "1 2\n2 1\n2 3\n3 2\n", want: path123, note: "both directions merged: 2 (first on line 2)"},
	{text: "1 2\n2 3\n2 3\n", want: path123, note: "repeated edges merged: 1 (line 3)"},
	{text: "30 100\n7 30\n", want: "7~30; 30~100", note: "from 7 to 100 with gaps"},
	{text: "0 1\n1 2\n3\n", want: path012 + "; 3", note: "isolated nodes kept: 1"},
	{text: "0 1\n3 4\n", want: "0~1; 3~4; 2; 5", options: ReadOptions{Nodes: 6}},
	{text: "# Nodes: 4 Edges: 2\n1\t2\n2\t3\n", want: path123 + "; 4"},
	{text: "4 2\n1 2\n2 3\n", want: path123 + "; 4", options: ReadOptions{Header: "yes"}},
	{text: "4 2\n1 2\n2 3\n", want: path123 + "; 2~4", options: ReadOptions{Header: "no"}},
	{text: "1 1\n1 2\n2 3\n", want: path123, note: "self-loops dropped: 1 (line 1)", options: ReadOptions{DropSelfLoops: true}},
	{text: "My small graph, 2024\nleft right\n1 2\n2 3\n", want: path123, note: "title lines skipped: 1"},
	{text: "Path\n\n1,2\n2,3\n", want: path123},
	{text: "0 1 {'weight': 3, 'colour': 'red'}\n1 2 {}\n", want: path012, note: "attributes were dropped: 2"},
	{text: "(0, 0) (0, 1) {}\n(0, 1) (1, 1) {}\n", want: "(0, 0)~(0, 1); (0, 1)~(1, 1)"},
	{text: "0.000000000000000000e+00 1.000000000000000000e+00\n1.000000000000000000e+00 2.000000000000000000e+00\n", want: path012},
	{text: "1,2.0\n2,3.0\n4,\n", want: path123 + "; 4"},
	{text: "1e+05 2\n2 3E+00\n", want: "2~3; 2~100000"},
	{text: "1 200\t3\n3\t1,201\n", want: "3~1200; 3~1201"},
	{text: "```csv\nfrom,to,kg\na,b,1\nb,c,2\nTotal,,3\n```", want: pathABC, note: "row of totals skipped (line 5)"},
	{text: "Bob Al\nAl BOB\n", want: "Bob~Al; Al~BOB", note: `such as "Bob" and "BOB": 1`},
	{text: "a b red\nb c blue\n", want: pathABC},
	{text: "07 7\n7 8\n", want: "07~7; 7~8", note: "equal as numbers"},
	{text: "1;2;0,5\n2;3;1,5\n", want: path123},
	{text: "a b 0,5\nb c 1,5\n", want: pathABC},
	{text: "a|b\nb|c\n", want: pathABC},
	{text: "a -> b\nb -> c\n", want: pathABC},
	{text: "1-2\n2-3\n", want: path123},
	{text: "a/b\nb/c\n", want: pathABC, options: ReadOptions{Separator: "/"}},
	{text: "sep=;\nfrom;to\na;b\nb;c\n;\n", want: pathABC},
	{text: "Friends\nSource,Target,Note\na,b,\"two\nlines\"\nb,c,\nSource,Target,Note\n", want: pathABC, note: "repeats of the header"},
	{text: "id,weight,target,source\n1,3,b,a\n2,4,c,b\n", want: pathABC, note: `columns "source" and "target"`},
	{text: ",0,1\n0,1,2\n1,2,3\n", want: path123},
	{text: ",left,right\n0,1,2\n1,2,3\n", want: path123},
	{text: "\"V1\" \"V2\"\n\"1\" 5 6\n\"2\" 6 7\n", want: "5~6; 6~7"},
	{text: "gene,partner,score\na,b,0.5\nb,c,1\n", want: pathABC},
	{text: "when,x,y\n1,a,b\n2,b,c\n", want: pathABC, options: ReadOptions{Columns: []string{"x", "Y"}}},
	{text: "9 a b\n9 b c\n", want: pathABC, options: ReadOptions{Columns: []string{"2", "3"}}},
	{text: "My friends\na b\nb c\n", want: pathABC, options: ReadOptions{Skip: 1}},
	{text: "Person 1,Person 2\na,b\nb,c\n", want: pathABC},
	{text: "start,end,gene_a,gene_b\n1,2,a,b\n1,3,b,c\n", want: pathABC},
	{text: "start end\nend goal\n", want: "start~end; end~goal"},
	{text: "node1 node2\nnode2 node3\n", want: "node1~node2; node2~node3"},
	{text: "New York,Los Angeles\nLos Angeles, \"Paris, \"\"TX\"\"\"\n", want: `New York~Los Angeles; Los Angeles~Paris, "TX"`},
	{text: "New York\tLos Angeles\nLos Angeles\tO'Fallon\nSan Jose\n", want: "New York~Los Angeles; Los Angeles~O'Fallon; San Jose"},
	{text: "Zoé Ana\nZoe\u0301\u00a0Bo\n", want: "Zoé~Ana; Zoé~Bo"},
	{text: "Zo\xe9 Ana\nZo\xe9 Bo\n", want: "Zoé~Ana; Zoé~Bo", note: "read as windows-1252"},
	{text: encoded(japanese.ShiftJIS, "東京,大阪\n大阪,表\n"), want: "東京~大阪; 大阪~表", options: ReadOptions{Encoding: "Shift_JIS"}},
	{text: "0: 1 2\n1: 2\n2\n", want: "0~1; 0~2; 1~2", options: ReadOptions{Format: "adjacency-list"}},

	{text: "c a path\np edge 4 2\nn 1 7\ne 1 2\ne 2 3\n", want: path123 + "; 4"},
	{text: "Roads\np sp 3 2\na 1 2 10\na 2 3 5\n", want: path123, note: "directed edges read as undirected: 2"},
	{text: "p tw 3 2\n1 2\n2 3\n", want: path123},

	{text: mtx + "coordinate pattern symmetric\n% note\n4 4 2\n2 1\n3 2\n", want: path123 + "; 4"},
	{text: mtx + "coordinate real general\n3 3 3\n1 2 0.5\n2 3 1e0\n1 1 0\n", want: path123, note: "equal to zero dropped: 1"},
	{text: mtx + "array integer symmetric\n3 3\n0\n1\n0\n0\n1\n0\n", want: path123},
	{text: mtx + "array real skew-symmetric\n3 3\n1\n0\n-1\n", want: path123},
	{text: mtx + "array complex general\n2 2\n0 0\n0 1\n0 0\n0 0\n", want: "1~2"},

	{text: "Bg\n", want: path012},
	{text: ">>graph6<<A_\nBg\n", want: path012, options: ReadOptions{Number: 2}},
	{text: ">>sparse6<<:Bd\n", want: path012},

	{text: `<?xml version="1.0"?><graphml xmlns="http://graphml.graphdrawing.org/xmlns"><graph edgedefault="directed">
		<edge source="a" target="b"><data key="w">1</data></edge><edge source="b" target="c"/>
		<node id="a"/><node id="b"/><node id="c"/><node id="d &amp; e"><data key="x"><node id="no"/></data></node>
		</graph></graphml>`, want: pathABC + "; d & e", note: "directed edges read as undirected: 2 (first on line 2)"},
	{text: `<graphml><key id="v" for="node" attr.name="name"/><graph><node id="n0"><data key="v">a</data></node>
		<node id="n1"><data key="v">b</data></node><edge source="n0" target="n1"/></graph></graphml>`, want: "a~b"},
	{text: encoded(charmap.Windows1251, `<?xml version="1.0" encoding="windows-1251"?><graphml><graph><node id="Омск"/></graph></graphml>`), want: "Омск"},

	{text: "/* a -- a\n*/ strict graph \"G {\"\n{ a -- \"b\":n -- c [weight=2]; \"d \\\"e\\\"\" }\n// end", want: pathABC + `; d "e"`},
	{text: "digraph { node [shape=box]; b -> {a; subgraph s {c}} }", want: "b~a; b~c"},
	{text: "graph { x } graph { 2 -- 1; 3 -- 2 }", want: path123, options: ReadOptions{Number: 2}},
}...)

func TestReadsFilesAsPeopleSaveThem(t *testing.T) {
	for _, c := range readable {
		t.Run(c.want, func(t *testing.T) {
			g, report := readString(t, c.text, c.options)
			if got := describe(g); got != c.want || !strings.Contains(fmt.Sprint(report.Notes), c.note) {
				t.Errorf("%q: got %s with the notes %v, want %s with %q", c.text, got, report.Notes, c.want, c.note)
			}
		})
	}
}

func TestPackagingChangesNothing(t *testing.T) {
	for name, pack := range map[string]func(string) string{
		"gzip":             gzipped,
		"CRLF":             func(s string) string { return strings.ReplaceAll(s, "\n", "\r\n") },
		"CR":               func(s string) string { return strings.ReplaceAll(s, "\n", "\r") },
		"mark":             func(s string) string { return "\ufeff" + s },
		"UTF-16":           func(s string) string { return encoded(utf16LE, "\ufeff"+s) },
		"UTF-16 unmarked":  func(s string) string { return encoded(utf16BE, s) },
		"UTF-32 in a gzip": func(s string) string { return gzipped(encoded(byteOrderMarks[0].encoding, "\ufeff"+s)) },
	} {
		t.Run(name, func(t *testing.T) {
			for _, c := range readable {
				if _, report := readString(t, c.text, c.options); report.Encoding != "utf-8" {
					continue
				}
				if g, _ := readString(t, pack(c.text), c.options); describe(g) != c.want {
					t.Errorf("%q: got %s, want %s", c.text, describe(g), c.want)
				}
			}
		})
	}
}

var refused = append(refusedFormats, []sample{
	{text: " \n", want: "empty"},
	{text: "# nothing\n", want: "only comments"},
	{text: "0 1\n\n1 1\n", want: `line 3: node "1" has an edge to itself`},
	{text: "0 1\n1 2\n2", want: "line 3: the file ends after"},
	{text: "a,b\nb,", want: "line 2: the file ends after"},
	{text: "a,b\nb,\"c\n", want: "line 2: the quote"},
	{text: "# Nodes: 3 Edges: 3\n0 1\n1 2\n", want: "line 3: the file ends after 2 of the 3 edges"},
	{text: gzipped("0 1\n1 2\n")[:24], want: "gzip data break off"},
	{text: "My friends\na b\nb c\n", want: `line 1: "My friends" may be data, a header or a title`},
	{text: "4 2\n1 2\n2 3\n", want: "line 1: \"4 2\" may be data or the size"},
	{text: "hub 1\nhub 2\n1 2\n", want: "line 1: \"hub 1\" may be an edge or a title"},
	{text: "Ann Lee E1 {}\nAnn Lee E2 {}\nAnn Wu E1 {}\n", want: "line 2: \"Ann Lee E2 {}\" may have names with spaces"},
	{text: "1,2\n#N/A,3\n", want: "line 2: a spreadsheet"},
	{text: "1,2\n1.23457E+11,3\n", want: "line 2: a spreadsheet"},
	{text: "node1 node2\nnode3 node4\n", want: "may be data, a header"},
	{text: "4 6\n1 2\n2 3\n", want: "may be data or the size"},
	{text: "4 6\n1 2\n2 3\n", want: "after 2 of the 6 edges", options: ReadOptions{Header: "yes"}},
	{text: "0 1 2\n1 2\n2\n", want: "adjacency-list"},
	{text: "0 1 2\n1 0 2\n2 0 1\n", want: "adjacency-list"},
	{text: "1,2\n2,3\n3 4\n4,1\n", want: "line 3: \"3 4\" looks like an edge"},
	{text: "1 2\n2 3\n3 4\n4 5\nTotal 4\n", want: "line 5: \"Total 4\" has a word"},
	{text: "a,#b\n#b,c\na,c\n", want: "line 2: \"#b c\" may be a comment"},
	{text: encoded(charmap.Windows1251, "from,to\nОмск,Тула\n"), want: "line 2: the name"},
	{text: encoded(utf16LE, "\ufeff0 1\n1 2")[:15], want: "line 2: this is not valid utf-16le"},
	{text: "0 1\n1 " + strings.Repeat("9", MaxNameBytes+1) + "\n", want: "shorten it"},
	{text: "0 1\n", want: `"9" is not one to choose`, options: ReadOptions{Columns: []string{"9", "9"}}},
	{text: "0 1\n", want: "no row has both", options: ReadOptions{Columns: []string{"1", "3"}}},
	{text: "0 9\n", want: "not a number from 0 to 4", options: ReadOptions{Nodes: 5}},
	{text: "0 1\n", want: "is unknown", options: ReadOptions{Format: "gdf"}},
	{text: "0 1\n", want: "is unknown", options: ReadOptions{Encoding: "klingon"}},
	{text: "\x89PNG\r\n\x1a\n\x00", want: "is not text"},
	{text: "PK\x03\x04", want: "zip data break off"},

	{text: "p edge 3 3\ne 1 2\ne 2 3\n", want: "line 3: the file ends after 2 of the 3 edges that line 1"},
	{text: "p edge 3 2\ne 1 2\ne 2", want: "line 3: \"e 2\" lacks an end"},
	{text: "p edge 3 1\ne 0 2\n", want: "line 2: \"0\" is not one of the nodes 1 to 3"},
	{text: "e 1 2\ne 2 3\n", want: "line 1: \"e 1 2\" comes before"},
	{text: "p edge 99999999999 0\n", want: "may hold from 1 to"},
	{text: "p cnf 2 1\n1 2 0\n", want: "a formula"},

	{text: mtx + "coordinate pattern general\n3 3 2\n1 2\n", want: "line 3: the file ends after 1 of the 2"},
	{text: mtx + "coordinate pattern general\n3 3 1\n1 2\n2 3\n", want: "line 4: there are more entries"},
	{text: mtx + "coordinate real general\n3 3 1\n2 2 4\n", want: "line 3: node \"2\" has an edge to itself"},
	{text: mtx + "coordinate real general\n3 4 0\n", want: "square"},
	{text: mtx + "coordinate real general\n", want: "size of the matrix is missing"},

	{text: "IheA@GU\n", want: "has 7 characters, and graph6 needs 9"},
	{text: "A_\nBg\n", want: "line 2: a second graph"},
	{text: "Bg\n", want: "holds 1", options: ReadOptions{Number: 2}},
	{text: "~~~~~~~~\n", want: "may hold from 1 to"},
	{text: ":~?@c_\n", want: "end within an edge"},
	{text: ":AF\n", want: "edge to itself"},
	{text: "&AG\n", want: "undirected"},

	{text: "<graphml><graph>\n<node id='a'/>\n<edge sou", want: "line 3: the XML ends"},
	{text: "<graphml><graph>\n<edge source='a' target='a'/></graph></graphml>", want: "line 2: node \"a\" has an edge to itself"},
	{text: "<graphml><graph>\n<hyperedge/></graph></graphml>", want: "line 2: a hyperedge"},
	{text: "<graphml>" + strings.Repeat("<a>", 1000), want: "nested more than 64"},
	{text: "<!DOCTYPE g [<!ENTITY x 'y'>]><graphml><graph><node id='&x;'/></graph></graphml>", want: "XML is faulty"},
	{text: "<?xml version='1.0'?><svg/>", want: "not graphml"},

	{text: "graph {\na -- b [label=\"--\"]\n{b -- c} -- d\nd --\nd }", want: "line 4: node \"d\" has an edge to itself"},
	{text: "graph {\na -- b\n", want: "line 2: the graph begun on line 1"},
	{text: "graph {\na -- ;\n}", want: "line 2: the DOT file is faulty"},
	{text: "graph {\na -> b }", want: "line 2: an undirected graph"},
	{text: "graph " + strings.Repeat("{", 1000), want: "nested more than 64"},
}...)

func TestRefusalsNameTheCause(t *testing.T) {
	for _, c := range refused {
		g, _, err := Read(strings.NewReader(c.text), c.options)
		if err == nil {
			t.Errorf("%q: read as %s, want %q", c.text, describe(g), c.want)
		} else if !errors.Is(err, input.Err) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q: got %v, want bad input with %q", c.text, err, c.want)
		}
	}
}

func TestEndlessInputIsRefused(t *testing.T) {
	if _, _, err := Read(rand.NewChaCha8([32]byte{}), ReadOptions{}); err == nil || !strings.Contains(err.Error(), "256 MiB") {
		t.Errorf("got %v", err)
	}
}

func randomGraph(t *testing.T, rng *rand.Rand) *Graph {
	t.Helper()
	nodes, density := int32(1+rng.IntN(1+rng.IntN(70))), rng.Float64()*rng.Float64()
	var edges [][2]int32
	for j := range nodes {
		for i := range j {
			if rng.Float64() < density {
				edges = append(edges, [2]int32{i, j})
			}
		}
	}
	g, err := FromEdges(int(nodes), edges)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func TestWhatIsWrittenReadsBack(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 100 {
		g := randomGraph(t, rng)
		var list strings.Builder
		asDOT, err := dot.Marshal(g.Gonum(), "", "", " ")
		if err := errors.Join(err, g.WriteEdgeList(&list)); err != nil {
			t.Fatal(err)
		}
		for _, text := range []string{list.String(), string(asDOT), string(graph6.Encode(g.Gonum()))} {
			if read, _ := readString(t, text, ReadOptions{}); describe(read) != describe(g) {
				t.Fatalf("%q: got %s, want %s", text, describe(read), describe(g))
			}
		}
	}
}

func BenchmarkReadEdgeList(b *testing.B) {
	for _, nodes := range []int{100_000, 1_000_000} {
		b.Run(fmt.Sprint("N=", nodes), func(b *testing.B) {
			var list bytes.Buffer
			if err := drawRegular(b, nodes, 3, 1).WriteEdgeList(&list); err != nil {
				b.Fatal(err)
			}
			b.SetBytes(int64(list.Len()))
			for b.Loop() {
				if _, _, err := Read(bytes.NewReader(list.Bytes()), ReadOptions{}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
