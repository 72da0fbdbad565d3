package job

import "github.com/fixedpoints/fixedpoints/fpca/internal/input"

// workers returns how many units may run at once: as many as memory holds of
// the largest. It refuses a job with a unit that does not fit alone.
func (j Job[Row]) workers() (int, error) {
	var largest float64
	for _, u := range j.Units {
		largest = max(largest, u.Bytes)
	}
	if err := input.Memory(largest, j.Name+" at this size", "choose a smaller N or population"); err != nil || j.Serial {
		return 1, err
	}
	return int(max(1, min(input.MemoryLimit()/largest, float64(len(j.Units))))), nil
}
