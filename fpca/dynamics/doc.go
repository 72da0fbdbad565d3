// Package dynamics runs the automaton on a graph, and counts the starts that
// reach its attractors on large random regular graphs.
//
// All nodes take each step at once, as in [rule.Problem.Step]: "0" and "1" set a
// node's state, "+" keeps it and "-" flips it.
package dynamics
