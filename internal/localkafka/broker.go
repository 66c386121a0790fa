// Package localkafka runs Apache Kafka brokers on loopback, from a folder of jars.
package localkafka

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"time"
)

const startLimit = 3 * time.Minute

// Broker is a broker and its controller in one process. It can be started again after Kill.
type Broker struct {
	Jars, Dir string
	Port      int
	// Listeners are further ones, as NAME://host:port, and Protocols their NAME:PROTOCOL pairs.
	Listeners, Protocols []string
	// Advertised gives the address that clients are told for a listener, by name, if it is another one.
	Advertised map[string]string
	// Properties are further lines of server.properties.
	Properties []string
	// FormatArgs go to the tool that prepares a new data folder.
	FormatArgs []string
	// JavaArgs go to the Java machine.
	JavaArgs []string

	id, controllerPort int
	// voters are all brokers of the cluster.
	voters  []*Broker
	process *os.Process
	exited  chan struct{}
}

// Join makes brokers one cluster, in which every topic is on all of them and a write needs most of them.
// They must then be started at the same time, since each waits for a majority.
func Join(brokers ...*Broker) (err error) {
	for i, b := range brokers {
		b.id, b.voters = i+1, brokers
		if b.controllerPort, err = FreePort(); err != nil {
			return err
		}
	}
	return nil
}

// Address is where plain-text clients connect.
func (b *Broker) Address() string { return fmt.Sprintf("127.0.0.1:%d", b.Port) }

// Start returns once the broker serves clients.
func (b *Broker) Start(ctx context.Context) error {
	if err := b.prepare(ctx); err != nil {
		return err
	}
	log, err := os.Create(b.logPath())
	if err != nil {
		return err
	}
	defer func() { _ = log.Close() }()
	server := b.java(context.WithoutCancel(ctx), "kafka.Kafka", b.propertiesPath())
	server.Stdout, server.Stderr = log, log
	if err := server.Start(); err != nil {
		return err
	}
	exited := make(chan struct{})
	b.process, b.exited = server.Process, exited
	go func() {
		_ = server.Wait() // The log says why.
		close(exited)
	}()
	if err := b.awaitReady(ctx); err != nil {
		b.Kill()
		return err
	}
	return nil
}

// Wait shuts the broker down cleanly when ctx ends, or reports that it died.
func (b *Broker) Wait(ctx context.Context) error {
	select {
	case <-b.exited:
		if ctx.Err() != nil {
			return nil
		}
		return b.failure("stopped")
	case <-ctx.Done():
		_ = b.process.Signal(syscall.SIGTERM) // Ctrl-C may have ended it already.
		<-b.exited
		return nil
	}
}

// Signal sends a signal to the running broker.
func (b *Broker) Signal(signal os.Signal) error { return b.process.Signal(signal) }

// Kill ends the broker at once.
func (b *Broker) Kill() {
	if b.process != nil {
		_ = b.process.Kill()
		<-b.exited
	}
}

func (b *Broker) prepare(ctx context.Context) (err error) {
	if b.voters == nil {
		if err := Join(b); err != nil {
			return err
		}
	}
	if b.Dir, err = filepath.Abs(b.Dir); err != nil {
		return err
	}
	if err := os.MkdirAll(b.Dir, 0o750); err != nil {
		return err
	}
	if err := os.WriteFile(b.propertiesPath(), []byte(b.properties()), 0o600); err != nil {
		return err
	}
	if _, err := os.Stat(filepath.Join(b.Dir, "data", "meta.properties")); err == nil {
		return nil
	}
	args := []string{"kafka.tools.StorageTool", "format", "-t", "YmFja2hhdWwtbG9jYWwtMQ", "-c", b.propertiesPath()}
	if output, err := b.java(ctx, append(args, b.FormatArgs...)...).CombinedOutput(); err != nil {
		return fmt.Errorf("prepare Kafka's data folder (Kafka needs Java 17 or later): %w\n%s", err, output)
	}
	return nil
}

func (b *Broker) properties() string {
	listeners := strings.Join(append([]string{"PLAINTEXT://" + b.Address()}, b.Listeners...), ",")
	protocols := append([]string{"PLAINTEXT:PLAINTEXT", "CONTROLLER:PLAINTEXT"}, b.Protocols...)
	var voters, advertised []string
	for _, voter := range b.voters {
		voters = append(voters, fmt.Sprintf("%d@127.0.0.1:%d", voter.id, voter.controllerPort))
	}
	for listener := range strings.SplitSeq(listeners, ",") {
		name, address, _ := strings.Cut(listener, "://")
		advertised = append(advertised, name+"://"+cmp.Or(b.Advertised[name], address))
	}
	return strings.Join(append([]string{
		"process.roles=broker,controller",
		fmt.Sprint("node.id=", b.id),
		"controller.quorum.voters=" + strings.Join(voters, ","),
		fmt.Sprintf("listeners=%s,CONTROLLER://127.0.0.1:%d", listeners, b.controllerPort),
		"advertised.listeners=" + strings.Join(advertised, ","),
		"controller.listener.names=CONTROLLER",
		"listener.security.protocol.map=" + strings.Join(protocols, ","),
		"log.dirs=" + filepath.ToSlash(filepath.Join(b.Dir, "data")),
		"auto.create.topics.enable=false",
		"group.initial.rebalance.delay.ms=0",
		fmt.Sprint("default.replication.factor=", len(voters)),
		fmt.Sprint("min.insync.replicas=", len(voters)/2+1),
		fmt.Sprint("offsets.topic.replication.factor=", len(voters)),
		"offsets.topic.num.partitions=1",
		"transaction.state.log.replication.factor=1",
		"transaction.state.log.min.isr=1",
		"transaction.state.log.num.partitions=1",
		"log.cleaner.dedupe.buffer.size=4194304",
		"log.index.size.max.bytes=1048576",
		"num.network.threads=2",
		"num.io.threads=2",
	}, b.Properties...), "\n") + "\n"
}

func (b *Broker) java(ctx context.Context, args ...string) *exec.Cmd {
	command := exec.CommandContext(ctx, "java", slices.Concat([]string{
		"-Xmx384m", "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1", "-Djava.net.preferIPv4Stack=true",
		"-Dorg.slf4j.simpleLogger.defaultLogLevel=warn",
		"-Dorg.slf4j.simpleLogger.log.kafka.server.KafkaRaftServer=info",
		"-cp", filepath.Join(b.Jars, "*"),
	}, b.JavaArgs, args)...)
	EndWithParent(command)
	return command
}

func (b *Broker) awaitReady(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, startLimit)
	defer cancel()
	for {
		select {
		case <-b.exited:
			return b.failure("did not start")
		case <-ctx.Done():
			return errors.Join(ctx.Err(), b.failure("is not ready"))
		case <-time.After(100 * time.Millisecond):
		}
		if log, _ := os.ReadFile(b.logPath()); strings.Contains(string(log), "Kafka Server started") {
			return nil
		}
	}
}

func (b *Broker) failure(what string) error {
	log, _ := os.ReadFile(b.logPath())
	return fmt.Errorf("the broker %s; %s ends:\n%s", what, b.logPath(), log[max(0, len(log)-3000):])
}

func (b *Broker) propertiesPath() string { return filepath.Join(b.Dir, "server.properties") }
func (b *Broker) logPath() string        { return filepath.Join(b.Dir, "broker.log") }

// FreePort finds a loopback port that nothing listens on.
func FreePort() (int, error) {
	listener, err := net.ListenTCP("tcp", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1)})
	if err != nil {
		return 0, err
	}
	return listener.Addr().(*net.TCPAddr).Port, listener.Close()
}
