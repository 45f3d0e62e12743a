load "common.gp"
set terminal pngcairo size 960, 560 font "sans,11"
array methods[6] = ["lanczos", "stand-in", "learned", "bap_random", "bap_chord", "bred"]
array names[6] = ["classical: Lanczos with the adjoint", "stand-in at T31", "learned from 16 records", \
                  "the paper's BAP from noise", "the paper's BAP from chords", "bred vector"]
array styles[6] = [7, 1, 4, 5, 2, 3]
curve(i) = rows(shown("classical"), sprintf('$1 == "T21" && $3 == "%s"', methods[i]))
set title "The built-in atmosphere at T21, 24 hours, north of 30 N (bands: two standard errors)"
set xlabel "forecasts, with tangent and adjoint runs counted as such"
set ylabel "share of the best log growth"
set logscale x 2
set xrange [3.6:70]
set yrange [*:1.06]
set xzeroaxis lt 1 lw 1 lc rgb "#999999"
set style fill transparent solid 0.2 noborder
set key at graph 0.98, 0.76 top right
plot for [i = 1:6] curve(i) using 4:($5 - 2 * $6):($5 + 2 * $6) with filledcurves lt styles[i] notitle, \
     for [i = 1:6] curve(i) using 4:5 with linespoints lt styles[i] ps 1.2 title names[i]
