package process

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509"
	"encoding/pem"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/youmark/pkcs8"

	"github.com/shardlab/shardlab/node/host"
	"github.com/shardlab/shardlab/node/internal/system/config"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func TestAnEncryptedKeyOpensWithItsPassphraseAlone(t *testing.T) {
	key, template := must(ecdsa.GenerateKey(elliptic.P256(), rand.Reader)), &x509.Certificate{}
	cert := &pem.Block{Type: "CERTIFICATE", Bytes: must(x509.CreateCertificate(rand.Reader, template, template, key.Public(), key))}
	for form, locked := range map[string]*pem.Block{
		"PKCS #8": {Type: encryptedPKCS8, Bytes: must(pkcs8.MarshalPrivateKey(key, []byte("sesame"), nil))},
		//nolint:staticcheck // It is the form under test.
		"traditional": must(x509.EncryptPEMBlock(rand.Reader, "EC PRIVATE KEY", must(x509.MarshalECPrivateKey(key)), []byte("sesame"), x509.PEMCipherAES256)),
	} {
		file := filepath.Join(t.TempDir(), "both.pem")
		if err := os.WriteFile(file, append(pem.EncodeToMemory(cert), pem.EncodeToMemory(locked)...), 0o600); err != nil {
			t.Fatal(err)
		}
		for _, c := range []struct{ pass, clientKey, clientPass, want string }{
			{"sesame", "", "", ""},
			{"sesame", file, "sesame", ""},
			{"sesame", file, "", "tls-client-key-file-pass"},
			{"", "", "", "tls-key-file-pass"},
			{"barley", "", "", "both.pem"},
		} {
			p := New(World{Disk: host.Memory(), Config: &config.Config{
				TLSPort: 1, TLSCertFile: file, TLSCACertFile: file, TLSKeyFile: file, TLSKeyPass: c.pass,
				TLSClientKeyFile: c.clientKey, TLSClientKeyPass: c.clientPass,
			}})
			if err := p.ConfigureTLS(); (err == nil) != (c.want == "") || err != nil && !strings.Contains(err.Error(), c.want) {
				t.Errorf("%s, %+v: %v", form, c, err)
			}
		}
	}
}
