package job

import "github.com/fixedpoints/fixedpoints/fpca/internal/store"

// A Task is a running unit's link to its job. It is safe for concurrent use.
// The zero Task shows and keeps nothing.
type Task struct {
	kind     Kind
	results  *store.Store
	progress func(share float64)
	draft    func(row any)
}

// Progress records that done of the unit's total steps are finished.
func (t *Task) Progress(done, total int) {
	if t.progress != nil && total > 0 {
		t.progress(float64(done) / float64(total))
	}
}

// Draft hands the job's Watch the unit's row as far as it is known. It must
// have the type of the finished row, and must not be changed afterwards.
func (t *Task) Draft(row any) {
	if t.draft != nil {
		t.draft(row)
	}
}

// Keep returns what is stored for the inputs, or else computes and stores it.
// A unit whose steps depend on each other, as on a grid that refines itself,
// calls it for each step, so that an interrupt loses only one. The inputs must
// differ from those of every unit. If they are nil, nothing is stored.
func Keep[T any](t *Task, inputs any, compute func() (T, error)) (T, error) {
	if inputs == nil {
		return compute()
	}
	return store.Get(t.results, store.Key{Kind: t.kind.Name, Version: t.kind.Version, Inputs: inputs}, compute)
}
