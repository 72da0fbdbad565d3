package fpca

import (
	"cmp"
	"os"
	"strings"

	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
)

// Scale picks the defaults of a call. The zero value is Quick, unless the
// environment variable FPCA_SCALE is "paper".
type Scale string

// The scales.
const (
	Quick Scale = "quick" // Seconds a call.
	Paper Scale = "paper" // The paper's sizes, and error bars no larger than its own.
)

// resolve returns Quick or Paper.
func (s Scale) resolve() (Scale, error) {
	name := cmp.Or(string(s), os.Getenv("FPCA_SCALE"), string(Quick))
	if s := Scale(strings.ToLower(name)); s == Quick || s == Paper {
		return s, nil
	}
	return "", input.Errorf("the scale %q is unknown: choose quick or paper", name)
}

// byScale returns the default for a resolved scale.
func byScale[T any](s Scale, quick, paper T) T {
	if s == Paper {
		return paper
	}
	return quick
}

// Set gives a value to a setting for which nil, not zero, means the default:
//
//	fpca.ComplexitySettings{Damping: fpca.Set(0)}
func Set(v float64) *float64 { return &v }

// Zero asks for zero in a real setting whose plain 0 stands for the default, such
// as a Precision, a Tolerance or a Temperature. It is too small to differ from 0.
const Zero = 1e-300

// orDefault returns a copy of the setting, or the default if it is nil.
func orDefault(setting *float64, def float64) *float64 {
	if setting != nil {
		return Set(*setting)
	}
	return &def
}
