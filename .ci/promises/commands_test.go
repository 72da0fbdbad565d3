package promises

import (
	"regexp"
	"slices"
	"strings"
	"testing"
)

// commandLines are what a new record will hold. They run inside it, after its
// files are written, and should between them show every key and use every flag.
var commandLines = []string{
	"classify --degree 2 --rs-only --mu 0.5 --damping 0.7 --tolerance 1e-10 --scale quick --no-cache",
	"classify --rule 1+-0 --rule=---- --rule -0+0 --population 2048 --generations 100 --precision 0.01 --noise 0.01 --seed 1",
	"complexity --rule +-00 --m 1,0.5 --population 4096 --samples 512 --generations 40 --precision 0.02 --damping 0.7 --noise 0.01 --mu 0.1",
	"complexity --rule 1+-0 --points 3 --population 4096 --generations 40 --precision 0.02",
	"reinforce --rule 1000 --nodes 60 --graphs 2 --pi 0.4,0.3 --max-iterations 500 --retries 1 --damping 0.7 --gamma 0.2 --save again",
	"reinforce --problem maximal-independent-set --degree 4 --nodes 60 --exhaustive",
	"extremes --rule -+00 --tolerance 1e-7 --max-table 100000",
	"optimize --problem independent-set --degree 3 --nodes 40 --graphs 2 --goal largest --sweeps 100 --save again",
	"local-entropy --rule 1+-00 --nodes 200",
	"local-entropy --rule 1000 --graph found/graph-0.edges --solution found/solution-0.txt --distance 0.1,0.2 --gamma 5 --max-iterations 500 --damping 0.7",
	"solve --rule 1+-0 --nodes 60 --graphs 2 --sweeps 2000 --conflicts 10",
	"solve --rule 1000 --nodes 60 --method metropolis --temperature 0.15",
	"solve --rule 1010 --nodes 60 --method elimination",
	"solve --problem dominating-set --graph friends.csv --graph-format csv --encoding utf-8 --separator , --header yes --columns 1,2 --skip-lines 0 --drop-self-loops",
	"overlap --rule 10100 --distance 0.1,0.9 --density 0.5 --effort 2 --nodes 16 --graphs 3",
	"simulate --rule 0011 --nodes 40 --graphs 2 --starts 3 --density 0.7 --max-steps 50",
	"simulate --rule 1000 --graph found/graph-0.edges --start found/solution-0.txt --trace",
	"attractors --rule 0011 --transient 1 --period 1 --end ones --density 0.5,0.8 --effort 2 --max-cost 1e6",
	"count --rule 1000 --nodes 12",
	"count --problem independent-set --graph found/graph-0.edges --graph-nodes 30 --total-only",
	"count --problem independent-set --graph saved/graph.json --samples 2",
}

// A command is a recorded command line, with what it printed as JSON.
type command struct {
	Line   string `json:"line"`
	Output any    `json:"output"`
}

func runCommand(t *testing.T, line string) command {
	t.Helper()
	return command{line, decode[any](t, run(t, line+" --format json"))}
}

// Values may change, since a corrected result is no break.
func TestCommandsKeepTheirKeys(t *testing.T) {
	eachRelease(t, func(t *testing.T) {
		for _, was := range readJSON[[]command](t, "commands.json") {
			report(t, losses("fpca "+was.Line+": ", was.Output, runCommand(t, was.Line).Output, false))
		}
	})
}

var (
	flagLine    = regexp.MustCompile(`(?m)^ +(?:(-\w), )?(--[\w-]+)( \S)?`)
	commandList = regexp.MustCompile(`(?s)Available Commands:\n(.*?)\n\n`)
)

// flags lists the flags of a command and of those under it, as "sweep classify --out VALUE".
func flags(t *testing.T, name string) (all []string) {
	t.Helper()
	help := string(run(t, name+" --help"))
	_, options, _ := strings.Cut(help, "Flags:")
	for _, match := range flagLine.FindAllStringSubmatch(options, -1) {
		for _, flag := range slices.DeleteFunc(match[1:3], func(s string) bool { return s == "" }) {
			if match[3] != "" {
				flag += " VALUE"
			}
			all = append(all, strings.TrimSpace(name+" "+flag))
		}
	}
	if list := commandList.FindStringSubmatch(help); list != nil {
		for line := range strings.Lines(list[1]) {
			if sub := strings.Fields(line)[0]; sub != "help" && sub != "completion" {
				all = append(all, flags(t, name+" "+sub)...)
			}
		}
	}
	return all
}

func TestFlagsStay(t *testing.T) {
	now := flags(t, "")
	eachRelease(t, func(t *testing.T) {
		for _, flag := range readJSON[[]string](t, "flags.json") {
			if !slices.Contains(now, flag) {
				t.Errorf("fpca %s is gone", flag)
			}
		}
	})
}
