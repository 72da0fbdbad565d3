// Command fpca counts, maps and finds the fixed points of cellular automata on
// random graphs. Results go to standard output and progress to standard error.
//
// The exit status is 0 for a result (finding no solution is one), 2 for bad
// input and 1 for anything else.
package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime"
	"runtime/debug"
	"strings"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/fixedpoints/fixedpoints/fpca"
	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
)

func main() {
	input.ConfineHeap()
	input.Reclaim = debug.FreeOSMemory // It lowers the peak of a large search.
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	// A second interrupt ends the process at once, but not a mere echo: timeout(1)
	// signals both the command and its group.
	context.AfterFunc(ctx, func() { time.AfterFunc(200*time.Millisecond, stop) })
	os.Exit(run(ctx, os.Args[1:], os.Stdout, os.Stderr))
}

// run executes a command line and returns its exit status.
func run(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	root := &cobra.Command{
		Use:           "fpca",
		Short:         "Count, map and find the fixed points of cellular automata on random graphs",
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	var opts options
	opts.register(root)
	for _, command := range commands {
		root.AddCommand(command(&opts))
	}

	// Whatever fails before a command starts is a fault in the command line.
	started := false
	root.PersistentPreRunE = func(cmd *cobra.Command, _ []string) error {
		err := errors.Join(cmd.ValidateRequiredFlags(), cmd.ValidateFlagGroups(), opts.check())
		started = err == nil
		return err
	}
	root.SetArgs(args)
	root.SetOut(stdout)
	root.SetErr(stderr)

	cmd, err := root.ExecuteContextC(ctx)
	status := 1
	switch {
	case err == nil:
		return 0
	case !started:
		err, status = fmt.Errorf("%w\nSee '%s --help'", err, cmd.CommandPath()), 2
	case errors.Is(err, fpca.ErrInput):
		status = 2
	case errors.Is(err, context.Canceled) && !strings.HasPrefix(err.Error(), "interrupted"):
		err = errors.New("interrupted: run it again to go on from what was finished")
	}
	_, _ = fmt.Fprintln(stderr, "fpca:", err) // Nowhere is left to report a failure.
	return status
}

// version names the commit that was built, if Go recorded it, and the compiler.
func version() string {
	module := "(devel)"
	if info, ok := debug.ReadBuildInfo(); ok {
		module = cmp.Or(info.Main.Version, module)
	}
	return fmt.Sprintf("%s, %s %s/%s", module, runtime.Version(), runtime.GOOS, runtime.GOARCH)
}
