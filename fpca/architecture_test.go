package fpca

import (
	"encoding/json"
	"errors"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

// sourceFiles parses the code under this folder, without its tests.
func sourceFiles(t *testing.T) map[string]*ast.File {
	files := map[string]*ast.File{}
	err := filepath.WalkDir(".", func(path string, _ fs.DirEntry, err error) error {
		if err == nil && strings.HasSuffix(path, ".go") && !strings.HasSuffix(path, "_test.go") {
			files[filepath.ToSlash(path)], err = parser.ParseFile(token.NewFileSet(), path, nil, parser.SkipObjectResolution)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return files
}

// declared returns a file's top-level names, and its methods as Type.method.
func declared(file *ast.File) (names []string) {
	ast.Inspect(file, func(node ast.Node) bool {
		switch node := node.(type) {
		case *ast.FuncDecl:
			name := node.Name.Name
			if node.Recv != nil {
				receiver, _, _ := strings.Cut(strings.TrimPrefix(types.ExprString(node.Recv.List[0].Type), "*"), "[")
				name = receiver + "." + name
			}
			names = append(names, name)
		case *ast.TypeSpec:
			names = append(names, node.Name.Name)
		case *ast.ValueSpec:
			names = append(names, node.Names[0].Name)
		default:
			return true
		}
		return false
	})
	return names
}

func TestArchitecturePageNamesWhatExists(t *testing.T) {
	exists := map[string]bool{}
	for path, file := range sourceFiles(t) {
		exists[filepath.ToSlash(filepath.Dir(path))] = true
		for _, name := range declared(file) {
			exists[file.Name.Name+"."+name] = true
		}
	}
	page := Must(os.ReadFile("../docs/architecture.md"))
	names := regexp.MustCompile("`([a-z]+(?:\\.\\w+)+|internal/\\w+)`").FindAllSubmatch(page, -1)
	if len(names) < 30 {
		t.Fatalf("found only %d names on the page", len(names))
	}
	for _, name := range names {
		if !exists[string(name[1])] {
			t.Errorf("docs/architecture.md names %s, which does not exist", name[1])
		}
	}
}

func TestOnlyTheFrontDrawsAndStores(t *testing.T) {
	front := regexp.MustCompile(`^([^/]+$|(cmd|paper|atlas|figure|occupation|internal/(job|sweep|layout|pins))/)`)
	itsAlone := regexp.MustCompile(`/fixedpoints/(widgets|fpca|fpca/(paper|internal/(job|store|sweep)))$`)
	for path, file := range sourceFiles(t) {
		for _, spec := range file.Imports {
			if imported := Must(strconv.Unquote(spec.Path.Value)); !front.MatchString(path) && itsAlone.MatchString(imported) {
				t.Errorf("%s imports %s", path, imported)
			}
		}
	}
}

// checkContract tests what sweeps, Save and notebooks rely on in every call.
func (c *call[S, Row, R]) checkContract(t *testing.T) {
	if _, err := savedKind[R](); err != nil {
		t.Error(err)
	}
	if _, ok := any(new(R)).(interface {
		result
		Show()
		String() string
	}); !ok {
		t.Errorf("%T lacks Table, Plot, Show or String", new(R))
	}

	var odd S
	if err := json.Unmarshal([]byte(`{"scale": "huge"}`), &odd); err != nil {
		t.Fatal(err)
	}
	if _, err := c.planAll([]Rule{"independent-set"}, odd); !errors.Is(err, ErrInput) && !reflect.ValueOf(odd).IsZero() {
		t.Errorf("an unknown scale gave %v", err)
	}

	// A sweep records the planned rule and settings, and plans again from those.
	first := Must(c.planAll([]Rule{"independent-set"}, *new(S)))[0]
	var recorded S
	if err := json.Unmarshal(Must(json.Marshal(first.settings)), &recorded); err != nil {
		t.Fatal(err)
	}
	again := Must(c.planAll([]Rule{first.rule}, recorded))[0]
	if len(first.units) == 0 || len(again.units) != len(first.units) {
		t.Fatalf("the plan has %d units, and then %d", len(first.units), len(again.units))
	}
	wantSameJSON(t, []any{again.rule, again.settings}, []any{first.rule, first.settings})
	for i, u := range first.units {
		wantSameJSON(t, again.units[i].Inputs, u.Inputs)
	}
}

func TestEveryCallKeepsTheContract(t *testing.T) {
	for name, c := range sweepable {
		t.Run(name, c.(interface{ checkContract(*testing.T) }).checkContract)
	}
}
