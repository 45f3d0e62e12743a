load "common.gp"
set terminal pngcairo size 1320, 860 font "sans,11"
array methods[7] = ["auto_records", "exact", "bap", "bred", "random", "filter", "auto_records_filter"]
array names[7] = ["auto (ours)", "exact singular vectors", "BAP", "bred", "random", \
                  "the filter's members", "auto + filter"]
array styles[7] = [1, 7, 2, 3, 4, 5, 6]
array models[2] = ["Lorenz-96", "shallow water"]
array scores[3] = ["crps", "spread", "span"]
array titles[3] = ["CRPS minus auto (low is good)", "spread over error (1 is best)", \
                   "share of the error in the span"]
set multiplot layout 2, 3 margins 0.055, 0.985, 0.16, 0.9 spacing 0.055, 0.12 title \
    "Ensembles of ten members. Bars: one standard error of the paired difference from auto" font ",13"
set xrange [-0.08:2.08]
set xlabel "lead time"
set errorbars small
do for [row = 1:2] {
    do for [column = 1:3] {
        set title models[row].": ".titles[column]
        if (row == 2 && column == 2) {
            set key at screen 0.5, 0.015 center bottom vertical maxrows 2
        } else {
            unset key
        }
        plot for [i = 1:7] rows(tables."/ensembles.csv", \
                 sprintf('$1 == "%s" && $2 == "%s" && $3 == "%s"', \
                         models[row], methods[i], scores[column])) \
             using ($4 + 0.01 * (i - 4)):(column == 1 ? $7 : $5):8 \
             with yerrorlines lt styles[i] title names[i]
    }
}
unset multiplot
