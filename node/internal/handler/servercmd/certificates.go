package servercmd

import (
	"crypto/x509"
	"fmt"

	"github.com/shardlab/shardlab/node/internal/core/engine"
)

func addCertificateInfo(e *engine.Engine) {
	e.AddInfo("tls", func(i *engine.Info) {
		describe := func(role string, cert *x509.Certificate) {
			serial, left := "none", int64(0)
			if cert != nil {
				serial, left = fmt.Sprintf("%X", cert.SerialNumber.Bytes()), max(cert.NotAfter.Unix()-e.Now()/1000, 0)
			}
			i.Text("tls_"+role+"_cert_serial", serial)
			i.Int64("tls_"+role+"_cert_expires_in_seconds", left)
		}
		inUse := e.Process.Certificates()
		describe("server", inUse.Server)
		describe("client", inUse.Client)
		describe("ca", inUse.Authority)
	})
}
