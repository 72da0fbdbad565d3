//go:build long && linux

package sweep

import (
	"crypto/rand"
	"fmt"
	"net"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"
)

const slurmConf = `ClusterName=fpcatest
SlurmctldHost={host}(127.0.0.1)
SlurmctldPort={port0}
SlurmUser={user}
SlurmdUser={user}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthType=auth/munge
AuthInfo=socket={dir}/munge.socket
StateSaveLocation={dir}/state
SlurmdSpoolDir={dir}/spool-%n
SlurmctldPidFile={dir}/slurmctld.pid
SlurmdPidFile={dir}/slurmd-%n.pid
MailProg=/bin/true
MpiDefault=none
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
DefMemPerCPU=100
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0,sched_interval=1
ReturnToService=2
MaxArraySize=4
NodeName=one NodeHostname={host} NodeAddr=127.0.0.1 Port={port1} CPUs=1 RealMemory=1000
NodeName=two NodeHostname={host} NodeAddr=127.0.0.1 Port={port2} CPUs=1 RealMemory=1000
PartitionName=usual Nodes=one,two Default=YES State=UP
PartitionName=chosen Nodes=one,two State=UP
`

// startCluster runs a Slurm of two nodes on loopback until the test ends, and
// points Slurm's commands at it. Its arrays hold at most four tasks.
func startCluster(t *testing.T) {
	t.Helper()
	for _, program := range []string{"munged", "slurmctld", "slurmd", "sbatch"} {
		if _, err := exec.LookPath(program); err != nil {
			skip(t, "%s is not installed", program)
		}
	}
	host := loopbackHost(t)
	me, err := user.Current()
	if err != nil {
		t.Fatal(err)
	}
	dir, err := os.MkdirTemp("", "slurm") //nolint:usetesting // Short, as a socket's path must be.
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = os.RemoveAll(dir) })

	ports := freePorts(t, 3)
	conf := filepath.Join(dir, "slurm.conf")
	write(t, conf, strings.NewReplacer("{host}", host, "{user}", me.Username, "{dir}", dir,
		"{port0}", ports[0], "{port1}", ports[1], "{port2}", ports[2]).Replace(slurmConf))
	t.Setenv("SLURM_CONF", conf)

	key, socket := filepath.Join(dir, "munge.key"), filepath.Join(dir, "munge.socket")
	if err := os.WriteFile(key, []byte(rand.Text()+rand.Text()), 0o600); err != nil {
		t.Fatal(err)
	}
	// --force lets munged keep its socket in a private folder.
	startDaemon(t, "munged", "--foreground", "--force", "--key-file="+key, "--socket="+socket,
		"--pid-file="+dir+"/munge.pid", "--seed-file="+dir+"/munge.seed")
	eventually(t, "munged listens", func() bool { _, err := os.Stat(socket); return err == nil })
	startDaemon(t, "slurmctld", "-D")
	startDaemon(t, "slurmd", "-D", "-N", "one")
	startDaemon(t, "slurmd", "-D", "-N", "two")
	eventually(t, "both nodes are idle", func() bool {
		return ask(t, "sinfo", "--noheader", "--partition=usual", "--format=%D %t") == "2 idle"
	})
	t.Cleanup(func() {
		ask(t, "scancel", "--user="+me.Username)
		awaitEmptyQueue(t)
	})
}

// loopbackHost returns the host's name, at whose address Slurm's daemons listen.
func loopbackHost(t *testing.T) string {
	t.Helper()
	host, err := os.Hostname()
	if err != nil {
		t.Fatal(err)
	}
	addr, err := net.ResolveIPAddr("ip4", host)
	if err != nil || !addr.IP.Equal(net.IPv4(127, 0, 0, 1)) {
		skip(t, "its daemons must listen on 127.0.0.1, but the host name %s means %v", host, addr)
	}
	short, _, _ := strings.Cut(host, ".")
	return short
}

func freePorts(t *testing.T, n int) []string {
	t.Helper()
	var ports []string
	for range n {
		l, err := net.ListenTCP("tcp", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1)})
		if err != nil {
			t.Fatal(err)
		}
		defer func() { _ = l.Close() }() // Not yet, or the port could come up twice.
		ports = append(ports, fmt.Sprint(l.Addr().(*net.TCPAddr).Port))
	}
	return ports
}

func startDaemon(t *testing.T, name string, args ...string) {
	t.Helper()
	var log strings.Builder
	cmd := exec.Command(name, args...)
	cmd.Stdout, cmd.Stderr = &log, &log
	cmd.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
	cmd.WaitDelay = time.Second
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		_ = cmd.Process.Kill()
		if _ = cmd.Wait(); t.Failed() {
			t.Logf("%s said:\n%s", name, &log)
		}
	})
}

// ask returns the output of a Slurm command.
func ask(t *testing.T, name string, args ...string) string {
	t.Helper()
	out, err := exec.Command(name, args...).CombinedOutput()
	if err != nil {
		t.Fatalf("%s %q: %v\n%s", name, args, err, out)
	}
	return strings.TrimSpace(string(out))
}

func awaitEmptyQueue(t *testing.T) {
	t.Helper()
	eventually(t, "the queue is empty", func() bool { return ask(t, "squeue", "--noheader") == "" })
}

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(3 * time.Minute); !holds(); time.Sleep(200 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting until %s", what)
		}
	}
}

// skip skips the test, except in CI, which must have all that it needs.
func skip(t *testing.T, format string, args ...any) {
	t.Helper()
	if os.Getenv("CI") != "" {
		t.Fatalf(format, args...)
	}
	t.Skipf("skipped the Slurm test: "+format, args...)
}
