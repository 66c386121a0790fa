// Package localkafka runs one Apache Kafka broker on loopback, from a folder of jars.
package localkafka

import (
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
	// Properties are further lines of server.properties.
	Properties []string
	// FormatArgs go to the tool that prepares a new data folder.
	FormatArgs []string
	// JavaArgs go to the Java machine.
	JavaArgs []string

	controllerPort int
	process        *os.Process
	exited         chan struct{}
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

// Kill ends the broker at once.
func (b *Broker) Kill() {
	_ = b.process.Kill()
	<-b.exited
}

func (b *Broker) prepare(ctx context.Context) (err error) {
	if b.controllerPort == 0 {
		if b.controllerPort, err = FreePort(); err != nil {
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
	return strings.Join(append([]string{
		"process.roles=broker,controller",
		"node.id=1",
		fmt.Sprintf("controller.quorum.voters=1@127.0.0.1:%d", b.controllerPort),
		fmt.Sprintf("listeners=%s,CONTROLLER://127.0.0.1:%d", listeners, b.controllerPort),
		"advertised.listeners=" + listeners,
		"controller.listener.names=CONTROLLER",
		"listener.security.protocol.map=" + strings.Join(protocols, ","),
		"log.dirs=" + filepath.ToSlash(filepath.Join(b.Dir, "data")),
		"auto.create.topics.enable=false",
		"group.initial.rebalance.delay.ms=0",
		"offsets.topic.replication.factor=1",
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
