GO ?= go
# QGIS's bindings belong to the system's own Python, which may not be the first on PATH.
export PYTHON ?= $(firstword $(wildcard /usr/bin/python3) python3)
PROGRAM := bin/geokrige-gis
DEMO := out/demo
PREFIX ?= /usr/local
# What runs a command where there are Wine 10, GDAL 3.10 and QGIS 3.40. On Debian 13 itself, set it to nothing.
IN_DEBIAN_13 ?= scripts/in-debian-13.sh
THIS_LINUX = linux-$(shell $(GO) env GOARCH)
# The commit whose API, names and formats every later one keeps.
FIRST_RELEASE := 0da0f99
# What make bench times the program beside: that commit's build, and a Python environment of other programs.
RELEASED := build/first-release/geokrige-gis
PEERS := build/peers

# GDAL and BLAS are loaded at run time, so nothing needs a C compiler.
export CGO_ENABLED := 0

# Two package installations cannot run at once, and go already uses every core.
.NOTPARALLEL:
.PHONY: build demo test test-go test-plugin test-cluster plugin lint bench bench-scale picture example example-works generate describe clean help
.PHONY: install uninstall deb test-install test-image compat compat-baseline gstat-table
.PHONY: dist test-dist test-windows test-gdals test-qgis-3.40 test-arm64

build: ## Build bin/geokrige-gis
	@scripts/need.sh build
	$(GO) build -o bin/ ./cmd/geokrige-gis

demo: build ## Map zinc above 500 ppm on the Meuse flood plain, into out/demo
	$(PROGRAM) predict examples/meuse/samples.shp --value zinc \
	  --covariate examples/meuse/sqrtdist.tif --parcels examples/meuse/parcels.shp \
	  --threshold 500 --out $(DEMO) --overwrite

test: test-go test-plugin ## Run the tests

test-go: ## Run the Go tests, and check that engine and grid build where no library can be loaded
	@scripts/need.sh build test browser
	$(GO) test ./...
	$(GO) build -tags nodynlib ./engine/... ./grid/...

plugin: ## Build the QGIS plugin's zip, dist/geokrige-qgis.zip
	@scripts/need.sh python
	$(PYTHON) plugins/qgis/package.py dist/geokrige-qgis.zip

test-cluster: ## Run a sharded job on a private Slurm, which it starts and stops
	@scripts/need.sh build cluster
	GEOKRIGE_TEST_SLURM=1 scripts/with-slurm.sh $(GO) test -count=1 -run Slurm ./cmd/geokrige-gis

test-plugin: build plugin ## Run the plugin's tests in a headless QGIS
	@scripts/need.sh test qgis
	$(PYTHON) -B -m unittest discover -s plugins/qgis/tests

install: build ## Install the program, completions, man pages and example (PREFIX=/usr/local, DESTDIR=)
	scripts/install.sh install "$(DESTDIR)$(PREFIX)" $(PROGRAM)

uninstall: ## Remove what make install put under PREFIX
	scripts/install.sh uninstall "$(DESTDIR)$(PREFIX)"

deb: build ## Build a Debian package, with a systemd unit, into dist/
	@scripts/need.sh deb
	GO=$(GO) scripts/deb.sh $(PROGRAM) dist

test-install: demo deb ## Run the demo's job from the unpacked package, and from make install in a clone
	@scripts/need.sh install_test
	scripts/test-install.sh $(DEMO) dist/geokrige-gis_*.deb

dist: ## Build each system's QGIS plugin, wheel and archive into dist/ (SYSTEMS="linux-amd64 windows-amd64")
	@scripts/need.sh python
	GO=$(GO) $(PYTHON) -B packaging/dist.py $(SYSTEMS)

test-dist: demo dist ## Check the downloads, and map the example from the wheel and from the plugin's zip alone
	@scripts/need.sh wheel compare qgis
	GO=$(GO) $(PYTHON) -B -m unittest discover -s packaging
	$(PYTHON) -B -m unittest discover -s plugins/python/tests
	scripts/test-zip.sh $(DEMO) dist/geokrige-qgis-*-$(THIS_LINUX).zip

test-qgis-3.40: demo dist ## Map the example from the plugin's zip alone in Debian 13's QGIS (needs root)
	$(IN_DEBIAN_13) scripts/need.sh compare qgis
	$(IN_DEBIAN_13) scripts/test-zip.sh $(DEMO) dist/geokrige-qgis-*-$(THIS_LINUX).zip

test-gdals: demo dist ## Test one Linux program on this system's GDAL, the wheel's and Debian 13's (needs root)
	@scripts/need.sh test wheel compare
	$(GO) test -c -o build/$(THIS_LINUX)/tests/ ./gisio/... ./internal/drift ./cmd/geokrige-gis
	scripts/test-gdal.sh $(DEMO) build/$(THIS_LINUX)
	scripts/unpack-wheel.sh manylinux_2_17_$$(uname -m) build/$(THIS_LINUX)/wheel
	GEOKRIGE_GDAL="$(CURDIR)/build/$(THIS_LINUX)/wheel/pyogrio.libs" scripts/test-gdal.sh $(DEMO) build/$(THIS_LINUX)
	$(IN_DEBIAN_13) scripts/need.sh build test compare
	$(IN_DEBIAN_13) scripts/test-gdal.sh $(DEMO) build/$(THIS_LINUX)

