package graph

import (
	"encoding/json"
	"errors"
	"reflect"
	"testing"

	gonum "gonum.org/v1/gonum/graph"
	"gonum.org/v1/gonum/graph/encoding/graph6"
	"gonum.org/v1/gonum/graph/multi"
	"gonum.org/v1/gonum/graph/simple"

	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
)

func TestConversionsKeepNamesAndOrder(t *testing.T) {
	for _, c := range readable {
		g, _ := readString(t, c.text, c.options)
		if back, err := FromGonum(g.Gonum()); err != nil || !reflect.DeepEqual(back, g) {
			t.Errorf("%s came back from gonum as %v, %v", c.want, back, err)
		}
		var back *Graph
		data, err := json.Marshal(g)
		if err := errors.Join(err, json.Unmarshal(data, &back)); err != nil || !reflect.DeepEqual(back, g) {
			t.Errorf("%s came back from JSON as %v, %v", c.want, back, err)
		}
	}
}

func TestFromGonumMergesDirectionsAndParallelEdges(t *testing.T) {
	source := multi.NewDirectedGraph()
	for _, e := range [][2]multi.Node{{40, 5}, {5, 40}, {5, 40}, {-1, 5}} {
		source.SetLine(source.NewLine(e[0], e[1]))
	}
	source.AddNode(multi.Node(7))
	if g, err := FromGonum(source); err != nil || describe(g) != "-1~5; 5~40; 7" {
		t.Errorf("got %v, %v", g, err)
	}
}

func TestFromGonumRefusals(t *testing.T) {
	looped := multi.NewUndirectedGraph()
	looped.SetLine(looped.NewLine(multi.Node(1), multi.Node(1)))
	for _, source := range []gonum.Graph{nil, looped, graph6.Graph("IheA"), simple.NewUndirectedGraph()} {
		if _, err := FromGonum(source); !errors.Is(err, input.Err) {
			t.Errorf("%v: got %v", source, err)
		}
	}
}

func TestDamagedJSONIsRefused(t *testing.T) {
	for _, text := range []string{
		`{}`, `[]`, `{"nodes":2,"edges":[[1]]}`, `{"nodes":3,"edges":[[0,1,2]]}`,
		`{"nodes":2,"edges":[[0,2]]}`, `{"nodes":2,"edges":[],"names":["a"]}`,
	} {
		if err := json.Unmarshal([]byte(text), new(Graph)); !errors.Is(err, input.Err) {
			t.Errorf("%s: got %v", text, err)
		}
	}
}
