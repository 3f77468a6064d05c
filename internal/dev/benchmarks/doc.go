// Package benchmarks measures the built command beside its peers, each pair in
// the same run. "make bench" runs it, and docs/performance.md has the figures.
package benchmarks
