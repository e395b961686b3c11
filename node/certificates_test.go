package node_test

import (
	"crypto/ed25519"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"fmt"
	"math/big"
	"net/url"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/internal/testbed/nodetest"
)

// certify writes a file that holds a key and a certificate, which is its own authority.
func certify(t *testing.T, path string, serial int64) {
	public, private, _ := ed25519.GenerateKey(nil)
	template := &x509.Certificate{
		SerialNumber: big.NewInt(serial), Subject: pkix.Name{CommonName: "ann"}, NotAfter: time.Now().Add(time.Hour),
		URIs: []*url.URL{{Scheme: "spiffe", Host: "nobody"}, {Scheme: "spiffe", Host: "bob"}},
	}
	cert, err := x509.CreateCertificate(nil, template, template, public, private)
	if err != nil {
		t.Fatal(err)
	}
	key, _ := x509.MarshalPKCS8PrivateKey(private)
	text := append(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: cert}), pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: key})...)
	if err := os.WriteFile(path, text, 0o600); err != nil {
		t.Fatal(err)
	}
}

const securePort = 6380

func startSecured(t *testing.T) (n *nodetest.Node, certificate string) {
	path := filepath.Join(t.TempDir(), "all.pem")
	certify(t, path, 0x0a01)
	return nodetest.Start(t, "as valkey-9.1", fmt.Sprint("tls-port ", securePort),
		fmt.Sprintf("tls-cert-file %q\ntls-key-file %[1]q\ntls-ca-cert-file %[1]q", path)), path
}

func TestACertificateNamesItsUser(t *testing.T) {
	t.Parallel()
	n, path := startSecured(t)
	pair, err := tls.LoadX509KeyPair(path, path)
	if err != nil {
		t.Fatal(err)
	}
	n.Run("acl setuser ann on +@all => OK \n acl setuser spiffe://bob on +@all => OK")
	for _, step := range [][2]string{
		{"config set tls-auth-clients-user off", "default"},
		{"config set tls-auth-clients-user uri", "spiffe://bob"},
		{"config set tls-auth-clients-user CN", "ann"},
		{"acl setuser ann off", "default"},
	} {
		n.Run(step[0] + " => OK")
		client := node.NewClient(tls.Client(n.DialPort(securePort), &tls.Config{Certificates: []tls.Certificate{pair}, InsecureSkipVerify: true}))
		if reply, err := client.Do(t.Context(), "ACL", "WHOAMI"); err != nil || reply.Text != step[1] {
			t.Errorf("after %s the user is %v, %v", step[0], reply, err)
		}
		_ = client.Close()
	}
	n.WantInfo("acl_access_denied_tls_cert:1")
}

func TestCertificatesAreReloadedOnATimer(t *testing.T) {
	t.Parallel()
	n, path := startSecured(t)
	n.Run("config set tls-auto-reload-interval 10 => OK")
	certify(t, path, 0x0b02)
	n.WantInfo("tls_server_cert_serial:0A01", "tls_client_cert_serial:none", "tls_ca_cert_serial:0A01")
	n.Clock.Advance(10 * time.Second)
	n.AwaitInfo("tls_server_cert_serial:0B02")
}
