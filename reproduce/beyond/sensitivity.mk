SAMPLED += sensitivity

sensitivity: ## The gradient of a box's mean, beside ensemble sensitivity of equal cost
