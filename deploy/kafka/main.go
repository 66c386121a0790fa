// Command kafka runs a single Apache Kafka broker on loopback until it is interrupted.
package main

import (
	"context"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/backhaul/backhaul/internal/localkafka"
)

func main() {
	var broker localkafka.Broker
	flag.StringVar(&broker.Jars, "jars", ".cache/kafka", "folder of Kafka's jars")
	flag.StringVar(&broker.Dir, "data", ".cache/kafka-data", "folder for the broker's data and log")
	flag.IntVar(&broker.Port, "port", 9092, "port on 127.0.0.1")
	flag.Parse()
	if err := run(&broker); err != nil {
		fmt.Fprintln(os.Stderr, "kafka:", err)
		os.Exit(1)
	}
}

func run(broker *localkafka.Broker) error {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	if err := broker.Start(ctx); err != nil {
		return err
	}
	fmt.Printf("Kafka is ready. In another terminal:\n\n    BACKHAUL_KAFKA_BROKERS=%s bin/backhaul serve\n\n", broker.Address())
	return broker.Wait(ctx)
}
