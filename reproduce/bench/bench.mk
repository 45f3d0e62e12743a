BENCH_OPTIONS := -DWINGBEAT_BENCHMARKS=ON
BENCH_GOALS := python3 -B '$(CURDIR)/reproduce/bench/goals.py'
BENCH_FILTER := $(if $(FILTER),--benchmark_filter='$(FILTER)')

.PHONY: bench bench-scale bench-check

bench: ## Measure the tuned code against its peers and the hardware's limits
	@$(call prepare,bench peers,$(BENCH_OPTIONS))
	@$(compile) bench_ratios
	$(BENCH_GOALS) $(BIN)/bench_ratios --benchmark_repetitions=$(or $(REPETITIONS),5) \
	    --benchmark_min_time=0.1 --benchmark_enable_random_interleaving=true $(BENCH_FILTER)

bench-scale: ## Measure time and memory up to 1e7 unknowns (needs 12 GB of memory, 6 GB of disk)
	@$(call prepare,bench,$(BENCH_OPTIONS))
	@$(compile) bench_scale
	cd $(BUILD) && $(BENCH_GOALS) bin/bench_scale $(BENCH_FILTER)

bench-check: ## Fail if this tree is slower than the baseline commit, or than BASELINE=COMMIT (COUNTS=REGEX: only count this work)
	@$(call prepare,bench command grib,$(BENCH_OPTIONS) -DWINGBEAT_COMMAND=ON)
	@$(compile) bench_counts $(if $(COUNTS),,bench_product)
	python3 -B reproduce/bench/timing_check.py --build $(BUILD) --jobs $(JOBS) \
	    $(BASELINE:%=--baseline %) $(if $(COUNTS),--counts '$(COUNTS)')

.PHONY: update-baseline
update-baseline: export WHY := $(value WHY)
update-baseline: ## Commit a new baseline for bench-check (WHY='the reason')
	@test -n "$$WHY" || { echo "Give the reason: make update-baseline WHY='...'"; false; }
	@git diff --quiet HEAD -- src reproduce .cmake CMakeLists.txt || \
	    { echo "The baseline is a commit, so commit your changes first."; false; }
	@printf '%s\n\nAfter %s: %s\n' \
	    '`make bench-check` compares with the last commit that changed this file. `make update-baseline` moves it.' \
	    "$$(git rev-parse --short HEAD)" "$$WHY" >reproduce/bench/baseline.txt
	@git commit -m "Move the timing baseline" -m "$$WHY" reproduce/bench/baseline.txt

.PHONY: bench-files
bench-files: ## Measure a forecast's NetCDF files beside a plain copy
	@$(call prepare,bench command,$(BENCH_OPTIONS) -DWINGBEAT_COMMAND=ON)
	@$(compile) bench_files
	$(BIN)/bench_files
