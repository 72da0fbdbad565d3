package graph

import (
	"regexp"
	"strconv"
	"strings"
)

var (
	// 7.0 as pandas writes it, but not 7.000, which may be seven thousand.
	decimalSpelling = regexp.MustCompile(`^-?\d+\.(00?|0{4,})$`)
	// 7.00e+00 as NumPy writes it, and 1e+05 as R does.
	exponentSpelling = regexp.MustCompile(`^-?\d(?:\.(\d+))?[eE]\+(\d\d)$`)
	groupedSpelling  = regexp.MustCompile(`^[1-9]\d{0,2}([, ]\d{3})+$`)
	ungroup          = strings.NewReplacer(",", "", " ", "")
)

// roundedFrom is the power of ten from which spreadsheets drop a number's last digits.
const roundedFrom = 11

// wholeNumber spells a whole number plainly, and leaves other names alone.
func wholeNumber(name string) string {
	if !strings.ContainsFunc(name, func(r rune) bool { return r == '.' || r == '+' || r == ',' || r == ' ' }) {
		return name
	}
	if groupedSpelling.MatchString(name) {
		return ungroup.Replace(name)
	}
	exact := decimalSpelling.MatchString(name)
	if m := exponentSpelling.FindStringSubmatch(name); m != nil {
		power, _ := strconv.Atoi(m[2]) // The pattern admits only digits.
		exact = power < roundedFrom || power <= len(m[1])
	}
	if !exact {
		return name
	}
	if v, err := strconv.ParseFloat(name, 64); err == nil && max(v, -v) < 1<<53 && v == float64(int64(v)) {
		return strconv.FormatInt(int64(v), 10)
	}
	return name
}

func isNumber(field string) bool {
	if field == "" || field[len(field)-1] < '0' || field[len(field)-1] > '9' {
		return false
	}
	_, err := strconv.ParseFloat(field, 64)
	return err == nil
}

// isZero reports whether a weight is 0, also within Python's {'weight': 0}.
func isZero(weight string) bool {
	if _, value, ok := strings.Cut(weight, "'weight': "); ok {
		weight = value[:strings.IndexAny(value+"}", ",}")]
	}
	if weight == "" || weight[0] != '0' && weight[0] != '-' {
		return false
	}
	v, ok := entryValue(weight)
	return ok && v == 0
}

// wholeNumbers reads fields that are all counts.
func wholeNumbers(fields []string) ([]int, bool) {
	numbers := make([]int, len(fields))
	for i, field := range fields {
		var err error
		if numbers[i], err = strconv.Atoi(field); err != nil || numbers[i] < 0 {
			return nil, false
		}
	}
	return numbers, true
}
