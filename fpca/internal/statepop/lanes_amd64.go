//go:build !noasm

package statepop

import "golang.org/x/sys/cpu"

// vectorised says whether the arithmetic takes the assembly. Tests turn it off.
var vectorised = cpu.X86.HasAVX2

func gather(dst []lanes, members []float64, inputs *[Batch]int) {
	if !vectorised || len(dst) < 2 {
		gatherPortable(dst, members, inputs)
		return
	}
	gatherAVX2(&dst[0], len(dst), &members[0], inputs)
}

func product(to *lanes, p float64, a, b *lanes) {
	if !vectorised {
		productPortable(to, p, a, b)
		return
	}
	productAVX2(to, p, a, b)
}

func addProduct(to *lanes, p float64, a, b *lanes) {
	if !vectorised {
		addProductPortable(to, p, a, b)
		return
	}
	addProductAVX2(to, p, a, b)
}

func raiseLanes(v []lanes) {
	if !vectorised {
		raise(flatten(v), tallyFloor)
		return
	}
	raiseAVX2(&v[0], len(v), tallyFloor)
}

// gatherAVX2 needs two kinds or more, and trusts the inputs to name members.
//
//go:noescape
func gatherAVX2(dst *lanes, kinds int, members *float64, inputs *[Batch]int)

//go:noescape
func productAVX2(to *lanes, p float64, a, b *lanes)

//go:noescape
func addProductAVX2(to *lanes, p float64, a, b *lanes)

//go:noescape
func raiseAVX2(v *lanes, n int, floor float64)
