GO ?= go
# For example: make test TESTFLAGS=-race
TESTFLAGS ?=
# The property tests repeat with this seed. Another, or 0 for a random one, explores.
export RAPID_SEED ?= 1

.PHONY: build test bench clean

build:
	CGO_ENABLED=0 $(GO) build -o bin/offnet ./cmd/offnet

# Each test that uses the network moves into a namespace of its own where the
# system allows that, and else keeps to loopback. They mostly wait, so several
# run at once.
test:
	$(GO) test -parallel 4 $(TESTFLAGS) ./...

# Needs Linux, iproute2 and network namespaces, and an idle machine.
BENCH ?= .
bench: build
	$(GO) test -c -o bin/benchmarks.test ./internal/benchmarks
	OFFNET=$(CURDIR)/bin/offnet unshare -rn sh -c \
		'ip link set lo up && bin/benchmarks.test -test.bench "$(BENCH)" -test.benchtime 1x $(BENCHFLAGS)'

clean:
	rm -rf bin dist
