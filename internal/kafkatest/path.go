package kafkatest

import (
	"fmt"
	"net"
	"sync"
	"time"

	"github.com/backhaul/backhaul/internal/localkafka"
)

// Path is one client's own way to the brokers, through proxies on loopback that a test can cut.
type Path struct {
	// Brokers are the addresses to give to the client.
	Brokers   []string
	listeners []net.Listener

	mutex            sync.Mutex
	stalled, refused bool
	connections      map[net.Conn]bool
}

func (p *Path) connect(name string, broker *localkafka.Broker) error {
	port, err := localkafka.FreePort()
	if err != nil {
		return err
	}
	listener, err := net.ListenTCP("tcp", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1)})
	if err != nil {
		return err
	}
	target := fmt.Sprintf("127.0.0.1:%d", port)
	p.Brokers, p.listeners = append(p.Brokers, listener.Addr().String()), append(p.listeners, listener)
	broker.Listeners, broker.Protocols = append(broker.Listeners, name+"://"+target), append(broker.Protocols, name+":PLAINTEXT")
	if broker.Advertised == nil {
		broker.Advertised = map[string]string{}
	}
	broker.Advertised[name] = listener.Addr().String()
	go func() {
		for client, err := listener.Accept(); err == nil; client, err = listener.Accept() {
			go p.serve(client, target)
		}
	}()
	return nil
}

func (p *Path) serve(client net.Conn, target string) {
	defer client.Close()
	if !p.admit(client) {
		return
	}
	defer p.change(func() { delete(p.connections, client) })
	broker, err := net.Dial("tcp", target)
	if err != nil {
		return
	}
	defer broker.Close()
	go p.relay(client, broker)
	p.relay(broker, client)
}

func (p *Path) admit(client net.Conn) (admitted bool) {
	p.change(func() {
		if p.connections == nil {
			p.connections = map[net.Conn]bool{}
		}
		p.connections[client], admitted = true, !p.refused
	})
	return admitted
}

func (p *Path) relay(to, from net.Conn) {
	defer to.Close()
	buffer := make([]byte, 64<<10)
	for {
		size, readErr := from.Read(buffer)
		for p.isStalled() {
			time.Sleep(20 * time.Millisecond)
		}
		if _, err := to.Write(buffer[:size]); err != nil || readErr != nil {
			return
		}
	}
}

func (p *Path) isStalled() (stalled bool) {
	p.change(func() { stalled = p.stalled })
	return stalled
}

func (p *Path) change(change func()) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	change()
}

// Stall holds back all bytes. They arrive after Mend, even if their sender has given up by then.
func (p *Path) Stall() { p.change(func() { p.stalled = true }) }

// Cut breaks all connections, and new ones too, as if the brokers were down.
func (p *Path) Cut() {
	p.change(func() {
		p.refused = true
		for connection := range p.connections {
			_ = connection.Close()
		}
	})
}

// Mend undoes Stall and Cut.
func (p *Path) Mend() { p.change(func() { p.stalled, p.refused = false, false }) }

func (p *Path) close() {
	for _, listener := range p.listeners {
		_ = listener.Close()
	}
}
