package main

import (
	"math"
	"reflect"
	"strings"
	"testing"
)

func TestAttractors(t *testing.T) {
	const line = "attractors --rule 0011 --transient 1 --end ones --density 0.9,0.5,1"
	rows, object := executeJSON(t, strings.Fields(line)...)
	if len(rows) != 3 || rows[0]["density"] != 0.9 || rows[0]["entropy"].(float64) <= 0 || math.Abs(rows[0]["density_end"].(float64)-1) > 1e-12 ||
		rows[1]["entropy"] != nil || rows[1]["converged"] != true || rows[2]["entropy"] != 0.0 || math.Abs(object["least_density"].(float64)-0.684258) > 1e-6 {
		t.Errorf("got %v", object)
	}
	if swept, _ := executeJSON(t, strings.Fields("sweep "+line+" --out "+t.TempDir())...); !reflect.DeepEqual(swept, rows) {
		t.Errorf("the sweep gave %v", swept)
	}
	rows, object = executeJSON(t, "attractors", "--rule=----")
	if least, present := object["least_density"]; !present || least != nil || len(rows) != 1 || rows[0]["entropy"] != nil || rows[0]["converged"] != true {
		t.Errorf("got %v", object)
	}
	for flags, want := range map[string]string{
		"--rule 0011 --transient -1": "from 0 to 7", "--rule 0011 --period 0": "from 1 up", "--rule 0011 --transient 5 --period 4": "add up to 9",
		"--rule 0011 --end all": "rattling", "--rule 0011 --density 0.5,2": "from 0 to 1", "--problem colouring:3": "two states",
		"--problem assortative --degree 127 --transient 4": "multiplications", "--problem assortative --degree 127 --transient 7 --max-cost 1e300": "memory",
	} {
		refuses(t, want, strings.Fields("attractors "+flags)...)
	}
}
