package sweep

import (
	"slices"
	"testing"
)

func TestParseQueue(t *testing.T) {
	for out, want := range map[string]job{
		"7|PENDING|a|Resources":                                     {reason: "Resources"},
		"CLUSTER: far\n7|PENDING|a|JobHeldUser\n7|RUNNING|a|None":   {},
		"7|PENDING|a|JobHeldAdmin\n7|PENDING|a|JobArrayTaskLimit":   {reason: "JobArrayTaskLimit"},
		"7|PENDING|a,b|launch failed requeued held":                 {reason: "launch failed requeued held", outlook: held},
		"7|SPECIAL_EXIT|a|None":                                     {reason: "held in the state SPECIAL_EXIT", outlook: held},
		"7|PENDING|a|QOSMaxMemoryPerJob":                            {reason: "QOSMaxMemoryPerJob", outlook: forbidden},
		"7|PENDING|a|QOSMaxJobsPerUserLimit":                        {reason: "QOSMaxJobsPerUserLimit"},
		"7|PENDING|a|AssocMaxJobsLimit":                             {reason: "AssocMaxJobsLimit"},
		"7|PENDING|a,b|PartitionTimeLimit":                          {reason: "PartitionTimeLimit"},
		"7|PENDING|a|ReqNodeNotAvail, Reserved for maintenance | x": {reason: "ReqNodeNotAvail, Reserved for maintenance | x"},
	} {
		want.id = "7"
		if got := parseQueue(out); got == nil || *got != want {
			t.Errorf("%q gives %#v, want %#v", out, got, want)
		}
	}
	if got := parseQueue("CLUSTER: far"); got != nil {
		t.Errorf("an empty queue holds %v", got)
	}
}

func TestSbatchOptions(t *testing.T) {
	t.Setenv("SBATCH_ARRAY_INX", "1-9%3")
	t.Setenv("SBATCH_CLUSTERS", "a")
	resolve := func(options ...string) (Array, error) { return Array{Options: options, Logf: t.Logf}.resolve() }

	a, err := resolve("--wait", "--wait-all-nodes=1", "--cluster=b,c", "--cluster-constraint=x", "--job=mine", "--qos=long")
	if err != nil || a.Running != 3 || !slices.Equal(a.clusters, []string{"b", "c"}) ||
		!slices.Equal(a.Options, []string{"--wait-all-nodes=1", "--cluster-constraint=x", "--qos=long"}) {
		t.Errorf("got %+v, %v", a, err)
	}
	for option, cure := range map[string]string{"--clusters=all": "name them", "--arr=0-9%x": "--max-running", "--test-only": "leave it out"} {
		_, err := resolve(option)
		wantError(t, err, cure)
	}
}
