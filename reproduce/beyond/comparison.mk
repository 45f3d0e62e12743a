TABLES += comparison
FIGURES += comparison
SAMPLED += large_cases local_goals

comparison: ## Growth against forecasts spent, for each method
large-cases: ## The comparison at a million unknowns (minutes)
local-goals: ## The goals of the methods local and auto

$(call figure,comparison): $(call shown,large_cases)
