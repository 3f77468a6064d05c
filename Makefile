GO ?= go
COMMIT := $(shell git describe --always --dirty --abbrev=12 --exclude '*' 2>/dev/null)
LDFLAGS = -X example.com/mcptt/internal/core/version.commit=$(COMMIT)

.PHONY: build install test test-timed test-packages test-slow mutants bench dist clean

build:
	CGO_ENABLED=0 $(GO) build -trimpath -ldflags '$(LDFLAGS)' -o bin/offnet ./cmd/offnet

# Into GOBIN, or else GOPATH/bin.
install:
	CGO_ENABLED=0 $(GO) install -trimpath -ldflags '$(LDFLAGS)' ./cmd/offnet

# Each test that uses the network moves into a namespace of its own where the
# system allows that, and else keeps to loopback. They mostly wait, so many run
# at once. RAPID_SEED=0 gives the property tests a random seed.
export RAPID_SEED ?= 1
TEST_JOBS ?= 2
test:
	$(MAKE) -j$(TEST_JOBS) test-timed test-packages
	$(GO) test -skip '^TestSlow|$(TIMED)|$(AS_A_USER)' -parallel 16 $(TESTFLAGS) ./cmd/offnet
	$(GO) test -run '$(AS_A_USER)' -parallel 3 $(TESTFLAGS) ./cmd/offnet

# These run devices in real time with the default tolerance, which a host full of other tests cannot keep.
AS_A_USER = ^TestManualsCommandsRun|^TestExploreADevice

# These judge times closely and leave the host idle, so the packages run beside them at a low priority.
TIMED = ^TestEveryCaseOverSockets|^TestLearntSettings
test-timed:
	$(GO) test -run '$(TIMED)' $(TESTFLAGS) ./cmd/offnet

test-packages:
	nice $(GO) test -skip '^TestSlow' -p 3 -parallel 8 $(TESTFLAGS) $$($(GO) list ./... | grep -v '/cmd/offnet$$')

# The tests against slow programs of others: tshark, gpsd, chrony, SIPp, GNU Radio and Chromium.
test-slow:
	$(GO) test -run '^TestSlow' -p 1 -parallel 4 $(TESTFLAGS) ./...

# Plants defects in a copy of the off-network machines, and lists those that no case catches.
mutants:
	$(GO) run ./internal/dev/mutants
	$(GO) run ./internal/dev/mutants -walks 2000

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
