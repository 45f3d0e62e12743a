# Is given `large`, the table of the large cases: the fresh one, or else the stored one.
load "common.gp"
set terminal pngcairo size 1320, 860 font "sans,11"
array methods[7] = ["local", "auto", "bap_chord", "bap_random", "bred", "random", "adjoint"]
array names[7] = ["local", "auto", "BAP, chords", "BAP, random", "bred vector", "best random", \
                  "adjoint Lanczos"]
array styles[7] = [1, 6, 2, 5, 3, 4, 7]
array dashes[7] = [1, 2, 1, 1, 1, 1, 2]
array problems[2] = ["Lorenz-96", "shallow water"]
array sizes[4] = ["K = 1000", "K = 10^6", "21 x 21", "256 x 256"]
set multiplot layout 2, 3 margins 0.065, 0.985, 0.14, 0.9 spacing 0.045, 0.12 \
    title "Growth reached against forecasts spent" font ",13"
set logscale x 2
set xrange [7:146]
set yrange [-0.4:1.06]
set xtics (8, 16, 32, 64, 85, 128)
set xlabel "forecasts"
set xzeroaxis lt 1 lw 1 lc rgb "#999999"
do for [row = 1:2] {
    do for [column = 1:3] {
        window = column == 2 ? "1" : "0.2"
        file = column == 3 ? large : tables."/comparison.csv"
        set title problems[row].", ".sizes[2 * row - (column < 3)].", T = ".window
        set ylabel (column == 1 ? "share of the best log growth" : "")
        if (row == 2 && column == 2) {
            set key at screen 0.5, 0.015 center bottom vertical maxrows 1 width -2
        } else {
            unset key
        }
        shown = column == 3 ? "1 2 4 6" : "7 1 2 3 4 5 6"
        plot for [i in shown] rows(file, sprintf('$1 ~ /^%s/ && $2 == %s && $3 == "%s"', \
                                                 problems[row], window, methods[i + 0])) \
             using 4:5 with linespoints lt styles[i + 0] dt dashes[i + 0] \
             ps (i == 2 ? 2 : 1.2) title names[i + 0]
    }
}
unset multiplot
