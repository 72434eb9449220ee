package ipp

import (
	"cmp"
	"context"
	"encoding/base64"
	"fmt"
	"os"
	"os/user"
	"path/filepath"
	"strconv"
	"strings"
)

const maxPasswordTries = 3

// A login goes through the ways of proving who we are, least intrusive first.
type login struct {
	client        *Client
	authorization string
	encrypted     bool

	triedPeer        bool
	triedCertificate bool
	triedLast        bool
	passwordTries    int
}

// next chooses a credential that the challenge allows and that has not failed yet.
func (l *login) next(ctx context.Context, challenge []string) error {
	client := l.client
	if !l.triedPeer && client.Server.isSocket() && offers(challenge, "PeerCred") {
		l.triedPeer = true
		l.authorization = "PeerCred " + client.User
		return nil
	}
	// The certificate is a secret of this machine: no other server may see it.
	if !l.triedCertificate && client.Server.IsLocal() && offers(challenge, "Local") {
		l.triedCertificate = true
		if token, err := os.ReadFile(filepath.Join(client.CertificateDir, "0")); err == nil {
			l.authorization = "Local " + strings.TrimSpace(string(token))
			return nil
		}
	}
	if client.Password == nil || l.passwordTries == maxPasswordTries || !offers(challenge, "Basic") {
		return fmt.Errorf("%w (%s)", ErrForbidden, client.User)
	}
	if l.triedLast || client.lastPassword == "" {
		l.passwordTries++
		password, err := client.Password(ctx, fmt.Sprintf("Password for %s on %s: ", client.User, client.Server.hostHeader()))
		if err != nil {
			return fmt.Errorf("%w (%s) without a password: %w", ErrForbidden, client.User, err)
		}
		client.lastPassword = password
	}
	l.triedLast = true
	l.encrypted = l.encrypted || !client.Server.IsLocal()
	l.authorization = "Basic " + base64.StdEncoding.EncodeToString([]byte(client.User+":"+client.lastPassword))
	return nil
}

// offers reports whether a challenge such as `Basic realm="CUPS", PeerCred` names the scheme.
func offers(challenge []string, scheme string) bool {
	for offer := range strings.SplitSeq(strings.Join(challenge, ","), ",") {
		if name, _, _ := strings.Cut(strings.TrimSpace(offer), " "); strings.EqualFold(name, scheme) {
			return true
		}
	}
	return false
}

// currentUser does not trust USER, which cupsd sets to root for every process that it starts.
func currentUser() string {
	if name := os.Getenv("CUPS_USER"); name != "" {
		return name
	}
	if account, err := user.LookupId(strconv.Itoa(os.Getuid())); err == nil {
		return account.Username
	}
	return cmp.Or(os.Getenv("USER"), "anonymous") // Directory accounts are not in /etc/passwd.
}

func certificateDir() string {
	return filepath.Join(cmp.Or(os.Getenv("CUPS_STATEDIR"), "/run/cups"), "certs")
}
