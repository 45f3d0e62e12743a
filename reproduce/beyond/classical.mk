SAMPLED += classical
FIGURES += classical

classical: ## The paper's method beside classical singular vectors, on the atmosphere (minutes)

$(call figure,classical): $(call shown,classical)
