package node

import (
	"crypto/x509"

	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/system/config"
	"github.com/shardlab/shardlab/node/internal/system/process"
)

// serveCertified logs a client in by its certificate, ahead of its first request.
func serveCertified(session *engine.Session, conn *process.Conn, field config.CertificateField) {
	greeted := false
	conn.Receive(func(data []byte) {
		if !greeted {
			greeted = true
			session.Certify(usersIn(conn.PeerCertificate(), field))
		}
		session.Receive(data)
	}, session.Close)
}

func usersIn(cert *x509.Certificate, field config.CertificateField) (names []string) {
	switch {
	case cert == nil:
	case field == config.CommonName && cert.Subject.CommonName != "":
		names = append(names, cert.Subject.CommonName)
	case field == config.SubjectURI:
		for _, uri := range cert.URIs {
			names = append(names, uri.String())
		}
	}
	return names
}

// scheduleReload applies tls-auto-reload-interval. Files that cannot be read leave the old certificates in use.
func (c *clientPorts) scheduleReload() {
	p := c.server.process
	if c.reload.Stop(); p.Config.TLSReloadInterval == 0 {
		return
	}
	c.reload = p.After(p.KeyClock, p.Config.TLSReloadInterval, func() {
		if err := p.ConfigureTLS(); err != nil {
			p.Logf(config.LogWarning, "Cannot reload the certificates: %v", err)
		}
		c.scheduleReload()
	})
}
