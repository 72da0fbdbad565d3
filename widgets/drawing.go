package widgets

import (
	"fmt"
	"math"
	"reflect"
	"slices"
)

// A Drawing is shapes and links at given positions, without axes: a small
// graph or a sketch. One unit is as long across as it is upwards.
type Drawing struct {
	Nodes []Node
	Links []Link
}

// A Node is a shape with a label, which stands inside if it fits and otherwise above.
type Node struct {
	X, Y    float64
	Radius  float64 // In the units of X and Y; if zero, it suits the number of nodes.
	Shape   Shape   // If zero, Circle.
	Color   Color   // If zero, Blue.
	Faint   bool    // Translucent and behind the links: a region.
	Bare    bool    // No shape: a label alone, or an end for links.
	Label   string
	Tooltip string // Literal text.
	Legend  string // The legend's name for nodes like this one.
}

// A Link is a straight line between two nodes, given by their indexes.
type Link struct {
	From, To int
	Color    Color // If zero, Grey and thin.
	Dashed   bool
	Arrow    bool
	Label    string
}

func (p *panel) addDrawing(d *Drawing) error {
	p.bare, p.x, p.y = true, newScale(Axis{}), newScale(Axis{})
	nodes := slices.Clone(d.Nodes)
	for i, n := range nodes {
		if !drawable(n.X) || !drawable(n.Y) || !drawable(n.Radius) || n.Radius < 0 {
			return fmt.Errorf("node %d lies at (%v, %v) with radius %v: give finite numbers and no negative radius", i, n.X, n.Y, n.Radius)
		}
		p.x.stretch(n.X-n.Radius, n.X+n.Radius)
		p.y.stretch(n.Y-n.Radius, n.Y+n.Radius)
	}
	unit := p.fitEqually()
	usual := min(max(math.Sqrt(p.width*p.height/float64(max(len(nodes), 1)))/7, 2.5), 13) / unit
	for i := range nodes {
		if n := &nodes[i]; n.Bare {
			n.Radius = 0
		} else if n.Radius == 0 {
			n.Radius = usual
		}
	}

	var back, links, front, labels []layer
	for i, l := range d.Links {
		if min(l.From, l.To) < 0 || max(l.From, l.To) >= len(nodes) {
			return fmt.Errorf("link %d joins nodes %d and %d: use indexes from 0 to %d", i, l.From, l.To, len(nodes)-1)
		}
		a, b := nodes[l.From], nodes[l.To]
		look := layer{kind: segmentLayer, color: l.Color.or(Grey), stroke: 2.4, dashed: l.Dashed}
		if look.color == Grey {
			look.stroke = 1.3
		}
		links = join(links, look, mark{x: a.X, y: a.Y, x2: b.X, y2: b.Y})
		if l.Arrow {
			look.dashed = false
			links = join(links, look, arrowHead(a, b, 10/unit)...)
		}
		if l.Label != "" {
			look = layer{kind: textLayer, color: l.Color.or(Ink), anchor: [2]float64{0, 1}}
			if slope := (b.Y - a.Y) / (b.X - a.X); math.Abs(slope) > 0.2 {
				look.anchor[0] = -math.Copysign(1, slope)
			}
			labels = join(labels, look, mark{x: (a.X + b.X) / 2, y: (a.Y + b.Y) / 2, text: l.Label})
		}
	}
	for _, n := range nodes {
		look := layer{
			kind: curveLayer, name: n.Legend, color: n.Color.or(Blue), shape: n.Shape.or(Circle),
			size: 2 * n.Radius * unit, faint: n.Faint, silent: n.Tooltip == "",
		}
		switch at := (mark{x: n.X, y: n.Y, text: n.Tooltip}); {
		case n.Bare:
		case n.Faint:
			back = join(back, look, at)
		default:
			front = join(front, look, at)
		}
		if !n.Bare {
			p.addLegend(look)
		}
		if n.Label != "" {
			text, at := n.label(look)
			labels = join(labels, text, at)
		}
	}
	p.layers = slices.Concat(back, links, front, labels)
	return nil
}

// fitEqually widens the ranges until a unit is as long on both axes, with a
// margin for shapes and labels, and returns that length.
func (p *panel) fitEqually() float64 {
	const margin = 32
	if p.x.min > p.x.max {
		p.x.interval, p.y.interval = interval{}, interval{}
	}
	unit := min((p.width-2*margin)/p.x.size(), (p.height-2*margin)/p.y.size())
	if !drawable(unit) {
		unit = 1
	}
	x, y := (p.x.min+p.x.max)/2, (p.y.min+p.y.max)/2
	p.x.interval = interval{x - p.width/unit/2, x + p.width/unit/2}
	p.y.interval = interval{y - p.height/unit/2, y + p.height/unit/2}
	return unit
}

func (n *Node) label(shape layer) (layer, mark) {
	text, at := layer{kind: textLayer, color: Ink}, mark{x: n.X, y: n.Y, text: n.Label}
	switch {
	case n.Bare:
		text.color = n.Color.or(Ink)
	case n.Faint || labelWidth(n.Label, labelSize)+4 > shape.size || shape.size < labelSize+2:
		text.anchor[1] = 1
		at.y += n.Radius
	case shape.color != Hollow:
		text.color = Hollow
	}
	return text, at
}

// arrowHead returns two strokes of the given length that meet on b's rim.
func arrowHead(a, b Node, length float64) []mark {
	back := math.Atan2(a.Y-b.Y, a.X-b.X)
	rim := b.Radius
	if b.Shape == Square {
		rim /= max(math.Abs(math.Cos(back)), math.Abs(math.Sin(back)))
	}
	x, y := b.X+rim*math.Cos(back), b.Y+rim*math.Sin(back)
	var head []mark
	for _, angle := range []float64{back - 0.45, back + 0.45} {
		head = append(head, mark{x: x, y: y, x2: x + length*math.Cos(angle), y2: y + length*math.Sin(angle)})
	}
	return head
}

// join adds marks to the layer that has the given look, or to a new one.
func join(layers []layer, look layer, marks ...mark) []layer {
	i := slices.IndexFunc(layers, func(l layer) bool {
		l.marks = nil
		return reflect.DeepEqual(l, look)
	})
	if i < 0 {
		i, layers = len(layers), append(layers, look)
	}
	layers[i].marks = append(layers[i].marks, marks...)
	return layers
}
