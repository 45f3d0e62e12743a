# `make help` lists the targets. CMake does the compiling; this file adds packages and pipelines.

BUILD ?= build
JOBS ?= $(shell nproc)
MPI ?= AUTO
GRIB ?= AUTO
PYTHON ?= AUTO
BIN := $(BUILD)/bin

.DEFAULT_GOAL := all
.DELETE_ON_ERROR:
# Each step uses all cores by itself, and the timing table needs the machine alone.
.NOTPARALLEL:
MAKEFLAGS += --no-print-directory --no-builtin-rules
export PRINT_ONLY

# $(call prepare, parts in .setup/packages.txt, CMake options)
prepare = .setup/packages core $(1) && \
          .setup/configure $(BUILD) $(2) $(if $(WERROR),-DWINGBEAT_WERROR=$(WERROR))
compile = cmake --build $(BUILD) --parallel $(JOBS) --target

PRODUCT_PARTS := command plots $(if $(filter OFF,$(MPI)),,mpi) $(if $(filter OFF,$(PYTHON)),,python) \
                 $(if $(filter OFF,$(GRIB)),,grib)
PRODUCT_OPTIONS := -DWINGBEAT_COMMAND=ON -DWINGBEAT_MPI=$(MPI) -DWINGBEAT_PYTHON=$(PYTHON) \
                   -DWINGBEAT_GRIB=$(GRIB)
TEST_OPTIONS := $(PRODUCT_OPTIONS) -DWINGBEAT_REPRODUCE=ON -DWINGBEAT_TESTS=ON

.PHONY: all test test-slurm test-conda sanitize lint format install package packages clean help FORCE

all: ## Build the library, build/bin/wingbeat and the Python module in build/python
	@$(call prepare,$(PRODUCT_PARTS),$(PRODUCT_OPTIONS))
	@$(compile) product

test: ## Build and run all tests
	@$(call prepare,$(PRODUCT_PARTS) test package,$(TEST_OPTIONS))
	@$(compile) all
	ctest --test-dir $(BUILD) --parallel $(JOBS) --output-on-failure

test-slurm: all ## Run the manual's cluster lines against a Slurm of its own (needs root)
	@.setup/packages test slurm
	WINGBEAT_BUILD=$(abspath $(BUILD)) PYTHONDONTWRITEBYTECODE=1 tests/runner/slurm/with_slurm \
	    /usr/bin/python3 -m pytest -q --tb=short -p no:cacheprovider tests/runner/slurm/manual.py

CONDA_ENV ?= $(BUILD)/conda/environment
test-conda: ## Make the environment of environment.yml, and there build, reproduce, test and pip install
	@JOBS=$(JOBS) .setup/test-conda $(abspath $(CONDA_ENV)) $(abspath $(BUILD))/conda/build

# These only run the code of other tests for longer, to judge a statistic.
LONG_RUNS := HasItsKnownLyapunovSpectrum|ProbesWavesThatLeakALittle|ReachesItsGoalsOn
# The atmosphere is fifty times slower there. The tests on its own grid and of its transposes remain.
LONG_RUNS := $(LONG_RUNS)|AnyGrid.(Finds|StandsIn)|SpinsUpTheClimate

sanitize: ## Run the tests of the library and of the file readers under ASan and UBSan
	@.setup/packages core command test
	@.setup/configure $(BUILD)/sanitize -DWINGBEAT_TESTS=ON -DWINGBEAT_COMMAND=ON \
	    -DWINGBEAT_SANITIZE=ON -DCMAKE_CXX_FLAGS_RELEASE=-Og
	@cmake --build $(BUILD)/sanitize --parallel $(JOBS) --target library_tests io_tests
	ASAN_OPTIONS=handle_sigill=1:$$ASAN_OPTIONS ctest --test-dir $(BUILD)/sanitize \
	    --parallel $(JOBS) --output-on-failure --no-tests=error \
	    --label-regex '^(library|io)_tests$$' --exclude-regex '$(LONG_RUNS)'

lint: ## Run clang-format, clang-tidy, flake8, mypy and shellcheck
	@$(call prepare,$(PRODUCT_PARTS) test lint bench peers,$(TEST_OPTIONS) -DWINGBEAT_BENCHMARKS=ON)
	@.ci/lint $(BUILD) $(JOBS)

format: ## Reformat the C++ files
	@.setup/packages lint
	find src reproduce tests docs -name '*.[ch]pp' -exec clang-format -i {} +

install: all ## Install under PREFIX (/usr/local)
	cmake --install $(BUILD) --prefix $(or $(PREFIX),/usr/local)

package: all ## Make a .deb in build/
	@.setup/packages package
	cd $(BUILD) && cpack

packages: ## Install the Debian packages of all targets
	@.setup/packages core $(PRODUCT_PARTS) test package lint bench peers || test -n "$(PRINT_ONLY)"

clean: ## Remove build/
	rm -rf $(BUILD)

help: ## List the targets and the variables
	@awk -F ':.*## ' '/^[a-z0-9-]+:.*## / {printf "  %-20s %s\n", $$1, $$2}' $(MAKEFILE_LIST)
	@echo
	@echo '  STATES=20 SEED=1 BLOCKS=1,4 ITERATIONS=1,10 THREADS=1    change the experiments'
	@echo '  PRINT_ONLY=1         print the command that installs missing packages, and stop'
	@echo '  MPI=OFF PYTHON=OFF GRIB=OFF   leave these parts out'
	@echo '  BUILD=DIR JOBS=N WERROR=ON'

include reproduce/pipeline.mk
include reproduce/bench/bench.mk
