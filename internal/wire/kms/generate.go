package kms

import (
	"cmp"
	"encoding/base64"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"
	"unicode"

	"example.com/mcptt/internal/core/text"
	"example.com/mcptt/internal/wire/mikey"
	"example.com/mcptt/internal/wire/mikey/eccsi"
	"example.com/mcptt/internal/wire/mikey/sakke"
)

// The limits of a Plan.
const (
	MaxUsers   = 256
	MaxPeriods = 120
	maxURI     = 255
)

// A Plan says what a test KMS is to issue. Users, Group and From must be set.
type Plan struct {
	Users   []string      // MCPTT IDs
	Group   string        // the MCPTT group ID
	From    time.Time     // the keys hold from the start of the key period that has this time
	Periods int           // for so many key periods; 0 means 12
	Period  time.Duration // in whole seconds; 0 means 30 days
	KMS     string        // its URI; empty means kms.example.org
	GMS     string        // the URI that signs the group key; empty means sip:gms@example.org
}

// A Provision is what a test KMS issued, as XML texts. Printing it shows no key.
type Provision struct {
	Certificate string // the answer to KMS Initialize, which serves all users
	Users       []UserDocuments
	GroupKey    mikey.Key
	From, Until time.Time // when the users' keys hold; the group key does not expire
}

// UserDocuments are the documents of one user.
type UserDocuments struct {
	User    string
	KeySets string // the answer to KMS KeyProvision; it holds private keys in the clear
	GKTP    string // the group key, sealed to the user
}

// Format hides the keys.
func (d UserDocuments) Format(f fmt.State, _ rune) { fmt.Fprintf(f, "documents of %q", d.User) }

func (p *Plan) complete() error {
	p.Periods, p.Period = cmp.Or(p.Periods, 12), cmp.Or(p.Period, 30*24*time.Hour)
	p.KMS, p.GMS = cmp.Or(p.KMS, "kms.example.org"), cmp.Or(p.GMS, "sip:gms@example.org")
	switch {
	case len(p.Users) == 0 || len(p.Users) > MaxUsers:
		return fmt.Errorf("a test KMS serves 1 to %d users, not %d", MaxUsers, len(p.Users))
	case p.Periods < 1 || p.Periods > MaxPeriods:
		return fmt.Errorf("a test KMS issues keys for 1 to %d key periods, not %d", MaxPeriods, p.Periods)
	case p.Period < time.Second || p.Period%time.Second != 0:
		return fmt.Errorf("a key period is a whole number of seconds, not %v", p.Period)
	case p.Group == "":
		return errors.New("the group ID is missing")
	case p.From.IsZero():
		return errors.New("the time from which the keys hold is missing")
	}
	for i, uri := range slices.Concat(p.Users, []string{p.Group, p.KMS, p.GMS}) {
		if uri == "" || len(uri) > maxURI || text.Printable(uri) != uri || strings.ContainsFunc(uri, unicode.IsSpace) {
			return fmt.Errorf("%.80q is not a URI of 1 to %d octets without spaces", uri, maxURI)
		} else if i < len(p.Users) && slices.Index(p.Users, uri) < i {
			return fmt.Errorf("the user %q is given twice", uri)
		}
	}
	return nil
}

// An issuer is a test KMS.
type issuer struct {
	mikey.Certificate
	encryption *sakke.MasterKey
	signing    *eccsi.MasterKey
	random     io.Reader
	now        time.Time
}

// Generate makes a KMS and a group key from a random source, and returns their
// documents. The KMS's own secrets are not kept. Its keys are for tests only.
func Generate(random io.Reader, plan Plan) (*Provision, error) {
	err := plan.complete()
	if err != nil {
		return nil, err
	}
	k := &issuer{random: random}
	if k.encryption, err = sakke.NewMasterKey(random); err != nil {
		return nil, err
	} else if k.signing, err = eccsi.NewMasterKey(random); err != nil {
		return nil, err
	}
	k.Certificate = mikey.Certificate{KMS: plan.KMS, Period: uint64(plan.Period / time.Second), Encryption: k.encryption.Public(), Signing: k.signing.Public()}
	first := k.PeriodAt(plan.From)
	k.now = k.PeriodStart(first)
	signer, err := k.issue(plan.GMS, first)
	if err != nil {
		return nil, err
	}
	gms, err := mikey.NewCredentials(mikey.NewRecipient(&k.Certificate, plan.GMS, first), signer.rsk, signer.ssk, signer.pvt)
	if err != nil {
		return nil, err
	}
	var members []*mikey.Recipient
	for _, user := range plan.Users {
		members = append(members, mikey.NewRecipient(&k.Certificate, user, first))
	}
	p := &Provision{From: k.now, Until: k.PeriodStart(first + uint64(plan.Periods))}
	p.Certificate = k.response(plan.Users[0], "init", fmt.Sprintf(initXML, escape(k.KMS), k.Period, k.Encryption.Bytes(), k.Signing.Bytes()))
	if p.GroupKey, err = mikey.DrawKey(random, mikey.GMK, members...); err != nil {
		return nil, err
	}
	for _, member := range members {
		keySets, err := k.provision(member.User, first, plan.Periods)
		if err != nil {
			return nil, err
		}
		message, err := mikey.Seal(random, k.now, p.GroupKey, gms, member, mikey.Options{Parameters: &mikey.Parameters{Groups: []string{plan.Group}}})
		if err != nil {
			return nil, err
		}
		p.Users = append(p.Users, UserDocuments{member.User, keySets, fmt.Sprintf(gktpXML, escape(plan.Group), message)})
	}
	return p, nil
}

