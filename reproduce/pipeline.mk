# sources -> programs -> tables -> figures and report -> checks

OUT := $(BUILD)/results
EXPERIMENTS := l96_table swm_table swm_euclidean swm_cost structure diagnostics scaling comparison \
               idea claims report check
# Too slow for `make reproduce`. Each is a program and its table; the sampled ones obey --part.
SAMPLED := choices seeds local_goals large_cases
SLOW := $(SAMPLED)
TABLES := l96_regi l96_megr swm_regi swm_megr swm_physical_regi swm_euclidean_regi swm_cost \
          structure trajectory diagnostics scaling claims comparison idea
FIGURES := chords l96_megr swm_megr structure l96_fit swm_fit differences cost_fit comparison idea

table = $(patsubst %,$(OUT)/%.csv,$(1))
figure = $(patsubst %,$(OUT)/figures/%.png,$(1))
STAMP := $(OUT)/settings.txt
comma := ,
# $(call check, tables[, folder])
check = $(BIN)/check --output $(or $(2),$(OUT)) --tables $(subst $() ,$(comma),$(strip $(1)))
# $(call draw, script, folder of the tables, table of the large cases, file)
draw = GNUPLOT_LIB=reproduce/plots gnuplot \
    -e "tables='$(2)'; stored='results'; large='$(3)'; figure='$(4).part'" $(1) && mv $(4).part $(4)

