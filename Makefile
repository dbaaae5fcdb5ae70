SHELL := bash
.SHELLFLAGS := -o pipefail -c

# MPI names the library for lpscale's own solvers, if that is not Open MPI. It is a package of pkg-config, such as
# mpich or impi, or else a compiler wrapper, such as mpicc or Cray's cc.
MPI ?= ompi
ifneq ($(MPI),ompi)
TAGS ?= mpi
ifeq ($(shell pkg-config --exists '$(MPI)' 2>/dev/null && echo yes),yes)
MPI_ENV := CGO_CFLAGS='-O2 $(shell pkg-config --cflags '$(MPI)')' CGO_LDFLAGS='$(shell pkg-config --libs '$(MPI)')'
else ifneq ($(shell command -v '$(MPI)'),)
MPI_ENV := CC='$(realpath $(dir $(shell command -v '$(MPI)')))/$(notdir $(MPI))'
else
$(error MPI=$(MPI) is neither a package of pkg-config nor a compiler; load the library's module, or name its mpicc)
endif
MPI_ENV += PKG_CONFIG_PATH='$(CURDIR)/scripts/pkgconfig'
endif

# TAGS is mpi where Open MPI's development files are installed. Override it with: make build TAGS=
TAGS ?= $(shell pkg-config --exists ompi 2>/dev/null && echo mpi)
VERSION ?= $(shell git describe --tags --always --dirty --abbrev=12 2>/dev/null || echo unknown)
LDFLAGS := -X lpscale/internal/host.revision=$(VERSION)
BIN ?= bin/experiment
DIST ?= dist
KERNELS := solver/alfamove/internal/kernel
LINT_VERSION := v2.15.0
LINT := bin/lint-$(LINT_VERSION)/golangci-lint

# The commits that users have, the newest last. Their Go API must keep working.
RELEASES := e463261 18d0818 46b16bd

BENCH ?= .

.PHONY: build dist test fuzz lint api bench generate paper gate baseline

build:
	$(MPI_ENV) go build -tags '$(TAGS)' -ldflags '$(LDFLAGS)' -o '$(BIN)' ./cmd/experiment

# A binary with MPI runs only where the same MPI library is installed, so its archive says so.
dist: build
	scripts/dist.sh '$(BIN)' "lpscale-$(VERSION)-$$(go env GOOS)-$$(go env GOARCH)$(if $(TAGS),-mpi)" '$(DIST)'

test:
	scripts/test.sh

FUZZTIME ?= 5m
fuzz:
	grep -rHo --include='*_test.go' '^func Fuzz[A-Za-z]*' . | while IFS=: read -r file target; do \
		go test "$$(dirname "$$file")" -run '^$$' -fuzz "^$${target#func }\$$" -fuzztime $(FUZZTIME) -fuzzminimizetime 200x || exit; \
	done

# Ratios taken in one run. One benchmark alone: make bench BENCH=Netlib
bench:
	scripts/packages.sh coinor-clp
	go test -p 1 -timeout 1h -run '^$$' -bench '$(BENCH)' -benchtime 1x ./... | grep -v '^\(?\|ok\|PASS\|goos\|goarch\|pkg\)'

# One folder alone: make paper ONLY=fig6
paper: build
	scripts/paper.sh $(ONLY)

# The regression gate on lpscale's own solver. Its sweep counts work, so it has no noise.
gate: build
	rm -rf results/regression
	bin/experiment run regression --no-plots
	bin/experiment check results/regression --baseline results/baseline --gate both --strict

# After a change that is meant to move the boundary.
baseline: build
	rm -rf results/regression
	bin/experiment run regression --no-plots
	cp results/regression/summary.json results/baseline/

generate:
	go generate ./...

lint: $(LINT)
	@unformatted=$$(gofmt -l .); test -z "$$unformatted" || { echo "gofmt would change: $$unformatted"; exit 1; }
	CGO_ENABLED=0 go build ./...
	CGO_ENABLED=0 GOARCH=arm64 go build ./...
	$(LINT) run
	go build -C tools -o '$(CURDIR)/bin/style' ./style
	go vet -tags '$(TAGS)' -vettool=bin/style ./...
	for module in $(KERNELS)/gen examples/knapsack tools; do \
		(cd $$module && '$(CURDIR)/$(LINT)' run && go vet -vettool='$(CURDIR)/bin/style' ./...) || exit; \
	done
	go run -C $(KERNELS)/gen . -pkg kernel | tail -n +2 | cmp - <(tail -n +2 $(KERNELS)/vector_amd64.s)
ifeq ($(TAGS),mpi)
	go build -tags mpi ./...
	$(LINT) run --build-tags mpi
else
	@echo "Open MPI is not installed, so the code behind -tags mpi was not checked"; test -z "$$CI"
endif

api:
	scripts/api.sh $(RELEASES)

$(LINT):
	GOBIN='$(CURDIR)/$(dir $(LINT))' go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION)
