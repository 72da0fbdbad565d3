//go:build !amd64 || noasm

package statepop

// vectorised says whether the arithmetic takes the assembly.
var vectorised = false

func gather(dst []lanes, members []float64, inputs *[Batch]int) { gatherPortable(dst, members, inputs) }
func product(to *lanes, p float64, a, b *lanes)                 { productPortable(to, p, a, b) }
func addProduct(to *lanes, p float64, a, b *lanes)              { addProductPortable(to, p, a, b) }
func raiseLanes(v []lanes)                                      { raise(flatten(v), tallyFloor) }
