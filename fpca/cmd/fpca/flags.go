package main

import (
	"cmp"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"github.com/fixedpoints/fixedpoints/fpca"
	"github.com/fixedpoints/fixedpoints/fpca/internal/input"
	"github.com/fixedpoints/fixedpoints/fpca/internal/qrule"
	"github.com/fixedpoints/fixedpoints/fpca/rule"
)

// ruleFlags registers --rule and --problem, which fill c.rules. It is never
// empty when the command runs.
func (c *command) ruleFlags(many bool) {
	add := func(text string) error {
		if !many {
			c.rules = nil // As with any flag, the last one counts.
		}
		c.rules = append(c.rules, fpca.Rule(text))
		return nil
	}
	more := ""
	if many {
		more = "; repeat it for more"
	}
	c.Func("rule", "a `rule`, such as 1+-0"+more, add)
	c.Func("problem", "a `name` in place of a rule: "+strings.Join(append(rule.ProblemNames(), qrule.Names()...), ", ")+more, add)
	if !many {
		c.cmd.MarkFlagsMutuallyExclusive("rule", "problem")
	}
	c.prepare = append(c.prepare, func() error {
		switch {
		case len(c.rules) > 0:
			return nil
		case c.allRules != nil:
			return c.allRules()
		}
		return input.Errorf("one of the flags [rule problem] is required: try --rule 1+-0 or --problem independent-set")
	})
}

// common hands --scale, --seed and --no-cache to the settings.
func (c *command) common(scale *fpca.Scale, seed *uint64, noCache *bool) {
	c.prepare = append(c.prepare, func() error {
		*scale, *seed, *noCache = c.opts.scale, c.opts.seed, c.opts.noCache
		return nil
	})
}

// degree registers --degree. A sweep without a rule takes all rules of that degree.
func (c *command) degree(degree *int) {
	if c.sweep {
		c.degreeOrAll(degree)
		return
	}
	c.positiveInt(degree, "degree", "the `number` of neighbours, for --problem (default 3)")
}

// degreeOrAll registers a --degree that alone stands for all rules of that degree.
func (c *command) degreeOrAll(degree *int) {
	c.positiveInt(degree, "degree", "the `number` of neighbours, for --problem (default 3); alone, it takes all non-equivalent rules of that degree")
	c.allRules = func() (err error) {
		if *degree == 0 {
			return input.Errorf("one of the flags [degree rule problem] is required: try --degree 3, or --rule 1+-0")
		}
		c.rules, err = fpca.Rules(*degree)
		*degree = 0 // Each rule has its own.
		return err
	}
}

func (c *command) nodes(nodes *int) {
	c.positiveInt(nodes, "nodes", "the `number` N of nodes of a random graph (default by --scale)")
}

// sizes registers a --nodes that takes a list.
func (c *command) sizes(nodes *[]int) {
	c.IntSliceVar(nodes, "nodes", nil, "the `sizes` N of the random graphs, as in 10,20 (default by --scale)")
	c.alias("sizes", "nodes")
}

// alias lets a flag also go by the name of its setting, without listing that.
func (c *command) alias(name, of string) {
	c.Var(c.Lookup(of).Value, name, "")
	c.Lookup(name).Hidden = true
}

func (c *command) graphs(graphs *int) {
	c.positiveInt(graphs, "graphs", "the `number` of random graphs (default by --scale)")
}

func (c *command) firstGraph(first *int) {
	c.IntVar(first, "first-graph", 0, "the `number` of the first random graph, for adding graphs to an earlier run")
}

func (c *command) mu(mu *float64) {
	c.Float64Var(mu, "mu", 0, "the chemical potential `μ`: an occupied node weighs e^μ")
}

// damping registers --damping for messages on one graph.
func (c *command) damping(damping **float64) {
	c.optionalFloat(damping, "damping", "the `share` ε of the old message that an update keeps (default 0.8)")
}

// tolerance registers --tolerance for messages on one graph.
func (c *command) tolerance(tolerance *float64) {
	c.floatOrZero(tolerance, "tolerance", "the mean `change` of a message at which to stop (default 1e-6)")
}

// saveFlag registers --save, for a result that has the method SaveSolutions.
func (c *command) saveFlag() {
	usage := "write graph-K.edges and solution-K.txt into this `folder`"
	if c.sweep {
		usage += ", or for several rules into a folder each"
	}
	c.StringVar(&c.saveDir, "save", "", usage)
}

// positiveInt registers a flag for a setting whose zero stands for the default,
// so that asking for zero is refused rather than silently replaced.
func (c *command) positiveInt(setting *int, name, usage string) {
	positiveInt(c.FlagSet, setting, name, usage)
}

func positiveInt(flags *pflag.FlagSet, setting *int, name, usage string) {
	flags.Func(name, usage, func(text string) (err error) {
		if *setting, err = strconv.Atoi(text); err != nil || *setting < 1 {
			return input.Errorf("give a whole number from 1 up, such as 10")
		}
		return nil
	})
}

// optionalFloat registers a flag for a setting that stays nil unless it is given.
func (c *command) optionalFloat(setting **float64, name, usage string) {
	c.floatFunc(name, usage, func(v float64) { *setting = &v })
}

// floatOrZero registers a flag for a setting whose 0 stands for the default, so
// that asking for zero gives zero.
func (c *command) floatOrZero(setting *float64, name, usage string) {
	c.floatFunc(name, usage, func(v float64) { *setting = cmp.Or(v, fpca.Zero) })
}

func (c *command) floatFunc(name, usage string, set func(float64)) {
	c.Func(name, usage, func(text string) error {
		v, err := strconv.ParseFloat(text, 64)
		if err != nil {
			return input.Errorf("give a number, such as 0.25")
		}
		set(v)
		return nil
	})
}
