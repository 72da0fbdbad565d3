package graph

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
)

// A row is a line of an edge list, cut into fields. Empty fields at its end are left out.
type row struct {
	line   int
	fields []string
	width  int // with those empty fields
}

func (r row) field(i int) string {
	if i < len(r.fields) {
		return r.fields[i]
	}
	return ""
}

func (r row) String() string { return excerpt(strings.Join(r.fields, " ")) }

// spaces is the separator that stands for any run of spaces and tabs.
const spaces = " "

// A scanner cuts text into rows. Unlike encoding/csv it also splits at runs of
// spaces, and keeps Python's tuples and dictionaries in one piece.
type scanner struct {
	text      string
	line      int
	separator string
}

// row returns the fields up to the next line end outside quotes.
func (s *scanner) row() (row, error) {
	s.line++
	r := row{line: s.line, fields: make([]string, 0, 2)}
	for filled := 0; ; {
		s.skipPadding()
		if strings.HasPrefix(s.text, "# ") && len(r.fields) > 0 && s.separator == spaces {
			s.text = s.text[len(firstLine(s.text)):]
		}
		field, err := s.field()
		if err != nil {
			return r, err
		}
		if r.fields = append(r.fields, field); field != "" {
			filled = len(r.fields)
		}
		if s.text == "" || s.text[0] == '\n' {
			if r.width = len(r.fields); s.separator == spaces {
				r.width = filled
			}
			s.text, r.fields = strings.TrimPrefix(s.text, "\n"), r.fields[:filled]
			return r, nil
		}
		s.text = s.text[len(s.separator):]
		if s.separator == spaces && len(r.fields) == 2 && isArrow(field) {
			r.fields, filled = r.fields[:1], 1
		}
	}
}

func isArrow(field string) bool {
	switch field {
	case "-", "--", "->", "<->", "–", "→", "↔":
		return true
	}
	return false
}

func firstLine(text string) string {
	line, _, _ := strings.Cut(text, "\n")
	return line
}

func (s *scanner) skipPadding() {
	for s.text != "" && (s.text[0] == ' ' || s.text[0] == '\t' && s.separator != "\t") {
		s.text = s.text[1:]
	}
}

// endsField reports whether a separator or a line end starts at text[i].
func (s *scanner) endsField(i int) bool {
	return i == len(s.text) || s.text[i] == '\n' || s.text[i] == '\t' && s.separator == spaces ||
		s.text[i] == s.separator[0] && strings.HasPrefix(s.text[i:], s.separator)
}

func (s *scanner) field() (string, error) {
	if strings.HasPrefix(s.text, `="`) { // Spreadsheets keep leading zeros so.
		s.text = s.text[1:]
	}
	if strings.HasPrefix(s.text, `"`) {
		return s.quoted()
	}
	end := s.groupLength()
	for !s.endsField(end) {
		end++
	}
	field := s.text[:end]
	if s.text = s.text[end:]; s.separator != spaces {
		field, _, _ = strings.Cut(field, " # ")
	}
	field = strings.TrimSpace(field)
	if n := len(field); n > 2 && field[0] == '\'' && field[n-1] == '\'' {
		field = field[1 : n-1]
	}
	return field, nil
}

// groupLength returns the length of the bracketed or single-quoted text that
// comes next, or 0 if none ends within a name's length on this line.
func (s *scanner) groupLength() int {
	if s.text == "" {
		return 0
	}
	kind := strings.IndexByte("([{'", s.text[0])
	if kind < 0 {
		return 0
	}
	depth := 1
	for i := 1; i < min(len(s.text), MaxNameBytes) && s.text[i] != '\n'; i++ {
		switch s.text[i] {
		case ")]}'"[kind]:
			if depth--; depth > 0 {
				continue
			}
			if s.endsField(i+1) || s.text[i+1] == ' ' {
				return i + 1
			}
			return 0
		case s.text[0]:
			depth++
		}
	}
	return 0
}

// quoted reads a field in double quotes, in which "" stands for one.
func (s *scanner) quoted() (string, error) {
	end := 1
	for {
		next := strings.IndexByte(s.text[end:], '"')
		if next < 0 {
			return "", errorAt(s.line, "the quote in %s is never closed: close it, or else %s", excerpt(firstLine(s.text)), cutShort)
		}
		if end += next + 1; !strings.HasPrefix(s.text[end:], `"`) {
			break
		}
		end++
	}
	field, start := strings.ReplaceAll(s.text[1:end-1], `""`, `"`), s.line
	s.line += strings.Count(field, "\n")
	if s.text = s.text[end:]; s.separator != spaces {
		s.skipPadding()
	}
	if !s.endsField(0) {
		return "", errorAt(start, "%s follows a closing quote: double each quote within a field, or set %s", excerpt(firstLine(s.text)), separatorOption)
	}
	return strings.TrimSpace(field), nil
}

