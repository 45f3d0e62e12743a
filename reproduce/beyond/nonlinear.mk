# It has one part only, so the sample is the whole table.
SAMPLED += nonlinear

nonlinear: ## The goal of the nonlinear climb, at large amplitudes
