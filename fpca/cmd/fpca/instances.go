package main

import (
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/fixedpoints/fixedpoints/fpca"
	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/internal/qrule"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

// problemFlag registers --rule and --problem, of which exactly one must be given.
func problemFlag(cmd *cobra.Command, r *fpca.Rule) {
	cmd.Flags().StringVar((*string)(r), "rule", "", "the rule, such as 1+-0")
	cmd.Flags().StringVar((*string)(r), "problem", "", "in place of a rule: "+strings.Join(append(rule.ProblemNames(), qrule.Names()...), ", "))
	cmd.MarkFlagsOneRequired("rule", "problem")
	cmd.MarkFlagsMutuallyExclusive("rule", "problem")
}

// sizeFlags registers --nodes and --degree, which size a random graph.
func sizeFlags(cmd *cobra.Command, nodes, degree *int) {
	positiveInt(cmd, nodes, "nodes", "the `number` N of nodes of a random graph (default by --scale)")
	positiveInt(cmd, degree, "degree", "the `number` of neighbours in a random graph, for --problem (default 3)")
}

// positiveInt registers a flag for a setting whose zero stands for the default,
// so that asking for zero is refused rather than silently replaced.
func positiveInt(cmd *cobra.Command, setting *int, name, usage string) {
	cmd.Flags().Func(name, usage, func(text string) (err error) {
		if *setting, err = strconv.Atoi(text); err != nil || *setting < 1 {
			return input.Errorf("give a whole number from 1 up, such as 10")
		}
		return nil
	})
}
