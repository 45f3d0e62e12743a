# sources -> programs -> tables -> figures and report -> checks
#
# An experiment NAME.cpp writes NAME.csv. A .mk file beside it adds NAME to some of these lists:
#   TABLES   made and checked by `make reproduce`
#   SLOW     made and checked only by `make NAME` and `make reproduce-all`
#   SAMPLED  slow too, and `make reproduce-sample` checks the part that --part selects
#   FIGURES  drawn by plots/NAME.gp

OUT := $(BUILD)/results
STAMP := $(OUT)/settings.txt
TABLES :=
SLOW :=
SAMPLED :=
FIGURES :=

table = $(patsubst %,$(OUT)/%.csv,$(1))
figure = $(patsubst %,$(OUT)/figures/%.png,$(1))
# The fresh table if there is one, or else the stored one. The ./ keeps Make from remaking it.
shown = $(foreach name,$(1),$(or $(wildcard $(BUILD)/./results/$(name).csv),results/reference/$(name).csv))
programs_in = $(filter-out %_page,$(basename $(notdir $(wildcard reproduce/$(1)/*.cpp))))

comma := ,
# $(call check, tables[, folder])
check = $(BIN)/check --output $(or $(2),$(OUT)) --tables $(subst $() ,$(comma),$(strip $(1)))
# $(call draw, name, folder of the tables, file)
draw = GNUPLOT_LIB=reproduce/plots gnuplot -e "tables='$(2)'; stored='results'; figure='$(3).part'" \
    reproduce/plots/$(1).gp && mv $(3).part $(3)

SETTINGS := $(strip $(if $(STATES),--states '$(STATES)') $(if $(SEED),--seed '$(SEED)') \
            $(if $(BLOCKS),--blocks '$(BLOCKS)') $(if $(ITERATIONS),--iterations '$(ITERATIONS)'))
OPTIONS := $(SETTINGS) $(if $(THREADS),--threads '$(THREADS)')
RUN = $(strip $< $(OPTIONS) --output $(OUT))

.PHONY: paper reproduce reproduce-all reproduce-sample figures update-reference update-pages

paper: ## Make and check the paper's tables, figures and claims, and print Tables 1 to 3
reproduce: ## The same, and then the experiments that go beyond the paper
reproduce-all: ## The same, and every slow table (see docs/reproduction.md)
reproduce-sample: ## Make and check one part of each slow table (PART=N)

include reproduce/paper/paper.mk
include $(sort $(wildcard reproduce/beyond/*.mk))
SLOW += $(SAMPLED)
TOOLS := check claims provenance report
PROGRAMS := $(TOOLS) $(call programs_in,paper) $(call programs_in,beyond)

# Programs. CMake relinks only what changed, so only those tables are made again. A target that
# needs many builds them at once, in parallel, and then calls $(MAKE) $(BUILT).
.PHONY: configured
BUILT := PROGRAMS_ARE_BUILT=1
configured:
	@$(call prepare,plots,-DWINGBEAT_REPRODUCE=ON)
$(PROGRAMS:%=$(BIN)/%): $(BIN)/%: $(if $(PROGRAMS_ARE_BUILT),,configured)
	@$(compile) $*

paper: configured
	@$(compile) $(TOOLS) $(filter-out $(SLOW),$(call programs_in,paper))
	@$(MAKE) $(BUILT) $(call table,$(PAPER_TABLES)) $(call figure,$(PAPER_FIGURES))
	@$(BIN)/report --output $(OUT) --only paper
	@$(call check,$(PAPER_TABLES)) --only paper

reproduce: paper
	@$(compile) $(filter-out $(SLOW),$(PROGRAMS))
	@$(MAKE) $(BUILT) $(call table,$(TABLES)) figures
	@$(BIN)/report --output $(OUT)
	@echo "The reports are $(OUT)/README.md and beyond.md"
	@$(call check,$(TABLES))

reproduce-all: configured
	@$(compile) $(PROGRAMS)
	@$(MAKE) $(BUILT) $(call table,$(TABLES) $(SLOW))
	@$(MAKE) $(BUILT) figures
	@$(BIN)/report --output $(OUT)
	@$(call check,$(TABLES) $(SLOW))

PART ?= 0
reproduce-sample: configured
	@$(compile) $(SAMPLED) check
	@for program in $(SAMPLED); do echo "Sampling $$program"; \
	    $(BIN)/$$program $(OPTIONS) --part '$(PART)' --output $(OUT)/sample || exit; done
	@$(call check,$(SAMPLED),$(OUT)/sample)

figures: $(call figure,$(FIGURES)) ## All figures

# `make some-name` makes some_name.csv and checks it.
OWN_TARGETS := $(subst _,-,$(filter $(call programs_in,beyond),$(TABLES)) $(SLOW))
.PHONY: $(OWN_TARGETS)
$(foreach name,$(subst -,_,$(OWN_TARGETS)),$(eval $(subst _,-,$(name)): \
    $(call table,$(name)) $(call figure,$(filter $(name),$(FIGURES)))))
$(OWN_TARGETS): $(BIN)/check
	@$(call check,$(subst -,_,$@))

# Tables. They are made again when the settings or the platform change, but not for a new commit
# that leaves their program as it was.
$(STAMP): $(BIN)/provenance FORCE
	@mkdir -p $(OUT)/figures
	@$< >$(BUILD)/platform.new
	@{ echo "commit: $$(test -e .git && git describe --always --dirty --abbrev=40 2>/dev/null || echo unknown)"; \
	    echo "settings: $(or $(SETTINGS),the defaults)"; cat $(BUILD)/platform.new; gnuplot --version | sed 's/ /: /'; \
	} >$(OUT)/provenance.txt
	@cmp -s $(BUILD)/platform.new $(BUILD)/platform.txt && echo "$(SETTINGS)" | cmp -s - $@ || \
	    echo "$(SETTINGS)" >$@
	@mv $(BUILD)/platform.new $(BUILD)/platform.txt

$(OUT)/%.csv: $(BIN)/% $(STAMP)
	$(RUN)

# A figure waits for the table of its own name, unless that is slow.
$(call figure,$(FIGURES)): $(OUT)/figures/%.png: reproduce/plots/%.gp reproduce/plots/common.gp
	@mkdir -p $(@D)
	@$(call draw,$*,$(OUT),$@)
$(call figure,$(filter $(TABLES),$(FIGURES))): $(OUT)/figures/%.png: $(OUT)/%.csv
$(foreach name,$(filter $(SLOW),$(FIGURES)),$(eval $(call figure,$(name)): \
    $(if $(filter $(subst _,-,$(name)),$(MAKECMDGOALS)),$(call table,$(name)),$(call shown,$(name)))))

$(OUT)/README.md $(OUT)/beyond.md &: $(BIN)/report $(call table,$(TABLES)) FORCE
	@$< --output $(OUT)

STORED := $(or $(call table,$(ONLY)),$(call table,$(TABLES)) $(wildcard $(call table,$(SLOW))))
update-reference: $(if $(SETTINGS),,$(STORED) $(BIN)/check) ## Store fresh tables in results/ (ONLY="comparison idea": only these), then update-pages
	$(if $(SETTINGS),$(error The reference is made with the default settings only))
	@test -n "$(WORSE)" || $(call check,$(basename $(notdir $(STORED)))) --only goals || \
	    { echo "Nothing was stored. If a goal has to get worse, add WORSE=1."; false; }
	cp $(STORED) results/reference/
	@$(MAKE) update-pages

update-pages: $(BIN)/report ## Make the figures and pages of results/, and the README's table, from the stored tables
	@for name in $(FIGURES); do \
	    $(call draw,$$name,results/reference,results/figures/$$name.png) || exit; done
	@$< --output $(BUILD)/pages
	cp $(BUILD)/pages/README.md $(BUILD)/pages/beyond.md results/
	@sed -i -e '/^<!-- generated -->/,/^<!-- end -->/{//!d}' \
	    -e '/^<!-- generated -->/r $(BUILD)/pages/headline.md' README.md