# A further experiment adds itself to these lists, and gives its rules, in a file of its own.
include $(wildcard reproduce/experiments/*.mk)

.PHONY: reproduce reproduce-all reproduce-sample l96-table swm-table swm-physical-table cost-table \
        structure claims comparison figures choices seeds local-goals large-cases update-reference \
        update-pages

reproduce: $(call table,$(TABLES)) figures $(OUT)/README.md $(BIN)/check ## Make and check every table and figure of the paper
	@echo "The report is $(OUT)/README.md"
	@$(call check,$(TABLES))

reproduce-all: $(call table,$(TABLES) $(SLOW)) ## The same, and every slow table (see docs/reproduction.md)
	@$(MAKE) figures $(OUT)/README.md
	@$(call check,$(TABLES) $(SLOW))

PART ?= 0
reproduce-sample: $(SAMPLED:%=$(BIN)/%) $(BIN)/check ## Make and check one part of each slow table (PART=N)
	@for program in $(SAMPLED); do \
	    $(BIN)/$$program $(OPTIONS) --part '$(PART)' --output $(OUT)/sample || exit; done
	@$(call check,$(SAMPLED),$(OUT)/sample)

l96-table: $(call table,l96_regi) ## Table 1
swm-table: $(call table,swm_regi) ## Table 2
swm-physical-table: $(call table,swm_physical_regi) ## Table 2 in the physical set-up
cost-table: $(call table,swm_cost) ## Table 3
structure: $(call figure,structure) ## The spatial structure
claims: $(call table,claims) ## The verdict on each claim in the text
comparison: $(call figure,comparison) ## Growth against forecasts spent, for each method
figures: $(call figure,$(FIGURES)) ## All figures

choices: $(call table,choices) ## The fit under each open choice (minutes)
seeds: $(call table,seeds) ## The fit for five other seeds (minutes)
local-goals: $(call table,local_goals) ## The goals of the methods local and auto
large-cases: $(call table,large_cases) ## The comparison at a million unknowns (minutes)
choices seeds local-goals large-cases: $(BIN)/check
	@$(call check,$(subst -,_,$@))

# Programs. CMake relinks only what changed, so only those tables are made again.
SOURCES := CMakeLists.txt $(wildcard .cmake/*) \
           $(shell find src reproduce -name '*.[ch]pp' -o -name CMakeLists.txt)
stale_if_absent = $(if $(filter-out $(wildcard $(1)),$(1)),FORCE)

$(BUILD)/experiments.stamp: $(SOURCES) $(call stale_if_absent,$(EXPERIMENTS:%=$(BIN)/%))
	@$(call prepare,plots,-DWINGBEAT_REPRODUCE=ON)
	@$(compile) $(EXPERIMENTS)
	@touch $@
$(BUILD)/slow.stamp: $(BUILD)/experiments.stamp $(call stale_if_absent,$(SLOW:%=$(BIN)/%))
	@$(compile) $(SLOW)
	@touch $@
$(EXPERIMENTS:%=$(BIN)/%): $(BUILD)/experiments.stamp ;
$(SLOW:%=$(BIN)/%): $(BUILD)/slow.stamp ;

# Tables. The settings are kept in a file, which changes only when they do.
SETTINGS := $(strip $(if $(STATES),--states '$(STATES)') $(if $(SEED),--seed '$(SEED)') \
            $(if $(BLOCKS),--blocks '$(BLOCKS)') $(if $(ITERATIONS),--iterations '$(ITERATIONS)'))
OPTIONS := $(SETTINGS) $(if $(THREADS),--threads '$(THREADS)')
RUN = $(strip $< $(OPTIONS) --output $(OUT))

$(STAMP): $(if $(subst <$(SETTINGS)>,,<$(shell cat $(STAMP) 2>/dev/null)>),FORCE)
	@mkdir -p $(OUT)/figures && echo "$(SETTINGS)" >$@

$(call table,l96_regi l96_megr) &: $(BIN)/l96_table $(STAMP)
	$(RUN)
$(call table,swm_regi swm_megr) &: $(BIN)/swm_table $(STAMP)
	$(RUN)
$(call table,swm_physical_regi): $(BIN)/swm_table $(STAMP)
	$(RUN) --setup physical
$(call table,swm_euclidean_regi): $(BIN)/swm_euclidean $(STAMP)
	$(RUN)
$(call table,structure trajectory) &: $(BIN)/structure $(STAMP)
	$(RUN)
$(call table,swm_cost diagnostics scaling comparison idea claims $(SLOW)): $(OUT)/%.csv: $(BIN)/% $(STAMP)
	$(RUN)
$(call table,claims): $(call table,l96_regi l96_megr swm_regi swm_megr swm_euclidean_regi \
                                   swm_cost diagnostics scaling)

# Figures and the report. They show a slow table's stored copy until a fresh one is made.
FRESH_SLOW := $(wildcard $(call table,$(SLOW)))
LARGE := $(or $(filter %/large_cases.csv,$(FRESH_SLOW)),results/reference/large_cases.csv)
# As prerequisites, slow tables would be remade. This only asks whether one is newer than $(1).
SLOW_NEWS = $(if $(and $(FRESH_SLOW),$(shell find $(FRESH_SLOW) -newer $(1) 2>/dev/null)),FORCE)

$(call figure,$(FIGURES)): $(OUT)/figures/%.png: reproduce/plots/%.gp reproduce/plots/common.gp
	@mkdir -p $(@D)
	@$(call draw,$<,$(OUT),$(LARGE),$@)
$(call figure,chords): $(call table,trajectory)
$(call figure,structure idea): $(OUT)/figures/%.png: $(OUT)/%.csv
$(call figure,differences): $(call table,l96_regi swm_regi)
$(call figure,l96_megr swm_megr): $(OUT)/figures/%.png: $(OUT)/%.csv reproduce/plots/megr.gp
$(call figure,l96_fit swm_fit): $(OUT)/figures/%_fit.png: $(OUT)/%_regi.csv reproduce/plots/fit.gp
$(call figure,cost_fit): $(call table,swm_cost)
$(call figure,comparison): $(call table,comparison) $(call SLOW_NEWS,$(call figure,comparison))

$(OUT)/README.md: $(BIN)/report $(wildcard reproduce/verdicts/*.md) $(call table,$(TABLES)) \
                  $(wildcard results/*/*.csv) $(call SLOW_NEWS,$(OUT)/README.md)
	@$< --output $(OUT)

STORED := $(or $(call table,$(ONLY)),$(call table,$(TABLES)) $(FRESH_SLOW))
update-reference: $(if $(SETTINGS),,$(STORED)) ## Store fresh tables in results/ (ONLY="comparison idea": only these), then update-pages
	$(if $(SETTINGS),$(error The reference is made with the default settings only))
	cp $^ results/reference/
	@$(MAKE) update-pages

update-pages: $(BIN)/report ## Make the figures and pages of results/, and the README's table, from the stored tables
	@for name in $(FIGURES); do \
	    $(call draw,reproduce/plots/$$name.gp,results/reference,results/reference/large_cases.csv,results/figures/$$name.png) || exit; done
	@$< --output $(BUILD)/pages
	cp $(BUILD)/pages/README.md $(BUILD)/pages/beyond.md results/
	@sed -i -e '/^<!-- generated -->/,/^<!-- end -->/{//!d}' \
	    -e '/^<!-- generated -->/r $(BUILD)/pages/headline.md' README.md
