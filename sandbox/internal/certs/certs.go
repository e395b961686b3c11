// Package certs makes the certificates of a sandbox that speaks TLS.
package certs

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"errors"
	"net"
	"time"
)

// The names of a Bundle's files.
const (
	CAFile   = "sandbox-ca.crt"
	CertFile = "sandbox-tls.crt"
	KeyFile  = "sandbox-tls.key"
)

// lifetime is within the 825 days that Apple's systems accept.
const lifetime = 800 * 24 * time.Hour

// Bundle is PEM text by file name: a CA, and one certificate with its key that
// serves every node, as server and as client. The CA's own key is not kept, so
// trusting the CA is trusting that one certificate.
type Bundle map[string][]byte

// Files returns the names of a Bundle's files.
func Files() []string { return []string{CAFile, CertFile, KeyFile} }

// New returns a bundle that is valid for hosts, which are names or IP addresses.
func New(hosts []string) (Bundle, error) {
	ca := template("shardlab sandbox CA")
	ca.IsCA, ca.MaxPathLenZero, ca.KeyUsage = true, true, x509.KeyUsageCertSign
	leaf := template("shardlab sandbox node")
	leaf.KeyUsage = x509.KeyUsageDigitalSignature
	leaf.ExtKeyUsage = []x509.ExtKeyUsage{x509.ExtKeyUsageServerAuth, x509.ExtKeyUsageClientAuth}
	for _, host := range hosts {
		if ip := net.ParseIP(host); ip != nil {
			leaf.IPAddresses = append(leaf.IPAddresses, ip)
		} else {
			leaf.DNSNames = append(leaf.DNSNames, host)
		}
	}

	caKey, caErr := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	if err := errors.Join(caErr, err); err != nil {
		return nil, err
	}
	caDER, err := x509.CreateCertificate(rand.Reader, ca, ca, caKey.Public(), caKey)
	if err != nil {
		return nil, err
	}
	// The parsed one has the key ID, by which strict verifiers want the leaf to name its issuer.
	if ca, err = x509.ParseCertificate(caDER); err != nil {
		return nil, err
	}
	leafDER, leafErr := x509.CreateCertificate(rand.Reader, leaf, ca, key.Public(), caKey)
	keyDER, err := x509.MarshalPKCS8PrivateKey(key)
	return Bundle{
		CAFile:   pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: caDER}),
		CertFile: pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: leafDER}),
		KeyFile:  pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: keyDER}),
	}, errors.Join(leafErr, err)
}

func template(name string) *x509.Certificate {
	now := time.Now()
	return &x509.Certificate{
		Subject:               pkix.Name{CommonName: name},
		NotBefore:             now.Add(-time.Hour),
		NotAfter:              now.Add(lifetime),
		BasicConstraintsValid: true,
	}
}

// ClientConfig returns a configuration that trusts the CA and offers the
// certificate. It fails unless the bundle is whole, and valid now for hosts.
func (b Bundle) ClientConfig(hosts []string) (*tls.Config, error) {
	pair, err := tls.X509KeyPair(b[CertFile], b[KeyFile])
	if err != nil {
		return nil, err
	}
	roots := x509.NewCertPool()
	roots.AppendCertsFromPEM(b[CAFile])
	if _, err := pair.Leaf.Verify(x509.VerifyOptions{Roots: roots}); err != nil {
		return nil, err
	}
	for _, host := range hosts {
		if err := pair.Leaf.VerifyHostname(host); err != nil {
			return nil, err
		}
	}
	return &tls.Config{RootCAs: roots, Certificates: []tls.Certificate{pair}}, nil
}
