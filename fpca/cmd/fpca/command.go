package main

import (
	"context"
	"errors"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/fixedpoints/fixedpoints/fpca"
	"github.com/fixedpoints/fixedpoints/widgets"
)

// A call describes the command for a function of package fpca with settings S,
// and its twin under "fpca sweep". Each file registers its own with addCall.
type call[S any] struct {
	name, short, example string
	unit                 string // What a unit of its sweep is; if empty, it has no sweep.
	manyRules            bool   // It takes several rules, as every sweep does.

	// flags binds flags to the settings. --rule and --problem are there already.
	flags func(c *command, s *S)
	// run prints the result. Usually it is printing(fpca.TheFunction).
	run func(c *command, s S) error
}

// commands and sweeps make the subcommands of "fpca" and of "fpca sweep".
var commands, sweeps []func(*options) *cobra.Command

func addCall[S any](spec call[S]) {
	commands = append(commands, func(opts *options) *cobra.Command {
		c := newCommand(opts, spec, false, spec.run)
		c.cmd.Short, c.cmd.Example = spec.short, spec.example
		return c.cmd
	})
	if spec.unit != "" {
		sweeps = append(sweeps, func(opts *options) *cobra.Command { return sweepOf(opts, spec) })
	}
}

// A command is a subcommand with its flags, and what they have been given.
type command struct {
	*pflag.FlagSet
	cmd   *cobra.Command
	opts  *options
	sweep bool // It stands under "fpca sweep".

	rules    []fpca.Rule
	allRules func() error // If not nil, fills rules when none is given.
	saveDir  string
	prepare  []func() error // Complete the settings, once the command line is parsed.
}

func newCommand[S any](opts *options, spec call[S], sweep bool, run func(*command, S) error) *command {
	cmd := &cobra.Command{Use: spec.name, Args: cobra.NoArgs}
	c := &command{FlagSet: cmd.Flags(), cmd: cmd, opts: opts, sweep: sweep}
	var s S
	c.ruleFlags(sweep || spec.manyRules)
	spec.flags(c, &s)
	if c.Lookup("degree") == nil {
		panic("the command " + spec.name + " has --problem, so it needs --degree")
	}
	cmd.RunE = func(*cobra.Command, []string) error {
		for _, prepare := range c.prepare {
			if err := prepare(); err != nil {
				return err
			}
		}
		return run(c, s)
	}
	return c
}

// A result is what a call returns.
type result interface{ Table() *widgets.Table }

// printing returns the run of a command that prints what f returns for its rule.
func printing[S any, R result](f func(context.Context, fpca.Rule, S) (R, error)) func(*command, S) error {
	return func(c *command, s S) error { return c.finish(f(c.cmd.Context(), c.rules[0], s)) }
}

// finish prints a result unless there is an error, and saves its solutions if --save asks.
func (c *command) finish(r result, err error) error {
	if err != nil {
		return err
	}
	return errors.Join(c.save(r), c.print(r.Table()))
}

// save writes the solutions of a result or a sweep, if --save asks. A result
// whose command has that flag has the method SaveSolutions.
func (c *command) save(r any) error {
	if c.saveDir == "" {
		return nil
	}
	return r.(interface {
		SaveSolutions(ctx context.Context, dir string) error
	}).SaveSolutions(c.cmd.Context(), c.saveDir)
}

func (c *command) print(table *widgets.Table) error { return c.opts.print(c.cmd, table) }
