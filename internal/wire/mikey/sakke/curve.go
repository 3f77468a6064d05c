package sakke

import (
	"errors"
	"fmt"
	"math/big"
)

const pointSize = 1 + 2*elementSize

// A point is (x/z², y/z³), or the point at infinity if z is 0. It is normal if z is 1 or 0.
type point struct{ x, y, z element }

func parsePoint(b []byte) (point, error) {
	if len(b) != pointSize || b[0] != 4 {
		return point{}, fmt.Errorf("a point has %d octets and begins with 04; this has %d", pointSize, len(b))
	}
	x, y := new(big.Int).SetBytes(b[1:1+elementSize]), new(big.Int).SetBytes(b[1+elementSize:])
	a := point{elementOf(x), elementOf(y), one}
	if x.Cmp(p) >= 0 || y.Cmp(p) >= 0 || square(a.y) != mul(a.x, sub(square(a.x), add(one, twice(one)))) {
		return point{}, errors.New("the point is not on the curve of parameter set 1")
	}
	return a, nil
}

func (a point) bytes() []byte {
	a = a.normal()
	return append(append([]byte{4}, a.x.bytes()...), a.y.bytes()...)
}

func (point) identity() point { return point{} }

func (a point) normal() point {
	if a.z.isZero() {
		return point{}
	}
	inverse := a.z.inverse()
	squared := square(inverse)
	return point{mul(a.x, squared), mul(a.y, mul(squared, inverse)), one}
}

func (a point) double() point { return a.tangent(nil) }

// plus adds a normal point.
func (a point) plus(b point) point { return a.chord(b, nil) }

// A line has the value ax + b + icy at the image of the point (x, y).
type line struct{ a, b, c element }

// tangent returns 2a, and sets l, unless it is nil, to the tangent at a.
func (a point) tangent(l *line) (d point) {
	yy, zz := square(a.y), square(a.z)
	slope := mul(sub(a.x, zz), add(a.x, zz))
	slope = add(slope, twice(slope))
	yy2 := twice(yy)
	s := twice(mul(a.x, yy2))
	d.x = sub(square(slope), twice(s))
	d.y = sub(mul(slope, sub(s, d.x)), twice(square(yy2)))
	d.z = twice(mul(a.y, a.z))
	if l != nil {
		*l = line{mul(slope, zz), sub(mul(slope, a.x), yy2), mul(d.z, zz)}
	}
	return d
}

// chord returns a + b for a normal b, and sets l, unless it is nil, to the line through both.
func (a point) chord(b point, l *line) (s point) {
	if a.z.isZero() {
		return b
	} else if b.z.isZero() {
		return a
	}
	zz := square(a.z)
	dx, dy := sub(mul(b.x, zz), a.x), sub(mul(b.y, mul(zz, a.z)), a.y)
	if dx.isZero() && dy.isZero() {
		return a.tangent(l)
	}
	dx2 := square(dx)
	dx3, v := mul(dx2, dx), mul(dx2, a.x)
	s.x = sub(sub(square(dy), dx3), twice(v))
	s.y = sub(mul(dy, sub(v, s.x)), mul(a.y, dx3))
	s.z = mul(a.z, dx)
	if l != nil {
		*l = line{dy, sub(mul(dy, b.x), mul(b.y, s.z)), s.z}
	}
	return s
}

// linesOf returns the lines of Miller's algorithm for a normal point (RFC 6508
// 3.2). They are two thirds of a pairing's work, and depend on that point alone.
func linesOf(a point) []line {
	lines := make([]line, 0, 2*q.BitLen())
	next := func() *line {
		lines = append(lines, line{})
		return &lines[len(lines)-1]
	}
	for c, i := a, q.BitLen()-2; i >= 0; i-- {
		if c = c.tangent(next()); addsAt(i) {
			c = c.chord(a, next())
		}
	}
	return lines
}

// addsAt reports whether bit i of q - 1 is set.
func addsAt(i int) bool { return i > 0 && q.Bit(i) == 1 }

// pair returns the Tate-Lichtenbaum pairing of the point of the lines with a normal point.
func pair(lines []line, s point) gaussian {
	next := func() gaussian {
		l := &lines[0]
		lines = lines[1:]
		return gaussian{add(mul(l.a, s.x), l.b), mul(l.c, s.y)}
	}
	v := gaussian{u: one}
	for i := q.BitLen() - 2; i >= 0; i-- {
		if v = v.double().plus(next()); addsAt(i) {
			v = v.plus(next())
		}
	}
	return v.double().double()
}
