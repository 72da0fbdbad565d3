package paper

import (
	_ "embed" // For the printed tables.
	"encoding/csv"
	"math"
	"strconv"
	"strings"
	"sync"

	"github.com/fixedpoints/fixedpoints/fpca"
)

var (
	//go:embed classification.csv
	classificationCSV string
	//go:embed hardness.csv
	hardnessCSV string
)

// A printedRow maps the columns of a printed table to one rule's entries.
type printedRow map[string]string

// The printed tables, in the paper's order.
var (
	printedClasses = sync.OnceValue(func() []printedRow { return readRows(classificationCSV) })
	printedRates   = sync.OnceValue(func() []printedRow { return readRows(hardnessCSV) })
)

func readRows(text string) (rows []printedRow) {
	reader := csv.NewReader(strings.NewReader(text))
	reader.Comment = '#'
	records, err := reader.ReadAll()
	if err != nil {
		panic("paper: an embedded table is damaged: " + err.Error())
	}
	for _, record := range records[1:] {
		row := printedRow{}
		for i, column := range records[0] {
			row[column] = record[i]
		}
		rows = append(rows, row)
	}
	return rows
}

func (row printedRow) rule() fpca.Rule { return fpca.Rule(strings.Trim(row["rule"], "[]")) }

// number returns an entry, or NaN where the paper leaves a blank.
func (row printedRow) number(column string) float64 {
	v, err := strconv.ParseFloat(row[column], 64)
	if err != nil {
		return math.NaN()
	}
	return v
}

// find returns the row of a rule or of its mirror, or nil.
func find(rows []printedRow, r fpca.Rule) printedRow {
	for _, row := range rows {
		if printed := row.rule(); printed == r || printed.Mirror() == r {
			return row
		}
	}
	return nil
}
