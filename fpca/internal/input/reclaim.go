package input

import "runtime"

// Reclaim collects garbage between the stages of a large computation. Handing
// memory back to the system concerns the whole process, so only a program that
// owns its process makes Reclaim do that too, before it starts any work.
var Reclaim = runtime.GC