# These flags are those of packaging/dist.py, so that Go compiles nothing twice.
test-windows: FOR_WINDOWS = GOOS=windows GOARCH=amd64 GOFLAGS="-trimpath -gcflags=all=-dwarf=false -ldflags=-w" $(GO)
test-windows: PACKAGES = ./gisio $(addprefix ./internal/,dynlib job ledger option output stage watch watch/mapper)
test-windows: demo dist ## Test the Windows program under Wine, on a Windows GDAL (needs root; RUN=Watch)
	@scripts/need.sh wheel
	scripts/unpack-wheel.sh win_amd64 build/windows-amd64/wheel
	$(FOR_WINDOWS) test -c -o build/windows-amd64/tests/ $(PACKAGES) ./cmd/geokrige-gis
	$(FOR_WINDOWS) build -o build/windows-amd64/tests/ ./scripts/winebridge
	$(IN_DEBIAN_13) scripts/need.sh wine test compare
	$(IN_DEBIAN_13) scripts/test-windows.sh $(DEMO) build/windows-amd64 '$(RUN)' $(PACKAGES)

test-arm64: demo dist ## Map the example with the arm64 program under qemu
	@scripts/need.sh wheel compare arm64
	scripts/test-arm64.sh $(DEMO)

test-image: demo ## Build the container image with buildah, and map a drop in it (slow; needs root)
	@scripts/need.sh image
	GO=$(GO) scripts/test-image.sh $(DEMO)

lint: ## Run go vet and golangci-lint on every Go module, and flake8 and mypy on the Python
	@scripts/need.sh build lint
	cd plugins/qgis && $(PYTHON) -m flake8 && $(PYTHON) -m mypy package.py
	scripts/typecheck-plugin.sh
	$(PYTHON) -m flake8 --config packaging/setup.cfg packaging plugins/python scripts
	$(PYTHON) -m mypy --config-file packaging/setup.cfg packaging/dist.py plugins/python/geokrige plugins/python/package.py scripts
	cd bench/speed && $(PYTHON) -m flake8 && $(PYTHON) -m mypy peers
	scripts/each-module.sh $(GO) vet ./...
	GO=$(GO) scripts/lint.sh

compat: ## Check that the Go API, the names and the files of the first release still hold
	@scripts/need.sh build test
	GO=$(GO) scripts/apidiff.sh
	$(GO) test -run 'VersionOne|Version1' ./cmd/geokrige-gis

compat-baseline: ## Remake what make compat compares the API and the names with (needs the git history)
	@scripts/need.sh build first_release
	rm -rf build/release && mkdir -p build/release
	git archive -o build/release.tar $(FIRST_RELEASE) && tar -xf build/release.tar -C build/release
	GO=$(GO) scripts/apidiff.sh --baseline build/release
	cd build/release && CGO_ENABLED=1 $(GO) build -trimpath -buildvcs=false ./cmd/geokrige-gis
	$(GO) test -run NamesOfVersionOne ./cmd/geokrige-gis -release "$(CURDIR)/build/release/geokrige-gis"
	rm -rf build/release build/release.tar

$(RELEASED):
	@scripts/need.sh build first_release
	rm -rf $(@D) && mkdir -p $(@D)/source
	git archive -o $(@D)/source.tar $(FIRST_RELEASE) && tar -xf $(@D)/source.tar -C $(@D)/source
	cd $(@D)/source && CGO_ENABLED=1 $(GO) build -trimpath -buildvcs=false -o .. ./cmd/geokrige-gis
	rm -rf $(@D)/source $(@D)/source.tar

$(PEERS)/installed: bench/speed/peers/requirements.txt
	@scripts/need.sh wheel
	$(PYTHON) -m venv --clear $(PEERS)
	$(PEERS)/bin/pip install --quiet --only-binary :all: -r $<
	touch $@

bench: build $(RELEASED) $(PEERS)/installed ## Time the workloads beside the first release and other programs (BENCH="-only everyday -peers none")
	@scripts/need.sh bench
	$(GO) run ./bench/speed -program $(PROGRAM) -release $(RELEASED) -python $(PEERS)/bin/python $(BENCH)

bench-scale: build ## Time the largest jobs, and how time grows with size (BENCH="-only parcels -shrink 100")
	@scripts/need.sh test
	$(GO) run ./bench/scale -program $(PROGRAM) $(BENCH)

picture: demo plugin ## Remake docs/img: the demo's maps, and the tutorial's QGIS windows and report
	@scripts/need.sh maps qgis browser screen
	Rscript scripts/picture.R $(DEMO) examples/meuse/samples.shp docs/img/demo.png
	scripts/tutorial-pictures.sh docs/img
	pngquant --force --strip --ext .png docs/img/*.png

example: ## Remake the files of examples/meuse from the R package sp
	@scripts/need.sh maps
	cd examples/meuse && Rscript export.R && Rscript parcels.R

example-works: ## Remake the files of examples/works
	$(GO) run ./examples/works/simulate examples/works

gstat-table: ## Remake the table of gstat's answers that the kriging tests compare with
	@scripts/need.sh gstat
	cd engine/kriging/testdata && Rscript gstat.R

generate: ## Regenerate the generated sources
	@scripts/need.sh build
	scripts/each-module.sh $(GO) generate ./...
	$(MAKE) describe

describe: build ## Regenerate the reference page and the plugin's list of commands
	$(PROGRAM) describe > docs/reference.md
	$(PROGRAM) describe --json > plugins/qgis/geokrige/describe.json

clean: ## Remove bin/, build/, dist/ and the demo's results
	rm -rf bin build dist $(DEMO)

help: ## List these targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "make %-15s %s\n", $$1, $$2 }' Makefile
