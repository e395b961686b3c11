package sandbox

import (
	"crypto/tls"
	"os"
	"path/filepath"
	"slices"

	"github.com/shardlab/shardlab/sandbox/internal/certs"
)

// TLSConfig returns what a client needs to reach the nodes of a sandbox that
// was started [WithTLS]. For any other it returns nil.
func (s *Sandbox) TLSConfig() *tls.Config { return s.clientTLS.Clone() }

// tlsDirectives turn TLS on everywhere. Clients need no certificate, unless the user says so.
func tlsDirectives() []directive {
	return []directive{
		{"tls-cluster", "yes"},
		{"tls-replication", "yes"},
		{"tls-auth-clients", "no"},
		{"tls-ca-cert-file", certs.CAFile},
		{"tls-cert-file", certs.CertFile},
		{"tls-key-file", certs.KeyFile},
	}
}

// prepareTLS puts certificates on the nodes' disks. It keeps those of an
// earlier run while they will do, because clients have been told to trust them.
func (s *Sandbox) prepareTLS() (err error) {
	if !s.settings.TLS {
		return nil
	}
	hosts := []string{"localhost", "127.0.0.1", "::1", s.settings.clientHost(), s.network.Loopback().String()}
	slices.Sort(hosts)
	hosts = slices.Compact(hosts)
	if s.home != nil {
		s.certificates, _ = readCertificates(s.home.Dir) // Missing ones are not valid.
		if s.clientTLS, err = s.certificates.ClientConfig(hosts); err == nil {
			return nil
		}
	}
	if s.certificates, err = certs.New(hosts); err != nil {
		return err
	}
	if s.clientTLS, err = s.certificates.ClientConfig(hosts); err != nil || s.home == nil {
		return err
	}
	for name, text := range s.certificates {
		if err := s.home.WriteFile(name, text); err != nil {
			return err
		}
	}
	return os.Chmod(s.home.Path(certs.CAFile), 0o644)
}

func readCertificates(dir string) (bundle certs.Bundle, err error) {
	bundle = certs.Bundle{}
	for _, name := range certs.Files() {
		if bundle[name], err = os.ReadFile(filepath.Join(dir, name)); err != nil {
			return nil, err
		}
	}
	return bundle, nil
}
