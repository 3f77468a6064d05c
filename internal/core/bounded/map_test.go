package bounded

import "testing"

func TestKeepsTheRecentAndForgetsTheRest(t *testing.T) {
	const limit = 8
	m := New[int, int](limit)
	for n := range 100 {
		m.Put(n, -n)
		for key := max(0, n+1-limit/2); key <= n; key++ {
			if v, ok := m.Get(key); !ok || v != -key {
				t.Fatalf("after %d, key %d gives %d, %t", n, key, v, ok)
			}
		}
		if m.Has(n - limit) {
			t.Fatalf("after %d, key %d is still there", n, n-limit)
		}
	}
	if m.Delete(99); m.Has(99) {
		t.Error("a deleted key is there")
	}
}
