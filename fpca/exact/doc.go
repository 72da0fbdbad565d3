// Package exact counts the solutions of a problem on a graph, and samples them
// uniformly, by variable elimination.
//
// What is computed is the partition function of the paper's Section 1,
//
//	Z(x) = Σ_s Π_i x^(s_i) · 1[the rule allows s_i with Σ_(j∈∂i) s_j occupied neighbours] = Σ_k count_k xᵏ,
//
// with x = e^μ. The cavity method estimates ln Z / N by the Bethe free entropy.
//
// The edges of the graph are joined, two parts at a time, into one. Each part
// has a table: for every way the part can look from outside, the number of ways
// to fill in the nodes that lie wholly inside it. A node is eliminated, that is
// summed over, by the join that brings its last edges together. Time and memory
// grow exponentially with the longest boundary of a part and only polynomially
// with the size of the graph, so the order of the joins is what matters.
//
// [Count] searches for a good order, refuses it if it will not fit in memory,
// and follows it. All arithmetic is exact: tables hold residues modulo
// word-sized primes, and the Chinese remainder theorem gives the integers back.
// On a long, narrow graph they hold the integers themselves.
package exact
