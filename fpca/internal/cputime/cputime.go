// Package cputime reads a clock that other programs on the machine do not advance.
package cputime

import "time"

// Used returns the processor time of this process and of the children that it
// has waited for. Where the system does not tell, it is the time since the start.
func Used() time.Duration { return used() }
