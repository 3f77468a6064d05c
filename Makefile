GO ?= go
COMMIT := $(shell git describe --always --dirty --abbrev=12 --exclude '*' 2>/dev/null)
LDFLAGS = -X example.com/mcptt/internal/core/version.commit=$(COMMIT)

.PHONY: build install test bench dist clean

build:
	CGO_ENABLED=0 $(GO) build -trimpath -ldflags '$(LDFLAGS)' -o bin/offnet ./cmd/offnet

# Into GOBIN, or else GOPATH/bin.
install:
	CGO_ENABLED=0 $(GO) install -trimpath -ldflags '$(LDFLAGS)' ./cmd/offnet

# Each test that uses the network moves into a namespace of its own where the
# system allows that, and else keeps to loopback. They mostly wait, so several
# run at once, but of one package: a busy host makes a run in real time
# inconclusive. RAPID_SEED=0 gives the property tests a random seed.
export RAPID_SEED ?= 1
test:
	$(GO) test -p 1 -parallel 4 $(TESTFLAGS) ./...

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
