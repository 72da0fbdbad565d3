package graph

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// declaredNodes are those of a format that lists them apart from its edges,
// each with an id and perhaps a label.
type declaredNodes struct {
	*builder
	declared map[int32]bool
	labels   map[int32]string
	last     int32 // the node that was added last
}

func (d *declaredNodes) add(line int, id, label string) (err error) {
	if d.last, err = d.named(line, id); err != nil {
		return err
	}
	if d.declared == nil {
		d.declared = map[int32]bool{}
	}
	if d.declared[d.last] {
		d.note(line, 1, "repeated nodes merged")
	}
	d.declared[d.last] = true
	d.label(d.last, label)
	return nil
}

func (d *declaredNodes) label(node int32, label string) {
	if d.labels == nil {
		d.labels = map[int32]string{}
	}
	if label = strings.TrimSpace(label); label != "" {
		d.labels[node] = strings.Clone(label)
	}
}

// finish names the nodes by their labels, which the format calls by this attribute.
func (d *declaredNodes) finish(attribute string) {
	if missing := d.nodes - len(d.declared); missing > 0 {
		d.note(0, missing, "nodes added that only edges mention")
	}
	d.useLabels(attribute)
}

// finishStrictly refuses an edge to a node that was not declared. Its edges may
// call the nodes by another name, so adding it would give another graph.
func (d *declaredNodes) finishStrictly(attribute string) error {
	for _, e := range d.edges {
		for _, node := range [2]int32{e.from, e.to} {
			if !d.declared[node] {
				return errorAt(int(e.line), "the edge ends at %s, which is no node's id: correct it, or add the node", excerpt(d.name(node)))
			}
		}
	}
	d.useLabels(attribute)
	return nil
}

// useLabels names the nodes by their labels if each has its own.
func (d *declaredNodes) useLabels(attribute string) {
	if len(d.labels) == 0 {
		return
	}
	names, taken := make([]string, d.nodes), map[string]bool{"": true}
	for i := range int32(d.nodes) {
		name := d.labels[i]
		if taken[name] || len(name) > MaxNameBytes || d.guessedEncoding && !looksWestern(name) {
			d.remark(0, fmt.Sprintf("nodes named by id, since the attribute %q does not tell them apart at %s", attribute, excerpt(cmp.Or(name, d.name(i)))))
			return
		}
		names[i], taken[name] = name, true
	}
	if !slices.Equal(names, d.names) {
		d.names = names
		d.remark(0, fmt.Sprintf("nodes named by their attribute %q", attribute))
	}
}
