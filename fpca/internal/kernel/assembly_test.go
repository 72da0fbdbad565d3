package kernel

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// beyondAVX2 matches the registers that only AVX-512 has, and the extensions
// that avo would list for an instruction which HasAVX2 does not vouch for.
var beyondAVX2 = regexp.MustCompile(`\b([XY](1[6-9]|[23]\d)|Z\d+|K[0-7])\b|// Requires:.*(AVX512|FMA|BMI|F16C|GFNI|VAES)`)

// avo hands out Y16 to Y31 without a word once it runs out of registers. Such
// code passes every other test on a processor with AVX-512, and crashes on the rest.
func TestAssemblyNeedsOnlyAVX2(t *testing.T) {
	files, err := filepath.Glob("../*/*_amd64.s")
	if err != nil || len(files) < 2 {
		t.Fatalf("found %v, %v; want the assembly of both kernels", files, err)
	}
	for _, file := range files {
		if strings.HasSuffix(file, "_avx512_amd64.s") {
			continue // chosen only where the processor has it
		}
		code, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		if found := beyondAVX2.FindAll(code, -1); found != nil {
			t.Errorf("%s goes beyond AVX2 in %d places, first with %s", file, len(found), found[0])
		}
	}
}
