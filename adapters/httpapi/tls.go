package httpapi

import (
	"crypto/tls"
	"os"
	"sync"
	"time"
)

// renewingTLS reads the certificate again when its file changes, so that renewal needs no restart.
// While the new files do not make a pair, the old certificate stays.
func renewingTLS(certFile, keyFile string) (*tls.Config, error) {
	first, err := tls.LoadX509KeyPair(certFile, keyFile)
	if err != nil {
		return nil, err
	}
	var mu sync.Mutex
	var written time.Time
	current := &first
	return &tls.Config{
		MinVersion: tls.VersionTLS12,
		GetCertificate: func(*tls.ClientHelloInfo) (*tls.Certificate, error) {
			mu.Lock()
			defer mu.Unlock()
			if info, err := os.Stat(certFile); err == nil && !info.ModTime().Equal(written) {
				if renewed, err := tls.LoadX509KeyPair(certFile, keyFile); err == nil {
					current, written = &renewed, info.ModTime()
				}
			}
			return current, nil
		},
	}, nil
}
