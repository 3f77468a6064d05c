package layer2

import (
	"crypto/aes"
	"crypto/cipher"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/binary"

	"github.com/free5gc/nas/security/snow3g"
	"github.com/free5gc/nas/security/zuc"
)

// One-to-many ciphering (TS 33.303 6.2.3, TS 36.323 5.6.1). The ciphers meet their
// standard test sets. The derivation of the PEK and the places of COUNT and BEARER
// are unconfirmed: neither the text nor another implementation was at hand.

// The algorithms.
const (
	EEA1 = 1 // SNOW 3G
	EEA2 = 2 // AES
	EEA3 = 3 // ZUC
)

// PGKSize is the length of a ProSe group key in octets.
const PGKSize = 32

// A GroupKey is a PGK with what is provisioned beside it.
type GroupKey struct {
	PGK       []byte
	ID        uint8 // its low 5 bits are the PGK index
	Algorithm uint8
}

// kdf is that of TS 33.220 B.2.
func kdf(key []byte, fc byte, parameters ...[]byte) []byte {
	input := []byte{fc}
	for _, p := range parameters {
		input = binary.BigEndian.AppendUint16(append(input, p...), uint16(len(p)))
	}
	h := hmac.New(sha256.New, key)
	h.Write(input)
	return h.Sum(nil)
}

func (k *GroupKey) pek(sender, group uint32, ptkID []byte) []byte {
	ptk := kdf(k.PGK, 0x4a, hardwareAddress(sender, 3), ptkID, hardwareAddress(group, 3))
	return kdf(ptk, 0x4b, []byte{0}, []byte{k.Algorithm})[16:]
}

// apply enciphers or deciphers, in place, what follows the header of a PDCP PDU.
// COUNT is the header's PTK identity and SN, and DIRECTION is 0.
func (k *GroupKey) apply(pdu []byte, sender, group uint32, lcid uint8) {
	eea(k.Algorithm, k.pek(sender, group, pdu[1:3]), binary.BigEndian.Uint32(pdu[1:]), uint32(lcid)<<27, pdu[pdcpHeaderSize:])
}

// eea adds a key stream to data. The word w holds BEARER(5) DIRECTION(1) and zeros.
func eea(algorithm uint8, key []byte, count, w uint32, data []byte) {
	be := binary.BigEndian
	iv, words := be.AppendUint32(be.AppendUint32(nil, count), w), (len(data)+3)/4
	var stream []uint32
	switch algorithm {
	case EEA1:
		stream = snow3g.GetKeyStream([4]uint32{be.Uint32(key[12:]), be.Uint32(key[8:]), be.Uint32(key[4:]), be.Uint32(key)}, [4]uint32{w, count, w, count}, words)
	case EEA3:
		stream = zuc.Zuc(key, append(iv, iv...), uint32(words))
	default:
		block, _ := aes.NewCipher(key) // a PEK has a size that it takes
		cipher.NewCTR(block, append(iv, make([]byte, 8)...)).XORKeyStream(data, data)
		return
	}
	for i := range data {
		data[i] ^= byte(stream[i/4] >> (24 - 8*(i%4)))
	}
}

// encipher fills in the header of a PDU, and enciphers the rest. Neither the
// PTK identity nor the SN is ever 0, and a new identity follows the last SN.
func (s *Sender) encipher(pdu []byte) {
	const perPTK = 1<<16 - 1
	pdu[0] |= s.Key.ID & pgkIndexMask
	binary.BigEndian.PutUint16(pdu[1:], uint16(1+s.ciphered/perPTK%perPTK))
	binary.BigEndian.PutUint16(pdu[3:], uint16(1+s.ciphered%perPTK))
	s.ciphered++
	s.Key.apply(pdu, s.Header.Src, s.Header.Dst, max(firstTraffic, s.LCID))
}

// decipher returns the SDU of a PDU to one of the groups. Nothing protects its
// integrity, so a wrong key shows only in that the result is no packet.
func (r *Receiver) decipher(pdu []byte, key entityKey) (SDU, Discard) {
	if pdu[0]&pgkIndexMask != r.Key.ID&pgkIndexMask {
		return SDU{}, OtherKey
	}
	for _, group := range r.Groups { // several, if they differ only in the bits that MAC leaves out
		if !key.IsFor(group) {
			continue
		}
		plain := append([]byte(nil), pdu...)
		r.Key.apply(plain, key.Src, group, key.lcid)
		if sdu := (SDU{SDUType(pdu[0] >> 5), plain[pdcpHeaderSize:]}); sdu.isPacket() {
			r.Deciphered = true
			return sdu, ""
		}
	}
	return SDU{}, WrongKey
}

func (s SDU) isPacket() bool {
	if s.Type == TypeARP {
		_, ok := ParseARP(s.Data)
		return ok
	}
	_, reason := ParseDatagram(s.Data)
	return reason != BadIP && reason != BadChecksum && reason != Extended
}
