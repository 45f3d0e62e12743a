# sources -> programs -> tables -> figures and report -> checks

OUT := $(BUILD)/results
EXPERIMENTS := l96_table swm_table swm_cost structure diagnostics comparison claims report check
SLOW := choices seeds local_goals large_cases
TABLES := l96_regi l96_megr swm_regi swm_megr swm_physical_regi swm_cost structure trajectory \
          diagnostics claims comparison
FIGURES := chords l96_megr swm_megr structure l96_fit swm_fit cost_fit comparison

table = $(patsubst %,$(OUT)/%.csv,$(1))
figure = $(patsubst %,$(OUT)/figures/%.png,$(1))
STAMP := $(OUT)/settings.txt
comma := ,
check = $(BIN)/check --output $(OUT) --tables $(subst $() ,$(comma),$(strip $(1)))

# A further experiment adds itself to the four lists, and gives its rules, in a file of its own.
include $(wildcard reproduce/experiments/*.mk)

.PHONY: reproduce l96-table swm-table swm-physical-table cost-table structure claims comparison \
        figures choices seeds local-goals large-cases update-reference

reproduce: $(call table,$(TABLES)) figures $(OUT)/README.md $(BIN)/check ## Make and check every table and figure of the paper
	@echo "The report is $(OUT)/README.md"
	@$(call check,$(TABLES))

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
RUN = $(strip $< $(SETTINGS) $(if $(THREADS),--threads '$(THREADS)') --output $(OUT))

$(STAMP): $(if $(subst <$(SETTINGS)>,,<$(shell cat $(STAMP) 2>/dev/null)>),FORCE)
	@mkdir -p $(OUT)/figures && echo "$(SETTINGS)" >$@

$(call table,l96_regi l96_megr) &: $(BIN)/l96_table $(STAMP)
	$(RUN)
$(call table,swm_regi swm_megr) &: $(BIN)/swm_table $(STAMP)
	$(RUN)
$(call table,swm_physical_regi): $(BIN)/swm_table $(STAMP)
	$(RUN) --setup physical
$(call table,structure trajectory) &: $(BIN)/structure $(STAMP)
	$(RUN)
$(call table,swm_cost diagnostics comparison claims $(SLOW)): $(OUT)/%.csv: $(BIN)/% $(STAMP)
	$(RUN)
$(call table,claims): $(call table,l96_regi l96_megr swm_regi swm_megr swm_cost diagnostics)

# Figures and the report. They show a slow table's stored copy until a fresh one is made.
FRESH_SLOW := $(wildcard $(call table,$(SLOW)))
LARGE := $(or $(filter %/large_cases.csv,$(FRESH_SLOW)),results/reference/large_cases.csv)
# As prerequisites, slow tables would be remade. This only asks whether one is newer than $(1).
SLOW_NEWS = $(if $(and $(FRESH_SLOW),$(shell find $(FRESH_SLOW) -newer $(1) 2>/dev/null)),FORCE)

$(call figure,$(FIGURES)): $(OUT)/figures/%.png: reproduce/plots/%.gp reproduce/plots/common.gp
	@mkdir -p $(@D)
	@GNUPLOT_LIB=reproduce/plots gnuplot \
	    -e "tables='$(OUT)'; stored='results'; large='$(LARGE)'; figure='$@.part'" $<
	@mv $@.part $@
$(call figure,chords): $(call table,trajectory)
$(call figure,structure): $(call table,structure)
$(call figure,l96_megr swm_megr): $(OUT)/figures/%.png: $(OUT)/%.csv reproduce/plots/megr.gp
$(call figure,l96_fit swm_fit): $(OUT)/figures/%_fit.png: $(OUT)/%_regi.csv reproduce/plots/fit.gp
$(call figure,cost_fit): $(call table,swm_cost)
$(call figure,comparison): $(call table,comparison) $(call SLOW_NEWS,$(call figure,comparison))

$(OUT)/README.md: $(BIN)/report reproduce/verdicts/report.md $(call table,$(TABLES)) \
                  $(wildcard results/*/*.csv) $(call SLOW_NEWS,$(OUT)/README.md)
	@$< --output $(OUT)

update-reference: $(if $(SETTINGS),,$(call table,$(TABLES)) $(FRESH_SLOW)) ## Store the fresh tables, figures and report in results/
	$(if $(SETTINGS),$(error The reference is made with the default settings only))
	cp $^ results/reference/
	@$(MAKE) figures $(OUT)/README.md
	cp $(call figure,$(FIGURES)) results/figures/
	cp $(OUT)/README.md results/
