load "common.gp"
set terminal pngcairo size 1320, 860 font "sans,11"
array methods[6] = ["chosen_filter", "chosen_error", "filter", "bred", "random", "auto_records"]
array names[6] = ["chosen from the filter's 40", "chosen from the error alone", \
                  "ten of the filter's", "bred", "noise", "fastest-growing vectors"]
array styles[6] = [1, 7, 5, 3, 4, 2]
array models[2] = ["Lorenz-96", "shallow water"]
of(model, method, score) = rows(tables."/ensembles.csv", \
    sprintf('$1 == "%s" && $2 == "%s" && $3 == "%s"', model, method, score))
set multiplot layout 2, 3 margins 0.055, 0.985, 0.16, 0.9 spacing 0.06, 0.12 title \
    "Ensembles of ten members, made for a window of 0.4. Bars: one paired standard error" font ",13"
set xrange [-0.08:2.08]
set xlabel "lead time"
set errorbars small
do for [row = 1:2] {
    unset key
    set title models[row].": CRPS (low is good)"
    plot for [i = 1:6] of(models[row], methods[i], "crps") using 4:5 \
         with linespoints lt styles[i] title names[i]
    set title "CRPS of the rivals minus that of the chosen"
    set xzeroaxis lt -1
    plot for [i = 3:5] of(models[row], methods[i], "crps") using ($4 + 0.015 * (i - 4)):11:12 \
         with yerrorlines lt styles[i] title names[i]
    unset xzeroaxis
    if (row == 2) {
        set key at screen 0.5, 0.015 center bottom vertical maxrows 2
    }
    set title "spread over error (1 is best)"
    plot for [i = 1:6] of(models[row], methods[i], "spread") using 4:5 \
         with linespoints lt styles[i] title names[i]
}
unset multiplot