func (k *issuer) issue(user string, period uint64) (set keySet, err error) {
	uid := k.UID(user, period)
	if set.rsk, err = k.encryption.Issue(uid); err == nil {
		set.ssk, set.pvt, err = k.signing.Issue(k.random, uid)
	}
	return set, err
}

func (k *issuer) provision(user string, first uint64, periods int) (string, error) {
	var sets strings.Builder
	for period := first; period < first+uint64(periods); period++ {
		set, err := k.issue(user, period)
		if err != nil {
			return "", err
		}
		fmt.Fprintf(&sets, keySetXML, escape(k.KMS), escape(user), base64.StdEncoding.EncodeToString(k.UID(user, period)),
			k.PeriodStart(period).Format(time.RFC3339), k.PeriodStart(period+1).Add(-time.Second).Format(time.RFC3339),
			period, set.rsk, set.ssk, set.pvt)
	}
	return k.response(user, "keyprov", fmt.Sprintf(keyProvXML, &sets)), nil
}

func (k *issuer) response(user, request, message string) string {
	return fmt.Sprintf(responseXML, escape(user), escape(k.KMS), k.now.Format(time.RFC3339), request, message)
}

func escape(s string) string {
	var b strings.Builder
	_ = xml.EscapeText(&b, []byte(s)) // a Builder does not fail
	return b.String()
}

// The elements stand in the order of the schemas in TS 33.180 D.3.5.1 and TS 24.481 7.7.4.2.
const (
	responseXML = `<?xml version="1.0" encoding="UTF-8"?>
<KmsResponse xmlns="urn:3gpp:ns:mcsecKMSInterface:1.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" Version="1.0.0">
  <UserUri>%[1]s</UserUri>
  <KmsUri>%[2]s</KmsUri>
  <Time>%[3]s</Time>
  <ClientReqUrl>https://%[2]s/keymanagement/identity/v1/%[4]s</ClientReqUrl>
  <KmsMessage>
%[5]s
  </KmsMessage>
</KmsResponse>
`
	initXML = `    <KmsInit Version="1.0.0">
      <KmsCertificate Version="1.1.0" Role="Root">
        <KmsUri>%s</KmsUri>
        <Issuer>offnet test KMS</Issuer>
        <UserIdFormat>2</UserIdFormat>
        <UserKeyPeriod>%d</UserKeyPeriod>
        <UserKeyOffset>0</UserKeyOffset>
        <PubEncKey>%X</PubEncKey>
        <PubAuthKey>%X</PubAuthKey>
        <ParameterSet>1</ParameterSet>
      </KmsCertificate>
    </KmsInit>`
	keyProvXML = `    <KmsKeyProv Version="1.0.0">
%s    </KmsKeyProv>`
	keySetXML = `      <KmsKeySet Version="1.1.0">
        <KmsUri>%s</KmsUri>
        <UserUri>%s</UserUri>
        <UserID>%s</UserID>
        <ValidFrom>%s</ValidFrom>
        <ValidTo>%s</ValidTo>
        <KeyPeriodNo>%d</KeyPeriodNo>
        <UserDecryptKey xsi:type="KeyContentType">%X</UserDecryptKey>
        <UserSigningKeySSK xsi:type="KeyContentType">%X</UserSigningKeySSK>
        <UserPubTokenPVT xsi:type="KeyContentType">%X</UserPubTokenPVT>
      </KmsKeySet>
`
	gktpXML = `<?xml version="1.0" encoding="UTF-8"?>
<group xmlns="urn:oma:xml:poc:list-service" xmlns:mgktp="urn:3gpp:ns:mcpttGKTP:1.0">
  <list-service uri="%s">
    <mgktp:GKTPs>
      <mgktp:GMK-GKTPs>
        <mgktp:GKTP id="1">%X</mgktp:GKTP>
      </mgktp:GMK-GKTPs>
    </mgktp:GKTPs>
  </list-service>
</group>
`
)
