package sakke

import (
	"math/big"
	"sync"
)

// Parameter set 1 of RFC 6509: the curve y² = x³ - 3x modulo p, and its point P of the order q.
const (
	hexP = "997abb1f0a563fda65c61198dad0657a416c0ce19cb48261be9ae358b3e01a2ef40aab27e2fc0f1b228730d531a59cb0e791b39ff7c88a19356d27f4a666a6d0" +
		"e26c6487326b4cd4512ac5cd65681ce1b6aff4a831852a82a7cf3c521c3c09aa9f94d6af56971f1ffce3e82389857db080c5df10ac7ace87666d807afea85feb"
	hexPx = "53fc09ee332c29ad0a7990053ed9b52a2b1a2fd60aec69c698b2f204b6ff7cbfb5edb6c0f6ce2308ab10db9030b09e1043d5f22cdb9dfa55718bd9e7406ce890" +
		"9760af765dd5bccb337c86548b72f2e1a702c3397a60de74a7c1514dba66910dd5cfb4cc80728d87ee9163a5b63f73ec80ec46c4967e0979880dc8abeae63895"
	hexPy = "0a8249063f6009f1f9f1f0533634a135d3e82016029906963d778d821e141178f5ea69f4654ec2b9e7f7f5e5f0de55f66b598ccf9a140b2e416cff0ca9e032b9" +
		"70dae117ad547c6ccad696b5b7652fe0ac6f1e80164aa989492d979fc5a4d5f213515ad7e9cb99a980bdad5ad5bb4636adb9b5706a67dcde75573fd71bef16d7"
)

var (
	p = number(hexP)
	q = new(big.Int).Rsh(new(big.Int).Add(p, big.NewInt(1)), 2)

	modulus = limbsOf(p)
	// negInverse is -1/p modulo 2^64.
	negInverse = -new(big.Int).ModInverse(p, new(big.Int).Lsh(big.NewInt(1), 64)).Uint64()
	one        = elementOf(big.NewInt(1))
	generator  = point{elementOf(number(hexPx)), elementOf(number(hexPy)), one}

	// The tables are made at first use, so that a run without keys does not pay for them.
	multiplesOfP = sync.OnceValue(func() *comb[point] { return newComb(generator) })
	g            = sync.OnceValue(func() gaussian { return pair(linesOf(generator), generator).normal() })
	powersOfG    = sync.OnceValue(func() *comb[gaussian] { return newComb(g()) })
)

func number(digits string) *big.Int {
	n, _ := new(big.Int).SetString(digits, 16)
	return n
}
