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
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"
)

const slurmConf = `ClusterName={cluster}
SlurmctldHost={host}(127.0.0.1)
SlurmctldPort={port0}
SlurmUser={user}
SlurmdUser={user}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthType=auth/munge
AuthInfo=socket={dir}/munge.socket
AccountingStorageType=accounting_storage/slurmdbd
AccountingStorageHost=127.0.0.1
AccountingStoragePort={accounting}
AccountingStoragePass={dir}/munge.socket
AccountingStorageEnforce=limits
StateSaveLocation={dir}/{cluster}-state
SlurmdSpoolDir={dir}/{cluster}-spool-%n
SlurmctldPidFile={dir}/{cluster}.pid
SlurmdPidFile={dir}/{cluster}-%n.pid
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
PartitionName=brief Nodes=one,two State=UP MaxTime=1
PartitionName=down Nodes=one,two State=DOWN
`

const accountingConf = `DbdHost=localhost
DbdAddr=127.0.0.1
DbdPort={accounting}
CommunicationParameters=NoInAddrAny
SlurmUser={user}
AuthType=auth/munge
AuthInfo=socket={dir}/munge.socket
PidFile={dir}/slurmdbd.pid
StorageType=accounting_storage/mysql
StorageHost=127.0.0.1
StoragePort={database}
StorageUser={user}
`

// startClusters runs two Slurm clusters, "near" and "far", on loopback until the
// test ends, and points Slurm's commands at the first. Each has two nodes, and
// arrays of at most four tasks. They share the accounts "physics" and "capped",
// which may queue two jobs of up to ten minutes.
func startClusters(t *testing.T) {
	t.Helper()
	for _, program := range []string{"munged", "mariadbd", "slurmdbd", "slurmctld", "slurmd", "sbatch", "ss"} {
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

	ports := freePorts(t, 8)
	private := func(name, text string, more ...string) string {
		path := filepath.Join(dir, name)
		fill := strings.NewReplacer(append(more, "{host}", host, "{user}", me.Username, "{dir}", dir, "{database}", ports[6], "{accounting}", ports[7])...)
		if err := os.WriteFile(path, []byte(fill.Replace(text)), 0o600); err != nil {
			t.Fatal(err)
		}
		return path
	}
	near := private("slurm.conf", slurmConf, "{cluster}", "near", "{port0}", ports[0], "{port1}", ports[1], "{port2}", ports[2])
	far := private("far.conf", slurmConf, "{cluster}", "far", "{port0}", ports[3], "{port1}", ports[4], "{port2}", ports[5])
	private("slurmdbd.conf", accountingConf) // It is looked for beside slurm.conf.
	t.Setenv("SLURM_CONF", near)

	// --force lets munged keep its socket in a private folder.
	socket := filepath.Join(dir, "munge.socket")
	startDaemon(t, "munged", "--foreground", "--force", "--key-file="+private("munge.key", rand.Text()+rand.Text()), "--socket="+socket,
		"--pid-file="+dir+"/munge.pid", "--seed-file="+dir+"/munge.seed")
	eventually(t, "munged listens", func() bool { _, err := os.Stat(socket); return err == nil })
	database := []string{"--no-defaults", "--user=" + me.Username, "--datadir=" + dir + "/database", "--innodb-log-file-size=8M", "--innodb-flush-log-at-trx-commit=0"}
	ask(t, "mariadb-install-db", append(database, "--skip-test-db", "--skip-name-resolve")...)
	startDaemon(t, "mariadbd", append(database, "--socket="+dir+"/database.socket", "--bind-address=127.0.0.1", "--port="+ports[6], "--skip-grant-tables")...)
	awaitPort(t, ports[6])
	startDaemon(t, "slurmdbd", "-D")
	awaitPort(t, ports[7])
	for _, addition := range []string{
		"cluster near", "cluster far", "account physics,capped",
		"user " + me.Username + " Account=physics", "user " + me.Username + " Account=capped MaxSubmitJobs=2 MaxWall=10",
	} {
		ask(t, "sacctmgr", strings.Fields("--immediate add "+addition)...)
	}

	for _, conf := range []string{near, far} {
		startDaemon(t, "slurmctld", "-D", "-f", conf)
		startDaemon(t, "slurmd", "-D", "-f", conf, "-N", "one")
		startDaemon(t, "slurmd", "-D", "-f", conf, "-N", "two")
	}
	for _, cluster := range []string{"--clusters=near", "--clusters=far"} {
		eventually(t, "both nodes are idle", func() bool {
			out, _ := exec.Command("sinfo", cluster, "--noheader", "--partition=usual", "--format=%D %t").Output()
			return strings.Contains(string(out), "2 idle")
		})
		t.Cleanup(func() {
			ask(t, "scancel", cluster, "--user="+me.Username)
			awaitEmptyQueue(t, cluster)
		})
	}
	if listening := ask(t, "ss", "--listening", "--tcp", "--numeric", "--no-header"); slices.ContainsFunc(ports, func(port string) bool {
		return !strings.Contains(listening, "127.0.0.1:"+port+" ")
	}) {
		t.Fatalf("of the ports %v, not all are on loopback:\n%s", ports, listening)
	}
}

func awaitPort(t *testing.T, port string) {
	t.Helper()
	eventually(t, "port "+port+" is open", func() bool {
		conn, err := net.Dial("tcp", "127.0.0.1:"+port)
		return err == nil && conn.Close() == nil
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

func awaitEmptyQueue(t *testing.T, options ...string) {
	t.Helper()
	eventually(t, "the queue is empty", func() bool { return ask(t, "squeue", append(options, "--noheader")...) == "" })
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
