package sakke

import (
	"encoding/binary"
	"math/big"
	"math/bits"
)

const (
	limbs       = 16
	elementSize = 8 * limbs
)

// An element is a number modulo p in Montgomery form, the lowest limb first.
// With math/big every product would cost a division and an allocation.
type element [limbs]uint64

func limbsOf(n *big.Int) (e element) {
	b := n.FillBytes(make([]byte, elementSize))
	for i := range e {
		e[i] = binary.BigEndian.Uint64(b[elementSize-8*(i+1):])
	}
	return e
}

func elementOf(n *big.Int) element {
	m := new(big.Int).Lsh(n, 8*elementSize)
	return limbsOf(m.Mod(m, p))
}

func (a element) bytes() []byte {
	plain, b := mul(a, element{1}), make([]byte, 0, elementSize)
	for i := limbs - 1; i >= 0; i-- {
		b = binary.BigEndian.AppendUint64(b, plain[i])
	}
	return b
}

func (a element) isZero() bool { return a == element{} }

// inverse returns 1/a, and 0 for 0.
func (a element) inverse() element {
	n := new(big.Int).SetBytes(a.bytes())
	if n.ModInverse(n, p) == nil {
		return element{}
	}
	return elementOf(n)
}

// reduce brings a number below 2p, whose top bit is carry, below p.
func (a *element) reduce(carry uint64) {
	var less element
	var borrow uint64
	for i := range less {
		less[i], borrow = bits.Sub64(a[i], modulus[i], borrow)
	}
	if carry != 0 || borrow == 0 {
		*a = less
	}
}

func add(a, b element) element {
	var carry uint64
	for i := range a {
		a[i], carry = bits.Add64(a[i], b[i], carry)
	}
	a.reduce(carry)
	return a
}

func twice(a element) element { return add(a, a) }

func sub(a, b element) element {
	var borrow, carry uint64
	for i := range a {
		a[i], borrow = bits.Sub64(a[i], b[i], borrow)
	}
	if borrow != 0 {
		for i := range a {
			a[i], carry = bits.Add64(a[i], modulus[i], carry)
		}
	}
	return a
}

// mul is Montgomery's product, column by column.
func mul(a, b element) (z element) {
	var m element
	var s0, s1, s2 uint64
	for k := range limbs {
		for i := range k {
			s0, s1, s2 = accumulate(a[i], b[(k-i)&(limbs-1)], s0, s1, s2)
			s0, s1, s2 = accumulate(m[i], modulus[(k-i)&(limbs-1)], s0, s1, s2)
		}
		s0, s1, s2 = accumulate(a[k], b[0], s0, s1, s2)
		m[k] = s0 * negInverse
		_, s0, s1 = accumulate(m[k], modulus[0], s0, s1, s2)
		s2 = 0
	}
	for k := range limbs {
		for i := k + 1; i < limbs; i++ {
			s0, s1, s2 = accumulate(a[i], b[(k-i)&(limbs-1)], s0, s1, s2)
			s0, s1, s2 = accumulate(m[i], modulus[(k-i)&(limbs-1)], s0, s1, s2)
		}
		z[k], s0, s1, s2 = s0, s1, s2, 0
	}
	z.reduce(s0)
	return z
}

// accumulate adds x·y to a sum of three limbs.
func accumulate(x, y, s0, s1, s2 uint64) (_, _, _ uint64) {
	high, low := bits.Mul64(x, y)
	s0, carry := bits.Add64(s0, low, 0)
	s1, carry = bits.Add64(s1, high, carry)
	s2, _ = bits.Add64(s2, 0, carry)
	return s0, s1, s2
}

func square(a element) element { return mul(a, a) }

// A gaussian is u + iw with i² = -1, up to a factor modulo p: a value of the
// pairing (PF_p of RFC 6508 2.1). Its group is written like the curve's, so
// that one comb serves both: plus multiplies, and double squares.
type gaussian struct{ u, w element }

func (gaussian) identity() gaussian { return gaussian{u: one} }

func (a gaussian) plus(b gaussian) gaussian {
	uu, ww := mul(a.u, b.u), mul(a.w, b.w)
	return gaussian{sub(uu, ww), sub(mul(add(a.u, a.w), add(b.u, b.w)), add(uu, ww))}
}

func (a gaussian) double() gaussian {
	return gaussian{mul(add(a.u, a.w), sub(a.u, a.w)), twice(mul(a.u, a.w))}
}

// normal scales u to 1, which makes w the number that stands for the value.
func (a gaussian) normal() gaussian { return gaussian{one, mul(a.w, a.u.inverse())} }
