TABLES += ensembles
FIGURES += ensembles
SLOW += many_ensembles atmosphere_ensembles

ensembles: ## CRPS, spread and span of ensembles made in several ways
many-ensembles: ## The same from four times as many cases (minutes)
atmosphere-ensembles: ## The same on the built-in atmosphere (minutes)
