// Package authority tells a TLS client whom to trust.
package authority

import (
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"os"
)

// Trust returns a client's settings that trust a PEM file, or the system's authorities if none is named.
func Trust(caFile string) (*tls.Config, error) { return trust(x509.NewCertPool(), caFile) }

// TrustAlso is like Trust, but trusts the system's authorities in either case.
func TrustAlso(caFile string) (*tls.Config, error) {
	system, err := x509.SystemCertPool()
	if err != nil {
		return Trust(caFile)
	}
	return trust(system, caFile)
}

func trust(pool *x509.CertPool, caFile string) (*tls.Config, error) {
	config := &tls.Config{MinVersion: tls.VersionTLS12}
	if caFile == "" {
		return config, nil
	}
	certificates, err := os.ReadFile(caFile)
	if err != nil {
		return nil, err
	}
	if !pool.AppendCertsFromPEM(certificates) {
		return nil, fmt.Errorf("%s holds no PEM certificate", caFile)
	}
	config.RootCAs = pool
	return config, nil
}
