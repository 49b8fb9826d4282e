package folder

import (
	"crypto/ed25519"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"time"
)

const (
	keyName         = "key.pem"
	certificateName = "cert.pem"
)

// authority signs the members' certificates. Its key is never saved, so nobody can add a member.
type authority struct {
	certificate *x509.Certificate
	key         ed25519.PrivateKey
	pem         []byte
}

// template is valid at any time, since it cannot be renewed and no protocol here trusts a clock.
func template(name string) *x509.Certificate {
	return &x509.Certificate{
		Subject:   pkix.Name{CommonName: name},
		NotBefore: time.Unix(0, 0), NotAfter: time.Date(9999, 12, 31, 23, 59, 59, 0, time.UTC),
		KeyUsage: x509.KeyUsageDigitalSignature, BasicConstraintsValid: true,
	}
}

func newAuthority() (*authority, error) {
	public, key, err := ed25519.GenerateKey(nil)
	if err != nil {
		return nil, err
	}
	own := template("regspec cluster")
	own.IsCA, own.MaxPathLenZero, own.KeyUsage = true, true, x509.KeyUsageCertSign
	der, err := x509.CreateCertificate(rand.Reader, own, own, public, key)
	if err != nil {
		return nil, err
	}
	certificate, err := x509.ParseCertificate(der)
	return &authority{certificate, key, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: der})}, err
}

func (a *authority) issue(name, dir string) error {
	public, key, err := ed25519.GenerateKey(nil)
	if err != nil {
		return err
	}
	member := template(name)
	member.DNSNames, member.ExtKeyUsage = []string{name}, []x509.ExtKeyUsage{x509.ExtKeyUsageClientAuth, x509.ExtKeyUsageServerAuth}
	certificate, err := x509.CreateCertificate(rand.Reader, member, a.certificate, public, a.key)
	if err != nil {
		return err
	}
	private, err := x509.MarshalPKCS8PrivateKey(key)
	if err != nil {
		return err
	}
	return errors.Join(
		writePEM(filepath.Join(dir, certificateName), "CERTIFICATE", certificate),
		writePEM(filepath.Join(dir, keyName), "PRIVATE KEY", private))
}

// writePEM makes a file that only its owner could ever read.
func writePEM(path, kind string, der []byte) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if err != nil {
		return err
	}
	return errors.Join(pem.Encode(file, &pem.Block{Type: kind, Bytes: der}), file.Sync(), file.Close())
}

// TLS returns the settings by which a member proves who it is, and trusts only the other members.
func (f *Folder) TLS(name string) (*tls.Config, error) {
	if !f.Has(name) {
		return nil, fmt.Errorf("the part of %s is not on this machine: copy it to %s", name, f.Part(name))
	}
	keyPath := filepath.Join(f.Part(name), keyName)
	if info, err := os.Stat(keyPath); err == nil && info.Mode().Perm()&0o077 != 0 && runtime.GOOS != "windows" {
		return nil, fmt.Errorf("others may read or change the private key %s: run chmod 600 on it", keyPath)
	}
	own, err := tls.LoadX509KeyPair(filepath.Join(f.Part(name), certificateName), keyPath)
	if err != nil {
		return nil, fmt.Errorf("the key and certificate in %s: %w", f.Part(name), err)
	}
	trusted := x509.NewCertPool()
	if !trusted.AppendCertsFromPEM([]byte(f.Authority)) {
		return nil, fmt.Errorf("the authority in %s is no certificate", filepath.Join(f.Dir, configName))
	}
	if _, err := own.Leaf.Verify(x509.VerifyOptions{Roots: trusted, DNSName: name}); err != nil {
		return nil, fmt.Errorf("the certificate in %s belongs to another cluster or member: %w", f.Part(name), err)
	}
	return &tls.Config{
		MinVersion: tls.VersionTLS13, Certificates: []tls.Certificate{own}, RootCAs: trusted,
		ClientAuth: tls.RequireAndVerifyClientCert, ClientCAs: trusted,
		SessionTicketsDisabled: true, DynamicRecordSizingDisabled: true,
	}, nil
}
