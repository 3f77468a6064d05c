GO ?= go
COMMIT := $(shell git describe --always --dirty --abbrev=12 --exclude '*' 2>/dev/null)
LDFLAGS = -X example.com/mcptt/internal/core/version.commit=$(COMMIT)

.PHONY: build install test test-slow mutants bench dist clean

build:
	CGO_ENABLED=0 $(GO) build -trimpath -ldflags '$(LDFLAGS)' -o bin/offnet ./cmd/offnet

# Into GOBIN, or else GOPATH/bin.
install:
	CGO_ENABLED=0 $(GO) install -trimpath -ldflags '$(LDFLAGS)' ./cmd/offnet

# Each test that uses the network moves into a namespace of its own where the
# system allows that, and else keeps to loopback. They mostly wait, so many run
# at once. Those of the command have the host to themselves: a busy one makes a
# run in real time inconclusive. RAPID_SEED=0 gives the property tests a random seed.
export RAPID_SEED ?= 1
TEST = $(GO) test -skip '^TestSlow'
test:
	$(TEST) -p 3 -parallel 8 $(TESTFLAGS) $$($(GO) list ./... | grep -v '/cmd/offnet$$')
	$(TEST) -parallel 16 $(TESTFLAGS) ./cmd/offnet

# The tests against slow programs of others: tshark, gpsd, chrony, SIPp, GNU Radio and Chromium.
test-slow:
	$(GO) test -run '^TestSlow' -p 1 -parallel 4 $(TESTFLAGS) ./...

# Plants defects in a copy of the off-network machines, and lists those that no case catches.
mutants:
	$(GO) run ./internal/dev/mutants

# Needs Linux with network namespaces, iproute2, and an idle machine.
BENCH ?= .
bench: build
	$(GO) test -c -o bin/benchmarks.test ./internal/dev/benchmarks
	OFFNET='$(CURDIR)/bin/offnet' unshare -rn sh -c \
		'ip link set lo up && bin/benchmarks.test -test.bench "$(BENCH)" -test.benchtime 1x -test.timeout 30m $(BENCHFLAGS)'

dist:
	$(GO) run ./internal/dev/dist '$(LDFLAGS)'

clean:
	rm -rf bin dist
