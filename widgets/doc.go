// Package widgets shows tables, charts, progress bars and controls in a GoNB
// notebook, and writes tables and charts to files. Outside a notebook the same
// calls print text.
//
// Titles, labels and notes are plain text with two exceptions: _{…} is a
// subscript and ^{…} a superscript, as in "φ_{int}". The text of a table's
// cells is always taken literally. No text is ever run as HTML, script, LaTeX
// or a spreadsheet formula.
package widgets
