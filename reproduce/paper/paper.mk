PAPER_TABLES := l96_regi l96_megr swm_regi swm_megr swm_euclidean_regi swm_cost structure \
                trajectory diagnostics scaling claims
PAPER_FIGURES := chords l96_megr swm_megr structure l96_fit swm_fit differences cost_fit
TABLES += $(PAPER_TABLES)
FIGURES += $(PAPER_FIGURES)
SAMPLED += choices seeds

.PHONY: l96-table swm-table cost-table structure claims
l96-table: $(call table,l96_regi) ## Table 1
swm-table: $(call table,swm_regi) ## Table 2
cost-table: $(call table,swm_cost) ## Table 3
structure: $(call figure,structure) ## The spatial structure
claims: $(call table,claims) ## The verdict on each claim in the text
choices: ## The fit under each open choice (minutes)
seeds: ## The fit for five other seeds (minutes)

$(call table,l96_regi l96_megr) &: $(BIN)/l96_table $(STAMP)
	$(RUN)
$(call table,swm_regi swm_megr) &: $(BIN)/swm_table $(STAMP)
	$(RUN)
$(call table,swm_euclidean_regi): $(BIN)/swm_euclidean $(STAMP)
	$(RUN)
$(call table,structure trajectory) &: $(BIN)/structure $(STAMP)
	$(RUN)
$(call table,claims): $(call table,l96_regi l96_megr swm_regi swm_megr swm_euclidean_regi \
                                   swm_cost diagnostics scaling)

$(call figure,chords): $(call table,trajectory)
$(call figure,differences): $(call table,l96_regi swm_regi)
$(call figure,l96_megr swm_megr): reproduce/plots/megr.gp
$(call figure,l96_fit swm_fit): $(OUT)/figures/%_fit.png: $(OUT)/%_regi.csv reproduce/plots/fit.gp
$(call figure,cost_fit): $(call table,swm_cost)
