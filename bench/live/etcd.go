package main

import (
	"context"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"strings"
	"time"

	clientv3 "go.etcd.io/etcd/client/v3"
	"go.uber.org/zap"
)

// etcd has three members, with their default of an fsync for each commit, and mutual TLS on every connection.
type etcd struct {
	servers servers
	tls     *tls.Config
	leader  string
	clients []*clientv3.Client
}

type etcdClient struct{ client *clientv3.Client }

func (e etcdClient) Put(ctx context.Context, key string, value []byte) error {
	_, err := e.client.Put(ctx, key, string(value))
	return err
}

// Get is linearizable, which is etcd's default.
func (e etcdClient) Get(ctx context.Context, key string) ([]byte, error) {
	response, err := e.client.Get(ctx, key)
	if err != nil || len(response.Kvs) == 0 {
		return nil, err
	}
	return response.Kvs[0].Value, nil
}

func (b *bench) withEtcd(measure func(*etcd) error) (err error) {
	e, dir := &etcd{}, filepath.Join(b.dir, "etcd")
	defer func() {
		e.release()
		e.servers.stop()
		_ = os.RemoveAll(dir)
	}()
	certificate, key := filepath.Join(b.dir, "cert.pem"), filepath.Join(b.dir, "key.pem")
	if e.tls, err = selfSigned(certificate, key); err != nil {
		return err
	}
	urls, err := freeURLs(6)
	if err != nil {
		return err
	}
	public, peers := urls[:3], urls[3:]
	for i := range public {
		err := e.servers.start(b, "etcd", "--name", fmt.Sprint("e", i), "--data-dir", filepath.Join(dir, fmt.Sprint(i)),
			"--listen-client-urls", public[i], "--advertise-client-urls", public[i],
			"--listen-peer-urls", peers[i], "--initial-advertise-peer-urls", peers[i],
			"--initial-cluster", fmt.Sprintf("e0=%s,e1=%s,e2=%s", peers[0], peers[1], peers[2]),
			"--client-cert-auth", "--trusted-ca-file", certificate, "--cert-file", certificate, "--key-file", key,
			"--peer-client-cert-auth", "--peer-trusted-ca-file", certificate, "--peer-cert-file", certificate, "--peer-key-file", key,
			"--logger", "zap", "--log-level", "error")
		if err != nil {
			return fmt.Errorf("%w: install Debian's etcd-server", err)
		}
	}
	if err := e.findLeader(b.ctx, public); err != nil {
		return err
	}
	return measure(e)
}

// findLeader spares etcd's clients the hop through a follower.
func (e *etcd) findLeader(ctx context.Context, urls []string) error {
	ctx, cancel := context.WithTimeout(ctx, time.Minute)
	defer cancel()
	client, err := clientv3.New(clientv3.Config{Endpoints: urls, TLS: e.tls, Logger: zap.NewNop()})
	if err != nil {
		return err
	}
	defer client.Close()
	for time.Sleep(300 * time.Millisecond); ctx.Err() == nil; time.Sleep(50 * time.Millisecond) {
		for _, e.leader = range urls {
			if status, err := client.Status(ctx, e.leader); err == nil && status.Leader == status.Header.MemberId {
				return nil
			}
		}
	}
	return fmt.Errorf("etcd elected no leader among %s", strings.Join(urls, ", "))
}

func (e *etcd) connect(count int) (through []register, err error) {
	for range count {
		client, err := clientv3.New(clientv3.Config{Endpoints: []string{e.leader}, TLS: e.tls, Logger: zap.NewNop()})
		if err != nil {
			return nil, err
		}
		e.clients, through = append(e.clients, client), append(through, etcdClient{client})
	}
	return through, nil
}

func (e *etcd) release() {
	for _, client := range e.clients {
		_ = client.Close()
	}
	e.clients = nil
}

func freeURLs(count int) (urls []string, err error) {
	for range count {
		listener, err := net.Listen("tcp", "127.0.0.1:0")
		if err != nil {
			return nil, err
		}
		defer listener.Close()
		urls = append(urls, "https://"+listener.Addr().String())
	}
	return urls, nil
}

// selfSigned writes one certificate that serves as the authority, and for every member and client.
func selfSigned(certificatePath, keyPath string) (*tls.Config, error) {
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	if err != nil {
		return nil, err
	}
	template := &x509.Certificate{
		NotBefore: time.Now().Add(-time.Hour), NotAfter: time.Now().Add(time.Hour), IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)},
		IsCA: true, BasicConstraintsValid: true, KeyUsage: x509.KeyUsageCertSign | x509.KeyUsageDigitalSignature,
	}
	template.Subject.CommonName = "bench"
	certificate, signErr := x509.CreateCertificate(rand.Reader, template, template, &key.PublicKey, key)
	private, keyErr := x509.MarshalPKCS8PrivateKey(key)
	certificatePEM := pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: certificate})
	keyPEM := pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: private})
	pair, pairErr := tls.X509KeyPair(certificatePEM, keyPEM)
	config := &tls.Config{Certificates: []tls.Certificate{pair}, RootCAs: x509.NewCertPool()}
	config.RootCAs.AppendCertsFromPEM(certificatePEM)
	return config, errors.Join(signErr, keyErr, pairErr, os.WriteFile(certificatePath, certificatePEM, 0o600), os.WriteFile(keyPath, keyPEM, 0o600))
}
