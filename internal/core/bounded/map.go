// Package bounded has a table that a peer cannot grow without end.
package bounded

// A Map forgets the entries that were put longest ago. It keeps at least the
// last limit/2 keys, and at most limit.
type Map[K comparable, V any] struct {
	young, old map[K]V
	limit      int
}

// New returns an empty map.
func New[K comparable, V any](limit int) *Map[K, V] {
	return &Map[K, V]{young: map[K]V{}, limit: limit}
}

// Get returns the value of a key.
func (m *Map[K, V]) Get(key K) (V, bool) {
	v, ok := m.young[key]
	if !ok {
		v, ok = m.old[key]
	}
	return v, ok
}

// Has reports whether a key is there.
func (m *Map[K, V]) Has(key K) bool {
	_, ok := m.Get(key)
	return ok
}

// Put sets the value of a key.
func (m *Map[K, V]) Put(key K, v V) {
	if m.young[key] = v; len(m.young) >= m.limit/2 {
		m.young, m.old = map[K]V{}, m.young
	}
}

// Delete removes a key.
func (m *Map[K, V]) Delete(key K) {
	delete(m.young, key)
	delete(m.old, key)
}
