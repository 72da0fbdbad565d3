package main

import (
	"math"
	"strings"
	"testing"
)

func TestClassifyContract(t *testing.T) {
	rows, _ := executeJSON(t, "classify", "--rule", "-0+0", "--rule=----", "--rule", "['1', '1', '1', '+']", "--population", "4096")
	for _, row := range rows {
		for _, key := range strings.Fields("rule solutions phase phi_rs density rs_stable phi_int phi_int_err sigma frozen phi_s") {
			if _, ok := row[key]; !ok {
				t.Errorf("%v lacks %s", row["rule"], key)
			}
		}
	}
	locked, contradictory, mirrored := rows[0], rows[1], rows[2]
	if locked["phase"] != "RS*" || locked["phi_int"] != 0.0 || locked["phi_int_err"] != 0.0 || locked["sigma"] != locked["phi_rs"] || locked["phi_s"] != nil {
		t.Errorf("got %v", locked)
	}
	if contradictory["solutions"] != "locally-contradictory" || contradictory["phi_rs"] != nil {
		t.Errorf("got %v", contradictory)
	}
	if mirrored["rule"] != "111+" || mirrored["rs_stable"] != true || mirrored["density"].(float64) < 0.5 || mirrored["sigma"] != nil {
		t.Errorf("got %v", mirrored)
	}
	if rows, _ := executeJSON(t, "classify", "--degree", "2", "--rs-only"); len(rows) != 36 {
		t.Errorf("degree 2 has %d rows", len(rows))
	}
}

func TestComplexityContract(t *testing.T) {
	rows, object := executeJSON(t, "complexity", "--rule", "++++", "--mu", "1", "--m", "0.5,1", "--population", "2048")
	phi := math.Log1p(math.E)
	for i, m := range []float64{1, 0.5} {
		for key, want := range map[string]float64{"m": m, "psi": m * phi, "phi_int": phi, "sigma": 0, "density": math.E / (1 + math.E)} {
			if got, ok := rows[i][key].(float64); !ok || math.Abs(got-want) > 1e-6 {
				t.Errorf("m = %v: %s is %v, want %v", m, key, rows[i][key], want)
			}
		}
	}
	for _, key := range []string{"phi_s", "density_s"} {
		if got, ok := object[key]; !ok || got != nil {
			t.Errorf("%s is %v, want null", key, got)
		}
	}
	if stdout, _, status := execute(t, "complexity", "--rule", "----"); status != 0 || !strings.Contains(stdout, "locally contradictory") {
		t.Errorf("status %d: %s", status, stdout)
	}
}

func TestCavityCommandsRefuseBadInput(t *testing.T) {
	refuses(t, "degree", "classify")
	refuses(t, "degree", "classify", "--degree", "3", "--rule", "+000")
	refuses(t, "from 1 to 9", "classify", "--degree", "40")
	refuses(t, "NaN", "classify", "--degree", "3", "--mu", "NaN")
	refuses(t, `"xml"`, "classify", "--degree", "3", "--format", "xml")
	refuses(t, "rule", "complexity")
	refuses(t, "'2'", "complexity", "--rule", "+200")
}
