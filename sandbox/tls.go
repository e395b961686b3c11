package sandbox

import (
	"crypto/tls"
	"os"
	"path/filepath"
	"slices"

	"github.com/shardlab/shardlab/sandbox/internal/certs"
	"github.com/shardlab/shardlab/sandbox/internal/home"
)

// TLSConfig returns what a client needs to reach the nodes of a sandbox that
// was started [WithTLS]. For any other it returns nil.
func (s *Sandbox) TLSConfig() *tls.Config { return s.clientTLS.Clone() }

// tlsDirectives turn TLS on everywhere. Clients need no certificate, unless the user says so.
func tlsDirectives() []directive {
	return append([]directive{
		{"tls-cluster", "yes"},
		{"tls-replication", "yes"},
		{"tls-auth-clients", "no"},
	}, certificateDirectives("")...)
}

func certificateDirectives(dir string) []directive {
	return []directive{
		{"tls-ca-cert-file", filepath.Join(dir, certs.CAFile)},
		{"tls-cert-file", filepath.Join(dir, certs.CertFile)},
		{"tls-key-file", filepath.Join(dir, certs.KeyFile)},
	}
}

// prepareTLS chooses the certificates. It keeps those of an earlier run while
// they will do, because clients have been told to trust them.
func (s *Sandbox) prepareTLS() (err error) {
	if !s.settings.TLS {
		return nil
	}
	hosts := []string{"localhost", "127.0.0.1", "::1", s.settings.clientHost(), s.network.Loopback().String()}
	slices.Sort(hosts)
	hosts = slices.Compact(hosts)
	if s.home != nil {
		// An export has them in each node's folder.
		for _, dir := range []string{s.home.Dir, s.home.Path(s.blueprint.common.files.Dir)} {
			s.certificates, _ = readCertificates(dir) // Missing ones are not valid.
			if s.clientTLS, err = s.certificates.ClientConfig(hosts); err == nil {
				return nil
			}
		}
	}
	if s.certificates, err = certs.New(hosts); err == nil {
		s.clientTLS, err = s.certificates.ClientConfig(hosts)
	}
	return err
}

// saveCertificates puts the certificates, if there are any, in the directory, if there is one.
func saveCertificates(h *home.Home, bundle certs.Bundle) error {
	if h == nil || bundle == nil {
		return nil
	}
	for name, text := range bundle {
		if err := h.WriteFile(name, text); err != nil {
			return err
		}
	}
	return os.Chmod(h.Path(certs.CAFile), 0o644)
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
