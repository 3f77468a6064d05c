package testenv

// CaseKeys holds, by setting, the test keys of the built-in cases, which a trace hides.
var CaseKeys = map[string]string{
	"group.gmk":        "000102030405060708090a0b0c0d0e0f",
	"group.gmk-rand":   "101112131415161718191a1b1c1d1e1f",
	"group.other-gmks": "0x0A11CE02:202122232425262728292a2b2c2d2e2f:303132333435363738393a3b3c3d3e3f",
}
