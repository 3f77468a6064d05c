package kms

import (
	"bytes"
	"errors"
	"fmt"

	"example.com/mcptt/internal/wire/mikey"
	"example.com/mcptt/internal/wire/mikey/eccsi"
	"example.com/mcptt/internal/wire/mikey/sakke"
)

// IsDocument reports whether an XML text is one for Store.Add: a KMS's answer
// or a part of one, or a document with group key transport payloads.
func IsDocument(source string) bool {
	top, err := parse(source)
	return err == nil && len(top.find(func(n *node) bool {
		return n.is("KmsResponse") || n.is("KmsCertificate") || n.is("KmsKeySet") || n.is("GKTPs")
	})) > 0
}

// Add reads a document, as text.ReadFile returns it. The name is for errors,
// after which the store is as it was. Documents may come in any order.
//
// XML signatures, ValidFrom and ValidTo are not checked: the key period says when keys hold.
func (s *Store) Add(name, source string) error {
	var d contents
	err := d.read(name, source)
	if err == nil {
		err = s.merge(d)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	return nil
}

func (d *contents) read(name, source string) error {
	top, err := parse(source)
	if err != nil {
		return err
	}
	for _, n := range top.all("KmsCertificate") {
		c, err := readCertificate(n)
		if err != nil {
			return fmt.Errorf("KmsCertificate: %w", err)
		}
		d.certificates = append(d.certificates, c)
	}
	for _, n := range top.all("KmsKeySet") {
		f := &form{node: n}
		d.keySets = append(d.keySets, &keySet{
			file: name, kms: f.required("KmsUri"), user: f.required("UserUri"), period: f.number("KeyPeriodNo"),
			rsk: f.hex("UserDecryptKey"), ssk: f.hex("UserSigningKeySSK"), pvt: f.hex("UserPubTokenPVT"),
			revoked: isTrue(n.child("Revoked").text()),
		})
		if f.err != nil {
			return fmt.Errorf("KmsKeySet %d: %w", len(d.keySets), f.err)
		}
	}
	if err := d.readGroups(name, top); err != nil {
		return err
	}
	switch refusals := top.all("KmsError"); {
	case len(d.certificates)+len(d.keySets)+len(d.payloads) > 0:
		return nil
	case len(refusals) > 0:
		return fmt.Errorf("the KMS answered with error %.20q: %.200q", refusals[0].child("ErrorCode").text(), refusals[0].child("ErrorMsg").text())
	case len(top.all("EncryptedData")) > 0:
		return errors.New("the answer is encrypted under a transport key (TrK), which is not supported; have the KMS provision without one")
	}
	return errors.New("it has no KmsCertificate, no KmsKeySet and no GKTP with a GMK")
}

func readCertificate(n *node) (*certificate, error) {
	f := &form{node: n}
	c := &certificate{
		Certificate: mikey.Certificate{KMS: f.required("KmsUri"), Period: f.number("UserKeyPeriod"), Offset: f.number("UserKeyOffset")},
		external:    n.attribute("Role") == "External",
		revoked:     isTrue(n.child("Revoked").text()),
	}
	for _, domain := range n.all("KmsDomain") {
		c.domains = append(c.domains, domain.text())
	}
	f.fixed("UserIdFormat", "2")
	f.fixed("ParameterSet", "1")
	z, kpak := f.hex("PubEncKey"), f.hex("PubAuthKey")
	var err error
	if f.err != nil {
		return nil, f.err
	} else if c.Period == 0 {
		return nil, errors.New("UserKeyPeriod is 0")
	} else if c.Encryption, err = sakke.ParsePublicKey(z); err != nil {
		return nil, fmt.Errorf("PubEncKey: %w", err)
	} else if c.Signing, err = eccsi.ParsePublicKey(kpak); err != nil {
		return nil, fmt.Errorf("PubAuthKey: %w", err)
	}
	return c, nil
}

func (c *certificate) sameKeys(other *certificate) bool {
	return c.Period == other.Period && c.Offset == other.Offset &&
		*c.Encryption == *other.Encryption && bytes.Equal(c.Signing.Bytes(), other.Signing.Bytes())
}

// readGroups reads the GKTP document of TS 24.481 7.7. It passes over MKFCs and
// the keys of regrouped groups, which serve on the network only.
func (d *contents) readGroups(name string, top *node) error {
	services := top.all("list-service")
	if len(services) == 0 {
		services = []*node{top} // a notification brings the element GKTPs alone
	}
	for _, service := range services {
		lists := service.all("GMK-GKTPs")
		if unknown := service.find(mustUnderstand); len(lists) > 0 && len(unknown) > 0 {
			return fmt.Errorf("the element %.100q must be understood, and is not known (TS 24.481 7.7.8)", unknown[0].XMLName.Local)
		}
		for _, list := range lists {
			for n := range list.children("GKTP") {
				p := payload{place: fmt.Sprintf("GKTP %.100q", n.attribute("id")), group: service.attribute("uri")}
				octets, err := n.octets()
				if err != nil {
					return fmt.Errorf("%s %w", p.place, err)
				}
				if p.message, err = mikey.Parse(octets); err != nil {
					return fmt.Errorf("%s: %w", p.place, err)
				} else if purpose := p.message.CSBID.Purpose(); purpose != mikey.GMK {
					return fmt.Errorf("%s holds a %v, not a GMK", p.place, purpose)
				}
				p.place = name + ": " + p.place
				d.payloads = append(d.payloads, p)
			}
		}
	}
	return nil
}

func mustUnderstand(n *node) bool {
	return isTrue(n.attribute("must-understand")) && !n.is("GKTPs") && !n.is("GMK-GKTPs") && !n.is("GKTP") &&
		!n.is("MKFC-GKTPs") && !n.is("on-network-regrouped-GKTPs") && !n.is("anyExt")
}