// separators are the candidates, each preferred to those after it.
var separators = []string{"\t", ";", ",", "|", spaces, "->", "--", ":", "-"}

// usualSeparators counts those that may stand between names as well as numbers.
const usualSeparators = 4

var separatorLine = regexp.MustCompile(`^"?sep=(.)"?$`) // Excel's hint

// A fit says how well a separator cuts a sample of lines.
type fit struct {
	pairs   int     // lines with two fields or more
	numeric int     // of those, lines that start with two numbers
	alike   int     // of those, lines not cut at the spaces around a rare separator, as "1: 2" is
	clean   int     // of those, lines whose first two fields hold no usual separator
	shared  float64 // of the names in the first two columns, those in both
}

// cutBy reports whether one of the others cuts most of the lines that f does into
// two names of one kind, as a comma does between two dates.
func (f fit) cutBy(others []fit) bool {
	return slices.ContainsFunc(others, func(o fit) bool { return 2*o.alike > f.pairs })
}

func fitOf(separator string, sample []string) fit {
	var f fit
	var rows []row
	for _, line := range sample {
		s := scanner{text: line, separator: separator}
		r, err := s.row()
		if err != nil || len(r.fields) < 2 {
			continue
		}
		f.pairs, rows = f.pairs+1, append(rows, r)
		if separator != spaces || marksOf(r.fields[0]) == marksOf(r.fields[1]) {
			f.alike++
		}
		if isNumber(wholeNumber(r.fields[0])) && isNumber(wholeNumber(r.fields[1])) {
			f.numeric++
		}
		if !strings.ContainsAny(bare(r.fields[0])+bare(r.fields[1]), "\t;,|") {
			f.clean++
		}
	}
	f.shared, _ = overlap(rows, [2]int{0, 1})
	return f
}

// marksOf returns the rare separators in a field.
func marksOf(field string) (marks [2]bool) {
	return [2]bool{strings.Contains(field, "-"), strings.Contains(field, ":")}
}

// bare returns a field, or nothing if it is a tuple.
func bare(field string) string {
	if strings.HasPrefix(field, "(") && strings.HasSuffix(field, ")") {
		return ""
	}
	return field
}

// separatorOf returns the separator that fits the first lines best.
func separatorOf(text, option string) string {
	if option != "" {
		return cmp.Or(map[string]string{"tab": "\t", `\t`: "\t", "space": spaces}[option], option)
	}
	const sampleSize = 200
	var sample []string
	for _, line := range filledLines(text) {
		if m := separatorLine.FindStringSubmatch(line); m != nil && len(sample) == 0 {
			return m[1]
		}
		if !isComment(line) {
			if sample = append(sample, line[:min(len(line), 4*MaxNameBytes)]); len(sample) == sampleSize {
				break
			}
		}
	}
	fits := make([]fit, len(separators))
	numeric, usual := 0, 0
	for i, separator := range separators {
		fits[i] = fitOf(separator, sample)
		if i > usualSeparators && fits[i].cutBy(fits[:usualSeparators+1]) {
			continue // Dates, times and ranges hold the rarer separators.
		}
		if fits[i].numeric > fits[numeric].numeric {
			numeric = i
		}
		if i < usualSeparators && fits[i].pairs > fits[usual].pairs {
			usual = i
		}
	}
	bySpaces, byUsual := fits[usualSeparators], fits[usual]
	switch {
	case fits[numeric].numeric > 0 && 2*fits[numeric].numeric >= max(bySpaces.pairs, byUsual.pairs):
		return separators[numeric]
	case separators[usual] == "\t" && 2*byUsual.pairs > bySpaces.pairs:
		return "\t"
	case bySpaces.clean == bySpaces.pairs && bySpaces.pairs >= max(byUsual.pairs, 1) && (bySpaces.shared > 0 || byUsual.shared < 0.25 || byUsual.pairs < bySpaces.pairs):
		return spaces // as in "a b 0,5"
	case 2*byUsual.pairs > bySpaces.clean:
		return separators[usual]
	}
	for i := usualSeparators; i < len(separators); i++ {
		if 2*fits[i].pairs > len(sample) {
			return separators[i]
		}
	}
	return spaces
}
