package process

import (
	"cmp"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/shardlab/shardlab/node/host"
	"github.com/shardlab/shardlab/node/internal/system/config"
)

// security is what the tls- directives amount to. It is replaced whole, because
// sockets are opened outside turns.
type security struct {
	forClients, forBus, forDialling *tls.Config
	cluster, replication            bool
	certificates                    Certificates
}

// Certificates are those in use. Each is nil if there is none.
type Certificates struct {
	Server, Client *x509.Certificate
	// Authority is the trusted one that expires first.
	Authority *x509.Certificate
}

// Certificates returns those that new connections use.
func (p *Process) Certificates() Certificates {
	if s := p.security.Load(); s != nil {
		return s.certificates
	}
	return Certificates{}
}

// ConfigureTLS reads the certificates. New connections use them.
func (p *Process) ConfigureTLS() error {
	cfg := p.Config
	if cfg.TLSPort == 0 && !cfg.TLSCluster && !cfg.TLSReplication {
		p.security.Store(nil)
		return nil
	}
	own, err := p.keyPair(cfg.TLSCertFile, cfg.TLSKeyFile, cfg.TLSKeyPass)
	if err != nil {
		return err
	}
	clientKey, clientPass := cfg.TLSClientKeyFile, cfg.TLSClientKeyPass
	if clientKey == "" {
		clientKey, clientPass = cfg.TLSKeyFile, cfg.TLSKeyPass
	}
	asClient, err := p.keyPair(cmp.Or(cfg.TLSClientCertFile, cfg.TLSCertFile), clientKey, clientPass)
	if err != nil {
		return err
	}
	authorities, err := p.authorities()
	if err != nil {
		return err
	}
	trusted, inUse := x509.NewCertPool(), Certificates{Server: own[0].Leaf}
	if cfg.TLSClientCertFile != "" {
		inUse.Client = asClient[0].Leaf
	}
	for _, cert := range authorities {
		if trusted.AddCert(cert); inUse.Authority == nil || cert.NotAfter.Before(inUse.Authority.NotAfter) {
			inUse.Authority = cert
		}
	}
	forBus := &tls.Config{Certificates: own, ClientCAs: trusted, ClientAuth: tls.RequireAndVerifyClientCert}
	forBus.MinVersion, forBus.MaxVersion = versions(cfg.TLSProtocols)
	forClients := forBus.Clone()
	forClients.ClientAuth = map[config.TLSAuth]tls.ClientAuthType{
		config.TLSAuthNo: tls.NoClientCert, config.TLSAuthOptional: tls.VerifyClientCertIfGiven, config.TLSAuthYes: tls.RequireAndVerifyClientCert,
	}[cfg.TLSAuthClients]
	// Nodes know each other by IP, so as in Valkey the chain is checked and the name is not.
	forDialling := &tls.Config{Certificates: asClient, InsecureSkipVerify: true, VerifyConnection: chainsTo(trusted)}
	forDialling.MinVersion, forDialling.MaxVersion = forBus.MinVersion, forBus.MaxVersion
	p.security.Store(&security{forClients, forBus, forDialling, cfg.TLSCluster, cfg.TLSReplication, inUse})
	return nil
}

// dialling returns the settings for dialling another node, or nil for plain TCP.
func (s *security) dialling(traffic host.Traffic) *tls.Config {
	if s != nil && (traffic == host.Replication && s.replication || traffic != host.Replication && s.cluster) {
		return s.forDialling
	}
	return nil
}

// accepting returns the settings for a connection to a TLS port.
func (s *security) accepting(traffic host.Traffic) *tls.Config {
	switch {
	case s == nil:
		return &tls.Config{} // TLS has just been turned off, and the handshake will fail
	case traffic == host.Bus:
		return s.forBus
	}
	return s.forClients
}

func (p *Process) keyPair(certFile, keyFile, passphrase string) ([]tls.Certificate, error) {
	if certFile == "" || keyFile == "" {
		return nil, errors.New("TLS needs both tls-cert-file and tls-key-file")
	}
	cert, certErr := p.ReadFile(certFile)
	key, keyErr := p.ReadFile(keyFile)
	key, passErr := unlockKey(key, passphrase)
	pair, pairErr := tls.X509KeyPair(cert, key)
	if err := cmp.Or(certErr, keyErr, passErr, pairErr); err != nil {
		return nil, fmt.Errorf("cannot load the certificate %s with the key %s: %w", certFile, keyFile, err)
	}
	return []tls.Certificate{pair}, nil
}

func (p *Process) authorities() (certs []*x509.Certificate, err error) {
	cfg := p.Config
	if cfg.TLSCACertFile == "" && cfg.TLSCACertDir == "" && (cfg.TLSCluster || cfg.TLSReplication || cfg.TLSAuthClients != config.TLSAuthNo) {
		return nil, errors.New("checking the other end's certificate needs tls-ca-cert-file or tls-ca-cert-dir")
	}
	if name := cfg.TLSCACertFile; name != "" {
		text, err := p.ReadFile(name)
		if certs = certificatesIn(text); err == nil && certs == nil {
			err = errors.New("it holds no certificate")
		}
		if err != nil {
			return nil, fmt.Errorf("cannot load %s: %w", name, err)
		}
	}
	if dir := cfg.TLSCACertDir; dir != "" {
		disk, local := Locate(p.Disk, dir)
		names, err := disk.List(local)
		if err != nil {
			return nil, fmt.Errorf("cannot read tls-ca-cert-dir: %w", err)
		}
		for _, name := range names {
			text, _ := p.ReadFile(filepath.Join(dir, name)) // such a directory holds other things too
			certs = append(certs, certificatesIn(text)...)
		}
	}
	return certs, nil
}

// certificatesIn passes over whatever else a PEM file holds.
func certificatesIn(text []byte) (certs []*x509.Certificate) {
	for block, rest := pem.Decode(text); block != nil; block, rest = pem.Decode(rest) {
		if cert, err := x509.ParseCertificate(block.Bytes); err == nil && block.Type == "CERTIFICATE" {
			certs = append(certs, cert)
		}
	}
	return certs
}

func chainsTo(trusted *x509.CertPool) func(tls.ConnectionState) error {
	return func(state tls.ConnectionState) error {
		opts := x509.VerifyOptions{Roots: trusted, Intermediates: x509.NewCertPool()}
		for _, cert := range state.PeerCertificates[1:] {
			opts.Intermediates.AddCert(cert)
		}
		_, err := state.PeerCertificates[0].Verify(opts)
		return err
	}
}

// versions reads tls-protocols. Zeros leave Go's defaults, which are Valkey's too.
func versions(protocols string) (lowest, highest uint16) {
	known := map[string]uint16{"tlsv1": tls.VersionTLS10, "tlsv1.1": tls.VersionTLS11, "tlsv1.2": tls.VersionTLS12, "tlsv1.3": tls.VersionTLS13}
	for name := range strings.FieldsSeq(strings.ToLower(protocols)) {
		if version := known[name]; version != 0 {
			lowest, highest = min(cmp.Or(lowest, version), version), max(highest, version)
		}
	}
	return lowest, highest
}
