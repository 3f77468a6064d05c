//go:build !linux

package testenv

import "testing"

// OnLoopback skips the test: the multicast bearer exists on Linux alone.
func OnLoopback(t *testing.T, _ func(*testing.T)) { t.Skip("needs Linux") }

// InNamespace skips the test likewise.
func InNamespace(t *testing.T, _ func(*testing.T)) { t.Skip("needs Linux") }
