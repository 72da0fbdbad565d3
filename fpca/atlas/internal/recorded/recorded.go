// Package recorded reads and writes the atlas's data files: gzipped JSON.
package recorded

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"errors"
	"io"
	"regexp"
	"strconv"

	"github.com/fixedpoints/fixedpoints/fpca"
)

// Run is a sweep's result, and what it takes to repeat it.
type Run struct {
	Command   string `json:"command"`
	Seed      uint64 `json:"seed"`
	Commit    string `json:"commit"`
	Algorithm int    `json:"algorithm"`
	Finished  int    `json:"finished"`
	Units     int    `json:"units"`

	// One of these is set.
	Classification *fpca.Classification     `json:"classification,omitempty"`
	Hardness       *fpca.Hardness           `json:"hardness,omitempty"`
	Overlaps       []*fpca.OverlapCurve     `json:"overlaps,omitempty"`
	Extremes       []*fpca.ExtremeDensities `json:"extremes,omitempty"`
	Searches       []*fpca.Solving          `json:"searches,omitempty"`
}

// Decode reads a data file.
func Decode(file io.Reader) (*Run, error) {
	text, err := gzip.NewReader(file)
	if err != nil {
		return nil, err
	}
	run := new(Run)
	return run, json.NewDecoder(text).Decode(run)
}

var longNumber = regexp.MustCompile(`\d+\.\d{8,}(e[-+]\d+)?`)

// Encode returns a data file. Numbers keep seven digits, which halves its size.
func (r *Run) Encode() ([]byte, error) {
	text, err := json.Marshal(r)
	if err != nil {
		return nil, err
	}
	text = longNumber.ReplaceAllFunc(text, func(number []byte) []byte {
		v, _ := strconv.ParseFloat(string(number), 64) // The pattern admits only numbers.
		return strconv.AppendFloat(nil, v, 'g', 7, 64)
	})
	var file bytes.Buffer
	w := gzip.NewWriter(&file)
	_, err = w.Write(text)
	err = errors.Join(err, w.Close())
	return file.Bytes(), err
}
