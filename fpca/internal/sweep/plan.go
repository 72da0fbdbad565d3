// Package sweep splits a long computation into units, keeps each finished unit
// in a folder, and runs the missing ones here or as a Slurm job array.
//
// A unit is a pure function of the plan and is written atomically, so any
// number of runs may share a folder and any of them may die at any time.
package sweep

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
)

// format is the version of the folder's layout, described in docs/cluster.md.
const format = 1

// Plan says what a sweep computes.
type Plan struct {
	Format    int             `json:"format"`
	Kind      string          `json:"kind"`
	Algorithm int             `json:"algorithm"` // Results of different versions are never mixed.
	Settings  json.RawMessage `json:"settings"`  // An object.
	Rules     []string        `json:"rules"`
	Graphs    int             `json:"graphs,omitempty"` // The units of each rule; zero if a unit is a rule alone.
	Part      string          `json:"part,omitempty"`   // What those units are, unless graphs.

	// Defaults lists the settings that were left to their defaults. A folder of an
	// older algorithm, which had its own defaults, may differ in these.
	Defaults []string `json:"-"`
}

// SetParts splits each rule into n units, which messages call by the noun.
func (p *Plan) SetParts(noun string, n int) {
	if p.Graphs = n; noun != "graph" {
		p.Part = noun
	}
}

// Units returns the number of units.
func (p *Plan) Units() int { return len(p.Rules) * max(p.Graphs, 1) }

// Unit returns the indices of a unit's rule and graph. Units run through the
// rules first, so that an unfinished sweep has the first graphs of every rule.
func (p *Plan) Unit(unit int) (rule, graph int) {
	return unit % len(p.Rules), unit / len(p.Rules)
}

// Name names a unit in messages.
func (p *Plan) Name(unit int) string {
	rule, graph := p.Unit(unit)
	if p.Graphs == 0 {
		return fmt.Sprintf("rule %s", p.Rules[rule])
	}
	return fmt.Sprintf("rule %s on %s %d", p.Rules[rule], cmp.Or(p.Part, "graph"), graph)
}

// fingerprint ties a unit's file to the plan that it was computed for.
func (p *Plan) fingerprint() (string, error) {
	data, err := json.Marshal(p)
	return digest(data), err
}

func digest(data []byte) string {
	sum := sha256.Sum256(data)
	return hex.EncodeToString(sum[:8])
}

// differences names each way in which the plan asked for departs from p. An
// older algorithm is none: its results can still be read.
func (p *Plan) differences(asked *Plan) []string {
	var found []string
	compare := func(name string, there, here any) {
		if there != here {
			found = append(found, fmt.Sprintf("%s is %v there and %v here", name, there, here))
		}
	}
	if compare("the command", p.Kind, asked.Kind); found != nil {
		return found
	}
	older := p.Algorithm < asked.Algorithm
	if !older {
		compare("the algorithm's version", p.Algorithm, asked.Algorithm)
	}
	compare("the number of rules", len(p.Rules), len(asked.Rules))
	for i := range min(len(p.Rules), len(asked.Rules)) {
		if p.Rules[i] != asked.Rules[i] {
			compare(fmt.Sprintf("rule %d", i+1), p.Rules[i], asked.Rules[i])
			break
		}
	}

	there, here := flatten("", p.Settings), flatten("", asked.Settings)
	either := maps.Clone(there)
	maps.Copy(either, here)
	for _, name := range slices.Sorted(maps.Keys(either)) {
		// A setting that one side does not know of is zero there.
		unknown := there[name] == "" || here[name] == ""
		if unknown && slices.Contains([]string{"0", "false", `""`}, either[name]) || older && slices.Contains(asked.Defaults, name) {
			continue
		}
		compare(name, brief(there[name]), brief(here[name]))
	}
	if found == nil && !older { // Otherwise the settings have said so.
		compare("the number of graphs", p.Graphs, asked.Graphs)
	}
	return found
}

// flatten returns the leaves of a JSON value by their dotted paths.
func flatten(path string, value json.RawMessage) map[string]string {
	var fields map[string]json.RawMessage
	if json.Unmarshal(value, &fields) != nil || fields == nil {
		var leaf bytes.Buffer
		_ = json.Compact(&leaf, value) // Invalid JSON leaves it empty, that is, unset.
		return map[string]string{path: leaf.String()}
	}
	if path != "" {
		path += "."
	}
	leaves := make(map[string]string)
	for name, field := range fields {
		maps.Copy(leaves, flatten(path+name, field))
	}
	return leaves
}

// brief writes a leaf for a message. Different leaves stay different.
func brief(leaf string) string {
	const longest = 40
	switch {
	case leaf == "" || leaf == "null":
		return "unset"
	case len(leaf) > longest:
		return fmt.Sprintf("%.*s… (hash %s)", longest/2, leaf, digest([]byte(leaf)))
	}
	return leaf
}
