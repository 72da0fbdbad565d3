package graph

import (
	"encoding/json"
	"regexp"
	"strconv"
	"strings"
)

// A literal is a value as JSON holds it, or as Python, NumPy, Julia or
// Mathematica print it. encoding/json reads none of the latter, nor the NaN
// that Python writes into JSON, and it does not tell lines.
type literal struct {
	text   string    // of a number, word or string
	items  []literal // of a list; keys and values in turn of a dictionary
	line   int32
	isList bool
	isDict bool
}

// get returns the value of the first of the keys that a dictionary has.
func (v literal) get(keys ...string) (literal, bool) {
	for _, key := range keys {
		for i := 0; v.isDict && i < len(v.items); i += 2 {
			if strings.EqualFold(v.items[i].text, key) {
				return v.items[i+1], true
			}
		}
	}
	return literal{}, false
}

// name spells a value as the name of a node. A tuple is spelled as Python prints it.
func (v literal) name() string {
	if v.isDict {
		return "{…}"
	}
	if !v.isList {
		return v.text
	}
	names := make([]string, len(v.items))
	for i, item := range v.items {
		names[i] = item.name()
	}
	return "(" + strings.Join(names, ", ") + ")"
}

// literalBytes is the memory of a literal, with room for its list to grow.
const literalBytes = 120

type literalParser struct {
	text   string
	line   int
	values int
}

var assignment = regexp.MustCompile(`^\w+ *=`)

// parseLiterals returns the values in the text, which commas or spaces separate.
func parseLiterals(text string) (literal, error) {
	p := literalParser{text: text, line: 1}
	p.skipSpace()
	p.text = p.text[len(assignment.FindString(p.text)):]
	return p.list(0, 0)
}

func (p *literalParser) skipSpace() {
	for p.text != "" {
		switch {
		case p.text[0] == '\n':
			p.line++
			fallthrough
		case strings.IndexByte(" \t\v\f", p.text[0]) >= 0:
			p.text = p.text[1:]
		case isComment(p.text):
			p.text = p.text[len(firstLine(p.text)):]
		default:
			return
		}
	}
}

// take passes over the first of the marks that comes next, and reports whether one did.
func (p *literalParser) take(marks ...string) (found bool) {
	p.skipSpace()
	for _, mark := range marks {
		if p.text, found = strings.CutPrefix(p.text, mark); found {
			return true
		}
	}
	return false
}

// list reads values up to the closing bracket, or to the end if that is zero.
func (p *literalParser) list(closing byte, depth int) (literal, error) {
	list := literal{line: int32(p.line), isList: true}
	if depth > MaxNesting {
		return list, errorAt(p.line, "brackets are nested more than %d deep: flatten the graph", MaxNesting)
	}
	for keys := 0; ; {
		switch p.skipSpace(); {
		case p.text == "" && closing != 0:
			return list, errorAt(p.line, "the bracket on line %d is never closed: %s", list.line, cutShort)
		case p.text == "" || p.text[0] == closing:
			if list.isDict = keys > 0 || closing == '}' && len(list.items) == 0; list.isDict && 2*keys != len(list.items) {
				return list, errorAt(int(list.line), "a key of the dictionary has no value: correct it")
			}
			p.text, list.isList = p.text[min(1, len(p.text)):], !list.isDict
			return list, nil
		}
		item, err := p.value(depth)
		if err != nil {
			return list, err
		}
		switch {
		case closing == ')' && strings.HasPrefix(item.text, "dtype="): // of a NumPy array
			p.take(",")
			continue
		case p.take("<->", "->", "=>", "--"):
			other, err := p.value(depth)
			if err != nil {
				return list, err
			}
			item = literal{line: item.line, isList: true, items: []literal{item, other}}
			p.take(",")
		case len(list.items) == 2*keys && p.take(":"):
			keys++
		default:
			p.take(",", ";")
		}
		list.items = append(list.items, item)
	}
}

func (p *literalParser) value(depth int) (literal, error) {
	if p.values++; p.values%checkMemoryEvery == 0 {
		if err := checkMemory(literalBytes * p.values); err != nil {
			return literal{}, err
		}
	}
	if p.skipSpace(); p.text == "" {
		return literal{}, errorAt(p.line, "a value is missing: %s", cutShort)
	}
	if kind := strings.IndexByte("([{", p.text[0]); kind >= 0 {
		p.text = p.text[1:]
		return p.list(")]}"[kind], depth+1)
	}
	if p.text[0] == '"' || p.text[0] == '\'' {
		return p.quoted()
	}
	end := 0
	for end < len(p.text) && !endsWord(p.text[end:]) {
		end++
	}
	word := literal{text: p.text[:end], line: int32(p.line)}
	switch p.text = p.text[end:]; {
	case word.text == "...":
		return word, errorAt(p.line, `"..." stands for values that were not printed: save the whole graph to a file`)
	case word.text == "":
		return word, errorAt(p.line, "%s is not a value: correct it, or the file's %s", excerpt(firstLine(p.text)), formatOption)
	case strings.HasPrefix(p.text, "("): // as in EdgeView([…]) and np.int64(7)
		p.text = p.text[1:]
		arguments, err := p.list(')', depth+1)
		if len(arguments.items) == 1 {
			return arguments.items[0], err
		}
		return arguments, err
	}
	if number := strings.TrimSuffix(word.text, "."); isNumber(number) { // NumPy prints 7.0 as "7."
		word.text = wholeNumber(number)
	}
	return word, nil
}

func endsWord(text string) bool {
	return strings.IndexByte(" \t\n\v\f,;:()[]{}\"'", text[0]) >= 0 ||
		strings.HasPrefix(text, "->") || strings.HasPrefix(text, "<->") || strings.HasPrefix(text, "=>") || strings.HasPrefix(text, "--")
}

func (p *literalParser) quoted() (literal, error) {
	for end := 1; end < len(p.text) && p.text[end] != '\n'; end++ {
		switch p.text[end] {
		case '\\':
			end++
		case p.text[0]:
			v := literal{text: unescape(p.text[1:end]), line: int32(p.line)}
			p.text = p.text[end+1:]
			return v, nil
		}
	}
	return literal{}, errorAt(p.line, "the quote in %s is never closed: close it, or else %s", excerpt(firstLine(p.text)), cutShort)
}

// unescape undoes the escapes of JSON or Python, and keeps text with others as it is.
func unescape(text string) string {
	if !strings.Contains(text, `\`) {
		return text
	}
	var plain string
	if json.Unmarshal([]byte(`"`+text+`"`), &plain) == nil {
		return plain
	}
	if plain, err := strconv.Unquote(`"` + strings.NewReplacer(`\\`, `\\`, `\'`, `'`, `"`, `\"`).Replace(text) + `"`); err == nil {
		return strings.ToValidUTF8(plain, "\uFFFD")
	}
	return text
}
