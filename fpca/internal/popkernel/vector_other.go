//go:build !amd64 || noasm

package popkernel

func cavityVector([]Message, []float64, []Message, []uint32, Weights) int { return 0 }
func logVector(_, _ []float64) int                                        { return 0 }
func expVector(_, _ []float64, _ float64) int                             { return 0 }
func gatherVector(*incoming, []Message, []uint32, *Message) bool          { return false }
func combineVector(_, _, _, _, _ *block) bool                             { return false }
func liftVector(*block) bool                                              { return false }
func addEntropyVector(_, _, _ *block) bool                                { return false }
func beliefsVector(_ []uint8, _ []Message, _, _, _ *Message) bool         { return false }
