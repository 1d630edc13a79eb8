GO ?= go
PROGRAM := bin/geokrige-gis
DEMO := out/demo
# The packages that promise to build without a C compiler.
PURE_GO := ./engine/... ./grid/...

# Homebrew keeps OpenBLAS off pkg-config's path.
ifeq ($(shell uname -s),Darwin)
export PKG_CONFIG_PATH := $(PKG_CONFIG_PATH):$(shell brew --prefix 2>/dev/null)/opt/openblas/lib/pkgconfig
endif

# Two package installations cannot run at once, and go already uses every core.
.NOTPARALLEL:
.PHONY: build demo test lint bench picture example generate clean help

build: ## Build bin/geokrige-gis
	@scripts/need.sh build
	CGO_ENABLED=1 $(GO) build -o bin/ ./cmd/geokrige-gis

demo: build ## Map zinc above 500 ppm on the Meuse flood plain, into out/demo
	$(PROGRAM) predict examples/meuse/samples.shp --value zinc \
	  --covariate examples/meuse/sqrtdist.tif --parcels examples/meuse/parcels.shp \
	  --threshold 500 --out $(DEMO) --overwrite

test: ## Run the tests, and check that engine and grid build without cgo
	@scripts/need.sh build test
	CGO_ENABLED=1 $(GO) test ./...
	CGO_ENABLED=0 $(GO) build $(PURE_GO)
	CGO_ENABLED=0 $(GO) vet $(PURE_GO)
	CGO_ENABLED=0 GOOS=windows GOARCH=amd64 $(GO) build $(PURE_GO)
	CGO_ENABLED=0 GOOS=darwin GOARCH=arm64 $(GO) build $(PURE_GO)

lint: ## Run go vet and golangci-lint on every Go module
	@scripts/need.sh build
	scripts/each-module.sh $(GO) vet ./...
	GO=$(GO) scripts/lint.sh

bench: build ## Time the workloads beside gstat and nlme (BENCH="-only local,reml -repeat 3")
	@scripts/need.sh bench
	$(GO) run ./bench/speed -program $(PROGRAM) $(BENCH)

picture: demo ## Draw the demo's results into docs/img/demo.png
	@scripts/need.sh maps
	Rscript scripts/picture.R $(DEMO) examples/meuse/samples.shp docs/img/demo.png

example: ## Remake the files of examples/meuse from the R package sp
	@scripts/need.sh maps
	cd examples/meuse && Rscript export.R && Rscript parcels.R

generate: ## Regenerate the generated sources
	@scripts/need.sh build
	scripts/each-module.sh $(GO) generate ./...

clean: ## Remove bin/ and the demo's results
	rm -rf bin $(DEMO)

help: ## List these targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "make %-9s %s\n", $$1, $$2 }' Makefile
