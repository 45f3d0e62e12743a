SLOW += nonlinear

.PHONY: nonlinear
nonlinear: $(call table,nonlinear) $(BIN)/check ## The goal of the nonlinear climb, at large amplitudes
	@$(call check,nonlinear)
