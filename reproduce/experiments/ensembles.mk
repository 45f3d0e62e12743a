EXPERIMENTS += ensembles
TABLES += ensembles
FIGURES += ensembles
SLOW += many_ensembles

$(call table,ensembles): $(BIN)/ensembles $(STAMP)
	$(RUN)
$(call figure,ensembles): $(call table,ensembles)

.PHONY: ensembles many-ensembles
ensembles: $(call figure,ensembles) ## CRPS, spread and span of ensembles made in several ways
many-ensembles: $(call table,many_ensembles) ## The same from four times as many cases (minutes)
ensembles many-ensembles: $(BIN)/check
	@$(call check,$(subst -,_,$@))
