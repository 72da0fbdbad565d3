// Package exact counts the solutions of a problem on a graph, and samples them
// uniformly, by variable elimination.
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
package exact
