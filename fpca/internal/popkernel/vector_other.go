//go:build !amd64 || noasm

package popkernel

func cavityVector([]Message, []float64, []Message, []uint32, Weights) int { return 0 }
func logVector(_, _ []float64) int                                        { return 0 }
func expVector(_, _ []float64, _ float64) int                             { return 0 }
func drawVector(*Source, []uint32, uint32, uint32) int                    { return 0 }
