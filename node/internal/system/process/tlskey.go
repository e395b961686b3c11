package process

import (
	"crypto/x509"
	"encoding/pem"
	"errors"
	"fmt"
	"strings"

	"github.com/youmark/pkcs8"
)

// unlockKey returns a PEM file's private key in the clear. A file whose key is
// not encrypted comes back as it is, whatever the passphrase.
func unlockKey(file []byte, passphrase string) ([]byte, error) {
	block, rest := pem.Decode(file)
	for block != nil && !strings.HasSuffix(block.Type, "PRIVATE KEY") {
		block, rest = pem.Decode(rest)
	}
	switch {
	case block == nil || block.Type != encryptedPKCS8 && block.Headers["DEK-Info"] == "":
		return file, nil
	case passphrase == "":
		return nil, errors.New("the key is encrypted: give its passphrase as tls-key-file-pass or tls-client-key-file-pass")
	}
	plain, err := decryptKey(block, []byte(passphrase))
	if err != nil {
		return nil, fmt.Errorf("its passphrase does not open the key: %w", err)
	}
	return pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: plain}), nil
}

const encryptedPKCS8 = "ENCRYPTED PRIVATE KEY"

func decryptKey(block *pem.Block, passphrase []byte) (der []byte, err error) {
	if block.Type != encryptedPKCS8 {
		return x509.DecryptPEMBlock(block, passphrase) //nolint:staticcheck // The form is weak, but OpenSSL reads it and people have it.
	}
	defer func() {
		if cause := recover(); cause != nil { // pkcs8 trusts the lengths in the file
			err = fmt.Errorf("the key is damaged: %v", cause)
		}
	}()
	key, err := pkcs8.ParsePKCS8PrivateKey(block.Bytes, passphrase)
	if err != nil {
		return nil, err
	}
	return x509.MarshalPKCS8PrivateKey(key)
}
