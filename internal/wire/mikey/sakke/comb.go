package sakke

import "math/big"

const (
	teeth   = 6
	spacing = (8*elementSize + teeth - 1) / teeth
)

type group[T any] interface {
	identity() T
	double() T
	plus(normal T) T
	normal() T
}

// A comb multiplies one base by any number below q with a sixth of the usual
// doublings (Lim and Lee). Entry n is the sum of [2^(spacing·t)]base for the bits t of n.
type comb[T group[T]] [1 << teeth]T

func newComb[T group[T]](base T) *comb[T] {
	c := &comb[T]{base.identity()}
	for t := range teeth {
		for i := 0; t > 0 && i < spacing; i++ {
			base = base.double()
		}
		base = base.normal()
		for n := range 1 << t {
			c[1<<t+n] = c[n].plus(base).normal()
		}
	}
	return c
}

func (c *comb[T]) times(k *big.Int) T {
	sum := c[0]
	for i := spacing - 1; i >= 0; i-- {
		var n uint
		for t := range teeth {
			n |= k.Bit(spacing*t+i) << t
		}
		sum = sum.double().plus(c[n])
	}
	return sum
}
