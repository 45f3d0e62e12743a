TABLES += swm_physical_regi

.PHONY: swm-physical-table
swm-physical-table: $(call table,swm_physical_regi) ## Table 2 in the physical set-up

$(call table,swm_physical_regi): $(BIN)/swm_table $(STAMP)
	$(RUN) --setup physical
