SAMPLED += flows ablation

flows: ## The goals of learned on thirteen flows, with new and with saved dynamics
ablation: ## What each part of learned is worth on those flows
