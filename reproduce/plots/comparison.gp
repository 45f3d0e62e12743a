load "common.gp"
set terminal pngcairo size 1320, 940 font "sans,11"
array methods[8] = ["adjoint", "bap_chord", "bap_random", "bred", "random", "local", "auto", "learned"]
array names[8] = ["adjoint (needs an adjoint model)", "the paper's BAP from chords", \
                  "the paper's BAP from noise", "bred vector", "best of random vectors", "local", \
                  "auto, without intermediate output", \
                  "learned (reads intermediate output, unlike all others)"]
set linetype 8 lc rgb "black" lw 2.5 pt 15
array styles[8] = [7, 2, 5, 3, 4, 6, 1, 8]
array sizes[8] = [1.3, 1.2, 1.2, 1, 1.2, 2, 1.1, 1.4]
array dashes[8] = [2, 1, 1, 1, 1, 2, 1, 1]
array problems[2] = ["Lorenz-96", "shallow water"]
array grids[4] = ["K = 1000", "K = 10^6", "21 x 21", "256 x 256"]
set multiplot layout 2, 3 margins 0.065, 0.985, 0.19, 0.91 spacing 0.045, 0.09 \
    title "Growth reached against forecasts spent (bands: two standard errors)" font ",13"
set style fill transparent solid 0.2 noborder
set logscale x 2
set xrange [7:146]
set xtics (8, 16, 32, 64, 128)
set ytics 0.2
set xzeroaxis lt 1 lw 1 lc rgb "#999999"
curve(i) = rows(file, sprintf('$1 ~ /^%s/ && $2 == %s && $3 == "%s"', problems[row], window, methods[i + 0]))
do for [row = 1:2] {
    set yrange [(row == 1 ? 0 : -0.45):1.06]
    set xlabel (row == 2 ? "forecasts" : "")
    do for [column = 1:3] {
        window = column == 2 ? "1" : "0.2"
        file = column == 3 ? shown("large_cases") : tables."/comparison.csv"
        set title problems[row].", ".grids[2 * row - (column < 3)].", T = ".window
        set ylabel (column == 1 ? "share of the best log growth" : "")
        if (row == 2 && column == 2) {
            set key at screen 0.52, 0.015 center bottom vertical maxrows 4 spacing 1.2
        } else {
            unset key
        }
        drawn = column == 3 ? "1 3 5 6 7" : "1 2 3 4 5 6 7 8"
        plot for [i in drawn] curve(i) using 4:($5 - 2 * $6):($5 + 2 * $6) with filledcurves \
             lt styles[i + 0] notitle, \
             for [i in drawn] curve(i) using 4:5 with linespoints lt styles[i + 0] \
             dt dashes[i + 0] ps sizes[i + 0] title names[i + 0]
    }
}
unset multiplot
