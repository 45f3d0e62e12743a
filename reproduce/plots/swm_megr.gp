load "common.gp"
file = tables."/swm_megr.csv"
first = "0.02"
# The table has further cells of dimension 40, for a claim.
drawn = '$3 != 4 && $3 != 10'
heading = "Shallow water (paper set-up): mean exponential growth rate, without the unscored first step"
load "megr.gp"
