package fpca

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"reflect"

	"github.com/janpfeifer/gonb/gonbui"

	"github.com/fixedpoints/fixedpoints/fpca/graph"
	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/internal/store"
	"github.com/fixedpoints/fixedpoints/widgets"
)

const (
	savedFormat = "fixedpoints"
	// savedVersion rises when a key is removed or changes its meaning, not when
	// one is added. Load must go on reading every earlier version.
	savedVersion = 1
)

// savedKinds names each type in files. A name stays as it is when its type moves or is renamed.
var savedKinds = map[reflect.Type]string{
	reflect.TypeFor[Basin]():            "basin",
	reflect.TypeFor[Classification]():   "classification",
	reflect.TypeFor[ComplexityCurve]():  "complexity-curve",
	reflect.TypeFor[Counts]():           "counts",
	reflect.TypeFor[DensityProfile]():   "density-profile",
	reflect.TypeFor[EntropyProfile]():   "entropy-profile",
	reflect.TypeFor[EntropySurvey]():    "entropy-survey",
	reflect.TypeFor[ExtremeDensities](): "extreme-densities",
	reflect.TypeFor[graph.Graph]():      "graph",
	reflect.TypeFor[GraphFile]():        "graph-file",
	reflect.TypeFor[Hardness]():         "hardness",
	reflect.TypeFor[Optimization]():     "optimization",
	reflect.TypeFor[OverlapCurve]():     "overlap-curve",
	reflect.TypeFor[Propagation]():      "propagation",
	reflect.TypeFor[Scaling]():          "scaling",
	reflect.TypeFor[Search]():           "search",
	reflect.TypeFor[Simulation]():       "simulation",
	reflect.TypeFor[Solution]():         "solution",
	reflect.TypeFor[SolverComparison](): "solver-comparison",
	reflect.TypeFor[Solving]():          "solving",
}

// A savedFile is what Save writes. docs/files.md describes it.
type savedFile struct {
	Format  string          `json:"format"`
	Version int             `json:"version"`
	Kind    string          `json:"kind"`
	Data    json.RawMessage `json:"data"`
}

// Save writes a graph, a solution or the result of any call to a JSON file that
// Load reads, in this release and in later ones. The file is replaced all at
// once, so a crash or a full disk leaves the old content.
// In a notebook, a failure also shows as a warning.
func Save[T any](path string, v *T) (err error) {
	defer warnIfUnsaved(&err)
	kind, err := savedKind[T]()
	if err != nil {
		return err
	}
	if v == nil {
		return input.Errorf("there is no %s to save in %s: check the call that was to make it", kind, path)
	}
	if sol, ok := any(v).(*Solution); ok {
		if err := sol.checkRange(); err != nil {
			return fmt.Errorf("saving %s: %w", path, err)
		}
	}
	data, err := json.Marshal(v)
	if err == nil {
		data, err = json.Marshal(savedFile{savedFormat, savedVersion, kind, data})
	}
	if err != nil {
		return fmt.Errorf("saving %s: %w", path, err)
	}
	return store.WriteFile(path, append(data, '\n'))
}

// warnIfUnsaved shows a failure in a notebook, whose cells often ignore the error.
func warnIfUnsaved(err *error) {
	if *err != nil && gonbui.IsNotebook {
		widgets.Warnf("saving failed: %v", *err)
	}
}

// Load reads a file that Save wrote. The type says what it must hold:
//
//	counts, err := fpca.Load[fpca.Counts]("counts.json")
func Load[T any](path string) (*T, error) {
	data, err := input.ReadFile(path, savedBytes)
	if errors.Is(err, ErrInput) {
		return nil, fmt.Errorf("%s: %w", path, err)
	} else if err != nil {
		return nil, input.Errorf("%w: check the path", err)
	}
	v, err := decodeSaved[T](data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return v, nil
}

// savedBytes is the memory that decoding takes for each byte of a file; edges take the most.
const savedBytes = 12

func decodeSaved[T any](data []byte) (*T, error) {
	kind, err := savedKind[T]()
	if err != nil {
		return nil, err
	}
	data = input.UTF8(data)
	var file savedFile
	err = json.Unmarshal(data, &file)
	syntax, broken := errors.AsType[*json.SyntaxError](err)
	switch {
	case broken:
		return nil, input.Errorf("line %d: %w: give a whole file, as Save wrote it", 1+bytes.Count(data[:syntax.Offset], []byte("\n")), err)
	case file.Format == savedFormat && file.Version > savedVersion:
		return nil, input.Errorf("the file is in version %d of the format, and this release reads up to %d: update fixedpoints", file.Version, savedVersion)
	case err != nil || file.Format != savedFormat || file.Version < 1 || !bytes.HasPrefix(file.Data, []byte("{")):
		return nil, input.Errorf("this JSON is not in the format of fixedpoints: give a file that Save wrote")
	case file.Kind != kind:
		return nil, input.Errorf("the file is of the kind %q, not %q: load it as that", file.Kind, kind)
	}
	v := new(T)
	if err := json.Unmarshal(file.Data, v); err != nil {
		return nil, input.Errorf("the saved %s cannot be used: %w", kind, err)
	}
	if reflect.ValueOf(v).Elem().IsZero() {
		return nil, input.Errorf("the saved %s is empty: give a file that Save wrote", kind)
	}
	if checked, ok := any(v).(interface{ Check() error }); ok {
		if err := checked.Check(); err != nil {
			return nil, err
		}
	}
	return v, nil
}

func savedKind[T any]() (string, error) {
	kind, ok := savedKinds[reflect.TypeFor[T]()]
	if !ok {
		return "", input.Errorf("the type %v has no saved form: use a graph, a solution or the result of a call", reflect.TypeFor[T]())
	}
	return kind, nil
}
