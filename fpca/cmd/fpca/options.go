package main

import (
	"slices"

	"github.com/spf13/cobra"

	"github.com/fixedpoints/fixedpoints/fpca"
	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/widgets"
)

// options holds the flags that every command takes.
type options struct {
	format  string
	seed    uint64
	scale   fpca.Scale
	noCache bool
}

func (o *options) register(root *cobra.Command) {
	flags := root.PersistentFlags()
	flags.StringVar(&o.format, "format", "table", "table, csv, json, latex or html")
	flags.Uint64Var(&o.seed, "seed", 0, "one seed gives one result, on any number of cores")
	flags.StringVar((*string)(&o.scale), "scale", "", "quick, or paper for the paper's sizes (default FPCA_SCALE, or else quick)")
	flags.BoolVar(&o.noCache, "no-cache", false, "neither read nor keep stored results")
}

func (o *options) check() error {
	if !slices.Contains([]string{"table", "csv", "json", "latex", "html"}, o.format) {
		return input.Errorf("the format %q is unknown: choose table, csv, json, latex or html", o.format)
	}
	return nil
}

// print writes a result's table in the chosen format.
func (o *options) print(cmd *cobra.Command, table *widgets.Table) error {
	return table.Write(cmd.OutOrStdout(), widgets.Format(o.format))
}
