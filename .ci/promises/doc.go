// Package promises checks today's code against what each release printed and
// wrote, as recorded under releases/. docs/releases.md says how to record one.
package promises
