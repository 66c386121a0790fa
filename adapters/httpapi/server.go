// Package httpapi serves a daemon's HTTP API, metrics and console, and is a client of that API.
package httpapi

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"time"

	"github.com/backhaul/backhaul/adapters/httpapi/internal/guard"
	"github.com/backhaul/backhaul/adapters/httpapi/internal/metrics"
	"github.com/backhaul/backhaul/daemon"
	"github.com/backhaul/backhaul/store"
)

const (
	headerTimeout  = 10 * time.Second
	bodyTimeout    = 5 * time.Minute
	writeTimeout   = 2 * time.Minute
	idleTimeout    = 2 * time.Minute
	shutdownGrace  = 5 * time.Second
	maxHeaderBytes = 64 << 10
)

// Settings say where to listen and whom to admit.
type Settings struct {
	Listen                  string
	ReadTokens, WriteTokens []string
	TLSCert, TLSKey         string
	// AllowedHosts are the names, besides localhost, under which the server may be called.
	AllowedHosts []string
	// MaxBody is the largest request in bytes.
	MaxBody int64
	// Rate is how many requests a second one address may make. Zero means no limit.
	Rate int
	// NamedTokens are write tokens, each with the name under which its edits, approvals and retractions are recorded.
	NamedTokens map[string]string
}

// Backend is what a server exposes.
type Backend struct {
	Daemon *daemon.Daemon
	Store  *store.Store
	Logger *slog.Logger
	// Replica is nil for a daemon that can have no standby.
	Replica Replica
	// The Kafka functions feed the metrics. They are nil without a broker.
	KafkaLag, KafkaHeldBack         func() int64
	KafkaUp                         func() bool
	KafkaRefused, KafkaForeignPlans func() uint64
}

// Server holds an address. Connections wait until Serve is called.
type Server struct {
	listener net.Listener
	guard    *guard.Guard
	tls      *tls.Config
}

// Listen takes the address. It refuses to go beyond loopback without tokens.
func Listen(ctx context.Context, settings Settings) (*Server, error) {
	s := &Server{guard: guard.New(guard.Rules{
		ReadTokens: settings.ReadTokens, WriteTokens: settings.WriteTokens, Hosts: settings.AllowedHosts,
		MaxBody: settings.MaxBody, Rate: settings.Rate, NamedTokens: settings.NamedTokens,
	})}
	address, err := net.ResolveTCPAddr("tcp", settings.Listen)
	if err != nil {
		return nil, fmt.Errorf("http.listen: %w", err)
	}
	if !address.IP.IsLoopback() && !s.guard.HasTokens() {
		return nil, fmt.Errorf("%s can be reached from other machines, so it needs tokens: set http.write_tokens or http.read_tokens", settings.Listen)
	}
	if settings.TLSCert != "" || settings.TLSKey != "" {
		if s.tls, err = renewingTLS(settings.TLSCert, settings.TLSKey); err != nil {
			return nil, fmt.Errorf("http.tls_cert and http.tls_key: %w", err)
		}
	}
	if s.listener, err = new(net.ListenConfig).Listen(ctx, "tcp", address.String()); err != nil {
		return nil, fmt.Errorf("%w; choose another address with --listen", err)
	}
	return s, nil
}

// URL is the address of the console and the API.
func (s *Server) URL() string {
	if s.tls != nil {
		return "https://" + s.listener.Addr().String()
	}
	return "http://" + s.listener.Addr().String()
}

// Close gives the address up. Serve does so itself.
func (s *Server) Close() error { return s.listener.Close() }

// Serve answers requests until ctx ends, then gives those under way a few seconds to finish.
func (s *Server) Serve(ctx context.Context, backend Backend) error {
	if address, ok := s.listener.Addr().(*net.TCPAddr); ok && !address.IP.IsLoopback() && s.tls == nil {
		backend.Logger.Warn("tokens travel in clear text; set http.tls_cert and http.tls_key unless a proxy adds TLS")
	}
	handlers := &api{Backend: backend, guard: s.guard}
	handlers.metrics = metrics.New(metrics.Sources{
		Role: handlers.role, Status: backend.Daemon.Status, StoreBytes: backend.Store.Size, StoreFull: backend.Store.TimesFull,
		KafkaLag: backend.KafkaLag, KafkaHeldBack: backend.KafkaHeldBack,
		KafkaUp: backend.KafkaUp, KafkaRefused: backend.KafkaRefused, KafkaForeignPlans: backend.KafkaForeignPlans,
	})
	server := &http.Server{
		Handler: handlers.mux(), TLSConfig: s.tls, ErrorLog: slog.NewLogLogger(backend.Logger.Handler(), slog.LevelWarn),
		ReadHeaderTimeout: headerTimeout, ReadTimeout: bodyTimeout, IdleTimeout: idleTimeout, MaxHeaderBytes: maxHeaderBytes,
	}
	ended := make(chan error, 1)
	go func() {
		if s.tls != nil {
			ended <- server.ServeTLS(s.listener, "", "")
		} else {
			ended <- server.Serve(s.listener)
		}
	}()
	select {
	case err := <-ended:
		return errors.Join(err, server.Close())
	case <-ctx.Done():
	}
	grace, cancel := context.WithTimeout(context.WithoutCancel(ctx), shutdownGrace)
	defer cancel()
	if server.Shutdown(grace) != nil {
		backend.Logger.Warn("requests still under way were cut off")
	}
	return server.Close()
}
