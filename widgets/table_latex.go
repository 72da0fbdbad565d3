package widgets

import (
	"fmt"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// pageRows is the number of rows beyond which a table must break across pages.
const pageRows = 40

func (t *Table) latex() string {
	var b strings.Builder
	if t.Title != "" {
		b.WriteString("% " + printable(labelText(t.Title)) + "\n")
	}
	environment := "tabular"
	if len(t.Rows) > pageRows {
		environment = "longtable"
		b.WriteString("% Needs \\usepackage{longtable}.\n")
	}
	var alignment string
	lines := make([][]string, len(t.Rows)+1)
	for _, c := range t.shownColumns() {
		if c.numeric() {
			alignment += "r"
		} else {
			alignment += "l"
		}
		if c.LaTeX == "" {
			c.LaTeX = labelLaTeX(c.Title)
		}
		lines[0] = append(lines[0], c.LaTeX)
		for i, cell := range c.cells {
			lines[i+1] = append(lines[i+1], cell.latex())
		}
	}
	if alignment == "" {
		alignment = "l"
	}
	fmt.Fprintf(&b, "\\begin{%s}{%s}\n\\hline\n", environment, alignment)
	for i, line := range lines {
		b.WriteString(strings.Join(line, " & ") + " \\\\\n")
		if i == 0 {
			b.WriteString("\\hline\n")
			if environment == "longtable" {
				b.WriteString("\\endhead\n")
			}
		}
	}
	fmt.Fprintf(&b, "\\hline\n\\end{%s}\n", environment)
	for _, f := range t.shownSummary() {
		b.WriteString("\n\\noindent " + labelLaTeX(f.Title) + ": " + f.Value.latex() + "\n")
	}
	for _, note := range t.Notes {
		b.WriteString("\n\\noindent{\\footnotesize " + labelLaTeX(note) + "}\n")
	}
	return b.String()
}

func (c Cell) latex() string {
	if c.kind == codeCell {
		return `\texttt{` + escapeLaTeX(c.shown) + "}"
	}
	return escapeLaTeX(c.shown)
}

func labelLaTeX(label string) string {
	var b strings.Builder
	for _, s := range spans(label) {
		text := escapeLaTeX(s.text)
		switch s.level {
		case -1:
			text = `\textsubscript{` + text + "}"
		case 1:
			text = `\textsuperscript{` + text + "}"
		}
		b.WriteString(text)
	}
	return b.String()
}

// escapeLaTeX spells s in ASCII that any engine compiles without packages. A
// character that it cannot spell is given by its code point.
func escapeLaTeX(s string) string {
	var b strings.Builder
	previous := ' '
	for _, r := range norm.NFC.String(printable(s)) {
		if r == '-' && previous == '-' {
			b.WriteString("{}") // Two hyphens would join into a dash.
		}
		previous = r
		b.WriteString(runeLaTeX(r))
	}
	return b.String()
}

func runeLaTeX(r rune) string {
	if text, ok := latexText[r]; ok {
		return text
	}
	if symbol, ok := latexMath[r]; ok {
		return `\ensuremath{` + symbol + "}"
	}
	if r <= unicode.MaxASCII {
		return string(r)
	}
	parts := []rune(norm.NFKD.String(string(r)))
	switch first := parts[0]; {
	case len(parts) == 2 && first <= unicode.MaxASCII && unicode.IsLetter(first) && latexAccents[parts[1]] != "":
		return latexAccents[parts[1]] + "{" + string(first) + "}"
	case len(parts) == 1 && strings.ContainsRune("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ⁿ", r):
		return `\textsuperscript{` + runeLaTeX(first) + "}"
	case len(parts) == 1 && r >= '₀' && r <= 'ₜ' && first != r:
		return `\textsubscript{` + runeLaTeX(first) + "}"
	case len(parts) == 1 && first != r:
		return runeLaTeX(first)
	}
	return fmt.Sprintf("{[}%U]", r)
}

// latexText also braces [ and *, which the \\ before them would swallow.
var latexText = map[rune]string{
	'\\': `\textbackslash{}`, '{': `\{`, '}': `\}`, '$': `\$`, '&': `\&`, '#': `\#`, '%': `\%`, '_': `\_`,
	'^': `\textasciicircum{}`, '~': `\textasciitilde{}`, '<': `\textless{}`, '>': `\textgreater{}`, '|': `\textbar{}`,
	'[': "{[}", '*': "{*}", '`': "{`}", '–': "--", '—': "---", '…': `\dots{}`, '‘': "`", '’': "'", '“': "``", '”': "''",
	'ß': `\ss{}`, 'ø': `\o{}`, 'Ø': `\O{}`, 'ł': `\l{}`, 'Ł': `\L{}`, 'æ': `\ae{}`, 'Æ': `\AE{}`, '†': `\dag{}`, '½': "1/2",
}

var latexAccents = map[rune]string{
	0x300: "\\`", 0x301: `\'`, 0x302: `\^`, 0x303: `\~`, 0x304: `\=`, 0x306: `\u`, 0x307: `\.`,
	0x308: `\"`, 0x30a: `\r`, 0x30b: `\H`, 0x30c: `\v`, 0x327: `\c`,
}

var latexMath = map[rune]string{
	'α': `\alpha`, 'β': `\beta`, 'γ': `\gamma`, 'δ': `\delta`, 'ε': `\varepsilon`, 'ζ': `\zeta`, 'η': `\eta`,
	'θ': `\theta`, 'ι': `\iota`, 'κ': `\kappa`, 'λ': `\lambda`, 'μ': `\mu`, 'ν': `\nu`, 'ξ': `\xi`, 'π': `\pi`,
	'ρ': `\rho`, 'σ': `\sigma`, 'τ': `\tau`, 'υ': `\upsilon`, 'φ': `\phi`, 'χ': `\chi`, 'ψ': `\psi`, 'ω': `\omega`,
	'Γ': `\Gamma`, 'Δ': `\Delta`, 'Θ': `\Theta`, 'Λ': `\Lambda`, 'Ξ': `\Xi`, 'Π': `\Pi`, 'Σ': `\Sigma`,
	'Φ': `\Phi`, 'Ψ': `\Psi`, 'Ω': `\Omega`,
	'−': "-", '∞': `\infty`, '±': `\pm`, '×': `\times`, '·': `\cdot`, '≤': `\leq`, '≥': `\geq`, '≠': `\neq`,
	'≈': `\approx`, '∝': `\propto`, '→': `\rightarrow`, '←': `\leftarrow`, '↔': `\leftrightarrow`, '∈': `\in`,
	'∂': `\partial`, '√': `\surd`, '✓': `\surd`, '⟨': `\langle`, '⟩': `\rangle`, '⊂': `\subset`, '⊆': `\subseteq`,
	'′': "'", '°': `^\circ`, '⊕': `\oplus`, '∑': `\sum`, '∏': `\prod`,
}
