package widgets

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

type cellKind int

const (
	emptyCell cellKind = iota
	textCell
	codeCell
	badgeCell
	boolCell
	intervalCell
	intCell
	decimalCell
	numberCell
	estimateCell
)

// A Cell is one typed value of a table. The zero value is empty: it is shown
// blank and exported as null.
type Cell struct {
	kind       cellKind
	shown      string // for readers
	data       string // for CSV and JSON
	value, err float64
	color      Color
	shape      Shape
}

// Text returns a cell of plain text.
func Text(s string) Cell { return Cell{kind: textCell, shown: s, data: s} }

// Code returns a cell of symbols in a fixed-width font. CSV puts it in
// brackets, since spreadsheets read +-00 as a formula and 0010 as ten.
func Code(s string) Cell { return Cell{kind: codeCell, shown: s, data: s} }

// Badge returns a cell of text marked with a coloured shape.
func Badge(s string, c Color, shape Shape) Cell {
	return Cell{kind: badgeCell, shown: s, data: s, color: c.or(Grey), shape: shape.or(Circle)}
}

// Bool returns a cell shown as yes or no, and exported as true or false.
func Bool(b bool) Cell {
	c := Cell{kind: boolCell, shown: "no", data: strconv.FormatBool(b)}
	if b {
		c.shown = "yes"
	}
	return c
}

// Int returns a cell of a whole number.
func Int(n int) Cell {
	s := strconv.Itoa(n)
	return Cell{kind: intCell, shown: withMinus(s), data: s, value: float64(n)}
}

// Decimal returns a cell of a whole number of any size, given by its digits.
// JSON holds it as a string. Anything but digits is taken as Text.
func Decimal(digits string) Cell {
	if digits == "" || strings.Trim(digits, "0123456789") != "" {
		return Text(digits)
	}
	value, _ := strconv.ParseFloat(digits, 64) // For sorting; +Inf if it is too large.
	return Cell{kind: decimalCell, shown: digits, data: digits, value: value}
}

// Number returns a cell shown with the given number of decimals and exported
// in full. NaN is empty. ±Inf is shown as ±∞; JSON holds null, and CSV inf or
// -inf.
func Number(v float64, decimals int) Cell {
	return number(v, fixed(v, decimals))
}

// Significant is like Number, but counts significant digits, and uses an
// exponent for very large and very small values.
func Significant(v float64, digits int) Cell {
	digits = max(digits, 1)
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(v, 'e', digits-1, 64), 64)
	if size := math.Abs(rounded); size == 0 || size >= 1e-4 && size < 1e7 {
		return number(v, fixed(rounded, -1))
	}
	return number(v, withMinus(strconv.FormatFloat(v, 'g', digits, 64)))
}

// Estimate returns a cell of a value and its error, shown as 0.0107(2): the
// bracket holds the error of the last digit. It is exported as two fields, the
// column's key and key_err.
func Estimate(v, err float64) Cell {
	c := number(v, estimateText(v, err))
	if c.kind == numberCell && finite(v) {
		c.kind, c.err = estimateCell, math.Abs(err)
	}
	return c
}

// Interval returns a cell of two finite numbers, shown as "0.02 to 0.32" and
// exported as [from, to]. It is empty if either is not finite.
func Interval(from, to float64, decimals int) Cell {
	if !finite(from) || !finite(to) {
		return Cell{}
	}
	a, b := Number(from, decimals), Number(to, decimals)
	return Cell{kind: intervalCell, shown: a.shown + " to " + b.shown, data: "[" + a.data + ", " + b.data + "]", value: from}
}

// ShownAs returns the cell with other text for readers. CSV and JSON keep the value.
func (c Cell) ShownAs(text string) Cell {
	c.shown = text
	return c
}

// String returns the cell as it is shown.
func (c Cell) String() string { return c.shown }

func (c Cell) numeric() bool { return c.kind >= intCell }

// errorCell returns what is exported as key_err. An exact number has error 0.
func (c Cell) errorCell() Cell {
	if !c.numeric() || !finite(c.value) {
		return Cell{}
	}
	return number(c.err, "")
}

func number(v float64, shown string) Cell {
	c := Cell{kind: numberCell, shown: shown, value: v}
	switch {
	case math.IsNaN(v):
		return Cell{}
	case math.IsInf(v, -1):
		c.shown, c.data = "−∞", "-inf"
	case math.IsInf(v, 1):
		c.shown, c.data = "∞", "inf"
	case v == 0:
		c.data = "0" // Not -0.
	default:
		c.data = strconv.FormatFloat(v, 'g', -1, 64)
	}
	return c
}

// estimateText rounds the error to one digit, and the value to that digit's place.
func estimateText(v, err float64) string {
	err = math.Abs(err)
	switch {
	case !finite(err):
		return fixed(v, 4) + "(?)"
	case err < 1e-12:
		return fixed(v, 4)
	}
	digit, exponent, _ := strings.Cut(strconv.FormatFloat(err, 'e', 0, 64), "e")
	place, _ := strconv.Atoi(exponent)
	if place >= 0 {
		return fmt.Sprintf("%s(%.0f)", fixed(v, 0), err)
	}
	return fixed(v, -place) + "(" + digit + ")"
}

// fixed formats v without an exponent, and without a sign if it rounds to zero.
func fixed(v float64, decimals int) string {
	s := strconv.FormatFloat(v, 'f', decimals, 64)
	if strings.Trim(s, "-0.") == "" {
		return strings.TrimPrefix(s, "-")
	}
	return withMinus(s)
}

func withMinus(s string) string { return strings.ReplaceAll(s, "-", "−") }

func finite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }
